import { AstUtils } from 'langium';
import { KINDS, kindsOf } from '../../simulator/catalogue.js';
import type { AnyKind, Role } from '../../simulator/description/kind.js';
import { roleHeldBy, type Property, type PropertyType } from '../../simulator/description/property.js';
import { DIMENSIONS, type Amount } from '../../simulator/description/units.js';
import * as ast from '../generated/ast.js';
import { textOf } from '../syntax/source-file.js';
import type { Evaluation } from './evaluation.js';
import { noSuchProperty } from './expansion.js';
import { evaluate, indexed, segmentName } from './expression.js';
import { declaredKind, kindChoices, requireDeclaredKind } from './kinds.js';
import { listingOf, standsFor } from './listed.js';
import { choiceFor, nameChoices, outOfSight } from './names.js';
import { requireValue, type Override } from './overrides.js';
import { readPort } from './ports.js';
import { locateWord, Problem, unknownWord } from './problem.js';
import type { Source } from './record.js';
import { covers, familyName, type Contents, type NamedNode, type Scope, type Template } from './scope.js';
import { nounOf, type Located, type PartValue, type Value } from './values.js';

const OWNED_KEYWORDS = new Set(KINDS.flatMap(({ role }) => (role.owner ? role.keyword : [])));

function advance(override: Override): Override {
  return { ...override, step: override.step + 1 };
}

function isLast({ node, step }: Override): boolean {
  return step === node.path.segments.length - 1;
}

/** One use of a template, with the overrides that reach it. It answers what each property is given. */
export class PartUse {
  readonly contents: Contents;
  readonly overrides: readonly Override[];

  constructor(
    readonly evaluation: Evaluation,
    readonly template: Template,
    readonly kind: AnyKind,
    inherited: readonly Override[] = [],
  ) {
    const { node, name } = template;
    const own = evaluation.overrides.filter(
      (override) =>
        name !== undefined &&
        override.targets.some((target) => standsFor(target, node as NamedNode)) &&
        covers(override.segment(0), name),
    );
    const rank = (override: Override): number =>
      evaluation.overrides.findIndex((each) => each.segment === override.segment);
    this.overrides =
      own.length === 0
        ? inherited
        : [...inherited, ...own.map(advance)].sort((left, right) => rank(left) - rank(right));
    this.contents = evaluation.contentsOf(template, kind);
  }

  /** The value that the text or an override gives the property. */
  given(name: string): (Located & { source: Source }) | undefined {
    const { type } = this.kind.properties[name];
    const written = this.contents.properties.get(name);
    if (!written && this.overrides.length === 0) return undefined;
    const overriding = this.overridesOf(name).filter(isLast);
    for (const { node } of overriding) this.evaluation.record.applied.add(node);
    // In `set A.x = A.x * 2`, the second `A.x` is the value before.
    const override = overriding.findLast(({ segment }) => !this.evaluation.reading.includes(segment));
    if (override) {
      const { value, node } = this.guarded(override.segment, () => override.valueFor(type));
      const inList = ast.isSweep(override.node) && node.$container === override.node.value && !ast.isRange(node);
      const source: Source = ast.isSweep(override.node)
        ? { statement: inList ? node : override.node.value!, value: inList ? node : undefined }
        : { statement: override.node, value: node };
      if (override.flag) source.flag = { text: textOf(override.node).replace(/^set\s*/, ''), overrides: written?.node };
      return { value, node, source };
    }
    if (!written) return undefined;
    const node = requireValue(written.node);
    if (this.evaluation.reading.includes(written))
      throw new Problem('circular_definition', node, `${name} depends on itself`);
    const value = this.guarded(written, () => evaluate(this.evaluation, node, written.scope, type));
    return { value, node, source: { statement: written.node, value: node } };
  }

  /** The overrides that go on into the part that the property holds. A `set` of the whole part wipes out a `--set`. */
  passedTo(name: string): Override[] {
    const overrides = this.overridesOf(name);
    const replaced = overrides.some((override) => isLast(override) && !override.flag);
    return overrides.filter((override) => !isLast(override) && !(replaced && override.flag)).map(advance);
  }

