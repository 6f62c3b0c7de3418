import type { AstNode } from 'langium';
import { RULES } from '../../simulator/catalogue.js';
import type { AnyKind } from '../../simulator/description/kind.js';
import { spelled } from '../../simulator/description/names.js';
import { experimentRole } from '../../simulator/parts/experiment/experiment.js';
import * as ast from '../generated/ast.js';
import { fileOf, lineOf, locate } from '../syntax/source-file.js';
import type { RowDeclaration } from '../tables/group-rows.js';
import { tableOf } from '../tables/table-file.js';
import type { Evaluation } from './evaluation.js';
import { evaluate, segmentName } from './expression.js';
import { kindsDeclaredBy, propertyChoices, roleChoices } from './kinds.js';
import { checkLimit, type Limit } from './limits.js';
import { LANGUAGE_RULES, locateWord, Problem, replaceWith, unknownWord } from './problem.js';
import { Scope, type Binding, type Contents, type NamedNode, type Template } from './scope.js';
import type { Choice } from './suggest.js';
import { nounOf } from './values.js';

const MOST_FAILURES_IN_LOOP = 2000;
const MEMBER_LIMITS = new Map<string, Limit>([
  ['group', 'groups or circuits'],
  ['circuit', 'groups or circuits'],
  ['node', 'nodes in a network'],
]);

export function emptyContents(scope: Scope): Contents {
  return { scope, properties: new Map(), declared: [], allows: [], settings: [], expects: [] };
}

/** Parts keep the order of the text, and those of one loop the order of its rounds. */
function offsetOf({ node }: Template): number {
  let outermost: AstNode = node;
  while (ast.isLoop(outermost.$container?.$container)) outermost = outermost.$container.$container;
  return outermost.$cstNode!.offset;
}

function keywords(...labels: string[]): Choice[] {
  return labels.map((label) => ({ label, category: 'keyword' }));
}

export function declarationOf(binding: Binding): ast.Constant | ast.Loop | Template['node'] {
  return binding.type === 'constant' ? binding.node : binding.members.values().next().value!.node;
}

/** Unrolls the loops of one body (or of a file, when there is no `kind`) and declares its names. */
export class Expansion {
  private counted?: Map<Limit, number>;

  constructor(
    private readonly evaluation: Evaluation,
    private readonly contents: Contents,
    private readonly kind?: AnyKind,
  ) {}

  /** Names come first and loops last, so that the order of statements matters as little as it can. */
  run(statements: ast.Statement[], scope = this.contents.scope): void {
    const needsValues = (statement: ast.Statement): boolean =>
      statement.$type === 'Loop' ||
      (statement.$type !== 'Property' && 'target' in statement && !!statement.target?.indexes.length);
    const take = (statement: ast.Statement): void => this.evaluation.record.attempt(() => this.take(statement, scope));
    const late: ast.Statement[] = [];
    for (const statement of statements) {
      if (needsValues(statement)) late.push(statement);
      else take(statement);
    }
    late.forEach(take);
    if (scope === this.contents.scope && late.length > 0)
      this.contents.declared.sort((left, right) => offsetOf(left) - offsetOf(right));
  }

  declareRows(rows: readonly RowDeclaration[]): void {
    if (rows.length > 0) this.evaluation.record.spend(rows.length, tableOf(rows[0])!.namedAt);
    for (const row of rows) this.evaluation.record.attempt(() => this.declare(row, this.contents.scope, row.title));
  }

