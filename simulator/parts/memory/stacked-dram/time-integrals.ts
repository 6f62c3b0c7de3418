/** Counts that step up and down, each summed over time without being visited between its steps. */
export class TimeIntegrals {
  readonly count: Int32Array;
  private readonly offset: Float64Array;

  constructor(size: number) {
    this.count = new Int32Array(size);
    this.offset = new Float64Array(size);
  }

  step(index: number, change: number, now: number): void {
    this.count[index] += change;
    this.offset[index] -= change * now;
  }

  /** In count x seconds, from time 0. */
  until(index: number, now: number): number {
    return this.offset[index] + this.count[index] * now;
  }
}
