/** The SRAM of the pointers. Each access says in which cycle of its instruction it happens. */
export class PointerMemory {
  readonly words: Int32Array;
  /** A pointer leaves the top bit of its word free for a flag. */
  readonly topBit: number;
  accesses = 0;
  /** When the running instruction began. */
  cycle = 0;
  /** `chip` is 1 for the head/tail table of the variant that has it in a memory of its own. */
  watch?: (cycle: number, chip: number) => void;

  constructor(
    size: number,
    readonly width: number,
  ) {
    this.words = new Int32Array(size);
    this.topBit = 1 << (width - 1);
  }

  read(address: number, offset: number, chip = 0): number {
    this.access(offset, chip);
    return this.words[address];
  }

  write(address: number, word: number, offset: number, chip = 0): void {
    this.access(offset, chip);
    this.words[address] = word;
  }

  private access(offset: number, chip: number): void {
    this.accesses++;
    this.watch?.(this.cycle + offset, chip);
  }
}
