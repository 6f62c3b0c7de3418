import { remembered } from '../../../core/remembered.js';
import { wholePart } from '../../../description/compare.js';
import { accessTime, servicePeriod, type Plan } from './plan.js';

// Median cycles from empty to the first stall, under a read of a fresh random address in every cycle.

/** A chance below this is beyond floating point, and is taken as this. */
const LEAST_CHANCE = 1e-280;

/** A stretch of levels that the work descends: the chances to overflow on the way or to get down, and the mean time. */
class Descent {
  overflows = 0;
  survives = 1;
  cycles = 0;

  /** Becomes `upper` followed by `lower`. It may be either of them. */
  join(upper: Descent, lower: Descent): void {
    this.overflows = upper.overflows + upper.survives * lower.overflows;
    this.cycles = upper.cycles + upper.survives * lower.cycles;
    this.survives = upper.survives * lower.survives;
  }
}

/**
 * One bank's outstanding work gains `work` with chance 1 / `banks` in each cycle, and otherwise loses 1. Gives the
 * time to stall for each queue up to `longest`, or until it is beyond floating point.
 *
 * The work falls one level at a time, so each level's descent follows from the `work` levels above it, from the top
 * down and without a subtraction. Those levels are a tail of the previous block and a head of the present one.
 */
const queueChain = remembered((banks: number, work: number, longest: number): number[] => {
  const [arrives, idles] = [1 / banks, (banks - 1) / banks];
  const block = (): Descent[] => Array.from({ length: work }, () => new Descent());
  let [tails, levels] = [block(), block()];
  for (const above of tails) [above.overflows, above.survives] = [1, 0];
  const jump = new Descent();
  const times: number[] = [];
  for (;;) {
    const { overflows, cycles } = tails[0];
    times.push((Math.LN2 * (1 + arrives * cycles)) / Math.max(overflows, LEAST_CHANCE));
    if (times.length > longest || overflows < LEAST_CHANCE) return times;
    const head = new Descent();
    for (let index = 0; index < work; index++) {
      jump.join(tails[index], head);
      const ends = idles + arrives * jump.overflows;
      const level = levels[index];
      level.overflows = (arrives * jump.overflows) / ends;
      level.survives = idles / ends;
      level.cycles = (1 + arrives * jump.cycles) / ends;
      head.join(head, level);
    }
    for (let index = work - 2; index >= 0; index--) levels[index].join(levels[index], levels[index + 1]);
    [tails, levels] = [levels, tails];
  }
});

/** The birthday problem, among the requests whose banks are still busy. */
function timeToConflict(plan: Plan): number {
  const overlap = accessTime(plan) - 1;
  let clear = 1;
  for (let cycle = 1; cycle <= overlap; cycle++) {
    clear *= 1 - cycle / plan.banks;
    if (clear <= 0.5) return cycle;
  }
  return overlap === 0 ? Infinity : overlap + Math.ceil(Math.log(0.5 / clear) / Math.log1p(-overlap / plan.banks));
}

/** Undefined for a work-conserving bus, which couples the banks. Asking for the `longest` queue once serves a search. */
export function timeToQueueStall(plan: Plan, longest = plan.queue): number | undefined {
  if (plan.queue === 0) return timeToConflict(plan);
  if (plan.workConserving) return undefined;
  const work = wholePart(servicePeriod(plan));
  if (work === 0) return Infinity;
  const times = queueChain(plan.banks, work, longest);
  return times[Math.min(plan.queue, times.length - 1)];
}

/** The chance that at least `rows` of the other reads in flight are at one bank. Only the terms that count are summed. */
const crowdingChance = remembered((banks: number, rows: number, others: number): number => {
  if (banks === 1) return 1;
  const belowMean = rows <= others / banks;
  let logarithm = others * Math.log1p(-1 / banks);
  let total = 0;
  for (let count = 0; count <= others; count++) {
    if (belowMean && count === rows) return 1 - total;
    if (belowMean || count >= rows) {
      const term = Math.exp(logarithm);
      total += term;
      if (!belowMean && term <= total * Number.EPSILON) break;
    }
    logarithm += Math.log((others - count) / (count + 1) / (banks - 1));
  }
  return Math.max(total, LEAST_CHANCE);
});

export function timeToRowStall({ banks, rows, latency }: Plan): number {
  return rows >= latency ? Infinity : Math.LN2 / crowdingChance(banks, rows, latency - 1) + latency;
}

/** The paper's union bound over every choice of `rows` reads. */
export function timeToRowStallBound({ banks, rows, latency }: Plan): number {
  if (rows > latency) return Infinity;
  let logarithm = 0;
  for (let chosen = 1; chosen < rows; chosen++) logarithm += Math.log((latency - chosen) / chosen / banks);
  if (logarithm >= 0) return latency;
  return latency - Math.LN2 / Math.log1p(-Math.max(Math.exp(logarithm), LEAST_CHANCE));
}

export function timeToStall(plan: Plan): number | undefined {
  const ofQueue = timeToQueueStall(plan);
  return ofQueue === undefined ? undefined : Math.min(ofQueue, timeToRowStall(plan));
}
