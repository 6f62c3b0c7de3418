import type { Part, Value } from '../../simulator/description/design.js';
import { describeType } from '../../simulator/description/describe.js';
import { fitsRole, type Role } from '../../simulator/description/kind.js';
import { isRequired, roleHeldBy } from '../../simulator/description/property.js';
import { switchRole } from '../../simulator/parts/switch/role.js';
import { isDeclaration, isExperiment, isMention } from '../generated/ast.js';
import { fileOf, lineOf, locate, type Location } from '../syntax/source-file.js';
import { coerce } from './coerce.js';
import { declaredKind } from './kinds.js';
import { nameChoices, unknownName } from './names.js';
import { usePart, type PartUse } from './part-use.js';
import { asPort } from './ports.js';
import { Problem } from './problem.js';
import type { NamedNode, Template } from './scope.js';
import { nounOf, type Located } from './values.js';

/** A part that cannot run is checked only this far, so that its fault is told at once. */
const MOST_MEMBERS_WHEN_FAULTY = 2000;

/** The few characters that stand for a part in a message: its name, its kind, or its opening brace. */
export function locateTemplate({ node }: Template): Location {
  if (isDeclaration(node) || isExperiment(node)) return locate(node.target!);
  if (isMention(node)) return locate(node.path);
  const { file, span } = locate(node);
  return { file, span: { start: span.start, end: span.start + 1 } };
}

/** Builds the `Part` of one use and of all inside it. Problems go to the record, and the part is then incomplete. */
export class PartBuilder {
  /** The paths of the members met so far, which may name each other. */
  private readonly siblings = new Map<Template, string>();

  /** `referable` has the paths of the parts that references may name: the subject's members, for an experiment. */
  constructor(private readonly referable: ReadonlyMap<string, Part> = new Map()) {}

  build(use: PartUse, path: string): Part {
    const { evaluation, template, kind, contents } = use;
    const { record } = evaluation;
    const part: Part = { role: kind.role.name, kind: kind.name, path, values: {}, sources: {}, members: [] };
    if (template.name !== undefined) part.name = template.title ?? template.name;
    if (part.name && fileOf(template.node) === evaluation.program.main) part.line = lineOf(template.node);
    record.spend(5, template.node);
    record.origins.set(part, { template, allowed: contents.allows.map((allow) => allow.rule.text) });
    this.explain(use, part);
    const { failures } = record;
    use.checkOverrides();
    for (const name in kind.properties) {
      const value = record.attempt(() => this.property(use, part, name));
      if (value !== undefined) part.values[name] = value;
    }
    // Its model has a rate for each port.
    if (kind.role === switchRole) record.spend(Number(part.values.ports ?? 0), template.node);
    const members = use.members();
    for (const { template: member } of members) this.siblings.set(member, `${path}.${member.name}`);
    const narrows = !isExperiment(template.node) && record.inFocus(template.node);
    for (const member of members) {
      if (record.failures > failures && part.members.length >= MOST_MEMBERS_WHEN_FAULTY) {
        evaluation.used.add(member.template);
        continue;
      }
      if (narrows && !record.inFocus(member.template.node)) continue;
      record.attempt(() => {
        const memberUse = usePart(evaluation, { value: member, node: member.template.node });
        evaluation.used.add(member.template);
        part.members.push(this.build(memberUse, `${path}.${member.template.name}`));
      });
    }
    return part;
  }

  private explain({ evaluation: { record }, template, kind, contents }: PartUse, part: Part): void {
    const { node } = template;
    if (template.defaultKind || record.explained.has(node)) return;
    record.explained.add(node);
    const word = isMention(node) ? node.path.segments[0] : isDeclaration(node) ? node.kind : undefined;
    if (word) record.explain(word, { is: 'kind', kind, part });
    for (const [name, { node: property }] of contents.properties)
      record.explain(property.key, { is: 'property', kind, name, part });
  }

  private property(use: PartUse, part: Part, name: string): Value | undefined {
    const { evaluation, kind } = use;
    const property = kind.properties[name];
    const given = use.given(name);
    const fallback = given ? undefined : use.defaultPart(name);
    const located = given ?? (fallback && { value: fallback, node: use.template.node });
    if (!located) {
      if (!isRequired(property)) return property.default;
      const message = `${part.name ?? `this ${kind.name}`} needs \`${name}\`: ${describeType(property.type)}`;
      throw new Problem('missing_property', locateTemplate(use.template), message);
    }
    if (given) part.sources[name] = evaluation.record.sourceId(given.source);
    let index = 0;
    return coerce(evaluation, name, property.type, located, (type, item) => {
      if (type.form === 'reference') {
        if (!type.side) return { refersTo: this.referTo(use, type.role, item) };
        const { template, port } = asPort(evaluation, name, type.side, item);
        return { refersTo: this.referTo(use, type.role, { ...item, value: { type: 'part', template } }), port };
      }
      const inner = usePart(evaluation, item, type.role, use.passedTo(name));
      evaluation.used.add(inner.template);
      return this.build(inner, `${part.path}.${name}${roleHeldBy(property.type) ? '' : `[${index++}]`}`);
    });
  }

  private referTo({ evaluation, kind }: PartUse, role: Role, { value, node }: Located): string {
    const hasRole = (template: Template): boolean =>
      !!template.name && fitsRole(declaredKind(template.node as NamedNode)?.role, role);
    if (value.type === 'word') {
      const choices = nameChoices(
        value.scope,
        (binding) => binding.type === 'family' && [...binding.members.values()].some(hasRole),
      );
      throw unknownName(evaluation, value.mention.path.segments[0], choices);
    }
    if (value.type !== 'part' || !hasRole(value.template)) {
      const found = value.type === 'part' ? `\`${value.template.name ?? 'this'}\` is not` : `${nounOf(value)} is not`;
      throw new Problem('wrong_type', node, `${found} ${role.noun}`);
    }
    const sibling = this.siblings.get(value.template);
    if (sibling) return sibling;
    const target = this.referable.get(value.template.name!);
    if (target && evaluation.record.origins.get(target)?.template.node === value.template.node) return target.path;
    const whole = kind.role.owner === role.owner ? `this ${role.owner}` : "the experiment's subject";
    throw new Problem('unknown_name', node, `${value.template.name} is not part of ${whole}`);
  }
}
