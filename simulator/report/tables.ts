import { formatNumber } from '../description/format.js';
import type { Outcome } from '../description/testbed.js';
import type { ExperimentResult, MetricResult, PointResult } from '../run/results.js';
import { formatMargin, formatValue } from './metric-text.js';
import { describeSla, MARKS } from './summary.js';

export interface TableCell {
  text: string;
  /** Qualifies the text, as an interval does a value. */
  aside?: string;
  /** A definition, for views that can show one on demand. */
  hint?: string;
  outcome?: Outcome;
}

export interface Table {
  head: TableCell[];
  rows: TableCell[][];
  /** How to read it, where its numbers could mislead. */
  note?: string;
}

/** What a sweep's table shows of its subject, beside the metrics that are expected. */
const HEADLINE_METRICS = ['throughput', 'request_rate', 'delay', 'delay_p99', 'loss'];
const GROUP_METRICS = ['offered', 'rate', 'delay', 'delay_max', 'loss', 'window_error'];

const GROUPS = ['group', 'circuit'];
const STAGES = ['lookup', 'ingress', 'egress'];
/** The share by which a stage's delay may exceed its switch's through the cells at the two ends of a run. */
const STAGE_EXCESS = 0.01;

/** The kinds that have a table of their own, with a row for each part. */
const LISTS = [
  { noun: 'link', kinds: ['link'], metrics: ['utilization', 'credit_stalls'] },
  { noun: 'node', kinds: ['node'], metrics: ['offered', 'throughput', 'delay', 'delay_p99', 'loss'] },
  { noun: 'stage', kinds: STAGES, metrics: ['delay', 'loss', 'utilization', 'peak'] },
];

export function splitKey(key: string): [part: string, metric: string] {
  const dot = key.lastIndexOf('.');
  return [key.slice(0, dot), key.slice(dot + 1)];
}

export function definitionOf({ definitions, points }: ExperimentResult, key: string): string | undefined {
  const [part, metric] = splitKey(key);
  return definitions[`${points.find(({ parts }) => part in parts)?.parts[part]}.${metric}`];
}

/** In a wide table, "none in 90,000, below 3.3e-5" is cut to its bound. */
function compactCell(point: PointResult, key: string): TableCell {
  const metric = point.metrics[key] as MetricResult | undefined;
  if (!metric) return { text: key in point.figures ? formatValue(point.figures[key]) : '–' };
  const margin = metric.value === null ? '' : formatMargin(metric);
  if (metric.events === 0 && metric.value !== null)
    return { text: 'none', aside: margin.replace(/.*, /, ''), hint: margin };
  return { text: formatValue(metric), aside: margin.replace(/^(± \S+) .*/, '$1'), hint: margin };
}

function inSlots(metric: MetricResult, { run }: PointResult): TableCell {
  const isTime = run?.slot && metric.unit === 's' && metric.value !== null;
  return { text: isTime ? formatNumber(metric.value! / run.slot!) : '' };
}

/** Without packets, the metrics for each packet only repeat those for each cell. */
export function isRedundant({ metrics }: PointResult, key: string): boolean {
  const [part, metric] = splitKey(key);
  const repeats = (name: string): boolean =>
    metrics[`${part}.packet_${name}`]?.value === metrics[`${part}.${name}`]?.value;
  return (
    /^(packet_|padding$)/.test(metric) && metrics[`${part}.padding`]?.value === 0 && repeats('delay') && repeats('loss')
  );
}

/** The metrics of one point, but for those that other tables have. A node's row stands for its switch. */
function metricTable(experiment: ExperimentResult, point: PointResult): Table {
  const inNodes = Object.values(point.parts).includes('node') ? ['switch'] : [];
  const elsewhere = [...GROUPS, ...LISTS.flatMap(({ kinds }) => kinds), ...inNodes];
  const rows = Object.entries(point.metrics)
    .filter(([key]) => !elsewhere.includes(point.parts[splitKey(key)[0]]) && !isRedundant(point, key))
    .map(([key, metric]) => [
      { text: key, hint: definitionOf(experiment, key) },
      { text: formatValue(metric), aside: formatMargin(metric) },
      inSlots(metric, point),
    ]);
  return {
    head: [{ text: 'metric' }, { text: 'value', aside: '95% interval' }, { text: point.run?.slot ? 'in slots' : '' }],
    rows,
  };
}

/** The parts that carry a customer's traffic: a switch's groups, or a network's circuits. */
export function groupsOf({ parts, metrics }: PointResult): string[] {
  return Object.keys(parts).filter((part) => GROUPS.includes(parts[part]) && `${part}.rate` in metrics);
}