  /** The part that a property holds when it is not given, if there is one. */
  defaultPart(name: string): PartValue | undefined {
    const { type, default: kind } = this.kind.properties[name];
    if (type.form !== 'part') return undefined;
    // `set Gold.sla.guarantee` gives an SLA to a group that has none.
    const defaultKind =
      (kind as string | undefined) ?? (type.role.single && this.passedTo(name).length > 0 ? type.role.name : undefined);
    return defaultKind
      ? { type: 'part', template: { node: this.template.node, scope: this.contents.scope, defaultKind } }
      : undefined;
  }

  /** The parts declared in its body that belong to it. */
  members(): PartValue[] {
    const reaches = (written: string, name?: string): boolean =>
      covers(written, name) || written === listingOf(this.kind);
    return this.contents.declared
      .filter(({ node }) => node.$type === 'Declaration' && OWNED_KEYWORDS.has(node.role.text))
      .map((template) => ({
        type: 'part',
        template,
        inherited: this.overrides
          .filter((each) => !isLast(each) && reaches(each.segment(each.step), template.name))
          .map(advance),
      }));
  }

  /** Checks that each override's next segment exists here. */
  checkOverrides(): void {
    const { record } = this.evaluation;
    for (const override of this.overrides) {
      const segments = override.node.path.segments;
      const segment = segments[override.step];
      record.attempt(() => {
        const { type, lists } = this.propertyNamed(segment) ?? {};
        // The names in a table are declared once for all the uses of its part.
        if (lists && isLast(override) && override.step > 1)
          throw new Problem(
            'wrong_type',
            segment,
            `set the table by the name of its ${this.kind.name}: \`Name.${segment.text}\``,
          );
        if (type && segment.indexes.length > 0)
          throw new Problem('wrong_type', segment, `${segment.text} is set as a whole, without an index`);
        if (type && !lists && !roleHeldBy(type) && !isLast(override)) {
          throw new Problem(
            'unknown_property',
            segments[override.step + 1],
            `${segment.text} is a value and has no properties`,
          );
        }
        if (!type && isLast(override))
          throw new Problem('wrong_type', segment, `\`${segment.text}\` is a part: name one of its properties`);
      });
    }
  }

  /** Undefined if the segment names members instead. */
  propertyNamed(segment: ast.Segment): Property | undefined {
    const { kind, evaluation } = this;
    if (Object.hasOwn(kind.properties, segment.text)) {
      evaluation.record.explain(segment, { is: 'property', kind, name: segment.text });
      return kind.properties[segment.text];
    }
    const families = new Map(
      this.members().map(({ template }) => [familyName(template.name!), template.node as NamedNode]),
    );
    const member = families.get(segment.text);
    if (!member)
      throw noSuchProperty(
        kind,
        segment,
        [...families].map(([label, node]) => choiceFor(label, node)),
      );
    evaluation.record.explain(segment, { is: 'part', declarations: [member] });
    return undefined;
  }

  private overridesOf(name: string): Override[] {
    return this.overrides.filter(({ node, step }) => node.path.segments[step].text === name);
  }

  private guarded<T>(key: unknown, action: () => T): T {
    this.evaluation.reading.push(key);
    try {
      return action();
    } finally {
      this.evaluation.reading.pop();
    }
  }
}

function kindOfWord(evaluation: Evaluation, segment: ast.Segment, scope: Scope, role: Role | undefined): AnyKind {
  const kinds = role ? kindsOf(role) : KINDS;
  const kind = kinds.find(({ name }) => name === segment.text);
  if (kind) return kind;
  const named = nameChoices(scope, (binding) => {
    return binding.type === 'family' && declaredKind([...binding.members.values()][0].node as NamedNode)?.role === role;
  });
  const other = KINDS.find(({ name }) => name === segment.text);
  const choices = [...named, ...(role?.single ? [] : kindChoices(kinds))];
  const elsewhere = outOfSight(evaluation, segment);
  if (elsewhere) throw new Problem('unknown_name', segment, elsewhere, { choices });
  const complaint = other
    ? `${other.name} is ${other.role.noun}, not ${role!.noun}`
    : `\`${segment.text}\` is not ${role?.noun ?? 'a kind'}`;
  throw unknownWord(
    /^[A-Z]/.test(segment.text) || role?.single ? 'unknown_name' : 'unknown_kind',
    locateWord(segment),
    complaint,
    choices,
  );
}

