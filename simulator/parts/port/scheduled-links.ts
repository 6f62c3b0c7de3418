import { NONE, type IntegerList } from '../../core/arrays.js';
import { GroupQueues } from '../link-scheduler/group-queues.js';
import type { LinkScheduler } from '../link-scheduler/role.js';
import type { Datapath } from '../switch/datapath.js';
import { slotsPerCell } from '../switch/role.js';
import type { Buffer } from './buffer.js';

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

  constructor(
    private readonly datapath: Datapath,
    private readonly buffer: Buffer,
  ) {
    const { host } = datapath;
    this.queues = new GroupQueues(datapath);
    this.scheduler = host.egress.model.scheduler.model.start!(this.queues);
    this.places = new Int32Array(this.queues.count);
    this.packetsAtPort = new Int32Array(host.ports);
    this.slotsPerCell = slotsPerCell(host);
    this.freeAt = new Float64Array(host.ports);
    buffer.divide(this.queues.count, this.queues.protectedIn(buffer.capacity), this.queues.port);
    buffer.queueOf = (cell): number => this.queues.queueOf(cell);
  }

  step(crossed: IntegerList, departures: IntegerList): void {
    for (let index = 0; index < crossed.length; index++) this.admit(crossed.items[index]);
    for (let port = 0; port < this.freeAt.length && this.held > 0; port++) this.send(port, departures);
  }

  private admit(cell: number): void {
    const { queues, places, datapath } = this;
    const queue = queues.queueOf(cell);
    const port = queues.port[queue];
    if (!this.buffer.admit(cell, port, queue, places[queue])) return;
    if (this.scheduler.admits?.(queue, cell) === false) {
      this.buffer.release(port, queue, datapath.placesOf(cell));
      datapath.ledger.drop(cell);
      return;
    }
    queues.push(queue, cell);
    places[queue] += datapath.placesOf(cell);
    this.held += datapath.placesOf(cell);
    this.packetsAtPort[port]++;
    this.scheduler.enqueued(queue, cell, datapath.slot);
  }

  private send(port: number, departures: IntegerList): void {
    const { freeAt, datapath } = this;
    while (this.packetsAtPort[port] > 0 && freeAt[port] < datapath.slot + 1) {
      const now = Math.max(freeAt[port], datapath.slot);
      const queue = this.scheduler.next(port, now);
      if (queue === NONE) return;
      const cell = this.queues.pop(queue);
      const bits = datapath.bitsOf(cell);
      const places = datapath.placesOf(cell);
      freeAt[port] = now + (this.slotsPerCell[port] * bits) / datapath.host.cell;
      departures.push(cell);
      this.places[queue] -= places;
      this.held -= places;
      this.packetsAtPort[port]--;
      this.buffer.release(port, queue, places);
      this.scheduler.sent(queue, bits, now);
    }
  }
}
