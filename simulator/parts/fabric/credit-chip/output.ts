import { NONE } from '../../../core/arrays.js';
import { DelayLine } from '../../../core/delay-line.js';
import { DATA } from './cells.js';
import type { Chip, Neighbour } from './chip.js';
import type { Entry } from './tables.js';
import { cellTimeAt, CUT_THROUGH, DEADLINE_LEAD, PERMIT_CROSSING, SELECTION_OVERHEAD } from './timing.js';

/** From the decision of an idle output to its cell's start, in RAM accesses: the one under way, a refresh and the read. */
const IDLE_LEAD = 4;

/** An outgoing link: the machine that selects its cells, and its double buffer. */
export class Output {
  /** The next clock at which it has something to do. */
  due = Infinity;
  /** Undefined unless a chip is at the other end. */
  downstream?: Neighbour = undefined;
  cellTime: number;
  /** When the cell on the link ends. */
  freeAt = 0;
  /** The link is busy, and the arbiter keeps a RAM cycle for its next cell. */
  planned = false;
  /** That cycle. For a read that was not planned, the first clock at which it may begin. */
  readAt = 0;
  /** The kind of read that it waits for. */
  wants?: 'scheduled' | 'idle' = undefined;
  /** Selected for good, and not yet started. */
  private cell = NONE;
  private startAt = Infinity;
  private cutsThrough = false;
  /** With early selection, the entry that goes next unless a higher class comes. */
  private choice = NONE;
  /** Cells that the scanning memory is still to learn of, one in each of its cycles. */
  private readonly notices = new DelayLine();
  private noticesFreeAt = 0;
  /** An entry, or the complement of a route for the permit of a circuit that merges. */
  private readonly permits = new DelayLine();
  /** For a chip alone: entries, by the time at which the round trip lets them start again. */
  private readonly returns = new DelayLine();

  constructor(
    private readonly chip: Chip,
    readonly port: number,
  ) {
    this.cellTime = chip.timing.cellTimes[port];
  }

  /** A link runs at the rate of its slower end. */
  slowTo(rate: number): void {
    const { datapath, values } = this.chip;
    this.cellTime = Math.max(this.cellTime, cellTimeAt(datapath.host, values, rate));
  }

  notify(cell: number): void {
    this.notices.push(cell, 0);
    this.due = 0;
  }

  /** The permit's last bit is at the pins at `clock`. */
  receivePermit(permit: number, clock: number): void {
    this.permits.push(permit, clock + PERMIT_CROSSING + this.chip.timing.scan);
    this.due = Math.min(this.due, this.permits.due);
  }

  schedule(readAt: number): void {
    this.readAt = readAt;
    this.due = Math.min(this.due, this.deadline);
  }

  /** The RAM has put the cell into the buffer by that clock. */
  load(clock: number): void {
    this.wants = undefined;
    this.startAt = this.startFrom(Math.max(this.startAt, clock));
    this.due = Math.min(this.due, this.startAt);
  }

  tick(now: number): void {
    const { notices, permits, returns } = this;
    if (this.wants === undefined && now >= this.startAt) this.transmit(now);
    while (permits.due <= now) this.takePermit(permits.pop(), now);
    if (notices.due === 0 && now >= this.noticesFreeAt) this.takeNotice(notices.pop(), now);
    const lead = IDLE_LEAD * this.chip.timing.access;
    if (this.cell === NONE && (!this.planned || now >= this.deadline)) {
      this.collectReturns(this.planned ? this.freeAt : Math.max(this.freeAt, now + lead));
      this.decide(now);
    }
    const selecting = this.planned ? this.deadline : returns.due - lead;
    const next = this.cell === NONE ? selecting : this.wants === undefined ? this.startAt : Infinity;
    this.due = Math.min(next, permits.due, Math.max(notices.due, this.noticesFreeAt));
  }

  private get deadline(): number {
    return this.readAt - DEADLINE_LEAD * this.chip.timing.scan;
  }

  /** The label-matching accesses that fit between the start of the cell on the link and the deadline. */
  private get budget(): number {
    const { scan } = this.chip.timing;
    return Math.floor(this.deadline / scan) - Math.floor((this.freeAt - this.cellTime) / scan) - SELECTION_OVERHEAD;
  }

