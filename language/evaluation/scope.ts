import type {
  Allow,
  Body,
  Constant,
  Declaration,
  Expect,
  Experiment,
  Loop,
  Mention,
  PartLiteral,
  Property,
  Setting,
} from '../generated/ast.js';
import type { Value } from './values.js';

export type NamedNode = Declaration | Experiment;

/** The text of a part, with the scope it stands in. Each use of it becomes its own `Part`. */
export interface Template {
  /** For a part that is left to its default, the node of the part around it. */
  node: NamedNode | Mention | PartLiteral;
  /** With its indexes: `Tier[3]`. */
  name?: string;
  /** For a row of a table: the name as it stands there. */
  title?: string;
  body?: Body;
  scope: Scope;
  /** The name of its kind, if it is a property's default and so has no text of its own. */
  defaultKind?: string;
  contents?: Contents;
}

export interface Scoped<Node> {
  node: Node;
  scope: Scope;
}

/** A body with its loops unrolled. */
export interface Contents {
  scope: Scope;
  properties: Map<string, Scoped<Property>>;
  declared: Template[];
  allows: Allow[];
  settings: Scoped<Setting>[];
  expects: Scoped<Expect>[];
}

export interface ConstantBinding {
  type: 'constant';
  node: Constant | Loop;
  scope: Scope;
  /** Evaluated when first needed, so constants may be declared in any order. */
  value?: Value;
  /** How many of its definitions are being evaluated. In `set N = N * 2`, the second N is the one before. */
  depth: number;
}

/** The parts of one name: one, or all that a loop declares with indexes. */
export interface FamilyBinding {
  type: 'family';
  members: Map<string, Template>;
}

export type Binding = ConstantBinding | FamilyBinding;

export class Scope {
  readonly bindings = new Map<string, Binding>();
  /** Looked at after all the scopes around: an experiment sees the groups of its subject. */
  fallback?: () => Scope | undefined;

  constructor(readonly parent?: Scope) {}

  /** Innermost first. */
  lookup(name: string): Binding[] {
    return this.chain().flatMap((scope) => scope.bindings.get(name) ?? []);
  }

  /** Without asking any fallback, which is all that most names need. */
  nearest(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.nearest(name);
  }

  visible(): [string, Binding][] {
    return this.chain().flatMap((scope) => [...scope.bindings]);
  }

  private chain(): Scope[] {
    const fallback = this.fallback?.();
    return [this, ...(this.parent?.chain() ?? []), ...(fallback ? [fallback] : [])];
  }
}

/** Whether `Tier` or `G[1]` stands for the part named `Tier[3]` or `G[1][2]`. */
export function covers(written: string, name: string | undefined): boolean {
  return name === written || (name?.startsWith(`${written}[`) ?? false);
}

export function familyName(name: string): string {
  return name.replace(/\[.*/, '');
}
