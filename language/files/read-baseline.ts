import type { Baseline, SavedExperiment, SavedPoint } from '../../simulator/report/baseline.js';
import type { MetricResult } from '../../simulator/run/results.js';
import { UsageError } from '../interface.js';
import { readText } from './read-text.js';

/** Just below the longest text that the engine can hold, and so that `simulate` can have written. */
const MOST_BASELINE_BYTES = 500 * 2 ** 20;

type Fields = Record<string, unknown>;

function wrong(place: string, wanted: string): never {
  throw new Error(`${place} is not ${wanted}`);
}

function fields(value: unknown, place: string): Fields {
  return typeof value === 'object' && value && !Array.isArray(value) ? (value as Fields) : wrong(place, 'an object');
}

function text(value: unknown, place: string): string {
  return typeof value === 'string' ? value : wrong(place, 'text');
}

function number(value: unknown, place: string): number {
  return Number.isFinite(value) ? (value as number) : wrong(place, 'a number');
}

function list<T>(value: unknown, place: string, read: (item: unknown, place: string) => T): T[] {
  return Array.isArray(value) ? value.map((item, index) => read(item, `${place}[${index}]`)) : wrong(place, 'a list');
}

function metric(saved: unknown, place: string): MetricResult {
  const all = fields(saved, place);
  text(all.unit, `${place}.unit`);
  if (all.events !== undefined) for (const name of ['events', 'trials']) number(all[name], `${place}.${name}`);
  if (all.value !== null) {
    const [, low, high] = ['value', 'low', 'high'].map((name) => number(all[name], `${place}.${name}`));
    if (low > high) wrong(`${place}.low`, 'below its high');
  }
  return all as unknown as MetricResult;
}

function point(saved: unknown, place: string): SavedPoint {
  const { settings, labels, metrics, run } = fields(saved, place);
  const plain = (values: unknown, name: string): Fields => {
    const all = fields(values, `${place}.${name}`);
    for (const key in all) if (typeof all[key] === 'object') wrong(`${place}.${name}["${key}"]`, 'a number or text');
    return all;
  };
  return {
    settings: plain(settings, 'settings') as SavedPoint['settings'],
    labels: plain(labels ?? settings, 'labels') as SavedPoint['labels'],
    metrics: Object.fromEntries(
      Object.entries(fields(metrics, `${place}.metrics`)).map(([key, each]) => [
        key,
        metric(each, `${place}.metrics["${key}"]`),
      ]),
    ),
    run: run == null ? undefined : { seeds: list(fields(run, `${place}.run`).seeds, `${place}.run.seeds`, number) },
  };
}

function experiment(saved: unknown, place: string): SavedExperiment {
  const { path, name, sweeps = [], points } = fields(saved, place);
  return {
    path: text(path, `${place}.path`),
    name: text(name, `${place}.name`),
    sweeps: list(sweeps, `${place}.sweeps`, (sweep, at) => ({ path: text(fields(sweep, at).path, `${at}.path`) })),
    points: list(points, `${place}.points`, point),
  };
}

/** The engine gives a position, or else quotes the text from ten characters before the fault. */
function faultOffset(json: string, message: string): number | undefined {
  if (message.includes('end of JSON')) return json.length;
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position) return Number(position);
  const quoted = /, \.\.\."(.*)"(?:\.\.\.)? is not valid/s.exec(message)?.[1];
  return quoted && json.includes(quoted) ? json.indexOf(quoted) + 10 : undefined;
}

function parsed(json: string): unknown {
  const content = json.trim();
  if (content === '') throw new Error('it is empty');
  if (!content.startsWith('{')) throw new Error('it does not begin with {, so it is not results in JSON');
  try {
    return JSON.parse(json);
  } catch (error) {
    const { message } = error as Error;
    const offset = faultOffset(json, message);
    if (offset === undefined) throw new Error(`it is not valid JSON: ${message}`, { cause: error });
    const line = json
      .slice(0, offset + 1)
      .trimEnd()
      .split('\n').length;
    const cut = offset >= json.trimEnd().length;
    throw new Error(cut ? `it is cut short at line ${line}` : `it is not valid JSON from line ${line} on`, {
      cause: error,
    });
  }
}

/** Reads what `simulate --format json` wrote, in whatever encoding a shell has saved it. */
export function readBaseline(path: string): Baseline {
  try {
    const { schema, experiments, files } = parsed(readText(path, MOST_BASELINE_BYTES)) as Fields;
    if (experiments === undefined)
      throw new Error(files && schema ? 'it holds the findings of check' : 'it has no "experiments"');
    if (schema !== 1) throw new Error(`its "schema" is ${JSON.stringify(schema) ?? 'missing'}; this version reads 1`);
    return { path, experiments: list(experiments, 'experiments', experiment) };
  } catch (error) {
    throw new UsageError(
      `cannot read the baseline ${path}: ${(error as Error).message}; ` +
        'a baseline is what `simulate --format json` writes',
      { cause: error },
    );
  }
}
