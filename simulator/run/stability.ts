import { halfWidth, mean } from '../core/statistics.js';

/** `filled`: the backlog grew during the window and then stopped, as when a buffer fills. */
export type Trend = 'steady' | 'filled' | 'growing';

/** Less growth than this is a handful of stragglers, however regular. */
const LEAST_GROWTH = 20;

/**
 * Judges a backlog from its size at the start of the window and after each batch. In a steady queue the changes
 * cancel, so their mean is far inside its confidence interval; under overload they add up.
 */
export function trendOf(samples: readonly number[]): Trend {
  const changes = samples.slice(1).map((sample, index) => sample - samples[index]);
  const growth = mean(changes);
  if (growth * changes.length < LEAST_GROWTH || growth <= halfWidth(changes)) return 'steady';
  const lastQuarter = changes.slice(-Math.ceil(changes.length / 4));
  return mean(lastQuarter) > growth / 10 ? 'growing' : 'filled';
}
