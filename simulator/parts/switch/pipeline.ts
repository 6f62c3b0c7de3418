import { IntegerList } from '../../core/arrays.js';
import type { Counter } from '../../core/meter.js';
import type { Instance } from '../../description/instance.js';
import type { CounterTap } from '../counters/role.js';
import type { Fabric } from '../fabric/role.js';
import type { LookupStage } from '../lookup/stage.js';
import type { Packets } from '../packet/packets.js';
import { Buffer } from '../port/buffer.js';
import { Egress } from '../port/egress.js';
import { Pacer } from '../port/pacer.js';
import { Storage } from '../port/storage.js';
import { stageCeilings } from './ceilings.js';
import type { Datapath } from './datapath.js';
import type { Clocked } from './node-links.js';
import { watchSwitch } from './watch.js';

/**
 * One running switch: lookup, ingress memory, fabric with its queues, reassembly, egress memory and egress.
 * It does not know where its cells come from or go.
 */
export class Pipeline {
  private readonly counters?: CounterTap;
  private readonly lookup?: LookupStage;
  private readonly ingressBuffer: Buffer;
  private readonly ingressStore?: Storage;
  /** Cells stay in the ingress memory until they are scheduled, rather than only passing through it. */
  private readonly readsAfterFabric: boolean;
  private readonly pacer?: Pacer;
  private readonly fabric: Fabric;
  private readonly queuesAtIngress: boolean;
  private readonly crossed = new IntegerList();
  private readonly egressStore?: Storage;
  private readonly egress: Egress;
  /** The cells on each side, summed over the slots: that is the sum of their waits there. */
  private waitedAtIngress = 0;
  private waitedAtEgress = 0;
  private cellsCrossed = 0;

  constructor(private readonly datapath: Datapath) {
    const { host, cargo } = datapath;
    const { queuesAt, takesBursts, multicast, sharedBuffer } = host.fabric.model;
    this.counters = host.counters?.model.tap(datapath);
    this.lookup = host.lookup?.model.start(datapath);
    this.ingressBuffer = new Buffer(host.ingress, datapath);
    this.egress = new Egress(datapath);
    this.ingressStore = Storage.of(datapath, this.ingressBuffer, 'input');
    this.egressStore = Storage.of(datapath, this.egress.buffer, 'output');
    this.queuesAtIngress = queuesAt === 'ingress';
    this.readsAfterFabric = this.queuesAtIngress && !multicast;
    const bursts = cargo.packets || (cargo.multicast && !multicast) || this.ingressStore;
    this.pacer = bursts && !takesBursts ? new Pacer(datapath, this.ingressBuffer) : undefined;
    const fabric = host.fabric.model.start({
      datapath,
      ingressBuffer: this.ingressBuffer,
      egressBuffer: this.egress.buffer,
    });
    this.fabric = watchSwitch(datapath, fabric, this.ingressBuffer, this.egress.buffer);
    this.publishSide(
      host.ingress,
      [host.ingress],
      () => this.waitedAtIngress,
      // What a clocked fabric puts on a link itself is delivered without having been listed as crossed.
      () => this.ingressStore?.cellsPassed ?? Math.max(this.cellsCrossed, datapath.ledger.totalDelivered()),
    );
    this.publishSide(
      host.egress,
      sharedBuffer?.memory ? [host.fabric, host.egress] : [host.egress],
      () => this.waitedAtEgress,
      () => this.egressStore?.cellsPassed ?? datapath.ledger.totalDelivered(),
    );
  }

  /** One slot. `arrivals` is in port order. Returns the cells, or the whole packets, that leave. */
  step(arrivals: IntegerList): IntegerList {
    const { lookup, ingressStore, egressStore, pacer, crossed } = this;
    const { packets } = this.datapath;
    this.counters?.step(arrivals);
    let cells = lookup ? lookup.step(arrivals) : arrivals;
    if (ingressStore) cells = ingressStore.write(cells);
    if (ingressStore && !this.readsAfterFabric) cells = ingressStore.read(cells);
    crossed.clear();
    this.fabric.step(pacer ? pacer.step(cells) : cells, crossed);
    this.cellsCrossed += crossed.length;
    cells = ingressStore && this.readsAfterFabric ? ingressStore.read(crossed) : crossed;
    if (egressStore) cells = egressStore.write(cells);
    if (packets) this.reassemble(packets, cells);
    cells = this.egress.step(cells);
    if (egressStore) cells = egressStore.read(cells);
    this.waitedAtIngress += this.heldAtIngress;
    this.waitedAtEgress += this.heldInFabric + this.heldAtEgress;
    return cells;
  }

