import type { FigureValue } from '../check/figures.js';
import type { Curve } from '../core/meter.js';
import type { Account, Bottleneck, Verdict } from '../description/testbed.js';
import type { History } from './history.js';

export type { History };

/** In base units. `low` and `high` bound a 95% confidence interval. All three are null if nothing was measured. */
export interface MetricResult {
  value: number | null;
  low: number | null;
  high: number | null;
  unit: string;
  /** For a share that counts events. With no events, `high` is the least share that the run could have shown. */
  events?: number;
  trials?: number;
  /** False if the value follows a backlog that was still growing, so that a longer run would give more. */
  settled?: false;
  /** False for a peak or another single observation: `low` and `high` only repeat the value. */
  interval?: false;
}

export interface ExpectationResult {
  line: number;
  holds: boolean;
  text: string;
  /** The run could not tell, which counts as not holding. */
  undecided?: true;
  /** The metric or figure that was judged: for several, the first that fails. */
  metric: string;
  /** What was found, in words. */
  found: string;
  /** The same as a number, in the count that the expectation was written in or else in base units. */
  shown?: FigureValue;
}

export interface SlaResult extends Omit<Verdict, 'part'> {
  group: string;
  /** Where the group and its SLA are declared, if that is in the experiment's file. */
  lines: number[];
}

export interface RunSummary {
  seeds: number[];
  /** Simulated seconds for each seed, and the part of them that no metric counts. */
  length: number;
  warmup: number;
  /** Seconds in a slot, if the subject has slots. */
  slot?: number;
  /** What the account counts: "cells" or "requests". */
  item: string;
  /** Over the whole run, warm-up included, and over all seeds. */
  account: Account;
}

export interface PointResult {
  settings: Record<string, number | boolean | string>;
  /** The same settings as text, with their units. */
  labels: Record<string, string>;
  /** The kind of each part that has metrics. */
  parts: Record<string, string>;
  /** By "part.metric". */
  metrics: Record<string, MetricResult>;
  figures: Record<string, FigureValue>;
  /** By "part.curve", from the first seed. */
  curves: Record<string, Curve>;
  /** By part, from the first seed: pairs of a delay in seconds and the share of delays that are at least as long. */
  distributions: Record<string, Curve['points']>;
  /** Of the first seed. Absent if nothing ran. */
  history?: History;
  /** Absent if no part was saturated, and nothing was lost or piled up. */
  bottleneck?: Bottleneck;
  expectations: ExpectationResult[];
  slas: SlaResult[];
  /** The backlog was still growing when the run ended. */
  unstable: boolean;
  /** The cycle of links, if a seed ended in a deadlock. The point is then `unstable` too. */
  deadlock?: string;
  notes: string[];
  /** Absent if nothing ran: the experiment has no traffic, or was solved exactly. */
  run?: RunSummary;
}

export interface ExperimentResult {
  path: string;
  name: string;
  line: number;
  subject: string;
  /** The swept paths, outermost first. Those of quantities have a unit. */
  sweeps: { path: string; unit?: string }[];
  points: PointResult[];
  /** What each metric means, by "kind.metric". */
  definitions: Record<string, string>;
}

export interface Results {
  schema: 1;
  experiments: ExperimentResult[];
}

export function allHold(experiments: readonly ExperimentResult[]): boolean {
  return experiments.every(({ points }) =>
    points.every(({ expectations }) => expectations.every(({ holds }) => holds)),
  );
}
