/** Follows the greatest of some occupancies, for `Meter.peak`. */
export class Fullest {
  private highest = 0;

  constructor(private readonly occupancies: Int32Array) {}

  /** Call it after one of them has grown. */
  note(index: number): void {
    if (this.occupancies[index] > this.highest) this.highest = this.occupancies[index];
  }

  /** The highest since it was last taken. What is there now counts for the next time too. */
  readonly take = (): number => {
    const { highest } = this;
    this.highest = Math.max(...this.occupancies);
    return highest;
  };
}
