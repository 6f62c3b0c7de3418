import { Pool } from '../../../core/pool.js';
import type { Allocator } from '../role.js';

/** The packets inside a network processor, each with the chain of cells that it has in the buffer. */
export class Packets extends Pool {
  readonly bits = this.column();
  readonly port = this.column();
  /** How many of its cells have a place. */
  readonly placed = this.column();
  /** The next cell to be written or read, and the bits from there to the packet's end. */
  readonly cursor = this.column();
  readonly bitsLeft = this.column();
  private readonly first = this.column();
  private readonly last = this.column();
  private readonly cells = new Pool();
  private readonly address = this.cells.column();

  constructor(
    readonly cellBits: number,
    private readonly allocator: Allocator,
  ) {
    super();
  }

  create(cycle: number, bits: number, port: number): number {
    const packet = this.allocate(cycle);
    this.bits.of[packet] = bits;
    this.port.of[packet] = port;
    this.placed.of[packet] = 0;
    return packet;
  }

  cellsOf(packet: number): number {
    return Math.ceil(this.bits.of[packet] / this.cellBits);
  }

  /** Finds places for the cells that have none. False if the allocator stalls. */
  place(packet: number): boolean {
    const { placed, last, cells } = this;
    const count = this.cellsOf(packet);
    for (; placed.of[packet] < count; placed.of[packet]++) {
      const leads = placed.of[packet] === 0;
      const address = this.allocator.allocate(this.port.of[packet], leads ? count : 0);
      if (address < 0) return false;
      const cell = cells.allocate(0);
      this.address.of[cell] = address;
      if (leads) this.first.of[packet] = cell;
      else cells.next[last.of[packet]] = cell;
      last.of[packet] = cell;
    }
    return true;
  }

  rewind(packet: number): void {
    this.cursor.of[packet] = this.first.of[packet];
    this.bitsLeft.of[packet] = this.bits.of[packet];
  }

  addressAtCursor(packet: number): number {
    return this.address.of[this.cursor.of[packet]];
  }

  bitsAtCursor(packet: number): number {
    return Math.min(this.cellBits, this.bitsLeft.of[packet]);
  }

  moveCursor(packet: number): void {
    this.bitsLeft.of[packet] -= this.bitsAtCursor(packet);
    this.cursor.of[packet] = this.cells.next[this.cursor.of[packet]];
  }

  /** Frees the packet and its places. */
  remove(packet: number): void {
    for (let cell = this.first.of[packet], left = this.placed.of[packet]; left > 0; left--) {
      const next = this.cells.next[cell];
      this.allocator.free(this.address.of[cell]);
      this.cells.release(cell);
      cell = next;
    }
    this.release(packet);
  }
}
