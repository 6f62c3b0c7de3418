import { NONE, type IntegerList } from '../../core/arrays.js';
import type { CellPool } from '../../core/cell-pool.js';
import { Pool, type Column } from '../../core/pool.js';
import { roundUp } from '../../description/compare.js';

/** In place of a position: this cell is the last of its packet to have crossed, and now stands for all of it. */
const WHOLE = -1;

export function cellsIn(packetBits: number, cellBits: number): number {
  return roundUp(packetBits / cellBits);
}

/**
 * Segmentation and reassembly. A packet crosses the fabric as cells, and is then carried by one handle again,
 * with its other cells chained behind. A packet that loses a cell is lost.
 */
export class Packets {
  /** The cells that wait for the rest of their packet. */
  incomplete = 0;
  private readonly records = new Pool();
  private readonly size = this.records.column();
  /** The cells of a packet that are still on their own. */
  private readonly loose = this.records.column();
  /** The latest of its cells to have crossed. */
  private readonly gathered = this.records.column();
  private readonly damaged = this.records.column();
  private readonly packetOf: Column;
  private readonly position: Column;
  private readonly chained: Column;

  constructor(
    private readonly cells: CellPool,
    private readonly cellBits: number,
  ) {
    this.packetOf = cells.column();
    this.position = cells.column();
    this.chained = cells.column();
  }

  /** Adds the cells of a new packet to `into`, and returns how many they are. */
  segment(slot: number, input: number, output: number, group: number, bits: number, into: IntegerList): number {
    const packet = this.records.allocate(slot);
    const count = cellsIn(bits, this.cellBits);
    this.size.of[packet] = bits;
    this.loose.of[packet] = count;
    this.gathered.of[packet] = NONE;
    this.damaged.of[packet] = 0;
    for (let position = 0; position < count; position++) {
      const cell = this.cells.create(slot, input, output, group);
      this.packetOf.of[cell] = packet;
      this.position.of[cell] = position;
      this.chained.of[cell] = NONE;
      into.push(cell);
    }
    return count;
  }

  /** Whether it is the first cell of its packet, or the whole packet. */
  leads(cell: number): boolean {
    return this.position.of[cell] <= 0;
  }

  isDamaged(cell: number): boolean {
    return this.damaged.of[this.packetOf.of[cell]] !== 0;
  }

  /** The cells of its packet. */
  lengthOf(cell: number): number {
    return cellsIn(this.size.of[this.packetOf.of[cell]], this.cellBits);
  }

  /** The cells that the handle stands for. */
  spanOf(cell: number): number {
    return this.position.of[cell] === WHOLE ? this.lengthOf(cell) : 1;
  }

  /** The data that the handle carries, without padding. */
  bitsOf(cell: number): number {
    const size = this.size.of[this.packetOf.of[cell]];
    const position = this.position.of[cell];
    return position === WHOLE ? size : Math.min(this.cellBits, size - position * this.cellBits);
  }

  /** The next cell in the chain of a whole packet, or `NONE`. */
  after(cell: number): number {
    return this.chained.of[cell];
  }

  /** Takes in a cell that has crossed. Returns true if it completes its packet, and so now stands for it. */
  gather(cell: number): boolean {
    const packet = this.packetOf.of[cell];
    this.chained.of[cell] = this.gathered.of[packet];
    if (this.loose.of[packet] > 1) {
      this.gathered.of[packet] = cell;
      this.loose.of[packet]--;
      this.incomplete++;
      return false;
    }
    this.gathered.of[packet] = NONE;
    this.position.of[cell] = WHOLE;
    this.incomplete -= this.lengthOf(cell) - 1;
    return true;
  }

  /**
   * The handle is leaving the switch, one way or another. If that breaks its packet, the cells that were waiting
   * for it are chained behind it, to go the same way.
   */
  retire(cell: number): void {
    const packet = this.packetOf.of[cell];
    if (this.position.of[cell] !== WHOLE) {
      this.chained.of[cell] = this.gathered.of[packet];
      for (let other = this.after(cell); other !== NONE; other = this.after(other)) this.incomplete--;
      this.gathered.of[packet] = NONE;
      this.damaged.of[packet] = 1;
    }
    if (--this.loose.of[packet] === 0) this.records.release(packet);
  }
}
