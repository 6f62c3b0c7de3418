import { formatNumber, formatQuantity, plural } from '../description/format.js';
import type { Bottleneck, Outcome } from '../description/testbed.js';
import type { ExperimentResult, PointResult, RunSummary, SlaResult } from '../run/results.js';
import { formatValue } from './metric-text.js';

/** What one line of a design came to, over all points of an experiment. */
export interface LineSummary {
  line: number;
  outcome: Outcome;
  /** The claim: an expectation, or the groups of an SLA. */
  claim: string;
  found: string;
}

export const MARKS: Record<Outcome, string> = { kept: '✓', missed: '✗', undecided: '?' };

const WORST_FIRST: Outcome[] = ['missed', 'undecided', 'kept'];

function worstOf<T extends { outcome: Outcome }>(items: T[]): T {
  return WORST_FIRST.flatMap((outcome) => items.find((item) => item.outcome === outcome) ?? [])[0];
}

function byKey<T>(items: T[], keysOf: (item: T) => (string | number)[]): Map<string | number, T[]> {
  const groups = new Map<string | number, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(item);
    }
  }
  return groups;
}

export function describePoint(
  { sweeps }: Pick<ExperimentResult, 'sweeps'>,
  { labels }: Pick<PointResult, 'labels'>,
): string {
  return sweeps.map(({ path }) => `${path} = ${labels[path]}`).join(', ');
}

function at(experiment: ExperimentResult, point: PointResult): string {
  return experiment.points.length > 1 ? ` at ${describePoint(experiment, point)}` : '';
}

export function describeRun({ seeds, length, warmup, slot }: RunSummary): string {
  const time = formatQuantity(length, 'time');
  const span = slot ? `${formatQuantity(Math.round(length / slot), 'slots')} (${time})` : time;
  const seeding = seeds.length === 1 ? `seed ${seeds[0]}` : `seeds ${seeds[0]}..${seeds.at(-1)}`;
  const warming = warmup === 0 ? 'no' : `the first ${formatQuantity(warmup / length, 'share', 3)}`;
  return `${span}, ${warming} warm-up, ${seeding}`;
}

export function describeAccount({ account, item }: RunSummary): string {
  const [offered, delivered, dropped, inFlight] = [
    account.offered,
    account.delivered,
    account.dropped,
    account.inFlight,
  ].map((count) => formatNumber(count));
  return `${offered} ${item} offered = ${delivered} delivered + ${dropped} dropped + ${inFlight} in flight`;
}

export function describeBottleneck({ part, reason }: Bottleneck): string {
  return `The bottleneck is ${part}: ${reason}.`;
}

/** The clauses that decide the outcome. */
export function describeSla({ clauses, outcome }: SlaResult): string {
  return clauses.flatMap((clause) => (clause.outcome === outcome ? clause.text : [])).join('; ');
}

export function summarizeExpectations(experiment: ExperimentResult): LineSummary[] {
  const all = experiment.points.flatMap((point) =>
    point.expectations.map((each) => {
      const outcome: Outcome = each.holds ? 'kept' : each.undecided ? 'undecided' : 'missed';
      return { ...each, point, outcome };
    }),
  );
  return [...byKey(all, ({ line, text }) => [`${line} ${text}`]).values()].map((cases) => {
    const { line, text: claim, outcome, found, point } = worstOf(cases);
    const noun = cases.length === experiment.points.length ? 'point' : 'case';
    const verdict = outcome === 'undecided' ? 'undecided: ' : '';
    if (cases.length === 1) return { line, claim, outcome, found: verdict + found + at(experiment, point) };
    if (outcome !== 'kept') {
      const failing = `${cases.filter(({ holds }) => !holds).length} of ${plural(cases.length, noun)}`;
      return { line, claim, outcome, found: `fails at ${failing}; ${verdict}${found}${at(experiment, point)}` };
    }
    const values = cases.map(({ shown }) => shown!).sort((left, right) => left.value - right.value);
    const range = [...new Set([values[0], values.at(-1)!].map(formatValue))].join(' to ');
    const unsettled = cases.some((each) => each.point.metrics[each.metric]?.settled === false)
      ? ' (not all settled)'
      : '';
    return { line, claim, outcome, found: `holds at all ${plural(cases.length, noun)}: ${range}${unsettled}` };
  });
}

/** One summary for each line that declares a group with an SLA, or an SLA that groups name. */
export function summarizeSlas(
  experiment: ExperimentResult,
  chosen = (lines: number[]): number[] => lines,
): LineSummary[] {
  const all = experiment.points.flatMap((point) => point.slas.map((sla) => ({ ...sla, point })));
  return [...byKey(all, ({ lines }) => chosen(lines))].map(([line, cases]) => {
    const worst = worstOf(cases);
    const groups = new Set(cases.map(({ group }) => group));
    const { outcome } = worst;
    const summary = {
      line: line as number,
      claim: groups.size === 1 ? worst.group : plural(groups.size, 'group'),
      outcome,
    };
    if (cases.length === 1) return { ...summary, found: `SLA ${outcome}: ${describeSla(worst)}` };
    const points = experiment.points.length > 1 ? ` at all ${experiment.points.length} points` : '';
    if (outcome === 'kept')
      return { ...summary, found: `SLA kept${groups.size > 1 ? ` for all ${groups.size} groups` : ''}${points}` };
    const affected = new Set(cases.filter((each) => each.outcome === outcome).map(({ group }) => group)).size;
    const who = groups.size > 1 ? ` for ${affected} of ${groups.size} groups; ${worst.group}` : '';
    return { ...summary, found: `SLA ${outcome}${who}: ${describeSla(worst)}${at(experiment, worst.point)}` };
  });
}

/** The SLAs that are not kept, each group once: at its own line, not also at its SLA's. */
export function slaFailures(experiment: ExperimentResult): LineSummary[] {
  return summarizeSlas(experiment, (lines) =>
    lines.slice(0, 1).concat(lines.length === 0 ? experiment.line : []),
  ).filter(({ outcome }) => outcome !== 'kept');
}

/** The notes of all points, each once, with the points that it applies to. */
export function collectNotes(experiment: ExperimentResult): string[] {
  const notes = experiment.points.flatMap((point) => point.notes.map((note) => ({ note, point })));
  return [...byKey(notes, ({ note }) => [note])].map(([note, cases]) => {
    if (cases.length === experiment.points.length) return note as string;
    const others = cases.length > 1 ? ` and ${cases.length - 1} more` : '';
    return `At ${describePoint(experiment, cases[0].point)}${others}: ${note}`;
  });
}

/** One line for all of them. */
export function describeOutcome(experiments: readonly ExperimentResult[], malformed: number): string {
  const expectations = experiments.flatMap(summarizeExpectations);
  const failed = expectations.filter(({ outcome }) => outcome !== 'kept').length;
  const verdict =
    failed > 0
      ? `${failed} of ${plural(expectations.length, 'expectation')} failed`
      : `${plural(expectations.length, 'expectation')} held`;
  const skipped = malformed > 0 ? `; ${plural(malformed, 'malformed design')} not run` : '';
  return `${plural(experiments.length, 'experiment')} run: ${verdict}${skipped}`;
}
