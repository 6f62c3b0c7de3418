import { sum } from '../description/compare.js';

/** The probabilities of 0, 1, … `trials` successes. Worked in logarithms, so that far tails keep their digits. */
export function binomialDistribution(trials: number, success: number): number[] {
  if (success <= 0 || success >= 1)
    return Array.from({ length: trials + 1 }, (_, count) => Number(count === (success <= 0 ? 0 : trials)));
  const logOdds = Math.log(success) - Math.log1p(-success);
  let logarithm = trials * Math.log1p(-success);
  return Array.from({ length: trials + 1 }, (_, count) => {
    const probability = Math.exp(logarithm);
    logarithm += Math.log((trials - count) / (count + 1)) + logOdds;
    return probability;
  });
}

/** The probability of more than `limit` successes. */
export function binomialTail(trials: number, success: number, limit: number): number {
  return sum(binomialDistribution(trials, success).slice(Math.max(0, limit + 1)));
}

/** The share of the successes that are lost if only `limit` are accepted at a time. */
export function binomialOverflow(trials: number, success: number, limit: number): number {
  const lost = sum(
    binomialDistribution(trials, success).map((probability, count) => probability * Math.max(0, count - limit)),
  );
  return lost === 0 ? 0 : lost / (trials * success);
}