  /** Aligned outputs start at one clock of each cell time only. */
  private startFrom(clock: number): number {
    const { cellTime } = this;
    return this.chip.values.aligned ? Math.ceil((clock - CUT_THROUGH) / cellTime) * cellTime + CUT_THROUGH : clock;
  }

  private takePermit(permit: number, now: number): void {
    const { tables, inputs, tally } = this.chip;
    if (permit >= 0) {
      tally.permitReturned(tables.entries[permit], now);
      tables.permit(tables.entries[permit]);
      return this.reconsider(tables.entries[permit]);
    }
    const route = tables.routes[~permit];
    if (route.merged === 'passes') return inputs[route.input].sendFarPermit(route, now);
    tables.farPermit(route);
    this.reconsider(route.entry!);
  }

  private takeNotice(cell: number, now: number): void {
    const { tables, cells, timing } = this.chip;
    const { carrier } = tables.routes[cells.route.of[cell]];
    this.noticesFreeAt = now + timing.scan;
    tables.fill(carrier, cell);
    this.reconsider(carrier.entry!);
  }

  /** A round trip runs from start to start, so a permit counts as soon as the next start is that late. */
  private collectReturns(nextStart: number): void {
    const { returns } = this;
    const { tables } = this.chip;
    while (returns.due <= nextStart) {
      const { due } = returns;
      const entry = tables.entries[returns.pop()];
      if (entry.credits === 0) entry.notBefore = due;
      tables.permit(entry);
    }
  }

  private reconsider(entry: Entry): void {
    const { values, tables, multiplexer } = this.chip;
    if (!this.planned || !entry.ready || values.selection === 'late') return;
    if (this.choice === NONE || entry.rank < tables.entries[this.choice].rank)
      this.choice = multiplexer.next(this.port, Infinity);
  }

  private decide(now: number): void {
    const { chip, planned } = this;
    const { tables, multiplexer } = chip;
    const index = this.choice === NONE ? multiplexer.next(this.port, planned ? this.budget : Infinity) : this.choice;
    this.planned = false;
    this.choice = NONE;
    if (index === NONE) return;
    multiplexer.charge(index);
    const entry = tables.entries[index];
    const cell = (this.cell = tables.take(entry));
    const route = tables.routes[chip.cells.route.of[cell]];
    const input = chip.inputs[route.input];
    input.release(route, cell, planned ? now + chip.timing.scan : now);
    input.unlatch(cell);
    const earliest = Math.max(this.freeAt, now + 1, entry.notBefore);
    const overBus = this.startFrom(Math.max(earliest, input.busFreeAt));
    this.cutsThrough = overBus < input.assembledAt(cell);
    this.startAt = this.cutsThrough ? overBus : Math.max(earliest, input.assembledAt(cell));
    if (this.cutsThrough) {
      input.busFreeAt = overBus + this.cellTime;
      return;
    }
    this.wants = planned ? 'scheduled' : 'idle';
    if (!planned) this.readAt = now + 1;
    chip.arbiter.reads++;
  }

  private transmit(now: number): void {
    const { chip, cell, downstream } = this;
    const { cells, tally } = chip;
    const route = chip.tables.routes[cells.route.of[cell]];
    const entry = route.entry!;
    const type = cells.type.of[cell];
    const payload = cells.payload.of[cell];
    tally.busyClocks += this.cellTime;
    if (type === DATA) {
      tally.sent(route.group, cells.arrival[cell], now, this.cutsThrough);
      chip.emit(payload, now);
    } else {
      downstream!.chip.inputs[downstream!.port].receive(
        chip.clockAt(downstream!, now),
        route.after!.index,
        type,
        payload,
      );
    }
    cells.release(cell);
    if (entry.window < Infinity && chip.datapath.links) {
      entry.owed++;
      entry.owedStarts += now;
    } else if (entry.window < Infinity) {
      this.returns.push(entry.index, now + chip.timing.roundTrips[this.port]);
    }
    this.cell = NONE;
    this.startAt = Infinity;
    this.freeAt = now + this.cellTime;
    this.planned = true;
    chip.arbiter.plan(this);
    if (chip.values.selection === 'late') return;
    this.collectReturns(this.freeAt);
    this.choice = chip.multiplexer.next(this.port, this.budget);
  }
}
