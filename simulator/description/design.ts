import type { DataFile } from './data-file.js';
import type { Amount, Dimension } from './units.js';

/** Names another part of the same subject, such as the group that traffic belongs to. */
export interface Reference {
  refersTo: string;
  /** If it names one of that part's ports. */
  port?: number;
}

export type Value = number | boolean | string | Amount | Reference | DataFile | Part | Value[];

/** One use of a part: evaluated, in base units, with its defaults filled in. Plain JSON. */
export interface Part {
  role: string;
  kind: string;
  /** The declared name with its indexes, such as `Tier[3]`. A part written in place has none. */
  name?: string;
  /** Where it is declared, if it has a name and that is in the file being read rather than an imported one. */
  line?: number;
  /** From the outermost part, such as `Edge.fabric.scheduler`. */
  path: string;
  values: Record<string, Value>;
  /** Where each value that is not a default was written. Values with one source change together. */
  sources: Record<string, number>;
  /** The parts declared in its body that belong to it, such as a switch's groups. */
  members: Part[];
}

export type Comparison = '<' | '<=' | '>' | '>=' | '==';

export interface Expectation {
  line: number;
  text: string;
  /** The paths of the parts whose metric or figure `name` is judged. All must pass. */
  parts: string[];
  name: string;
  comparison: Comparison;
  /** In the base unit of the metric or figure. */
  value: number;
  /** Absolute, in the same unit. */
  tolerance?: number;
  /** What one of the count is worth, if the value was written in one: the outcome is told in the same. */
  writtenIn?: Amount;
}

/** What a `set` or `sweep` gave one path at one point. */
export interface Setting {
  path: string;
  swept: boolean;
  value: number | boolean | string;
  dimension?: Dimension;
  text: string;
}

/** One combination of an experiment's sweeps: all that a run needs. */
export interface Point {
  settings: Setting[];
  subject: Part;
  /** Holds the run's own properties, and the traffic as its members. */
  experiment: Part;
  expectations: Expectation[];
}

export interface Experiment {
  name: string;
  line: number;
  subject: string;
  points: Point[];
}

export interface Design {
  /** The declared parts that no other part uses. The others are inside them. */
  parts: Part[];
  experiments: Experiment[];
}

export function isPart(value: Value | undefined): value is Part {
  return typeof value === 'object' && 'kind' in value;
}
