import { IntegerList, NONE } from '../../../core/arrays.js';
import type { CellPool } from '../../../core/cell-pool.js';
import type { Column } from '../../../core/pool.js';
import { Calendar } from './calendar.js';
import type { Placement } from './placement.js';
import { SparseCounts } from './sparse-counts.js';

export interface PipelineShape {
  speedup: number;
  /** The inputs that enter in one tick, which are also the rows of the first block. */
  groupSize: number;
  /** The cells with one departure that a row takes. */
  perSlot: number;
  /** The first row of each block, and then the number of rows. */
  starts: readonly number[];
  /** The groups that get in during a slot: fewer than `speedup` if a decision takes longer than a tick. */
  groupsServed: number;
  /** The ticks from one write to a memory until it can take the next. */
  writeTicks: number;
}

/** One count holds the cells of a departure in a whole row and, in units of this, those of them in its memory. */
const STORED = 1 << 16;

/**
 * The triangle of registers. A column holds one group of arrivals and moves right once a tick, so a cell in row r
 * is on the diagonal r ticks after its group entered. Only then does it decide anything, so only then is it visited.
 */
export class PipelinedPlacement implements Placement {
  memoriesUsed = 0;
  peakAccesses = 0;
  writes = 0;
  entered = 0;
  moves = 0;
  private readonly rows: number;
  private readonly delay: number;
  private readonly rowOf: Column;
  private readonly blockOf: Column;
  /** The slot in which it is read, modulo 2^32. */
  private readonly readSlot: Column;
  private readonly diagonal: Calendar;
  private readonly leaving: Calendar;
  /** By slot of reading and row. */
  private readonly sameDeparture = new SparseCounts();
  /** By the tick in which a group entered, and row. */
  private readonly registers = new SparseCounts();
  private readonly accessSlot: Float64Array;
  private readonly accesses: Int32Array;
  private readonly writableAt: Float64Array;
  /** The cells that come into the first column in each tick of this slot. */
  private readonly entering: IntegerList[];
  /** Pairs of a cell on the diagonal and the row that it has chosen. */
  private readonly decisions = new IntegerList();

  constructor(
    private readonly cells: CellPool,
    private readonly shape: PipelineShape,
  ) {
    this.rows = shape.starts.at(-1)!;
    this.delay = Math.ceil(this.rows / shape.speedup);
    [this.rowOf, this.blockOf, this.readSlot] = [0, 1, 2].map(() => cells.column());
    [this.diagonal, this.leaving] = [new Calendar(cells), new Calendar(cells)];
    [this.accessSlot, this.writableAt] = [new Float64Array(this.rows), new Float64Array(this.rows)];
    this.accesses = new Int32Array(this.rows);
    this.entering = Array.from({ length: shape.speedup }, () => new IntegerList());
  }

  accessesOf(row: number): number {
    return this.accessSlot[row] === this.leaving.now ? this.accesses[row] : 0;
  }

  beginSlot(): number {
    const first = this.leaving.advance();
    for (let cell = first; cell !== NONE; cell = this.cells.next[cell]) {
      this.sameDeparture.add(this.leaving.now, this.rowOf.of[cell], -1 - STORED);
      this.access(this.rowOf.of[cell]);
    }
    return first;
  }

  place(cell: number, departure: number): number {
    const { groupSize, groupsServed } = this.shape;
    const input = this.cells.input[cell];
    const [row, group] = [input % groupSize, Math.floor(input / groupSize)];
    if (row >= this.rows || group >= groupsServed) return NONE;
    this.rowOf.of[cell] = row;
    this.blockOf.of[cell] = 0;
    this.readSlot.of[cell] = departure + this.delay;
    this.entering[group].push(cell);
    this.entered++;
    return row;
  }

  endSlot(fail: (cell: number) => void): void {
    for (let group = 0; group < this.entering.length; group++) {
      const { items, length } = this.entering[group];
      const tick = this.diagonal.now + 1;
      for (let index = 0; index < length; index++) this.enterRow(items[index], this.rowOf.of[items[index]], tick);
      this.entering[group].clear();
      this.tick(fail);
    }
  }

  rest(slots: number): void {
    this.leaving.now += slots;
    this.diagonal.now += slots * this.shape.speedup;
  }

  /** All cells on the diagonal choose before any choice takes effect, so several may choose one row. */
  private tick(fail: (cell: number) => void): void {
    const { decisions, diagonal, rowOf } = this;
    decisions.clear();
    for (let cell = diagonal.advance(); cell !== NONE; cell = this.cells.next[cell]) {
      decisions.push(cell);
      decisions.push(this.chooseRow(cell));
    }
    for (let index = 0; index < decisions.length; index += 2) {
      const cell = decisions.items[index];
      const chosen = decisions.items[index + 1];
      const row = rowOf.of[cell];
      const enteredAt = diagonal.now - row;
      this.registers.add(enteredAt, row, -1);
      if (chosen === row) {
        this.write(cell, row);
        continue;
      }
      this.sameDeparture.add(this.readSlot.of[cell], row, -1);
      if (chosen === NONE) {
        fail(cell);
        continue;
      }
      this.moves++;
      this.blockOf.of[cell]++;
      this.enterRow(cell, chosen, enteredAt);
    }
  }

  /** Its own row if the memory takes it, or else the lowest row of the next block that has room. */
  private chooseRow(cell: number): number {
    const { perSlot, starts } = this.shape;
    const { now } = this.diagonal;
    const row = this.rowOf.of[cell];
    const slot = this.readSlot.of[cell];
    if (this.sameDeparture.get(slot, row) < perSlot * STORED && this.writableAt[row] <= now) return row;
    const next = this.blockOf.of[cell] + 1;
    if (next + 1 === starts.length) return NONE;
    for (let other = starts[next]; other < starts[next + 1]; other++) {
      if (this.registers.get(now - row, other) === 0 && this.sameDeparture.get(slot, other) % STORED < perSlot)
        return other;
    }
    return NONE;
  }

  private enterRow(cell: number, row: number, enteredAt: number): void {
    this.rowOf.of[cell] = row;
    this.registers.add(enteredAt, row, 1);
    this.sameDeparture.add(this.readSlot.of[cell], row, 1);
    this.diagonal.add(cell, enteredAt + row);
  }

  private write(cell: number, row: number): void {
    const slot = this.readSlot.of[cell];
    this.sameDeparture.add(slot, row, STORED);
    this.leaving.add(cell, this.leaving.now + ((slot - this.leaving.now) | 0));
    this.writableAt[row] = this.diagonal.now + this.shape.writeTicks;
    this.memoriesUsed = Math.max(this.memoriesUsed, row + 1);
    this.writes++;
    this.access(row);
  }

  private access(row: number): void {
    if (this.accessSlot[row] !== this.leaving.now) this.accesses[row] = 0;
    this.accessSlot[row] = this.leaving.now;
    this.peakAccesses = Math.max(this.peakAccesses, ++this.accesses[row]);
  }
}
