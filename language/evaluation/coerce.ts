import type { AstNode } from 'langium';
import { kindsOf } from '../../simulator/catalogue.js';
import { exceeds, nearlyEqual } from '../../simulator/description/compare.js';
import { describeRange, describeType } from '../../simulator/description/describe.js';
import type { Value as DesignValue } from '../../simulator/description/design.js';
import { formatList } from '../../simulator/description/format.js';
import type { Role } from '../../simulator/description/kind.js';
import type { PropertyType, QuantityType } from '../../simulator/description/property.js';
import { DIMENSIONS, dimensionOf, type Amount, type Dimension } from '../../simulator/description/units.js';
import { isNumberLiteral } from '../generated/ast.js';
import { locate, textOf } from '../syntax/source-file.js';
import type { Evaluation } from './evaluation.js';
import { asQuantity } from './expression.js';
import { locateWord, Problem, replaceWith, unknownWord, type TextFix } from './problem.js';
import type { Choice } from './suggest.js';
import { flatten, isPlain, nounOf, showValue, type Located, type Quantity } from './values.js';

/** Gives the value of a property that holds or names a part. */
export type PartCoercion = (type: PropertyType & { form: 'part' | 'reference' }, located: Located) => DesignValue;

function mismatch(subject: string, type: PropertyType, { value, node }: Located): Problem {
  const example = type.form === 'quantity' ? `, such as ${DIMENSIONS[type.dimensions[0]].example}` : '';
  const found = value.type === 'quantity' ? `${showValue(value)} is ${nounOf(value)}` : `this is ${nounOf(value)}`;
  return new Problem('wrong_type', node, `${subject} is ${describeType(type)}${example}; ${found}`);
}

/** A file name was written where a part that reads the file belongs. */
function fileForPart(subject: string, role: Role, { node }: Located): Problem {
  const forms = kindsOf(role).flatMap(({ name, properties }) =>
    'file' in properties ? `${name} { file = ${textOf(node)} }` : [],
  );
  const message = `${subject} must say what the file holds: write ${formatList(forms, 'or')}`;
  return new Problem('wrong_type', node, message, { fixes: forms.map((form) => replaceWith(locate(node), form)) });
}

export function unitFixes(node: AstNode, dimensions: readonly Dimension[]): TextFix[] {
  const text = textOf(node);
  return dimensions.map((dimension) => {
    const unit = DIMENSIONS[dimension].example.replace(/^\d+ ?/, '');
    const withUnit = isNumberLiteral(node)
      ? `${text} ${unit}`
      : `${/^\w+$/.test(text) ? text : `(${text})`} * 1 ${unit}`;
    return replaceWith(locate(node), withUnit);
  });
}

/** The quantity in one of the dimensions that the type accepts. Its range is not checked. */
export function toAmount(subject: string, type: QuantityType, quantity: Quantity, node: AstNode): Amount {
  // A bare 0 is 0 in any unit.
  const dimension =
    dimensionOf(quantity.exponents, type.dimensions) ??
    (isPlain(quantity) && quantity.value === 0 ? type.dimensions[0] : undefined);
  if (dimension) return { value: quantity.value, dimension };
  if (!isPlain(quantity) || quantity.written) throw mismatch(subject, type, { value: quantity, node });
  const message = `${showValue(quantity)} needs a unit: ${subject} is ${describeType(type)}`;
  throw new Problem('missing_unit', node, message, { fixes: unitFixes(node, type.dimensions) });
}

function toQuantity(subject: string, type: QuantityType, quantity: Quantity, node: AstNode): number | Amount {
  const amount = toAmount(subject, type, quantity, node);
  if (type.whole) {
    if (!nearlyEqual(amount.value, Math.round(amount.value))) {
      throw new Problem('out_of_range', node, `${subject} is a whole number, not ${showValue(quantity)}`);
    }
    amount.value = Math.round(amount.value);
  }
  const { min = -Infinity, above = -Infinity, max = Infinity } = type;
  if (exceeds(min, amount.value) || amount.value <= above || exceeds(amount.value, max)) {
    const percent =
      amount.dimension === 'share' &&
      !quantity.written &&
      amount.value <= 100 &&
      amount.value > 1 &&
      isNumberLiteral(node);
    const fixes = percent ? [replaceWith(locate(node), `${textOf(node)}%`)] : [];
    throw new Problem('out_of_range', node, `${subject} must be ${describeRange(type)}, not ${showValue(quantity)}`, {
      fixes,
    });
  }
  amount.value = Math.min(max, Math.max(min, amount.value));
  return type.dimensions.length === 1 ? amount.value : amount;
}

function toOption(
  evaluation: Evaluation,
  subject: string,
  options: Readonly<Record<string, string>>,
  located: Located,
): string | undefined {
  if (located.value.type !== 'word') return undefined;
  const [word] = located.value.mention.path.segments;
  if (Object.hasOwn(options, word.text)) {
    evaluation.record.explain(word, { is: 'word', doc: options[word.text] });
    return word.text;
  }
  const choices = Object.entries(options).map(([label, doc]): Choice => ({ label, category: 'option', doc }));
  throw unknownWord('unknown_kind', locateWord(word), `\`${word.text}\` is not an option of ${subject}`, choices);
}

/** Turns a value into what the property `subject` holds in the design, or says why it cannot. */
export function coerce(
  evaluation: Evaluation,
  subject: string,
  type: PropertyType,
  located: Located,
  toPart: PartCoercion,
): DesignValue {
  const { value, node } = located;
  switch (type.form) {
    case 'quantity':
      if (value.type !== 'quantity' && value.type !== 'word') throw mismatch(subject, type, located);
      return toQuantity(subject, type, asQuantity(evaluation, located), node);
    case 'flag':
    case 'text':
      if (value.type === type.form) return value.value;
      if (type.form === 'flag') toOption(evaluation, subject, { true: 'Yes.', false: 'No.' }, located);
      throw mismatch(subject, type, located);
    case 'file': {
      if (value.type !== 'text') throw mismatch(subject, type, located);
      const { program } = evaluation;
      return program.dataFiles.load(program.writerOf(value.literal).path, value.value, type.reader, node);
    }
    case 'choice': {
      const option = toOption(evaluation, subject, type.options, located);
      if (option === undefined) throw mismatch(subject, type, located);
      return option;
    }
    case 'list': {
      if (type.orPart && (value.type === 'part' || value.type === 'word'))
        return toPart({ form: 'part', role: type.orPart }, located);
      if (type.orPart && value.type === 'text') throw fileForPart(subject, type.orPart, located);
      const items = type.item.form !== 'list' ? flatten(located) : value.type === 'list' ? value.items : [located];
      if (items.length === 0) throw new Problem('out_of_range', node, `${subject} cannot be empty`);
      // A range has been counted as it was made.
      if (items.length > 1 && node.$type !== 'Range') evaluation.record.spend(items.length, node);
      return items.map((item) => coerce(evaluation, subject, type.item, item, toPart));
    }
    default:
      return toPart(type, located);
  }
}
