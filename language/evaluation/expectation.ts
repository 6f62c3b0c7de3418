import { exceeds } from '../../simulator/description/compare.js';
import type { Expectation } from '../../simulator/description/design.js';
import { Instance } from '../../simulator/description/instance.js';
import { spelled } from '../../simulator/description/names.js';
import type { QuantityType } from '../../simulator/description/property.js';
import { COUNTS, type Dimension } from '../../simulator/description/units.js';
import type { Expect, Expression, Segment } from '../generated/ast.js';
import { lineOf, textOf } from '../syntax/source-file.js';
import { toAmount } from './coerce.js';
import type { Evaluation } from './evaluation.js';
import { asQuantity, evaluate, noSuchMember, segmentName } from './expression.js';
import { resultChoices } from './kinds.js';
import { unknownName } from './names.js';
import { locateWord, Problem, unknownWord } from './problem.js';
import { covers, familyName, type NamedNode, type Scope, type Scoped } from './scope.js';
import type { Choice } from './suggest.js';
import { isPlain, type Quantity } from './values.js';

function hasResults(instance: Instance): boolean {
  return instance.tree().some(({ kind }) => kind.metrics ?? kind.figures);
}

function partChoices(instances: Instance[]): Choice[] {
  const named = new Map(
    instances.filter(({ part }) => part.name).map((each) => [familyName(spelled(each.title)), each]),
  );
  return [...named]
    .filter(([, each]) => hasResults(each))
    .map(([label, each]) => ({ label, category: 'part', detail: each.kind.name }));
}

/** What may follow a path that has reached `instance`. */
function stepChoices(instance: Instance): Choice[] {
  const inner = Object.entries(instance.values as object).filter(
    ([, value]) => value instanceof Instance && hasResults(value),
  );
  return [
    ...resultChoices(instance.kind),
    ...inner.map(([label, value]): Choice => ({ label, category: 'part', detail: (value as Instance).kind.name })),
    ...partChoices(instance.members),
  ];
}

/** Resolves the `expect` lines of one point against its subject. */
export class ExpectationReader {
  private readonly byFamily = new Map<string, Instance[]>();

  constructor(
    readonly subject: Instance,
    /** Without traffic nothing runs, and only figures can be judged. */
    private readonly hasTraffic: boolean,
  ) {
    for (const instance of subject.tree()) {
      if (!instance.part.name) continue;
      const family = familyName(spelled(instance.part.name));
      if (!this.byFamily.has(family)) this.byFamily.set(family, []);
      this.byFamily.get(family)!.push(instance);
    }
  }

  /** Follows the path alone, which it can do in a subject that is not sound. */
  resolve(
    evaluation: Evaluation,
    { node, scope }: Scoped<Expect>,
    sources: Instance[] = [],
  ): { parts: Instance[]; dimension: Dimension } {
    const { segments } = node.path;
    const last = segments.at(-1)!;
    let parts = this.start(evaluation, segments[0], segments.at(1), scope, sources);
    if (segments.length === 1)
      throw new Problem('syntax_error', last, `name a metric or figure of ${last.text} after a dot`);
    for (const segment of segments.slice(1, -1))
      parts = parts.flatMap((part) => this.follow(evaluation, part, segment, scope));
    const dimension = this.dimensionOf(parts[0], last);
    evaluation.record.explain(last, { is: 'result', kind: parts[0].kind, name: last.text, part: parts[0].part });
    return { parts, dimension };
  }

  /** `sources` is the point's traffic that has metrics. */
  read(evaluation: Evaluation, { node, scope }: Scoped<Expect>, sources: Instance[]): Expectation {
    const { parts, dimension } = this.resolve(evaluation, { node, scope }, sources);
    const last = node.path.segments.at(-1)!;
    if (!node.comparison)
      throw new Problem('syntax_error', node, 'this expectation needs a comparison and a value, as in `< 10 slots`');

    const units = COUNTS.filter((count) => parts[0].convert({ value: 1, dimension: count }, dimension) !== undefined);
    const inverse = (['time', 'size'] as const).filter(
      (each) => parts[0].convert({ value: 1, dimension: each }, dimension) !== undefined,
    );
    const type: QuantityType = { form: 'quantity', dimensions: [...new Set([dimension, ...units, ...inverse])] };
    const quantity = (expression: Expression): Quantity =>
      asQuantity(evaluation, { value: evaluate(evaluation, expression, scope, type), node: expression });
    const inBaseUnits = (expression: Expression): number =>
      parts[0].convert(toAmount(last.text, type, quantity(expression), expression), dimension)!;
    const value = inBaseUnits(node.value!);
    const { count } = quantity(node.value!).exponents;
    const expectation: Expectation = {
      line: lineOf(node),
      text: textOf(node)
        .replace(/^expect/, '')
        .replace(/\s+/g, ' ')
        .trim(),
      parts: parts.map(({ path }) => path),
      name: last.text,
      comparison: node.comparison,
      value,
      ...(count
        ? { writtenIn: { value: parts[0].convert({ value: 1, dimension: count }, dimension)!, dimension: count } }
        : {}),
    };
    if (!node.tolerance) return expectation;
    if (node.comparison !== '==') throw new Problem('syntax_error', node.tolerance, '`within` goes only with `==`');
    const written = quantity(node.tolerance);
    if (exceeds(0, written.value)) throw new Problem('out_of_range', node.tolerance, 'a tolerance cannot be negative');
    const relative = isPlain(written) && written.written === 'share';
    return { ...expectation, tolerance: relative ? written.value * Math.abs(value) : inBaseUnits(node.tolerance) };
  }

