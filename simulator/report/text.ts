import type { Curve } from '../core/meter.js';
import { formatNumber } from '../description/format.js';
import type { ExperimentResult } from '../run/results.js';
import {
  collectNotes,
  describeAccount,
  describeBottleneck,
  describeRun,
  MARKS,
  summarizeExpectations,
  slaFailures,
} from './summary.js';
import { pointTables, sweepTable, type Table, type TableCell } from './tables.js';

const MOST_ROWS = 64;
const MOST_CURVE_POINTS = 12;

function cellText({ text, aside }: TableCell): string {
  return !aside ? text : aside.startsWith('±') ? `${text} ${aside}` : `${text} (${aside})`.trim();
}

function tableLines({ head, rows, note }: Table, mostRows = Infinity): string[] {
  if (rows.length === 0) return [];
  const cells = [head, ...rows.slice(0, mostRows)].map((row) => row.map(cellText));
  const widths = head.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const lines = cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('   ')
      .trimEnd(),
  );
  const hidden =
    rows.length > mostRows ? [`… and ${formatNumber(rows.length - mostRows)} more; --format json has them all`] : [];
  return [...lines, ...hidden, ...(note ? [note] : [])];
}

/** Evenly chosen points of a curve. JSON has them all. */
function curveLine([key, { x, y, points }]: [string, Curve]): string {
  const stride = Math.ceil(points.length / MOST_CURVE_POINTS);
  const shown = points
    .filter((_, index) => index % stride === 0)
    .map(([at, value]) => `${formatNumber(at)}: ${formatNumber(value, 3)}`);
  return `${key} (${y} by ${x}): ${shown.join(', ')}`;
}

/** One experiment for a terminal. */
export function experimentText(experiment: ExperimentResult): string {
  const { name, subject, path, line, points } = experiment;
  const [first] = points;
  const single = points.length === 1;
  const runs = new Set(points.flatMap(({ run }) => (run ? [describeRun(run)] : [])));
  const slaMisses = slaFailures(experiment);
  const sections = [
    [...(runs.size === 1 ? runs : []), ...(single && first.run ? [describeAccount(first.run)] : [])],
    ...(single
      ? pointTables(experiment, first).map((table) => tableLines(table, MOST_ROWS))
      : [tableLines(sweepTable(experiment))]),
    single ? Object.entries(first.curves).map(curveLine) : [],
    [...collectNotes(experiment), ...(single && first.bottleneck ? [describeBottleneck(first.bottleneck)] : [])],
    [...slaMisses, ...summarizeExpectations(experiment)].map(
      (summary) => `${MARKS[summary.outcome]} line ${summary.line}: ${summary.claim}: ${summary.found}`,
    ),
  ];
  const body = sections.filter((lines) => lines.length > 0).map((lines) => lines.map((each) => `  ${each}\n`).join(''));
  return `${path}:${line}: ${name} on ${subject}${single && first.unstable ? ` (${first.deadlock ? 'deadlock' : 'unstable'})` : ''}\n${body.join('\n')}`;
}