/** The groups that miss their SLA come first, so that cutting the table short hides none of them. */
function groupTable(experiment: ExperimentResult, point: PointResult): Table {
  const verdicts = new Map(point.slas.map((sla) => [sla.group, sla]));
  const missed = (group: string): number => Number(verdicts.get(group)?.outcome === 'missed');
  const groups = groupsOf(point);
  const kind = point.parts[groups[0]];
  const columns = GROUP_METRICS.filter((metric) => groups.some((group) => `${group}.${metric}` in point.metrics));
  const verdictCell = (group: string): TableCell => {
    const sla = verdicts.get(group);
    return sla
      ? { text: `${MARKS[sla.outcome]} ${sla.outcome}`, hint: describeSla(sla), outcome: sla.outcome }
      : { text: '' };
  };
  return {
    head: [
      { text: kind },
      { text: 'SLA' },
      ...columns.map((text) => ({ text, hint: experiment.definitions[`${kind}.${text}`] })),
    ],
    rows: groups
      .sort((left, right) => missed(right) - missed(left))
      .map((group) => [
        { text: group },
        verdictCell(group),
        ...columns.map((metric) => compactCell(point, `${group}.${metric}`)),
      ]),
  };
}

/** Where cells pile up or are pushed out, a stage's delay can be above that of its whole switch. */
function stageNote({ metrics }: PointResult, stages: string[]): string | undefined {
  const delayOf = (part: string): number => (metrics[`${part}.delay`] as MetricResult | undefined)?.value ?? NaN;
  const stage = stages.find((each) => delayOf(each) > delayOf(splitKey(each)[0]) * (1 + STAGE_EXCESS));
  if (!stage) return undefined;
  return `${stage}.delay is above ${splitKey(stage)[0]}.delay because it also counts the wait of cells that have not left.`;
}

/** Where the delay and the loss arise, and how busy each part is. */
function listTable(
  experiment: ExperimentResult,
  point: PointResult,
  { noun, kinds, metrics }: (typeof LISTS)[number],
): Table {
  const parts = Object.keys(point.parts).filter(
    (part) =>
      kinds.includes(point.parts[part]) &&
      `${part}.${metrics[0]}` in point.metrics &&
      metrics.some((metric) => typeof point.metrics[`${part}.${metric}`]?.value === 'number'),
  );
  const cell = (key: string): TableCell => ({ ...compactCell(point, key), hint: definitionOf(experiment, key) });
  return {
    head: [noun, ...metrics].map((text) => ({ text })),
    rows: parts.map((part) => [{ text: part }, ...metrics.map((metric) => cell(`${part}.${metric}`))]),
    note: kinds === STAGES ? stageNote(point, parts) : undefined,
  };
}

/** The tables of one point. Some may have no rows. */
export function pointTables(experiment: ExperimentResult, point: PointResult): Table[] {
  return [
    groupTable(experiment, point),
    metricTable(experiment, point),
    ...LISTS.map((list) => listTable(experiment, point, list)),
  ];
}

/** The metrics that a sweep is about: first those it expects something of. */
export function leadingMetrics({ points, subject }: ExperimentResult): string[] {
  const expected = points[0].expectations.map(({ metric }) => metric).slice(0, 4);
  const headline = HEADLINE_METRICS.map((metric) => `${subject}.${metric}`).filter((key) => key in points[0].metrics);
  return [...new Set([...expected, ...headline, ...(points[0].slas.length > 0 ? [`${subject}.sla_misses`] : [])])];
}

/** A row for each point. */
export function sweepTable(experiment: ExperimentResult): Table {
  const metrics = leadingMetrics(experiment);
  const status = ({ expectations, unstable, deadlock }: PointResult): TableCell => {
    const outcome =
      expectations.length === 0 ? undefined : expectations.every(({ holds }) => holds) ? 'kept' : 'missed';
    return {
      text: outcome ? MARKS[outcome] : '',
      aside: deadlock ? 'deadlock' : unstable ? 'unstable' : undefined,
      outcome,
    };
  };
  return {
    head: [
      ...experiment.sweeps.map(({ path }) => ({ text: path })),
      ...metrics.map((key) => ({ text: key, hint: definitionOf(experiment, key) })),
      { text: '' },
    ],
    rows: experiment.points.map((point) => [
      ...experiment.sweeps.map(({ path }) => ({ text: point.labels[path] })),
      ...metrics.map((key) => compactCell(point, key)),
      status(point),
    ]),
  };
}
