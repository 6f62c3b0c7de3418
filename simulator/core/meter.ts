import { Histogram } from './histogram.js';
import { Quantile } from './quantile.js';
import { estimateRatio, estimateShare, observed, type Estimate } from './statistics.js';

/** Reads a count that only grows during a run. */
export type Counter = () => number;

/** A result that is a list of points, such as loss against the number of stages. */
export interface Curve {
  /** What the axes show. */
  x: string;
  y: string;
  points: [number, number][];
}

interface Probe {
  /** `first` marks the end of the warm-up. */
  sample(first: boolean): void;
  estimate(): Estimate;
}

interface Owner {
  readonly path: string;
}

type Estimator = (numerators: number[], denominators: number[]) => Estimate;

class CounterPair implements Probe {
  private readonly numerators: number[] = [];
  private readonly denominators: number[] = [];
  private lastNumerator = 0;
  private lastDenominator = 0;

  constructor(
    readonly counters: [Counter, Counter][],
    private readonly estimator: Estimator,
  ) {}

  sample(first: boolean): void {
    let [numerator, denominator] = [0, 0];
    for (const pair of this.counters) {
      numerator += pair[0]();
      denominator += pair[1]();
    }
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

class Peak implements Probe {
  private highest = NaN;

  constructor(readonly takers: (() => number)[]) {}

  sample(first: boolean): void {
    for (const take of this.takers) {
      const taken = take();
      if (!first && (taken > this.highest || Number.isNaN(this.highest))) this.highest = taken;
    }
  }

  estimate(): Estimate {
    return { ...observed(this.highest), peak: true };
  }
}

/**
 * Turns the counters of the parts into metrics. Parts only count; the run samples every counter at the end of the
 * warm-up and of each batch, so all metrics share one window and the hot loops know nothing of either.
 * The copies of a part that exists once for each port report the same metric, which then pools them.
 */
export class Meter {
  private readonly probes = new Map<string, Probe>();
  private readonly histograms = new Map<string, Histogram>();
  private readonly curveReaders = new Map<string, () => Curve>();
  private readonly delays = new Map<string, () => Curve['points']>();
  private readonly windowListeners: (() => void)[] = [];
  private started = false;

  /** A mean or a rate: what `numerator` gained in the window over what `denominator` gained. */
  ratio(owner: Owner, metric: string, numerator: Counter, denominator: Counter): void {
    this.pair(`${owner.path}.${metric}`, [numerator, denominator], estimateRatio);
  }

  /** A share of events that may be rare, such as loss. */
  share(owner: Owner, metric: string, events: Counter, trials: Counter): void {
    this.pair(`${owner.path}.${metric}`, [events, trials], estimateShare);
  }

  /** The highest value in the window. `take` returns the highest since it was last called, or NaN. */
  peak(owner: Owner, metric: string, take: () => number): void {
    const key = `${owner.path}.${metric}`;
    const probe = this.probes.get(key);
    if (probe instanceof Peak) probe.takers.push(take);
    else this.probes.set(key, new Peak([take]));
  }

  /** A value that only the whole window gives. `read` is called once, after the run, and may return NaN. */
  final(owner: Owner, metric: string, read: () => number): void {
    this.probes.set(`${owner.path}.${metric}`, { sample: () => {}, estimate: () => observed(read()) });
  }

  /** Reports another metric under this name too: one of the owner's, or of `source`. */
  alias(owner: Owner, metric: string, original: string, source = owner): void {
    const probe = this.probes.get(`${source.path}.${original}`)!;
    this.probes.set(`${owner.path}.${metric}`, { sample: () => {}, estimate: () => probe.estimate() });
  }

  /** The histogram to record in. `shares` names a metric for each quantile; `scale` converts to base units. */
  quantiles(owner: Owner, shares: Record<string, number>, scale: number): Histogram {
    const key = `${owner.path}.${Object.keys(shares)}`;
    if (this.histograms.has(key)) return this.histograms.get(key)!;
    const batch = new Histogram();
    const window = new Histogram();
    this.histograms.set(key, batch);
    if ('delay_p99' in shares)
      this.delays.set(owner.path, () => window.tail().map(([value, share]) => [value * scale, share]));
    Object.entries(shares).forEach(([metric, share], index, all) => {
      const quantile = new Quantile(share, scale, window);
      this.probes.set(`${owner.path}.${metric}`, {
        sample: (first) => {
          if (!first) quantile.sample(batch);
          if (index === all.length - 1) batch.moveTo(first ? new Histogram() : window);
        },
        estimate: () => quantile.estimate(),
      });
    });
    return batch;
  }

  /** `read` is called once, after the run. Clear what it reads `atWindowStart`, to leave the warm-up out. */
  curve(owner: Owner, name: string, axes: Omit<Curve, 'points'>, read: () => Curve['points']): void {
    this.curveReaders.set(`${owner.path}.${name}`, () => ({ ...axes, points: read() }));
  }

  atWindowStart(listener: () => void): void {
    this.windowListeners.push(listener);
  }

  sample(): void {
    for (const probe of this.probes.values()) probe.sample(!this.started);
    if (!this.started) for (const listener of this.windowListeners) listener();
    this.started = true;
  }

  /** By "path.metric". */
  estimates(): Map<string, Estimate> {
    return new Map([...this.probes].map(([key, probe]) => [key, probe.estimate()]));
  }

  curves(): Map<string, Curve> {
    return new Map([...this.curveReaders].map(([key, read]) => [key, read()]));
  }

  /** By the path of each part that has a `delay_p99`: the share of delays that are at least so many seconds. */
  delayTails(): Map<string, Curve['points']> {
    return new Map([...this.delays].map(([path, read]) => [path, read()]));
  }

  /** For each part that reports this ratio, its path and the numerator since the start of the run. */
  totalsOf(metric: string): [string, Counter][] {
    return [...this.probes].flatMap(([key, probe]): [string, Counter][] =>
      probe instanceof CounterPair && key.endsWith(`.${metric}`)
        ? [[key.slice(0, -metric.length - 1), () => probe.counters.reduce((total, [read]) => total + read(), 0)]]
        : [],
    );
  }

  private pair(key: string, counters: [Counter, Counter], estimator: Estimator): void {
    const probe = this.probes.get(key);
    if (probe instanceof CounterPair) probe.counters.push(counters);
    else this.probes.set(key, new CounterPair([counters], estimator));
  }
}