  private take(statement: ast.Statement, scope: Scope): void {
    if (statement.$type === 'Property' && this.kind) return this.assign(statement, scope);
    const inExperiment = this.kind?.role === experimentRole;
    const only = (allowed: boolean, message: string): void => {
      if (!allowed) throw new Problem('misplaced_statement', statement, message);
    };
    switch (statement.$type) {
      case 'Import':
        return only(ast.isFile(statement.$container), 'an import stands at the top of a file, outside any body');
      case 'Constant':
        return this.bind(scope, statement.name, statement, { type: 'constant', node: statement, scope, depth: 0 });
      case 'Loop':
        return this.unroll(statement, scope);
      case 'Experiment':
        only(!this.kind, 'an experiment stands outside any part');
        return this.declare(statement, scope);
      case 'Declaration':
        this.checkDeclaration(statement);
        return this.declare(statement, scope);
      case 'Property':
        return only(false, `a property stands inside a part; for a constant write \`let ${statement.key.text} = …\``);
      case 'Allow':
        only(this.kind !== undefined, '`allow` stands inside the part or experiment whose finding it accepts');
        return this.allow(statement);
      case 'Sweep':
        only(inExperiment, '`sweep` stands inside an experiment');
        return only(ast.isExperiment(statement.$container.$container), '`sweep` cannot stand in a loop');
      case 'Setting':
        only(inExperiment, '`set` stands inside an experiment');
        return void this.contents.settings.push({ node: statement, scope });
      case 'Expect':
        only(inExperiment, '`expect` stands inside an experiment');
        return void this.contents.expects.push({ node: statement, scope });
    }
  }

  private bind(scope: Scope, name: string, node: ast.Statement, binding: Binding): void {
    const earlier = scope.bindings.get(name);
    if (earlier) throw this.duplicate(name, node, declarationOf(earlier));
    scope.bindings.set(name, binding);
    if (binding.type === 'constant') this.evaluation.constants.push(binding);
  }

  private duplicate(name: string, node: ast.Statement, earlier: ast.Statement | Template['node']): Problem {
    const at = ('target' in node && node.target) || node;
    const where =
      earlier === node
        ? `in each round of the loop: give it an index, as in \`${name}[i]\``
        : `already, on line ${lineOf(earlier)}${fileOf(earlier) === fileOf(node) ? '' : ' of the design'}`;
    return new Problem('duplicate_name', at, `\`${name}\` is declared ${where}`);
  }

  private unroll(loop: ast.Loop, scope: Scope): void {
    const values = evaluate(this.evaluation, loop.values, scope);
    if (values.type !== 'list')
      throw new Problem('wrong_type', loop.values, `a loop runs over a list or a range, not ${nounOf(values)}`);
    checkLimit('rounds of loops', (this.evaluation.rounds += values.items.length), loop.values);
    const statements = values.items.length * loop.body.statements.length;
    checkLimit('statements unrolled from loops', (this.evaluation.unrolled += statements), loop.values);
    this.evaluation.record.spend(statements, loop.values);
    const { failures } = this.evaluation.record;
    for (const { value } of values.items) {
      const round = new Scope(scope);
      round.bindings.set(loop.name, { type: 'constant', node: loop, scope, value, depth: 0 });
      this.run(loop.body.statements, round);
      // A slip is met in every round and told once.
      if (this.evaluation.record.failures - failures > MOST_FAILURES_IN_LOOP) return;
    }
  }

  private checkDeclaration({ role, target, $container: body }: ast.Declaration): void {
    const roles = kindsDeclaredBy(role.text).map((kind) => kind.role);
    if (!target && this.kind && Object.hasOwn(this.kind.properties, role.text)) {
      throw new Problem('syntax_error', role, `${role.text} needs a value: \`${role.text} = …\``);
    }
    if (roles.length === 0) {
      const complaint = `\`${role.text}\` is not a ${this.kind && !target ? `property of ${this.kind.name}` : 'role'}`;
      throw unknownWord(
        'unknown_role',
        locateWord(role),
        complaint,
        target ? [...roleChoices(this.kind?.role), ...roleChoices()] : this.statementChoices(body.statements),
      );
    }
    const { record } = this.evaluation;
    if (!record.meanings.has(role))
      record.explain(role, { is: 'word', doc: [...new Set(roles)].map(({ doc }) => doc).join('\n\n') });
    if (!target) throw new Problem('syntax_error', role, `this ${role.text} needs a name`);
    const { owner } = roles[0];
    if (owner && owner !== this.kind?.role.name) {
      throw new Problem('misplaced_statement', role, `${roles[0].noun} is declared inside its ${owner}`);
    }
  }

