import { AstUtils, type AstNode } from 'langium';
import type { Part } from '../../simulator/description/design.js';
import type { AnyKind } from '../../simulator/description/kind.js';
import type { Property } from '../generated/ast.js';
import { checkLimit } from './limits.js';
import type { Declared } from './names.js';
import { Problem } from './problem.js';
import type { NamedNode, Template } from './scope.js';
import type { Value } from './values.js';

/** What a word in the text turned out to stand for. Hover and go to definition read these. */
export type Meaning =
  | { is: 'constant'; declaration: AstNode; value?: Value }
  | { is: 'part'; declarations: NamedNode[] }
  | { is: 'kind'; kind: AnyKind; part?: Part }
  | { is: 'property' | 'result'; kind: AnyKind; name: string; part?: Part }
  | { is: 'word'; doc: string };

/** Where a property's value was written. */
export interface Source {
  /** What a finding underlines. */
  statement: AstNode;
  /** What a fix replaces. Undefined if it is one of the values of a range. */
  value?: AstNode;
  /** For a value from the command line: the flag, and the property in the file that it overrides. */
  flag?: { text: string; overrides?: Property };
}

/** Where a `Part` came from. */
export interface Origin {
  template: Template;
  /** The rules that its body accepts. */
  allowed: readonly string[];
}

/** All that the evaluations of one file learn besides the design: problems, meanings, and the way back to the text. */
export class EvaluationRecord {
  readonly meanings = new Map<AstNode, Meaning>();
  /** The parts whose words have their meanings. */
  readonly explained = new Set<AstNode>();
  readonly origins = new Map<Part, Origin>();
  readonly sources: Source[] = [];
  /** The `set` and `sweep` statements that have changed something. */
  readonly applied = new Set<AstNode>();
  /** The declarations at which the path of each `set` and `sweep` starts. */
  readonly targets = new Map<AstNode, readonly Declared[]>();
  /** Counts repeats too, so that a caller can tell whether its own work failed. */
  failures = 0;
  /** The parts and values that have been made. */
  work = 0;
  /** A table could not be read whole, so a name may be unknown only for that. */
  lacksRows = false;
  /** Names the point being evaluated, for the messages of problems that only it has. */
  context?: string;
  /** The subject of the experiment around the `focus`, if it could be built. */
  subject?: Part;
  private readonly found = new Map<string, { problem: Problem; context?: string }>();
  private readonly sourceIds = new Map<AstNode, number>();

  /** With a `focus`, only what is declared around that node need be evaluated. */
  constructor(readonly focus?: AstNode) {}

  inFocus(node: AstNode): boolean {
    return !this.focus || AstUtils.hasContainerOfType(this.focus, (around) => around === node);
  }

  get problems(): { problem: Problem; context?: string }[] {
    return [...this.found.values()];
  }

  /** A loop or a sweep meets the same slip many times, and only the first is kept. */
  report(problem: Problem): void {
    const { file, span } = problem.location;
    const key = `${file.path} ${span.start} ${problem.rule} ${problem.rule === 'missing_property' ? problem.message : ''}`;
    this.failures++;
    if (!this.found.has(key)) this.found.set(key, { problem, context: this.context });
  }

  /** Reports a `Problem` that `action` throws, and goes on. A limit ends the whole evaluation instead. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Problem) || error.rule === 'limit_exceeded') throw error;
      this.report(error);
      return undefined;
    }
  }

  /** The first meaning is kept: that of the design as written, and of a loop's first round. */
  explain(node: AstNode, meaning: Meaning): void {
    if (!this.meanings.has(node)) this.meanings.set(node, meaning);
  }

  sourceId(source: Source): number {
    const key = source.value ?? source.statement;
    if (!this.sourceIds.has(key)) this.sourceIds.set(key, this.sources.push(source) - 1);
    return this.sourceIds.get(key)!;
  }

  /** Refuses now what would go beyond the limit later. */
  foresee(work: number, at: AstNode): void {
    checkLimit('parts and values over all points', this.work + work, at);
  }

  spend(work: number, at: AstNode): void {
    this.foresee(work, at);
    this.work += work;
  }
}
