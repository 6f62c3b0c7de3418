import { IntegerList } from '../../../core/arrays.js';
import { HotLoop } from '../../../core/hot-loop.js';
import { Queues } from '../../../core/queues.js';
import { addable, exceeds } from '../../../description/compare.js';
import { guaranteeOf } from '../../group/group.js';
import type { Buffer } from '../../port/buffer.js';
import type { Matcher } from '../../scheduler/role.js';
import type { Fabric, FabricSocket } from '../role.js';
import type { Crossbar } from './crossbar.js';
import { BulkMoves } from './bulk-moves.js';
import { FairnessProbe } from './fairness-probe.js';
import { InputQueues } from './input-queues.js';
import { LagProbe } from './lag-probe.js';
import { lengthsByPair } from './pair-lengths.js';
import type { CrossbarProbe } from './probe.js';
import { ShadowSwitch } from './shadow-switch.js';

/** A crossbar with virtual output queues. Each slot: arrivals, then matchings, each followed by its transfers. */
export class VoqCrossbar implements Fabric {
  protected readonly queues: InputQueues;
  protected readonly buffer: Buffer;
  /** Every queue is a virtual output queue and no probe watches cells leave, so those of a slot can be moved in one loop. */
  protected inBulk: boolean;
  private readonly matcher: Matcher;
  private readonly matching: HotLoop<Matcher, IntegerList>;
  private readonly bulkMoves: BulkMoves;
  private readonly probes: CrossbarProbe[] = [];
  private readonly served = new IntegerList();
  private readonly matchingsPerSlot: number;
  /** Carries the fraction of a speedup such as 1.5 from slot to slot. */
  private matchingsOwed = 0;

  constructor({ datapath, ingressBuffer, egressBuffer }: FabricSocket, crossbar: Crossbar) {
    const { speedup, measure_lag: measuresLag, fairness_window: fairnessWindow } = crossbar.values;
    const scheduler = crossbar.values.scheduler.model;
    const { ports, groups } = datapath.host;
    const queues = new InputQueues(datapath.cells, ports, scheduler.queuePerGroup ? groups : []);
    const guaranteed = [];
    for (let queue = queues.pairs; queue < queues.count; queue++) {
      if (guaranteeOf(groups[queues.group[queue]]) > 0) guaranteed.push({ queue, port: queues.input[queue] });
    }
    ingressBuffer.divide(queues.count, guaranteed, queues.input);
    this.queues = queues;
    this.buffer = ingressBuffer;
    datapath.run.timeline?.grid(crossbar, 'cells that the scheduler sees', ports, lengthsByPair(queues));
    const asked = scheduler.speedupWidensTransfers ? 1 : speedup;
    const possible = datapath.host.slot / (scheduler.matchingTime ?? 0);
    this.matchingsPerSlot = addable(exceeds(asked, possible) ? possible : asked);
    const shadow = measuresLag || scheduler.needsShadow ? new ShadowSwitch(datapath) : undefined;
    if (shadow) this.probes.push(shadow);
    if (shadow && measuresLag) this.probes.push(new LagProbe(crossbar, datapath, queues, shadow));
    if (fairnessWindow) this.probes.push(new FairnessProbe(crossbar, datapath, fairnessWindow));
    this.matcher = scheduler.start({ datapath, queues, egressBuffer, speedup, shadow });
    this.matching = new HotLoop(
      (matcher, served) => matcher.match(served),
      () => this.matcher,
      ports,
    );
    this.bulkMoves = new BulkMoves(datapath.cells, queues, ingressBuffer);
    this.inBulk = queues.count === queues.pairs && this.probes.every((probe) => !probe.crossed);
    if (!scheduler.queuePerGroup) this.allowDiscards(queues, queues.input);
  }

  get held(): number {
    return this.queues.total;
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { served, queues, buffer } = this;
    const bulk = this.inBulk && buffer.admitsAll;
    const watched = this.matcher.enqueued !== undefined || this.probes.length > 0;
    if (bulk && (!watched || queues.fromDistinctInputs(arrivals))) {
      this.bulkMoves.enqueue(arrivals);
      if (watched) this.announce(arrivals);
    } else {
      for (let index = 0; index < arrivals.length; index++) this.receive(arrivals.items[index]);
    }
    for (let index = 0; index < this.probes.length; index++) this.probes[index].sample?.();
    for (this.matchingsOwed += this.matchingsPerSlot; this.matchingsOwed >= 1; this.matchingsOwed--) {
      served.clear();
      this.matching.run(served);
      if (bulk) {
        this.bulkMoves.dequeue(served, crossed);
      } else {
        for (let index = 0; index < served.length; index++) crossed.push(this.send(served.items[index]));
      }
    }
  }

