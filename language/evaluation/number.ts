import type { PropertyType } from '../../simulator/description/property.js';
import { ambiguityOf, inBaseUnits, unitNamed } from '../../simulator/description/unit-names.js';
import { DIMENSIONS, dimensionOf, UNITS, type Dimension } from '../../simulator/description/units.js';
import type { NumberLiteral } from '../generated/ast.js';
import { locate, type Location } from '../syntax/source-file.js';
import { Problem, replaceWith, unknownWord } from './problem.js';
import type { Choice } from './suggest.js';
import type { Quantity } from './values.js';

const LITERAL = /^([\d_.]+(?:[eE][+-]?\d+)?)\s*(.*)$/s;

function acceptedDimensions(type: PropertyType | undefined): readonly Dimension[] | undefined {
  return type?.form === 'list'
    ? acceptedDimensions(type.item)
    : type?.form === 'quantity'
      ? type.dimensions
      : undefined;
}

/** The units that fit, or all if nothing is known or only a plain number fits. */
function unitChoices(expected: PropertyType | undefined): Choice[] {
  const accepted = acceptedDimensions(expected);
  const all = [...UNITS].map(([label, unit]) => ({ label, dimension: DIMENSIONS[unit.dimension] }));
  const fitting = all.filter(({ dimension }) => accepted && dimensionOf(dimension, accepted));
  return (fitting.length > 0 ? fitting : all).map(({ label, dimension }) => ({
    label,
    category: 'unit',
    detail: dimension.noun,
  }));
}

function ambiguity(unit: string, at: Location): Problem | undefined {
  const found = ambiguityOf(unit);
  return (
    found && new Problem('unknown_unit', at, found.message, { fixes: found.meant.map((each) => replaceWith(at, each)) })
  );
}

/** In `[1,000]` the comma would part two items, and nobody writes the second as 000. */
function checkThousands(literal: NumberLiteral): void {
  if (!/^0\d\d(?!\d)/.test(literal.text) || !['List', 'Call'].includes(literal.$container.$type)) return;
  const { file, span } = locate(literal);
  const before = /\d+,$/.exec(file.text.slice(Math.max(0, span.start - 4), span.start))?.[0];
  if (!before) return;
  const comma = { file, span: { start: span.start - 1, end: span.start } };
  const message = `${before}${literal.text} is ambiguous: here a comma parts two values, and thousands are written 1_000`;
  throw new Problem('syntax_error', comma, message, { fixes: [replaceWith(comma, '_', 'make it one number')] });
}

const MOST_KNOWN = 10_000;
const known = new Map<string, Quantity>();

/** A loop meets the same number thousands of times, and so does the editor. */
export function readNumber(literal: NumberLiteral, expected?: PropertyType): Quantity {
  if (literal.text[0] === '0') checkThousands(literal);
  let quantity = known.get(literal.text);
  if (quantity) return quantity;
  if (known.size === MOST_KNOWN) known.clear();
  known.set(literal.text, (quantity = parseNumber(literal, expected)));
  return quantity;
}

function parseNumber(literal: NumberLiteral, expected?: PropertyType): Quantity {
  const [, digits, written] = LITERAL.exec(literal.text)!;
  const unit = unitNamed(written);
  if (written !== '' && !unit) {
    const { file, span } = locate(literal);
    const at = { file, span: { start: span.end - written.length, end: span.end } };
    throw (
      ambiguity(written, at) ?? unknownWord('unknown_unit', at, `\`${written}\` is not a unit`, unitChoices(expected))
    );
  }
  const value = inBaseUnits(digits.replaceAll('_', ''), unit);
  if (!Number.isFinite(value)) throw new Problem('bad_arithmetic', literal, 'this number is too large');
  return { type: 'quantity', value, exponents: DIMENSIONS[unit?.dimension ?? 'number'], written: unit?.dimension };
}
