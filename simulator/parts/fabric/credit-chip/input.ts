import { NONE } from '../../../core/arrays.js';
import { DelayLine } from '../../../core/delay-line.js';
import { CIRCUIT_SETUP, DATA, NODE_ID } from './cells.js';
import type { Chip, Neighbour } from './chip.js';
import type { Route } from './tables.js';
import type { Loss } from './tally.js';
import { HEAD_CROSSING, LOOKUP, PERMIT_CROSSING } from './timing.js';

/** An incoming link: its routing table, its double buffer with one cut-through bus, and the permits that go back. */
export class Input {
  /** The next clock at which it has something to do. */
  due = Infinity;
  /** Undefined if it is fed by a sender. */
  upstream?: Neighbour = undefined;
  /** When the cut-through bus is free. */
  busFreeAt = 0;
  readonly cellTime: number;
  /** A network hands over data cells only when they are due, so set-up cells come on a line of their own. */
  private readonly dataWire = new DelayLine();
  private readonly setupWire = new DelayLine();
  private wireFreeAt = 0;
  /** The latches: the cell that is being assembled, and the one that waits to be written. */
  private upper = NONE;
  private lower = NONE;
  /** A cell on which nothing can be done until it is whole. */
  private assembling = NONE;
  private permitsFreeAt = 0;

  constructor(
    private readonly chip: Chip,
    readonly port: number,
  ) {
    this.cellTime = chip.timing.cellTimes[port];
  }

  /** A cell was started on the link, and its first bit is at the pins at `clock`. */
  receive(clock: number, route: number, type: number, payload: number): void {
    const head = clock + HEAD_CROSSING;
    (type === DATA ? this.dataWire : this.setupWire).push(this.chip.cells.create(head, route, type, payload), head);
    this.plan();
  }

  tick(now: number): void {
    if (this.assembling !== NONE && now >= this.assembledAt(this.assembling)) this.finish(now);
    const wire = this.dataWire.due <= this.setupWire.due ? this.dataWire : this.setupWire;
    if (now >= Math.max(wire.due, this.wireFreeAt) + LOOKUP) this.route(wire.pop(), now);
    this.plan();
  }

  assembledAt(cell: number): number {
    return this.chip.cells.arrival[cell] + this.cellTime;
  }

  /** Hands the RAM the cell that waits to be written, or `NONE`. */
  takeWrite(now: number): number {
    this.shift(now);
    const cell = this.lower;
    if (cell !== NONE) this.unlatch(cell);
    return cell;
  }

  /** The cell needs no place in the latches any more, if it still had one. */
  unlatch(cell: number): void {
    if (cell === this.upper) this.upper = NONE;
    else if (cell === this.lower) this.lower = NONE;
    else return;
    this.chip.arbiter.latched--;
  }

  /** The cell's row is free, because it has been selected or, if it `ends`, because it goes no further. */
  release(route: Route, cell: number, now: number, ends = false): void {
    if (route.merged !== 'splits') this.sendPermit(route, cell, now);
    if (route.merged === 'splits' || (ends && route.merged === 'passes')) this.sendFarPermit(route, now);
  }

  /** Towards the chip in which the circuit joined its path. */
  sendFarPermit({ before }: Route, now: number): void {
    this.post(~before!.index, this.frame(now));
  }

  private sendPermit(route: Route, cell: number, now: number): void {
    const { chip } = this;
    if ((route.before?.entry!.window ?? route.window) === Infinity) return;
    const sent = this.frame(now);
    if (route.before === undefined) return chip.senders.permit(route, sent + PERMIT_CROSSING);
    this.post(route.before.entry!.index, sent);
    const handle = chip.cells.handleOf(cell);
    if (handle !== NONE) chip.datapath.links!.free(handle, sent / chip.timing.clocksPerSlot);
  }

  /** Null permits fill the idle frames, so a permit waits for the next frame to begin. Returns when it ends. */
  private frame(now: number): number {
    const { permitBits } = this.chip.timing;
    this.permitsFreeAt = (Math.ceil(Math.max(now, this.permitsFreeAt) / permitBits) + 1) * permitBits;
    return this.permitsFreeAt;
  }

  private post(permit: number, sent: number): void {
    const { chip, port } = this.upstream!;
    chip.outputs[port].receivePermit(permit, this.chip.clockAt(this.upstream!, sent));
  }

  private route(cell: number, now: number): void {
    const { cells, tables, arbiter, nodeId, values, outputs } = this.chip;
    const route = tables.routes[cells.route.of[cell]];
    const { carrier } = route;
    const type = cells.type.of[cell];
    cells.arrival[cell] = now - LOOKUP;
    this.wireFreeAt = this.assembledAt(cell);
    if (route.merged === 'splits') this.sendPermit(route, cell, now);
    if (type === NODE_ID ? !carrier.open : type === CIRCUIT_SETUP && cells.payload.of[cell] === nodeId) {
      this.assembling = cell;
      return;
    }
    this.shift(now);
    const routed = carrier.open && carrier.entry !== undefined;
    const loss: Loss | undefined = !routed ? 'unrouted' : this.upper !== NONE ? 'overrun' : tables.reserve(carrier);
    if (loss !== undefined) {
      this.release(route, cell, now, true);
      return this.chip.drop(cell, loss, now);
    }
    this.upper = cell;
    arbiter.latched++;
    // Between links of different rates, the bus would run dry or be overtaken.
    if (values.cut_through && outputs[route.output].cellTime === this.cellTime) outputs[route.output].notify(cell);
    else this.assembling = cell;
  }

  private finish(now: number): void {
    const { chip, assembling: cell } = this;
    const route = chip.tables.routes[chip.cells.route.of[cell]];
    this.assembling = NONE;
    if (chip.cells.type.of[cell] === DATA || route.carrier.open) return chip.outputs[route.output].notify(cell);
    this.release(route, cell, now, true);
    chip.obey(cell, now);
  }

  private shift(now: number): void {
    if (this.upper === NONE || this.lower !== NONE || now < this.assembledAt(this.upper)) return;
    this.lower = this.upper;
    this.upper = NONE;
  }

  private plan(): void {
    const head = Math.max(Math.min(this.dataWire.due, this.setupWire.due), this.wireFreeAt);
    this.due = this.assembling === NONE ? head + LOOKUP : this.wireFreeAt;
  }
}
