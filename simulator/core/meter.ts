import { Histogram } from './histogram.js';
import { around, estimateRatio, estimateShare, halfWidth, type Estimate } from './statistics.js';

/** Reads a count that only grows during a run. */
export type Counter = () => number;

interface Probe {
  /** `first` marks the end of the warm-up. */
  sample(first: boolean): void;
  estimate(): Estimate;
}

interface Owner {
  readonly path: string;
}

class CounterPair implements Probe {
  private readonly numerators: number[] = [];
  private readonly denominators: number[] = [];
  private lastNumerator = 0;
  private lastDenominator = 0;

  constructor(
    private readonly numerator: Counter,
    private readonly denominator: Counter,
    private readonly estimator: (numerators: number[], denominators: number[]) => Estimate,
  ) {}

  sample(first: boolean): void {
    const numerator = this.numerator();
    const denominator = this.denominator();
    if (!first) {
      this.numerators.push(numerator - this.lastNumerator);
      this.denominators.push(denominator - this.lastDenominator);
    }
    this.lastNumerator = numerator;
    this.lastDenominator = denominator;
  }

  estimate(): Estimate {
    return this.estimator(this.numerators, this.denominators);
  }
}

/**
 * Turns the counters of the parts into metrics. Parts only count; the run samples every counter at the end of the
 * warm-up and of each batch, so all metrics share one window and the hot loops know nothing of either.
 */
export class Meter {
  private readonly probes = new Map<string, Probe>();
  private started = false;

  /** A mean or a rate: what `numerator` gained in the window over what `denominator` gained. */
  ratio(owner: Owner, metric: string, numerator: Counter, denominator: Counter): void {
    this.add(owner, metric, new CounterPair(numerator, denominator, estimateRatio));
  }

  /** A share of events that may be rare, such as loss. */
  share(owner: Owner, metric: string, events: Counter, trials: Counter): void {
    this.add(owner, metric, new CounterPair(events, trials, estimateShare));
  }

  /** The highest value in the window. `take` returns the highest since it was last called, or NaN. */
  peak(owner: Owner, metric: string, take: () => number): void {
    let highest = NaN;
    this.add(owner, metric, {
      sample: (first) => {
        const taken = take();
        if (!first && !(taken <= highest) && !Number.isNaN(taken)) highest = taken;
      },
      estimate: () => ({ ...around(highest, 0), peak: true }),
    });
  }

  /** The histogram to record in. `shares` names a metric for each quantile; `scale` converts to base units. */
  quantiles(owner: Owner, shares: Record<string, number>, scale: number): Histogram {
    const batch = new Histogram();
    const window = new Histogram();
    Object.entries(shares).forEach(([metric, share], index, all) => {
      const byBatch: number[] = [];
      this.add(owner, metric, {
        sample: (first) => {
          const value = batch.quantile(share) * scale;
          if (!first && !Number.isNaN(value)) byBatch.push(value);
          if (index === all.length - 1) batch.moveTo(first ? new Histogram() : window);
        },
        estimate: () => around(window.quantile(share) * scale, halfWidth(byBatch)),
      });
    });
    return batch;
  }

  sample(): void {
    for (const probe of this.probes.values()) probe.sample(!this.started);
    this.started = true;
  }

  /** By "path.metric". */
  estimates(): Map<string, Estimate> {
    return new Map([...this.probes].map(([key, probe]) => [key, probe.estimate()]));
  }

  private add(owner: Owner, metric: string, probe: Probe): void {
    this.probes.set(`${owner.path}.${metric}`, probe);
  }
}
