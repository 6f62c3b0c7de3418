import { NONE } from '../../../core/arrays.js';
import type { Chip } from './chip.js';
import type { Output } from './output.js';

/** A refresh reads a row and writes it back. */
const REFRESH_ACCESSES = 2;

/** Gives each cycle of the RAM to one of: a scheduled read, a read for an idle output, a write, a refresh. */
export class Arbiter {
  /** When the RAM's next cycle begins. */
  due = 0;
  /** The outputs that wait for a read. */
  reads = 0;
  /** The cells in the inputs' latches. */
  latched = 0;
  private refreshAt: number;
  /** By the RAM cycle in which their cell ends, and then by port. */
  private readonly order: Output[];

  constructor(private readonly chip: Chip) {
    this.order = [...chip.outputs];
    this.refreshAt = chip.values.refresh ? 0 : Infinity;
  }

  /** The output has started a cell. Its next read goes as late as it can, and moves those that collide earlier. */
  plan(started: Output): void {
    const { order } = this;
    const { access } = this.chip.timing;
    const latest = this.latestRead(started);
    let place = order.indexOf(started);
    for (; place + 1 < order.length; place++) {
      const other = order[place + 1];
      if ((this.latestRead(other) - latest || other.port - started.port) > 0) break;
      order[place] = other;
    }
    order[place] = started;
    for (let index = order.length - 1, taken = Infinity; index >= 0; index--) {
      if (!order[index].planned) continue;
      taken = Math.min(taken - access, this.latestRead(order[index]));
      order[index].schedule(taken);
    }
  }

  tick(now: number): void {
    const { timing, tally } = this.chip;
    const end = now + timing.access;
    this.due = end;
    if ((this.reads > 0 && this.read(now, end)) || (this.latched > 0 && this.write(now, end))) {
      tally.ramClocks += timing.access;
    } else if (now >= this.refreshAt && !this.isKept(end)) {
      this.due = now + REFRESH_ACCESSES * timing.access;
      this.refreshAt = (Math.floor(now / timing.cellTime) + 1) * timing.cellTime;
      tally.ramClocks += REFRESH_ACCESSES * timing.access;
      tally.refreshes++;
    }
  }

  /** Runs the RAM's cycles before `end`, with nothing to read or write. Once its refreshes repeat, whole rounds are counted. */
  rest(end: number): void {
    const { timing, tally } = this.chip;
    if (this.refreshAt === Infinity)
      this.due += Math.max(0, Math.ceil((end - this.due) / timing.access)) * timing.access;
    const seen = new Map<number, { due: number; refreshes: number }>();
    while (this.due < end) {
      const refreshesNow = this.due >= this.refreshAt;
      const earlier = refreshesNow ? seen.get(this.due % timing.cellTime) : undefined;
      if (earlier) {
        const period = this.due - earlier.due;
        const rounds = Math.floor((end - 1 - this.due) / period);
        const refreshes = rounds * (tally.refreshes - earlier.refreshes);
        this.due += rounds * period;
        tally.refreshes += refreshes;
        tally.ramClocks += refreshes * REFRESH_ACCESSES * timing.access;
        seen.clear();
      }
      if (refreshesNow) seen.set(this.due % timing.cellTime, { due: this.due, refreshes: tally.refreshes });
      this.tick(this.due);
    }
  }

  private latestRead({ freeAt }: Output): number {
    const { access } = this.chip.timing;
    return (Math.floor(freeAt / access) - 1) * access;
  }

  private read(now: number, end: number): boolean {
    let reader: Output | undefined;
    for (const output of this.chip.outputs) {
      if (output.wants === undefined || output.readAt > now) continue;
      const overtakes =
        output.wants === 'scheduled' && (reader?.wants !== 'scheduled' || output.readAt < reader.readAt);
      if (reader === undefined || overtakes) reader = output;
    }
    if (reader === undefined) return false;
    reader.load(end);
    this.reads--;
    return true;
  }

  private write(now: number, end: number): boolean {
    for (const input of this.chip.inputs) {
      const cell = input.takeWrite(now);
      if (cell === NONE) continue;
      this.chip.tally.written(end - input.assembledAt(cell));
      return true;
    }
    return false;
  }

  private isKept(cycle: number): boolean {
    for (const { planned, wants, readAt } of this.chip.outputs) {
      if ((planned || wants === 'scheduled') && readAt === cycle) return true;
    }
    return false;
  }
}
