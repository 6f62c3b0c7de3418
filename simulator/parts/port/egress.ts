import { IntegerList } from '../../core/arrays.js';
import { Queues } from '../../core/queues.js';
import { ServiceLog } from '../group/service-log.js';
import type { Datapath } from '../switch/datapath.js';
import { slotsPerCell } from '../switch/role.js';
import { Buffer } from './buffer.js';
import type { CreditGate } from './credit-gate.js';
import { ScheduledLinks } from './scheduled-links.js';

/** The egress queues and the links they feed. A slot's cells are all admitted first; then each link sends while it is free. */
export class Egress {
  readonly buffer: Buffer;
  /** In cells. */
  held = 0;
  private readonly queues: Queues;
  /** The length of each queue in cells, as the buffer counts it. */
  private readonly places: Int32Array;
  private readonly slotsPerCell: Float64Array;
  /** When each link has finished its last cell, in slots. */
  private readonly freeAt: Float64Array;
  private readonly departures = new IntegerList();
  /** No cell can ever wait here. */
  private readonly absent: boolean;
  /** Takes the place of the one queue of each port, if the link scheduler tells groups apart. */
  private readonly scheduled?: ScheduledLinks;
  private readonly log?: ServiceLog;
  private readonly gate?: CreditGate;

  constructor(private readonly datapath: Datapath) {
    const { host } = datapath;
    this.buffer = new Buffer(host.egress, datapath);
    this.queues = new Queues(datapath.cells, host.ports);
    this.places = new Int32Array(host.ports);
    this.gate = datapath.links?.gate;
    this.slotsPerCell = this.gate?.slotsPerCell ?? slotsPerCell(host);
    this.freeAt = new Float64Array(host.ports);
    const bursts =
      !!(datapath.packets ?? host.fabric.model.sharedBuffer) || host.ingress.model.stores || host.egress.model.stores;
    this.absent = !!host.fabric.model.paced && !bursts && !this.gate && this.slotsPerCell.every((slots) => slots === 1);
    this.scheduled = host.egress.model.scheduler.model.start && new ScheduledLinks(datapath, this.buffer);
    if (!this.scheduled)
      this.buffer.allowDiscards({ queues: this.queues, removed: (port, cell) => this.release(port, cell) });
    this.log = ServiceLog.of(datapath);
  }

  /** Takes the cells, or the whole packets, that have crossed the fabric in this slot, and returns those that leave. */
  step(crossed: IntegerList): IntegerList {
    const { scheduled } = this;
    const departures = scheduled
      ? this.schedule(scheduled, crossed)
      : this.absent
        ? crossed
        : this.serveInOrder(crossed);
    this.log?.record(departures);
    return departures;
  }

  /** It is empty, or all that it holds waits for credits. */
  get rests(): boolean {
    const { gate, queues, freeAt } = this;
    if (gate === undefined) return this.held === 0;
    if (this.held === gate.creditless.reduce((total, cells) => total + cells)) return true;
    // A link that was free in the last slot and sent nothing lacks shared credits.
    const lacksCredits = (length: number, port: number): boolean =>
      length === 0 || freeAt[port] < this.datapath.slot - 1;
    return !this.scheduled && queues.length.every(lacksCredits);
  }

  private schedule(links: ScheduledLinks, crossed: IntegerList): IntegerList {
    this.departures.clear();
    links.step(crossed, this.departures);
    this.held = links.held;
    return this.departures;
  }

  private serveInOrder(crossed: IntegerList): IntegerList {
    const { queues, buffer, departures, freeAt, datapath, gate } = this;
    const { slot, cells, host } = datapath;
    departures.clear();
    if (gate !== undefined) this.enqueue(gate.released());
    else if (!buffer.bounded && !datapath.packets) this.cutThrough(crossed);
    for (let index = 0; index < crossed.length; index++) {
      const cell = crossed.items[index];
      const port = cells.output[cell];
      if (!buffer.admit(cell, port, port, this.places[port])) continue;
      if (gate === undefined || gate.passes(cell)) queues.push(port, cell);
      this.places[port] += datapath.placesOf(cell);
      this.held += datapath.placesOf(cell);
    }
    for (let port = 0; port < queues.count && queues.total > 0; port++) {
      while (queues.length[port] > 0 && freeAt[port] < slot + 1) {
        if (gate !== undefined && !gate.starts(queues.head[port])) break;
        const cell = queues.pop(port);
        freeAt[port] = Math.max(freeAt[port], slot) + (this.slotsPerCell[port] * datapath.bitsOf(cell)) / host.cell;
        departures.push(cell);
        this.release(port, cell);
      }
    }
    return departures;
  }

  private release(port: number, cell: number): void {
    const places = this.datapath.placesOf(cell);
    this.held -= places;
    this.places[port] -= places;
    this.buffer.release(port, port, places);
  }

  private enqueue({ items, length }: IntegerList): void {
    for (let index = 0; index < length; index++)
      this.queues.push(this.datapath.cells.output[items[index]], items[index]);
  }

  /** With no limit to count against, a cell that would leave in this slot anyway is not queued. The others stay listed. */
  private cutThrough(crossed: IntegerList): void {
    const { freeAt, slotsPerCell: duration } = this;
    const { length: waiting } = this.queues;
    const { slot } = this.datapath;
    const { output } = this.datapath.cells;
    const { items, length } = crossed;
    const leaving = this.departures.reserve(length);
    let kept = 0;
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      const port = output[cell];
      const free = freeAt[port];
      if (free < slot + 1 && waiting[port] === 0) {
        freeAt[port] = (free > slot ? free : slot) + duration[port];
        leaving[index - kept] = cell;
      } else {
        items[kept++] = cell;
      }
    }
    this.departures.length = length - kept;
    crossed.length = kept;
  }
}
