import { NONE, type IntegerList } from '../../core/arrays.js';
import { GroupQueues } from '../link-scheduler/group-queues.js';
import type { LinkScheduler } from '../link-scheduler/role.js';
import type { Datapath } from '../switch/datapath.js';
import { slotsPerCell } from '../switch/role.js';
import type { Buffer } from './buffer.js';
import type { CreditGate } from './credit-gate.js';

/** Egress links with a queue for each group, among which a link scheduler chooses. */
export class ScheduledLinks {
  /** In cells. */
  held = 0;
  private readonly queues: GroupQueues;
  private readonly scheduler: LinkScheduler;
  /** The length of each queue in cells, as the buffer counts it. */
  private readonly places: Int32Array;
  private readonly packetsAtPort: Int32Array;
  private readonly slotsPerCell: Float64Array;
  /** When each link has finished its last packet, in slots. */
  private readonly freeAt: Float64Array;
  private readonly gate?: CreditGate;

  constructor(
    private readonly datapath: Datapath,
    private readonly buffer: Buffer,
  ) {
    const { host } = datapath;
    this.queues = new GroupQueues(datapath);
    this.scheduler = host.egress.model.scheduler.model.start!(this.queues);
    this.places = new Int32Array(this.queues.count);
    this.packetsAtPort = new Int32Array(host.ports);
    this.gate = datapath.links?.gate;
    this.slotsPerCell = this.gate?.slotsPerCell ?? slotsPerCell(host);
    this.freeAt = new Float64Array(host.ports);
    buffer.divide(this.queues.count, this.queues.protectedIn(buffer.capacity), this.queues.port);
    buffer.queueOf = (cell): number => this.queues.queueOf(cell);
    if (host.egress.model.scheduler.model.tracksCells) return;
    buffer.allowDiscards({
      queues: this.queues,
      ports: this.queues.port,
      removed: (queue, cell) => {
        this.packetsAtPort[this.queues.port[queue]]--;
        this.release(queue, cell);
      },
    });
  }

  step(crossed: IntegerList, departures: IntegerList): void {
    if (this.gate !== undefined) {
      const { items, length } = this.gate.released();
      for (let index = 0; index < length; index++) this.enqueue(this.queues.queueOf(items[index]), items[index]);
    }
    for (let index = 0; index < crossed.length; index++) this.admit(crossed.items[index]);
    for (let port = 0; port < this.freeAt.length && this.held > 0; port++) this.send(port, departures);
  }

  private admit(cell: number): void {
    const { queues, places, datapath } = this;
    const queue = queues.queueOf(cell);
    const port = queues.port[queue];
    if (!this.buffer.admit(cell, port, queue, places[queue])) return;
    places[queue] += datapath.placesOf(cell);
    this.held += datapath.placesOf(cell);
    if (this.gate === undefined || this.gate.passes(cell)) this.enqueue(queue, cell);
  }

  private enqueue(queue: number, cell: number): void {
    if (this.scheduler.admits?.(queue, cell) === false) {
      this.release(queue, cell);
      this.datapath.ledger.drop(cell);
      return;
    }
    this.queues.push(queue, cell);
    this.packetsAtPort[this.queues.port[queue]]++;
    this.scheduler.enqueued(queue, cell, this.datapath.slot);
  }

  private release(queue: number, cell: number): void {
    const places = this.datapath.placesOf(cell);
    this.places[queue] -= places;
    this.held -= places;
    this.buffer.release(this.queues.port[queue], queue, places);
  }

  private send(port: number, departures: IntegerList): void {
    const { freeAt, datapath, gate } = this;
    while (this.packetsAtPort[port] > 0 && freeAt[port] < datapath.slot + 1) {
      if (gate !== undefined && !gate.isOpen(port)) return;
      const now = Math.max(freeAt[port], datapath.slot);
      const queue = this.scheduler.next(port, now);
      if (queue === NONE || (gate !== undefined && !gate.starts(this.queues.head[queue]))) return;
      const cell = this.queues.pop(queue);
      const bits = datapath.bitsOf(cell);
      freeAt[port] = now + (this.slotsPerCell[port] * bits) / datapath.host.cell;
      departures.push(cell);
      this.packetsAtPort[port]--;
      this.release(queue, cell);
      this.scheduler.sent(queue, bits, now);
    }
  }
}
