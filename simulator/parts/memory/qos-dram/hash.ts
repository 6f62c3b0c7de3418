/** Spreads cells over the groups first, and then over the banks. All three counts are powers of two. */
export class CellHash {
  private readonly blockBits: number;
  private readonly groupBits: number;

  constructor(
    private readonly blockCells: number,
    private readonly groups: number,
    private readonly banks: number,
  ) {
    this.blockBits = Math.log2(blockCells);
    this.groupBits = Math.log2(groups);
  }

  /** Rotates a block's cells by the block's number, so that blocks do not all begin in the same group. */
  place(address: number): number {
    const offsets = this.blockCells - 1;
    return (address & ~offsets) | ((address + (address >> this.blockBits)) & offsets);
  }

  groupOf(place: number): number {
    return place & (this.groups - 1);
  }

  bankOf(place: number): number {
    return (place >> this.groupBits) & (this.banks - 1);
  }
}
