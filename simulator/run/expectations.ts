import { exceeds } from '../description/compare.js';
import type { Expectation, Point } from '../description/design.js';
import { formatMetric, inCount } from '../report/metric-text.js';
import type { ExpectationResult, MetricResult } from './results.js';

/** A mean over millions of equal delays differs from them by this much rounding. */
const SUMMATION_NOISE = 1e-9;

function satisfies(found: number, { comparison, value: bound, tolerance = 0 }: Expectation): boolean {
  const value = Math.abs(found - bound) <= SUMMATION_NOISE * Math.abs(bound) ? bound : found;
  switch (comparison) {
    case '<':
      return exceeds(bound, value);
    case '<=':
      return !exceeds(value, bound);
    case '>':
      return exceeds(value, bound);
    case '>=':
      return !exceeds(bound, value);
    case '==':
      return !exceeds(Math.abs(value - bound), tolerance);
  }
}

/** No event was seen, and the bound is too small for that to mean anything. */
function belowResolution(measured: MetricResult, { value, tolerance = 0 }: Expectation): boolean {
  return measured.events === 0 && value + tolerance > 0 && value + tolerance < measured.high!;
}

function judgeOne(expectation: Expectation, metric: string, measured: MetricResult | undefined): ExpectationResult {
  const result = { line: expectation.line, holds: false, text: expectation.text, metric };
  if (!measured) return { ...result, undecided: true, found: 'does not apply here' };
  const shown = expectation.writtenIn ? inCount(measured, expectation.writtenIn) : measured;
  const found = formatMetric(shown);
  if (measured.value === null) return { ...result, undecided: true, found };
  if (belowResolution(measured, expectation)) return { ...result, undecided: true, found: `${found}; run longer` };
  const holds = satisfies(measured.value, expectation);
  return { ...result, holds, found, shown: { value: shown.value!, unit: shown.unit } };
}

/** `measured` has the label and the result of each part that the expectation covers. */
export function judge(expectation: Expectation, measured: [string, MetricResult | undefined][]): ExpectationResult {
  const results = measured.map(([metric, result]) => judgeOne(expectation, metric, result));
  const failed = results.filter(({ holds }) => !holds);
  const shown = failed.find(({ undecided }) => !undecided) ?? failed.at(0) ?? results[0];
  if (results.length === 1) return shown;
  const tally = failed.length > 0 ? `${failed.length} of ${results.length} fail` : `all ${results.length} hold`;
  return { ...shown, found: `${tally}; ${shown.metric} is ${shown.found}` };
}

/** An experiment that says nothing of `deadlocks` expects none, so that one never passes unnoticed. */
export function unexpectedDeadlock(
  { experiment, expectations }: Point,
  metric: string,
  cycle?: string,
): ExpectationResult[] {
  if (cycle === undefined || expectations.some(({ name }) => name === 'deadlocks')) return [];
  const found = `deadlocked in the cycle ${cycle}`;
  return [{ line: experiment.line!, holds: false, text: 'no deadlock', metric, found }];
}
