import type { Instance } from './instance.js';

/**
 * - `malformed`: the design cannot run.
 * - `error`: it cannot keep its own promise, and still runs so that the failure can be seen.
 * - `warning`: it misses a sufficient condition.
 * - `note`: nothing is wrong, but a result should be read with this in mind.
 */
export type Severity = 'malformed' | 'error' | 'warning' | 'note';

/** A property of a part, or the part itself. */
export interface Place {
  part: Instance;
  property?: string;
}

/** Gives the property new source text, multiplies what is written there, or removes it. */
export type Change = Required<Place> & ({ to: string } | { times: string } | { remove: true });

export interface Fix {
  title: string;
  changes: Change[];
}

/** An experiment in which a finding comes true. */
export interface Witness {
  /** For the menu: "flood port 3". */
  title: string;
  /** The experiment's name, such as `Flood`. */
  name: string;
  /** What it is on. Only a part that is declared at the top of a file can be that. */
  subject: Instance;
  /** What it does and why that fails, in a sentence or two. */
  doc: string;
  /** Its traffic, its length and the `expect` lines that fail, as source text. */
  statements: string[];
}

export interface Finding {
  at: Place;
  message: string;
  detail?: string;
  /** The best one first. */
  fixes?: Fix[];
  /** Where it differs from the rule's. */
  severity?: 'error' | 'warning';
  /** Worked out only when the user asks. Undefined where no traffic is known to make this design fail. */
  witness?(): Witness | undefined;
}

/** What `crosspoint explain` and the editor say about a rule. All of it is Markdown but the formula. */
export interface Explanation {
  /** What a finding means. */
  doc: string;
  /** The condition that a sound design meets, in the names of properties and figures. `; ` starts a new line. */
  formula?: string;
  /** The paper it comes from, by author and title, if that is not the paper of the rule's kind. */
  source?: string;
  /** What to change. */
  cure: string;
}

export interface Rule<Self = Instance> extends Explanation {
  /** Stable: designs name it in `allow`, and programs read it. */
  id: string;
  severity: Severity;
  /** Only `malformed` rules see designs that are not yet known to be well formed. */
  check(self: Self): Iterable<Finding>;
}

/** The commonest fix: one new value for one property. */
export function setTo(part: Instance, property: string, to: string | number, title?: string): Fix {
  return { title: title ?? `set ${property} to ${to}`, changes: [{ part, property, to: String(to) }] };
}

export function remove(part: Instance, property: string): Fix {
  return { title: `remove ${property}`, changes: [{ part, property, remove: true }] };
}
