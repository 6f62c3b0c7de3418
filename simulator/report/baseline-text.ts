import { sum } from '../description/compare.js';
import { formatApart, formatList, formatNumber, plural } from '../description/format.js';
import { dimensionOfUnit } from '../description/units.js';
import type { BaselineComparison, ExperimentComparison, Movement } from './baseline.js';
import { formatMetric } from './metric-text.js';
import { MARKS } from './summary.js';

const MOST_LINES = 64;

export function describeMovement({ metric, at, before, after }: Movement): string {
  let [from, to] = [before, after].map(formatMetric);
  if (from === to) [from, to] = formatApart(before.value ?? 0, after.value ?? 0, dimensionOfUnit(after.unit));
  const growth = before.value && after.value && before.unit === after.unit ? after.value / before.value - 1 : 0;
  const change = growth === 0 ? '' : ` (${growth > 0 ? '+' : '-'}${formatNumber(Math.abs(growth) * 100, 3)}%)`;
  return `${metric}${at && ` at ${at}`} moved from ${from} to ${to}${change}`;
}

export function movedLines({ moved }: ExperimentComparison): string[] {
  const hidden = moved.length - MOST_LINES;
  const more = hidden > 0 ? [`… and ${formatNumber(hidden)} more; --format json has them all`] : [];
  return [...moved.slice(0, MOST_LINES).map(describeMovement), ...more];
}

/** What is no failure, but should be known. */
export function remarkLines({ unjudged, notes }: ExperimentComparison): string[] {
  const names = [...new Set(unjudged.map(({ metric }) => metric))];
  return [...(names.length > 0 ? [`changed, but with no interval to judge by: ${formatList(names)}`] : []), ...notes];
}

export function describeComparison({ path, experiments }: BaselineComparison): string {
  const compared = sum(experiments.map((each) => each.compared));
  const moved = sum(experiments.map((each) => each.moved.length));
  if (compared === 0) return `nothing was compared: this run and ${path} have no metric at a common point`;
  const count = moved === 0 ? 'none' : formatNumber(moved);
  return `against ${path}: ${count} of ${plural(compared, 'value')} moved beyond both 95% intervals`;
}

export function baselineText(comparison: BaselineComparison): string {
  const sections = comparison.experiments.flatMap((experiment) => {
    const lines = [
      ...movedLines(experiment).map((line) => `  ${MARKS.missed} ${line}`),
      ...remarkLines(experiment).map((line) => `  ${MARKS.undecided} ${line}`),
    ];
    const { path, line, name } = experiment;
    return lines.length > 0 ? [`${path}:${line}: ${name} against the baseline`, ...lines, ''] : [];
  });
  const notRun = comparison.notRun.map(({ path, name }) => `${name} of ${path}`);
  const skipped = notRun.length > 0 ? [`in the baseline, but not run: ${formatList(notRun)}`] : [];
  return [...sections, ...skipped, describeComparison(comparison), ''].join('\n');
}
