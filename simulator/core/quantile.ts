import type { Histogram } from './histogram.js';
import { around, halfWidth, type Estimate } from './statistics.js';

/**
 * A quantile of a run's window, with its interval. The spread of the batches' own quantiles is too narrow alone: it
 * is blind to a step between whole slots, and to a tail that is rarer than one batch. So the interval also covers
 * the quantiles at both ends of the interval of the share of values that lie above.
 */
export class Quantile {
  private readonly values: number[] = [];
  private readonly sharesAbove: number[] = [];

  /** `scale` converts to base units. */
  constructor(
    private readonly share: number,
    private readonly scale: number,
    private readonly window: Histogram,
  ) {}

  /** Takes a batch that has not yet joined the window. */
  sample(batch: Histogram): void {
    const value = batch.quantile(this.share);
    if (Number.isNaN(value)) return;
    // The quantile so far stands in for the final one, so that no batch need be kept.
    const threshold = this.values.length > 0 ? this.window.quantile(this.share) : value;
    this.sharesAbove.push(batch.shareAbove(threshold));
    this.values.push(value * this.scale);
  }

  estimate(): Estimate {
    const at = (share: number): number =>
      this.window.quantile(Math.min(1, Math.max(Number.EPSILON, share))) * this.scale;
    const { value, low, high } = around(at(this.share), halfWidth(this.values));
    const doubt = halfWidth(this.sharesAbove);
    return { value, low: Math.min(low, at(this.share - doubt)), high: Math.max(high, at(this.share + doubt)) };
  }
}
