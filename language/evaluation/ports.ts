import { PORT_SIDES, type PortSideName } from '../../simulator/description/property.js';
import type { Segment } from '../generated/ast.js';
import { locate, textOf } from '../syntax/source-file.js';
import type { Evaluation } from './evaluation.js';
import { indexValue } from './expression.js';
import { declaredKind, propertyChoices } from './kinds.js';
import { nameChoices, unknownName } from './names.js';
import type { PartUse } from './part-use.js';
import { locateWord, Problem, replaceWith, unknownWord } from './problem.js';
import type { NamedNode, Scope } from './scope.js';
import type { Choice } from './suggest.js';
import { nounOf, type Located, type PortValue } from './values.js';

const docOf = (side: PortSideName): string => `An ${side} port of the node's switch. Ports count from 0.`;

/** The port that a segment such as `egress[1]` names. Undefined if the part has no ports, or the segment is a property. */
export function readPort(
  { evaluation, kind, template }: PartUse,
  segment: Segment,
  scope: Scope,
): PortValue | undefined {
  if (!kind.role.hasPorts || Object.hasOwn(kind.properties, segment.text)) return undefined;
  const side = PORT_SIDES.find((each) => each === segment.text);
  if (!side) {
    const sides = PORT_SIDES.map((label): Choice => ({ label, category: 'port', doc: docOf(label) }));
    const complaint = `${kind.name} has no property \`${segment.text}\``;
    throw unknownWord('unknown_property', locateWord(segment), complaint, [...sides, ...propertyChoices(kind)]);
  }
  evaluation.record.explain(segment, { is: 'word', doc: docOf(side) });
  if (segment.indexes.length !== 1) {
    const fixes = [replaceWith(locate(segment), `${side}[0]`)];
    throw new Problem('wrong_type', segment, `name one port, as in \`${side}[0]\``, { fixes });
  }
  return { type: 'port', template, side, port: indexValue(evaluation, segment.indexes[0], scope) };
}

/** The value of the property `subject`, which takes a port of that side. */
export function asPort(
  evaluation: Evaluation,
  subject: string,
  side: PortSideName,
  { value, node }: Located,
): PortValue {
  if (value.type === 'port' && value.side === side) return value;
  if (value.type === 'word') {
    const owners = nameChoices(
      value.scope,
      (binding) =>
        binding.type === 'family' &&
        [...binding.members.values()].some((member) => declaredKind(member.node as NamedNode)?.role.hasPorts),
    );
    throw unknownName(evaluation, value.mention.path.segments[0], owners);
  }
  const written = textOf(node);
  const mended =
    value.type === 'port'
      ? written.replace(`.${value.side}[`, `.${side}[`)
      : value.type === 'part'
        ? `${written}.${side}[0]`
        : written;
  throw new Problem(
    'wrong_type',
    node,
    `${subject} is an ${side} port of a node, such as Name.${side}[0]; this is ${nounOf(value)}`,
    { fixes: mended === written ? [] : [replaceWith(locate(node), mended)] },
  );
}
