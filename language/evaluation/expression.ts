import type { AstNode } from 'langium';
import { KINDS } from '../../simulator/catalogue.js';
import { fitsRole } from '../../simulator/description/kind.js';
import type { PropertyType } from '../../simulator/description/property.js';
import { isRange, type Call, type Expression, type Mention, type Segment } from '../generated/ast.js';
import { callFunction, FUNCTIONS, operate, rangeOf } from './arithmetic.js';
import type { Evaluation } from './evaluation.js';
import { declaredKind } from './kinds.js';
import { functionChoices, nameChoices, unknownName } from './names.js';
import { readNumber } from './number.js';
import { readPath } from './part-use.js';
import { locateWord, Problem, unknownWord } from './problem.js';
import { covers, type Binding, type NamedNode, type Scope, type Template } from './scope.js';
import { flatten, isPlain, nounOf, showValue, type Located, type Quantity, type Value } from './values.js';

/**
 * `expected` is only a hint: it picks among parts of one name and narrows the units that are suggested.
 * Whether the value fits its place is for `coerce` to say.
 */
export function evaluate(evaluation: Evaluation, node: Expression, scope: Scope, expected?: PropertyType): Value {
  const operand = (inner: Expression): Quantity =>
    asQuantity(evaluation, { value: evaluate(evaluation, inner, scope, expected), node: inner });
  switch (node.$type) {
    case 'NumberLiteral':
      return readNumber(node, expected);
    case 'TextLiteral':
      return { type: 'text', value: node.text.slice(1, -1), literal: node };
    case 'FlagLiteral':
      return { type: 'flag', value: node.text === 'true' };
    case 'Parenthesized':
      return evaluate(evaluation, node.inner, scope, expected);
    case 'Negation': {
      const quantity = operand(node.operand);
      return { ...quantity, value: 0 - quantity.value };
    }
    case 'Operation':
      return operate(node, operand(node.left), operand(node.right));
    case 'Range': {
      const values = rangeOf(node, operand(node.first), operand(node.last), node.step && operand(node.step));
      evaluation.record.spend(values.length, node);
      return { type: 'list', items: values.map((value) => ({ value, node })) };
    }
    case 'List': {
      const items = node.items.flatMap((item): Located[] => {
        const value = evaluate(evaluation, item, scope, expected);
        return isRange(item) && value.type === 'list' ? value.items : [{ value, node: item }];
      });
      return { type: 'list', items };
    }
    case 'Call':
      return call(evaluation, node, scope);
    case 'PartLiteral':
      return { type: 'part', template: { node, body: node.body, scope } };
    case 'Mention':
      return mention(evaluation, node, scope, expected);
  }
}

export function asQuantity(evaluation: Evaluation, { value, node }: Located): Quantity {
  if (value.type === 'quantity') return value;
  if (value.type !== 'word') throw new Problem('wrong_type', node, `a number is needed here, not ${nounOf(value)}`);
  const constants = nameChoices(value.scope, (binding) => binding.type === 'constant');
  throw unknownName(evaluation, value.mention.path.segments[0], [...constants, ...functionChoices()]);
}

function call(evaluation: Evaluation, node: Call, scope: Scope): Quantity {
  const { callee } = node;
  const builtIn = FUNCTIONS.get(callee.text);
  if (!builtIn)
    throw unknownWord('unknown_name', locateWord(callee), `there is no function \`${callee.text}\``, functionChoices());
  evaluation.record.explain(callee, { is: 'word', doc: builtIn.doc });
  const values = node.arguments.map((argument) => ({ value: evaluate(evaluation, argument, scope), node: argument }));
  const quantities = (builtIn.arguments ? values : values.flatMap((each) => flatten(each))).map((each) =>
    asQuantity(evaluation, each),
  );
  return callFunction(node, callee.text, quantities);
}

export function indexValue(evaluation: Evaluation, node: Expression, scope: Scope): number {
  const index = asQuantity(evaluation, { value: evaluate(evaluation, node, scope), node });
  if (isPlain(index) && Number.isInteger(index.value) && index.value >= 0) return index.value;
  throw new Problem('wrong_type', node, `an index is a whole number from 0, not ${showValue(index)}`);
}