  /** Without arrivals, no cell moves before this slot. */
  restsUntil(): number {
    const { fabric, lookup, ingressStore, pacer, egressStore, egress } = this;
    if (lookup?.held || ingressStore?.held || pacer?.held || egressStore?.held || !egress.rests) return 0;
    return fabric.restsUntil?.() ?? (fabric.held === 0 ? Infinity : 0);
  }

  /** Takes the place of that many steps, from the current slot. Memories catch up by themselves in the next step. */
  rest(slots: number): void {
    this.fabric.rest?.(slots);
    this.waitedAtIngress += slots * this.heldAtIngress;
    this.waitedAtEgress += slots * (this.heldInFabric + this.heldAtEgress);
  }

  get clocked(): Clocked | undefined {
    return this.fabric.clocked;
  }

  /** No stage stands between the ingress links and the fabric. */
  get feedsFabricDirectly(): boolean {
    return !this.counters && !this.lookup && !this.ingressStore && !this.datapath.packets;
  }

  get unstored(): number {
    return this.ingressBuffer.unstored + this.egress.buffer.unstored;
  }

  /** The cells inside, by the place where they wait. */
  backlogs(): Record<string, number> {
    const { unstored } = this.egress.buffer;
    const inFabric = this.datapath.host.fabric.model.queuesAt === 'fabric';
    const { ingressStore, egressStore } = this;
    return {
      'the lookup': this.lookup?.held ?? 0,
      'the ingress memory': ingressStore?.memory?.held ?? 0,
      'the ingress manager': ingressStore?.manager?.held ?? 0,
      'the ingress queues': this.heldAtIngress - (ingressStore?.held ?? 0) + this.ingressBuffer.unstored,
      'the fabric': this.heldInFabric + (inFabric ? unstored : 0),
      'the egress memory': egressStore?.memory?.held ?? 0,
      'the egress manager': egressStore?.manager?.held ?? 0,
      'the egress queues': this.heldAtEgress - (egressStore?.held ?? 0) + (inFabric ? 0 : unstored),
    };
  }

  private get heldAtIngress(): number {
    return (this.ingressStore?.held ?? 0) + (this.pacer?.held ?? 0) + this.fabric.held - this.heldInFabric;
  }

  private get heldInFabric(): number {
    return this.queuesAtIngress ? 0 : this.fabric.held - (this.fabric.heldAtIngress ?? 0);
  }

  private get heldAtEgress(): number {
    return (this.egressStore?.held ?? 0) + (this.datapath.packets?.incomplete ?? 0) + this.egress.held;
  }

  /** Leaves in the list only the cells that complete a packet. */
  private reassemble(packets: Packets, cells: IntegerList): void {
    let kept = 0;
    for (let index = 0; index < cells.length; index++) {
      const cell = cells.items[index];
      if (!this.datapath.ledger.dropsFragment(cell) && packets.gather(cell)) cells.items[kept++] = cell;
    }
    cells.length = kept;
  }

  /** `keepers` are the parts whose memories and managers the side's cells are kept in. */
  private publishSide(side: Instance, keepers: Instance[], waited: Counter, passed: Counter): void {
    const { datapath } = this;
    const { run, host, ledger } = datapath;
    const ceilings = stageCeilings(host)
      .filter(({ part, name }) => keepers.includes(part) && name !== 'the fabric')
      .map(({ ceiling }) => ceiling);
    const cellsPerSlot = (Math.min(host.capacity, ...ceilings) * host.slot) / host.cell;
    run.meter.ratio(side, 'delay', () => waited() * host.slot, ledger.totalDelivered);
    run.meter.ratio(side, 'utilization', passed, () => datapath.slot * cellsPerSlot);
  }
}