  private statementChoices(siblings: ast.Statement[]): Choice[] {
    if (!this.kind) return [...roleChoices(), ...keywords('experiment', 'let', 'for', 'import')];
    const given = new Set(siblings.filter(ast.isProperty).map(({ key }) => key.text));
    return [
      ...propertyChoices(this.kind).filter(({ label }) => !given.has(label)),
      ...roleChoices(this.kind.role),
      ...(this.kind.role === experimentRole ? keywords('expect', 'set', 'sweep') : []),
      ...keywords('for', 'let', 'allow'),
    ];
  }

  /** A part belongs to the whole body, also when a loop declares it. */
  private declare(node: NamedNode, scope: Scope, title?: string): void {
    const family = node.target!.text;
    const name = title ? spelled(title) : segmentName(this.evaluation, node.target!, scope);
    const template: Template = { node, name, title, body: node.body, scope };
    const binding = this.contents.scope.bindings.get(family);
    if (binding?.type !== 'family' || name === family || binding.members.has(family)) {
      this.bind(this.contents.scope, family, node, { type: 'family', members: new Map([[name, template]]) });
    } else {
      const earlier = binding.members.get(name);
      if (earlier) throw this.duplicate(name, node, earlier.node);
      binding.members.set(name, template);
    }
    const limit = node.$type === 'Declaration' && MEMBER_LIMITS.get(node.role.text);
    if (limit) {
      const count = ((this.counted ??= new Map()).get(limit) ?? 0) + 1;
      this.counted.set(limit, count);
      checkLimit(limit, count, title ? tableOf(node)!.namedAt : node.target!);
    }
    this.contents.declared.push(template);
    this.evaluation.templates.push(template);
  }

  private assign(node: ast.Property, scope: Scope): void {
    const { properties } = this.contents;
    const kind = this.kind!;
    const name = node.key.text;
    if (!Object.hasOwn(kind.properties, name)) throw noSuchProperty(kind, node.key);
    const earlier = properties.get(name);
    if (earlier)
      throw new Problem('duplicate_property', node.key, `${name} is already given on line ${lineOf(earlier.node)}`);
    properties.set(name, { node, scope });
  }

  private allow(node: ast.Allow): void {
    const id = node.rule.text;
    const rule = RULES.get(id);
    if (rule?.severity === 'malformed' || Object.hasOwn(LANGUAGE_RULES, id)) {
      throw new Problem('unknown_rule', node.rule, `${id} cannot be allowed: a design that breaks it cannot run`);
    }
    if (!rule) {
      const choices = [...RULES.values()]
        .filter(({ severity }) => severity !== 'malformed')
        .map((each): Choice => ({ label: each.id, category: 'rule', detail: each.severity, doc: each.doc }));
      throw unknownWord('unknown_rule', locateWord(node.rule), `there is no rule \`${id}\``, choices);
    }
    this.evaluation.record.explain(node.rule, { is: 'word', doc: rule.doc });
    if (!/[^"\s]/.test(node.reason ?? '')) {
      const fixes = [replaceWith(locate(node), `allow ${id} "why this is acceptable"`, 'add a reason')];
      throw new Problem('syntax_error', node, `\`allow\` needs a reason in quotes, for whoever reads the design next`, {
        fixes,
      });
    }
    this.contents.allows.push(node);
  }
}

/** `word` was taken for a property of `kind`. */
export function noSuchProperty(kind: AnyKind, word: ast.Word | ast.Segment, more: Choice[] = []): Problem {
  const sort = Object.hasOwn(kind.metrics ?? {}, word.text)
    ? 'metric'
    : Object.hasOwn(kind.figures ?? {}, word.text) && 'figure';
  if (sort) {
    return new Problem(
      'unknown_property',
      word,
      `${word.text} is a ${sort} of ${kind.name}, not a property: only \`expect\` can name it`,
    );
  }
  return unknownWord('unknown_property', locateWord(word), `${kind.name} has no property \`${word.text}\``, [
    ...propertyChoices(kind),
    ...more,
  ]);
}