/** The segment with its indexes worked out: `Tier[3]`. */
export function segmentName(evaluation: Evaluation, segment: Segment, scope: Scope): string {
  return segment.indexes.reduce((name, index) => `${name}[${indexValue(evaluation, index, scope)}]`, segment.text);
}

/** Among the things of one name, the innermost that fits: a group and its SLA may both be called Gold. */
function bindingFor(scope: Scope, name: string, expected: PropertyType | undefined): Binding | undefined {
  const type = expected?.form === 'list' ? expected.item : expected;
  const fits = (binding: Binding): boolean => {
    if (binding.type === 'constant' || !type) return true;
    const [first] = binding.members.values();
    return 'role' in type && fitsRole(declaredKind(first.node as NamedNode)?.role, type.role);
  };
  const nearest = scope.nearest(name);
  return nearest && fits(nearest) ? nearest : (scope.lookup(name).find(fits) ?? scope.lookup(name).at(0));
}

function mention(evaluation: Evaluation, node: Mention, scope: Scope, expected?: PropertyType): Value {
  const [head, ...rest] = node.path.segments;
  const bare = rest.length === 0 && head.indexes.length === 0;
  const binding = bindingFor(scope, head.text, rest.length === 0 ? expected : undefined);
  if (node.body) {
    if (bare && (!binding || KINDS.some((kind) => kind.name === head.text))) {
      return { type: 'part', template: { node, body: node.body, scope } };
    }
    throw new Problem(
      'wrong_type',
      node.path,
      'only a kind takes a body; to vary a named part, use `set` in an experiment',
    );
  }
  if (!binding && bare) return { type: 'word', mention: node, scope };
  if (!binding) throw unknownName(evaluation, head, nameChoices(scope));
  const value = valueOfBinding(evaluation, binding, head, scope);
  return rest.length === 0 ? value : readPath(evaluation, value, node.path, scope);
}

function valueOfBinding(evaluation: Evaluation, binding: Binding, segment: Segment, scope: Scope): Value {
  if (binding.type === 'constant') {
    const value = evaluation.valueOf(binding);
    evaluation.record.explain(segment, { is: 'constant', declaration: binding.node, value });
    return indexed(evaluation, value, segment, scope);
  }
  const name = segmentName(evaluation, segment, scope);
  const single = binding.members.get(name);
  const templates = single ? [single] : [...binding.members.values()].filter((each) => covers(name, each.name));
  if (templates.length === 0) throw noSuchMember(segment, name, [...binding.members.keys()]);
  if (!evaluation.record.meanings.has(segment)) {
    evaluation.record.explain(segment, {
      is: 'part',
      declarations: [...new Set(templates.map(({ node }) => node as NamedNode))],
    });
  }
  return partsAsValue(templates, single !== undefined, segment);
}

export function partsAsValue(templates: Template[], single: boolean, node: AstNode): Value {
  const items = templates.map((template): Located => ({ value: { type: 'part', template }, node }));
  return single ? items[0].value : { type: 'list', items };
}

export function noSuchMember(at: AstNode, name: string, names: string[]): Problem {
  const known = names.length > 1 ? `there are ${names[0]} to ${names.at(-1)}` : `there is only ${names[0]}`;
  return new Problem('unknown_name', at, `there is no ${name}; ${known}`);
}

/** Applies the segment's indexes to a list. */
export function indexed(evaluation: Evaluation, value: Value, segment: Segment, scope: Scope): Value {
  return segment.indexes.reduce((list, node) => {
    if (list.type !== 'list')
      throw new Problem('wrong_type', segment, `only a list has indexes, and this is ${nounOf(list)}`);
    const index = indexValue(evaluation, node, scope);
    if (index < list.items.length) return list.items[index].value;
    throw new Problem(
      'out_of_range',
      node,
      `there is no item ${index} in a list of ${list.items.length}; they count from 0`,
    );
  }, value);
}
