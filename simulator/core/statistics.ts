/** A measured value with its 95% confidence interval. NaN when there was nothing to measure. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
  /** For a share that counts events, such as lost cells among offered ones. */
  events?: number;
  trials?: number;
  /** The highest value seen, which has no interval and is not averaged over seeds. */
  peak?: true;
  /** `low` and `high` only repeat the value: it was observed once, so its spread is unknown. */
  interval?: false;
}

const NORMAL_975 = 1.959964;
const STUDENT_975 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/** The 97.5% point of Student's distribution: from the table, then by its expansion in 1 / degrees. */
export function studentFactor(degrees: number): number {
  const z = NORMAL_975;
  return (
    STUDENT_975[degrees - 1] ??
    z + (z ** 3 + z) / (4 * degrees) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degrees ** 2)
  );
}

function total(values: readonly number[]): number {
  return values.reduce((left, right) => left + right, 0);
}

export function mean(values: readonly number[]): number {
  return total(values) / values.length;
}

/** Half the width of the 95% interval of the mean of independent `values`. */
export function halfWidth(values: readonly number[]): number {
  if (values.length < 2) return 0;
  const centre = mean(values);
  const variance = total(values.map((value) => (value - centre) ** 2)) / (values.length - 1);
  return studentFactor(values.length - 1) * Math.sqrt(variance / values.length);
}

/** No metric is negative. */
export function around(value: number, margin: number): Estimate {
  return { value, low: Math.max(0, value - margin), high: value + margin };
}

export function observed(value: number): Estimate {
  return { ...around(value, 0), interval: false };
}

/** The ratio of two sums over batches. Batches may differ in size, so the interval comes from the residuals. */
export function estimateRatio(numerators: readonly number[], denominators: readonly number[]): Estimate {
  const value = total(denominators) > 0 ? total(numerators) / total(denominators) : NaN;
  const residuals = numerators.map((numerator, batch) => numerator - value * denominators[batch]);
  return around(value, halfWidth(residuals) / mean(denominators));
}

/** The share of trials that were events. With few events the batches say little, so the count bounds it too. */
export function estimateShare(eventsByBatch: readonly number[], trialsByBatch: readonly number[]): Estimate {
  const events = total(eventsByBatch);
  const trials = total(trialsByBatch);
  if (trials === 0) return { value: NaN, low: NaN, high: NaN, events, trials };
  if (events === 0) return { value: 0, low: 0, high: -Math.expm1(Math.log(0.05) / trials), events, trials };
  // An event may belong to a trial from before the window, so the raw ratio can pass 1 by a little.
  const { value, low, high } = estimateRatio(eventsByBatch, trialsByBatch);
  const countHigh = events < FEW_EVENTS ? poissonUpperBound(events) / trials : 0;
  const [capped, cappedLow, cappedHigh] = [value, low, Math.max(high, countHigh)].map((share) => Math.min(1, share));
  return { value: capped, low: cappedLow, high: cappedHigh, events, trials };
}

const FEW_EVENTS = 30;

/** The 97.5% upper bound on a Poisson mean, in the approximation of Wilson and Hilferty. */
function poissonUpperBound(events: number): number {
  const next = events + 1;
  return next * (1 - 1 / (9 * next) + NORMAL_975 / (3 * Math.sqrt(next))) ** 3;
}

/** One estimate from the runs of several seeds. The interval is then the one across seeds. */
export function combineSeeds(runs: readonly Estimate[]): Estimate {
  if (runs.length === 1) return runs[0];
  if (runs[0].trials !== undefined) {
    return estimateShare(
      runs.map((run) => run.events!),
      runs.map((run) => run.trials!),
    );
  }
  const values = runs.map((run) => run.value).filter((value) => !Number.isNaN(value));
  if (runs[0].peak && values.length > 0) return observed(Math.max(...values));
  return around(mean(values), halfWidth(values));
}