  private start(
    evaluation: Evaluation,
    head: Segment,
    next: Segment | undefined,
    scope: Scope,
    sources: Instance[],
  ): Instance[] {
    const family = [
      ...(this.byFamily.get(head.text) ?? []),
      ...sources.filter(({ title }) => familyName(title) === head.text),
    ];
    if (family.length === 0) {
      if (scope.lookup(head.text).length === 0)
        throw unknownName(evaluation, head, partChoices([...this.subject.tree(), ...sources]));
      throw new Problem(
        'unknown_name',
        head,
        `\`${head.text}\` is not a part of ${this.subject.title} in this experiment`,
      );
    }
    const name = segmentName(evaluation, head, scope);
    const named = family.filter(({ title }) => covers(name, spelled(title)));
    if (named.length === 0)
      throw noSuchMember(
        head,
        name,
        family.map(({ title }) => title),
      );
    // A group and its SLA may have one name.
    const ambiguous = named.some((each) => each.kind !== named[0].kind);
    const leadsOn = (each: Instance): boolean => stepChoices(each).some(({ label }) => label === next?.text);
    const { kind } = (ambiguous ? named.find(leadsOn) : undefined) ?? named[0];
    return this.explained(
      evaluation,
      head,
      named.filter((each) => each.kind === kind),
    );
  }

  private explained({ record }: Evaluation, segment: Segment, instances: Instance[]): Instance[] {
    const declarations = new Set(instances.map(({ part }) => record.origins.get(part)!.template.node as NamedNode));
    record.explain(segment, { is: 'part', declarations: [...declarations] });
    return instances;
  }

  private follow(evaluation: Evaluation, from: Instance, segment: Segment, scope: Scope): Instance[] {
    const name = segmentName(evaluation, segment, scope);
    const held = (from.values as Record<string, unknown>)[name];
    if (held instanceof Instance) {
      evaluation.record.explain(segment, { is: 'property', kind: from.kind, name, part: from.part });
      return [held];
    }
    const listed = Object.hasOwn(from.kind.properties, name) && from.kind.properties[name].lists;
    const members = from.members.filter((each) =>
      listed ? each.kind.role === listed : covers(name, spelled(each.title)),
    );
    if (listed && members.length > 0) {
      evaluation.record.explain(segment, { is: 'property', kind: from.kind, name, part: from.part });
      return members;
    }
    if (members.length > 0) return this.explained(evaluation, segment, members);
    const choices = stepChoices(from).filter(({ category }) => category === 'part');
    throw unknownWord('unknown_property', locateWord(segment), `${from.title} has no part \`${name}\``, choices);
  }

  private dimensionOf(instance: Instance, word: Segment): Dimension {
    const { metrics = {}, figures = {}, properties } = instance.kind;
    const name = word.indexes.length === 0 ? word.text : textOf(word);
    if (Object.hasOwn(figures, name)) return figures[name].dimension;
    if (Object.hasOwn(metrics, name)) {
      if (this.hasTraffic) return metrics[name].dimension;
      throw new Problem('missing_property', word, `${name} is measured in a run, and this experiment has no traffic`);
    }
    const complaint = Object.hasOwn(properties, name)
      ? `${name} is a property, and \`expect\` judges a metric or a figure`
      : `${instance.title} has no metric or figure \`${name}\``;
    const choices = stepChoices(instance).filter(({ label }) => label !== name);
    throw unknownWord('unknown_property', locateWord(word), complaint, choices);
  }
}
