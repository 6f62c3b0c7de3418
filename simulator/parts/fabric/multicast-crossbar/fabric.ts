import { NONE, type IntegerList } from '../../../core/arrays.js';
import { countBits, lowestBit } from '../../../core/port-sets.js';
import { Queues } from '../../../core/queues.js';
import { addable } from '../../../description/compare.js';
import type { Buffer } from '../../port/buffer.js';
import type { DecisionPace, MulticastScheduler } from '../../scheduler/multicast/role.js';
import { LocalWeights } from '../../scheduler/multicast/weights.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Fabric, FabricSocket } from '../role.js';
import type { CopyLog } from './copy-log.js';

/** A queue for each input and set of outputs, numbered `input << ports | set`. Each slot: arrivals, decision, copies. */
export class FanoutCrossbar implements Fabric {
  /** In copies. */
  held = 0;
  private readonly datapath: Datapath;
  private readonly buffer: Buffer;
  private readonly ports: number;
  private readonly queues: Queues;
  private readonly weights: LocalWeights;
  /** The last decision, by input: the fanout of the queue to serve, and the outputs that get a copy. */
  private readonly served: Int32Array;
  private readonly transmit: Int32Array;
  /** In slots, from the start of this one. */
  private untilDecision = 0;
  private readonly interval: number;
  private arrivedSinceDecision = false;

  constructor(
    { datapath, ingressBuffer }: FabricSocket,
    private readonly scheduler: MulticastScheduler,
    private readonly pace: DecisionPace,
    private readonly log: CopyLog,
  ) {
    const { ports } = datapath.host;
    this.datapath = datapath;
    this.buffer = ingressBuffer;
    this.ports = ports;
    this.interval = addable(Math.max(1, pace.interval));
    this.queues = new Queues(datapath.cells, ports << ports);
    this.weights = new LocalWeights(ports);
    this.served = new Int32Array(ports);
    this.transmit = new Int32Array(ports);
    ingressBuffer.divide(this.queues.count);
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    for (let index = 0; index < arrivals.length; index++) this.receive(arrivals.items[index]);
    this.arrivedSinceDecision ||= arrivals.length > 0;
    if (this.triggered && this.untilDecision < 1) this.decide();
    this.untilDecision = Math.max(0, this.untilDecision - 1);
    for (let input = 0; input < this.ports; input++) if (this.transmit[input] !== 0) this.send(input, crossed);
  }

  restsUntil(): number {
    const { queues, ports, served, transmit } = this;
    const sends = transmit.some((set, input) => set !== 0 && queues.length[(input << ports) | served[input]] > 0);
    return sends || (this.triggered && this.held > 0) || this.arrivedSinceDecision ? 0 : Infinity;
  }

  rest(slots: number): void {
    const decisions = this.triggered ? Math.max(0, Math.ceil((slots - this.untilDecision) / this.interval)) : 0;
    if (decisions > 0) this.transmit.fill(0);
    this.log.decisions += decisions;
    this.untilDecision = Math.max(0, this.untilDecision - slots + decisions * this.interval);
  }

  private get triggered(): boolean {
    return !this.pace.onArrivals || this.arrivedSinceDecision || this.datapath.draining;
  }

  private receive(cell: number): void {
    const { cells, fanout } = this.datapath;
    const input = cells.input[cell];
    const outputs = cells.output[cell] === NONE ? fanout!.of[cell] : 1 << cells.output[cell];
    const queue = (input << this.ports) | outputs;
    if (!this.buffer.admit(cell, input, queue, this.queues.length[queue])) return;
    this.queues.push(queue, cell);
    this.held += countBits(outputs);
  }

  private decide(): void {
    const { weights, transmit, ports } = this;
    this.untilDecision += this.interval;
    this.arrivedSinceDecision = false;
    this.log.decisions++;
    if (this.held === 0) return void transmit.fill(0);
    weights.update(this.queues.length, Math.min(this.pace.longestQueue, 2 ** 30));
    this.scheduler.decide(weights, transmit);
    for (let input = 0; input < ports; input++) this.served[input] = weights.queue[(input << ports) | transmit[input]];
  }

  private send(input: number, crossed: IntegerList): void {
    const { queues, log } = this;
    const { cells, ledger, slot } = this.datapath;
    const queue = (input << this.ports) | this.served[input];
    if (queues.length[queue] === 0) return;
    const cell = queues.pop(queue);
    const sent = this.transmit[input];
    for (let left = sent; left !== 0; left &= left - 1) {
      log.copy(input, lowestBit(left), slot - cells.arrival[cell]);
      crossed.push(cells.output[cell] === NONE ? ledger.copyFor(cell, lowestBit(left)) : cell);
      this.held--;
    }
    if (sent === this.served[input]) {
      this.buffer.release(input, queue);
      log.finishedCells++;
    } else {
      queues.push(queue ^ sent, cell);
      log.splits++;
    }
  }
}