  restsUntil(): number {
    // A matcher lets go of what it holds in the first matching that serves nothing.
    if (this.served.length > 0) return 0;
    return this.matcher.restsUntil?.() ?? (this.held === 0 ? Infinity : 0);
  }

  rest(slots: number): void {
    const owed = this.matchingsOwed + slots * (this.matchingsPerSlot % 1);
    this.matchingsOwed = owed % 1;
    for (const probe of this.probes) probe.rest?.(slots);
    this.matcher.rest?.(slots * Math.floor(this.matchingsPerSlot) + Math.floor(owed), slots);
  }

  protected allowDiscards(queues: Queues, ports?: Int32Array): void {
    const removed = (queue: number, cell: number): void => {
      this.buffer.release(ports?.[queue] ?? queue, queue);
      for (const probe of this.probes) probe.discarded?.(cell);
    };
    this.buffer.allowDiscards({ queues, ports, removed });
  }

  protected receive(cell: number): void {
    const { queues } = this;
    const queue = queues.queueOf(cell);
    if (this.admit(cell, queues.input[queue], queue, queues.length[queue])) this.offer(queue, cell);
  }

  protected admit(cell: number, input: number, queue: number, length: number): boolean {
    if (!this.buffer.admit(cell, input, queue, length)) return false;
    for (let index = 0; index < this.probes.length; index++) this.probes[index].admitted?.(cell);
    return true;
  }

  /** After a bulk arrival of one cell at most for each queue, so that each is as long as right after its own. */
  private announce({ items, length }: IntegerList): void {
    const { matcher, probes, queues } = this;
    for (let index = 0; index < length; index++) {
      const queue = queues.queueOf(items[index]);
      for (let each = 0; each < probes.length; each++) {
        probes[each].admitted?.(items[index]);
        probes[each].enqueued?.(queue);
      }
      matcher.enqueued?.(queue);
    }
  }

  private send(queue: number): number {
    const cell = this.queues.dequeue(queue);
    for (let index = 0; index < this.probes.length; index++) this.probes[index].crossed?.(cell, queue);
    this.sent(queue);
    return cell;
  }

  protected sent(queue: number): void {
    this.buffer.release(this.queues.input[queue], queue);
  }

  /** Lets the scheduler see a cell. */
  protected offer(queue: number, cell: number): void {
    this.queues.enqueue(queue, cell);
    this.matcher.enqueued?.(queue);
    for (let index = 0; index < this.probes.length; index++) this.probes[index].enqueued?.(queue);
  }
}

/** One queue at each ingress. The scheduler sees only its head cell, so any matcher works unchanged. */
export class FifoCrossbar extends VoqCrossbar {
  private readonly behindHead: Queues;
  private readonly hasHead: Uint8Array;

  constructor(socket: FabricSocket, crossbar: Crossbar) {
    super(socket, crossbar);
    const { cells, host } = socket.datapath;
    this.behindHead = new Queues(cells, host.ports);
    this.hasHead = new Uint8Array(host.ports);
    this.buffer.divide(host.ports);
    this.allowDiscards(this.behindHead);
    this.inBulk = false;
  }

  override get held(): number {
    return super.held + this.behindHead.total;
  }

  protected override receive(cell: number): void {
    const queue = this.queues.queueOf(cell);
    const input = this.queues.input[queue];
    if (!this.admit(cell, input, input, this.behindHead.length[input] + this.hasHead[input])) return;
    if (this.hasHead[input]) this.behindHead.push(input, cell);
    else this.offer(queue, cell);
    this.hasHead[input] = 1;
  }

  protected override sent(queue: number): void {
    const input = this.queues.input[queue];
    const length = this.behindHead.length[input];
    this.buffer.release(input, input);
    if (length === 0) {
      this.hasHead[input] = 0;
    } else {
      const head = this.behindHead.pop(input);
      this.offer(this.queues.queueOf(head), head);
    }
  }
}
