import type { Random } from './random.js';

/** From this probability on, a few trials cost less than a logarithm. */
const LIKELY = 0.25;

const firstTrials = new Int32Array(64);

/** Draws the number of failures before the first success. */
export class Geometric {
  /** A trial succeeds if its 30 random bits are below this. 0 if the logarithm is used. */
  private readonly threshold: number;
  private readonly logFailure: number;

  constructor(
    private readonly random: Random,
    success: number,
  ) {
    this.threshold = success < LIKELY ? 0 : Math.round(Math.min(1, success) * 2 ** 30);
    this.logFailure = Math.log1p(-success);
  }

  draw(): number {
    if (this.threshold === 0) return Math.floor(Math.log(this.random.uniform()) / this.logFailure);
    let failures = 0;
    while (this.random.bits() >>> 2 >= this.threshold) failures++;
    return failures;
  }

  /** Fills `trials` with draws that count the success too. */
  fill(trials: Float64Array): void {
    const { threshold } = this;
    if (threshold === 0 || trials.length !== firstTrials.length) {
      for (let index = 0; index < trials.length; index++) trials[index] = 1 + this.draw();
      return;
    }
    const bits = this.random.fill(firstTrials);
    trials.fill(1);
    for (let index = 0; index < bits.length; index++)
      if (bits[index] >>> 2 >= threshold) trials[index] = 2 + this.draw();
  }
}
