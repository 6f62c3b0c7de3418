import type { Instance } from './instance.js';
import type { Properties, Suits, Values } from './property.js';
import type { Rule } from './rule.js';
import type { Block, Sketch } from './sketch.js';
import type { Testbed } from './testbed.js';
import type { Amount, Dimension } from './units.js';

/** A place in a switch. Any kind of the role fits there, because each gives the role's `Model`. */
export interface Role<Model = unknown> {
  name: string;
  /** The word that declares one. Roles may share it, as the schedulers of fabrics and of links do. */
  keyword: string;
  noun: string;
  doc: string;
  /** The role has one kind, of the same name, so declarations name none. */
  single?: boolean;
  /** The role in whose body it must be declared, and to which it then belongs. */
  owner?: string;
  /** A part of this role may be named wherever one of that role is asked for. */
  standsFor?: Role;
  /** Its parts have ports that a value can name, as in `Hop.egress[0]`. */
  hasPorts?: boolean;
  readonly model?: Model;
}

export type Technology = 'sram' | 'dram';

export function fitsRole(role: Role | undefined, asked: Role): boolean {
  return role === asked || role?.standsFor === asked;
}

/** A number that follows from the design without a run. */
export interface Figure<Self = Instance> {
  dimension: Dimension;
  doc: string;
  /** It is bits of storage, and counts in the switch's `sram_bits` or `dram_bits`. */
  bill?: Technology;
  /**
   * The editor shows it in the text: `after` that property if the design gives it, and otherwise after the part's
   * head. `word` replaces its name there. A figure `x_needed` is shown after the property `x` without being asked.
   */
  hint?: { after?: string; word?: string };
  /** Undefined where it does not apply, or needs a switch and the part has none. */
  value(self: Self): number | undefined;
}

/** A number that a run measures. */
export interface Metric {
  dimension: Dimension;
  doc: string;
  /** It grows with the backlog, so it means little until the queues have settled. */
  followsBacklog?: boolean;
}

export interface Kind<P extends Properties = Properties, Model = unknown, Self = Instance<Values<P>, Model>> {
  role: Role<Model>;
  name: string;
  doc: string;
  /** The paper it comes from, by author and title. */
  source?: string;
  /** For traffic and patterns that apply only to some subjects. Completion offers it only there. */
  suits?: Suits;
  properties: P;
  figures?: Readonly<Record<string, Figure<Self>>>;
  metrics?: Readonly<Record<string, Metric>>;
  /** Results that are lists of points. The model reports each to `run.meter.curve`. */
  curves?: Readonly<Record<string, { doc: string }>>;
  rules?: readonly Rule<Self>[];
  /** What one `slots`, `cells` or `cycles` is worth in this part and the parts inside it. */
  worth?(self: Self): Partial<Record<Dimension, Amount>>;
  /** How many of that part inside it are built, for the memory bill. Without it, one. */
  copiesOf?(self: Self, child: Instance): number;
  /** Without it the part is a plain block that lists its properties. */
  draw?(self: Self, sketch: Sketch): Block;
  /** What the role asks of the kind: its limits for the checker, and how to start it in a run. */
  model(self: Instance<Values<P>>): Model;
  /** Present if the part can be the subject of an experiment. */
  testbed?(self: Self): Testbed;
}

export type AnyKind = Kind<Properties, unknown, Instance>;

export function defineKind<P extends Properties, Model>(
  kind: { role: Role<Model>; properties: P } & NoInfer<Kind<P, Model>>,
): AnyKind {
  return kind as unknown as AnyKind;
}