/** The use of a value as a part. `role` is the one that its place asks for, if any. */
export function usePart(
  evaluation: Evaluation,
  { value, node: at }: Located,
  role?: Role,
  passed: readonly Override[] = [],
): PartUse {
  if (value.type !== 'part' && value.type !== 'word') {
    throw new Problem('wrong_type', at, `${role?.noun ?? 'a part'} is needed here, not ${nounOf(value)}`);
  }
  const template: Template = value.type === 'part' ? value.template : { node: value.mention, scope: value.scope };
  const { node, defaultKind } = template;
  let kind: AnyKind;
  if (defaultKind) {
    kind = kindsOf(role!).find(({ name }) => name === defaultKind)!;
  } else if (ast.isMention(node)) {
    kind = kindOfWord(evaluation, node.path.segments[0], template.scope, role);
  } else if (ast.isPartLiteral(node)) {
    if (!role?.single)
      throw new Problem(
        'unknown_kind',
        at,
        `name the kind before the brace${role ? `, as in \`${kindsOf(role)[0].name} { … }\`` : ''}`,
      );
    kind = kindsOf(role)[0];
  } else {
    kind = requireDeclaredKind(node);
    if (role && kind.role !== role)
      throw new Problem('wrong_type', at, `\`${template.name}\` is ${kind.role.noun}, not ${role.noun}`);
  }
  // The body of a part in a constant has been read for the kind of its first use.
  const inherited = value.type === 'part' ? (value.inherited ?? []) : [];
  return new PartUse(evaluation, ast.isPartLiteral(node) ? { ...template, contents: undefined } : template, kind, [
    ...inherited,
    ...passed,
  ]);
}

function defaultValue(type: PropertyType, value: unknown): Value | undefined {
  if (type.form !== 'quantity' || value === undefined) return undefined;
  const amount = typeof value === 'number' ? { value, dimension: type.dimensions[0] } : (value as Amount);
  return { type: 'quantity', value: amount.value, exponents: DIMENSIONS[amount.dimension], written: amount.dimension };
}

/** The value of a path such as `Edge.ports`, given that of its first segment. */
export function readPath(evaluation: Evaluation, start: Value, path: ast.Path, scope: Scope): Value {
  let [value, role]: [Value, Role | undefined] = [start, undefined];
  for (const [step, segment] of path.segments.slice(1).entries()) {
    const use = usePart(evaluation, { value, node: path.segments[step] }, role);
    evaluation.readsExperiment ||= AstUtils.getContainerOfType(use.template.node, ast.isExperiment) !== undefined;
    const port = readPort(use, segment, scope);
    if (port) {
      value = port;
      continue;
    }
    const property = use.propertyNamed(segment);
    if (!property) {
      const name = segmentName(evaluation, segment, scope);
      const members = use.members().filter(({ template }) => covers(name, template.name));
      if (members.length === 0) throw new Problem('unknown_name', segment, `there is no ${name}`);
      value =
        members[0].template.name === name
          ? members[0]
          : { type: 'list', items: members.map((member) => ({ value: member, node: segment })) };
      role = undefined;
      continue;
    }
    if (property.lists) {
      [value, role] = [
        { type: 'list', items: use.members().map((member) => ({ value: member, node: segment })) },
        undefined,
      ];
      continue;
    }
    const found =
      use.given(segment.text)?.value ?? use.defaultPart(segment.text) ?? defaultValue(property.type, property.default);
    if (!found)
      throw new Problem('missing_property', segment, `${segment.text} is not given, so it has no value to use`);
    role = property.type.form === 'part' ? property.type.role : undefined;
    const held = role && usePart(evaluation, { value: found, node: segment }, role);
    value = held
      ? { type: 'part', template: held.template, inherited: use.passedTo(segment.text) }
      : indexed(evaluation, found, segment, scope);
  }
  return value;
}
