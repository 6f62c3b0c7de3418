import type { ExperimentResult, MetricResult } from '../run/results.js';

type Field = string | number | boolean | null | undefined;

const MEASURES = ['name', 'type', 'value', 'low', 'high', 'unit', 'events', 'trials', 'settled', 'unstable'];

/** A spreadsheet runs text that begins like a formula, unless an apostrophe comes first. */
function written(field: Field): string {
  if (typeof field !== 'string') return String(field ?? '');
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(field) ? `'${field}` : field;
  // Semicolons and tabs part the fields where a spreadsheet's language has a decimal comma.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvText(rows: readonly Field[][]): string {
  return rows.map((row) => `${row.map(written).join(',')}\r\n`).join('');
}

/** A row for each metric and figure of each point, and a column for each path that is set or swept. In base units. */
export function resultsCsv(experiments: readonly ExperimentResult[]): string {
  const paths = [
    ...new Set(experiments.flatMap(({ points }) => points.flatMap(({ settings }) => Object.keys(settings)))),
  ];
  const fixed = ['file', 'experiment', 'point', ...MEASURES];
  const head = [
    ...fixed.slice(0, 3),
    ...paths.map((path) => (fixed.includes(path) ? `set ${path}` : path)),
    ...MEASURES,
  ];
  const rows = experiments.flatMap(({ path, name: experiment, points }) =>
    points.flatMap(({ settings, metrics, figures, unstable }, index) => {
      const place = [
        path,
        experiment,
        index + 1,
        ...paths.map((each) => (Object.hasOwn(settings, each) ? settings[each] : '')),
      ];
      const row = (type: string, [name, result]: [string, Partial<MetricResult>]): Field[] => {
        const { value, low, high, unit, events, trials, settled = true } = result;
        return [...place, name, type, value, low, high, unit, events, trials, settled, unstable];
      };
      return [
        ...Object.entries(metrics).map((entry) => row('metric', entry)),
        ...Object.entries(figures).map((entry) => row('figure', entry)),
      ];
    }),
  );
  return csvText([head, ...rows]);
}
