import { remembered } from '../../../core/remembered.js';
import type { Plan } from './properties.js';

/** The sum takes windows in buckets that grow by this share, each at its midpoint. */
const BUCKET_GROWTH = 0.01;
/** Very long horizons take wider buckets where the terms have long since stopped changing. */
const [FLAT_AFTER_STAYS, FLAT_GROWTH] = [1000, 0.1];
const MOST_TILT = 200;

/** The Kullback-Leibler divergence of one coin from another. */
function divergence(share: number, chance: number): number {
  if (share === 1) return -Math.log(chance);
  return share * Math.log(share / chance) + (1 - share) * Math.log((1 - share) / (1 - chance));
}

/**
 * The logarithm of Chernoff's bound on the chance that a window of cycles brings one bank more than it can serve and
 * queue. The worst updates repeat `cache` counters in turn, so `often` of them leave the cache `stays` times in the
 * window and the rest once less.
 */
export function logWindowBound({ banks, rotation, cache, queue }: Plan, window: number): number {
  const chance = 1 / banks;
  const room = queue + window / rotation;
  if (room >= window) return -Infinity;
  if (room <= chance * window) return 0;
  if (window <= cache) return -window * divergence(room / window, chance);
  const stays = Math.ceil(window / cache);
  const often = Math.min(cache, Math.max(0, window - (stays - 1) * cache));
  const [seldom, fewer, need] = [cache - often, (stays - 1) / stays, room / stays];
  const tilted = (tilt: number): number => chance / (chance + (1 - chance) * Math.exp(-tilt));
  // Newton's method on a convex exponent, from the best tilt for counters that all leave equally often.
  let [low, high] = [0, MOST_TILT];
  let tilt = Math.log((room * (banks - 1)) / (window - room));
  for (let round = 0; round < 50; round++) {
    const first = tilted(tilt);
    const second = tilted(fewer * tilt);
    const slope = often * first + seldom * fewer * second - need;
    const step = slope / (often * first * (1 - first) + seldom * fewer * fewer * second * (1 - second));
    if (Math.abs(slope * step) < 1e-6) break;
    if (slope > 0) high = tilt;
    else low = tilt;
    tilt = tilt - step > low && tilt - step < high ? tilt - step : (low + high) / 2;
  }
  const growth = (by: number): number => Math.log1p(chance * Math.expm1(by));
  return often * growth(tilt) + seldom * growth(fewer * tilt) - need * tilt;
}

const unionBound = remembered(
  (banks: number, rotation: number, cache: number, queue: number, horizon: number): number => {
    const plan = { banks, rotation, cache, queue, horizon };
    let total = 0;
    for (let first = 1; total < 1;) {
      const growth = first > FLAT_AFTER_STAYS * Math.max(cache, queue) ? FLAT_GROWTH : BUCKET_GROWTH;
      const width = Math.min(Math.max(1, Math.floor(first * growth)), horizon - first + 1);
      const window = first + (width - 1) / 2;
      total += Math.exp(Math.log(banks * width * (horizon - window + 1)) + logWindowBound(plan, window));
      if (width >= horizon - first + 1) break;
      first += width;
    }
    return Math.min(1, total);
  },
);

/** A bound on the chance that any queue overflows within the horizon, over all banks and windows. 1 is no guarantee. */
export function overflowBound({ banks, rotation, cache, queue, horizon }: Plan): number {
  // Without a cache a counter can come in every cycle, just as with a cache of one entry.
  return unionBound(banks, rotation, Math.max(1, cache), queue, horizon);
}

const logWindows = ({ banks, horizon }: Plan): number => Math.log(banks / 2) + 2 * Math.log(horizon);

/** What the long windows add to the bound. A longer queue does not help against them. */
export function cacheFloor(plan: Plan): number {
  const { banks, rotation, cache } = plan;
  if (banks <= rotation) return 1;
  return Math.min(1, Math.exp(logWindows(plan) - cache * divergence(1 / rotation, 1 / banks)));
}

/** The least cache whose floor meets the target. */
export function cacheNeeded(plan: Plan, target: number): number {
  const { banks, rotation } = plan;
  if (banks <= rotation) return Infinity;
  return Math.max(0, Math.ceil((logWindows(plan) - Math.log(target)) / divergence(1 / rotation, 1 / banks)));
}
