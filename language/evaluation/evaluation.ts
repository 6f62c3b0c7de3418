import type { AnyKind } from '../../simulator/description/kind.js';
import { isExperiment } from '../generated/ast.js';
import { lineOf, type SourceFile } from '../syntax/source-file.js';
import { declarationOf, emptyContents, Expansion } from './expansion.js';
import { evaluate } from './expression.js';
import { declaredKind } from './kinds.js';
import { checkLimit } from './limits.js';
import { listingOf, rowsOf } from './listed.js';
import type { Override } from './overrides.js';
import { Problem } from './problem.js';
import { baseName, type Program } from './program.js';
import type { EvaluationRecord } from './record.js';
import { Scope, type ConstantBinding, type Contents, type NamedNode, type Template } from './scope.js';
import type { Value } from './values.js';

/**
 * One reading of a program under one set of overrides: the design as written, or one point of an experiment.
 * Everything is worked out when first asked for.
 */
export class Evaluation {
  /** In order of precedence, the strongest last. */
  readonly overrides: Override[] = [];
  /** All that have been declared so far. */
  readonly templates: Template[] = [];
  readonly constants: ConstantBinding[] = [];
  /** The named parts that another part holds. */
  readonly used = new Set<Template>();
  /** The expressions of properties that are being read through a path, to catch one that needs itself. */
  readonly reading: unknown[] = [];
  /** Whether a value has been read from a part of an experiment, such as `Load.burst`. */
  readsExperiment = false;
  /** What counts towards the limits. */
  rounds = 0;
  unrolled = 0;
  private listed = 0;
  private readonly files = new Map<SourceFile, Contents>();

  constructor(
    readonly program: Program,
    readonly record: EvaluationRecord,
  ) {}

  contentsOfFile(file: SourceFile = this.program.main): Contents {
    const known = this.files.get(file);
    if (known) return known;
    const imports = new Scope();
    const contents = emptyContents(new Scope(imports));
    this.files.set(file, contents);
    const origins = new Map<string, SourceFile>();
    for (const other of this.program.importsOf(file)) {
      for (const [name, binding] of this.contentsOfFile(other).scope.bindings) {
        if (isExperiment(declarationOf(binding))) continue;
        if (origins.has(name))
          this.reportClash(file, other, `\`${name}\` is declared in ${baseName(origins.get(name)!.path)} too`);
        origins.set(name, other);
        imports.bindings.set(name, binding);
      }
    }
    new Expansion(this, contents).run(file.root.statements);
    for (const [name, binding] of contents.scope.bindings) {
      const other = origins.get(name);
      if (other)
        this.reportClash(
          file,
          other,
          `\`${name}\` is declared both there and on line ${lineOf(declarationOf(binding))}`,
        );
    }
    return contents;
  }

  contentsOf(template: Template, kind: AnyKind): Contents {
    if (template.contents) return template.contents;
    const { node, body, scope } = template;
    // Most bodies declare nothing, and thousands of groups are cheaper without a scope each.
    const lists = listingOf(kind) !== undefined;
    const declares =
      lists || isExperiment(node) || body?.statements.some((statement) => statement.$type !== 'Property');
    template.contents = emptyContents(declares ? new Scope(scope) : scope);
    if (isExperiment(node) && template.defaultKind === undefined) {
      template.contents.scope.fallback = (): Scope | undefined => this.scopeInside(this.subjectOf(template));
    }
    const expansion = new Expansion(this, template.contents, kind);
    if (body) expansion.run(body.statements);
    if (lists) expansion.declareRows(rowsOf(this, template, kind));
    return template.contents;
  }

  /** The named part that an experiment is on. */
  subjectOf({ node, scope }: Template): Template | undefined {
    if (!isExperiment(node)) return undefined;
    const value = this.record.attempt(() => evaluate(this, node.subject, scope));
    return value?.type === 'part' && value.template.name && node.subject.path.segments.length === 1
      ? value.template
      : undefined;
  }

  valueOf(constant: ConstantBinding): Value {
    const { node, scope } = constant;
    if (constant.value || node.$type === 'Loop') return constant.value!;
    const definitions = [
      (): Value => evaluate(this, node.value, scope),
      ...this.overrides
        .filter(({ targets }) => targets.includes(node))
        .map((override) => (): Value => override.valueFor().value),
    ];
    const define = definitions.at(-1 - constant.depth);
    if (!define) throw new Problem('circular_definition', node, `\`${node.name}\` is defined in terms of itself`);
    constant.depth++;
    try {
      const value = define();
      if (value.type === 'list')
        checkLimit('items in the lists of constants', (this.listed += value.items.length), node);
      if (constant.depth === 1) constant.value = value;
      return value;
    } finally {
      constant.depth--;
    }
  }

  private scopeInside(template: Template | undefined): Scope | undefined {
    const kind = template && declaredKind(template.node as NamedNode);
    const scope = kind && !isExperiment(template.node) ? this.contentsOf(template, kind).scope : undefined;
    return scope === template?.scope ? undefined : scope;
  }

  private reportClash(file: SourceFile, other: SourceFile, message: string): void {
    const statement = [...this.program.imported].find(
      ([each, target]) => target === other && each.$container === file.root,
    )![0];
    this.record.report(new Problem('duplicate_name', statement, message));
  }
}
