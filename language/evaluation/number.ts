import type { PropertyType } from '../../simulator/description/property.js';
import { DIMENSIONS, dimensionOf, UNITS, type Dimension } from '../../simulator/description/units.js';
import type { NumberLiteral } from '../generated/ast.js';
import { locate, type Location } from '../syntax/source-file.js';
import { Problem, replaceWith, unknownWord } from './problem.js';
import type { Choice } from './suggest.js';
import type { Quantity } from './values.js';

const LITERAL = /^([\d_.]+)(?:[eE]([+-]?\d+))?\s*(.*)$/s;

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

/** Units that could mean bits or bytes, or powers of 1000 or 1024. A guess could be off by a factor of 8. */
function ambiguity(unit: string, at: Location): Problem | undefined {
  const problem = (reason: string, ...units: string[]): Problem =>
    new Problem('unknown_unit', at, `\`${unit}\` is ambiguous: ${reason}`, {
      fixes: units.map((each) => replaceWith(at, each)),
    });
  const rate = /^([kKMGT]?)B(?:ps|\/s)$/.exec(unit);
  if (rate) {
    const bits = `${rate[1].replace('K', 'k')}bps`;
    return problem(`B is a byte, and rates are in bits. Write ${bits}, times 8 if bytes were meant`, bits);
  }
  const size = /^([kKMG]?)b$/.exec(unit)?.[1].replace('K', 'k');
  if (size !== undefined) return problem(`write ${size}bit for bits or ${size}B for bytes`, `${size}bit`, `${size}B`);
  return unit === 'KB' ? problem('write kB for 1000 bytes or KiB for 1024', 'kB', 'KiB') : undefined;
}

const MOST_KNOWN = 10_000;
const known = new Map<string, Quantity>();

/** A loop meets the same number thousands of times, and so does the editor. */
export function readNumber(literal: NumberLiteral, expected?: PropertyType): Quantity {
  let quantity = known.get(literal.text);
  if (quantity) return quantity;
  if (known.size === MOST_KNOWN) known.clear();
  known.set(literal.text, (quantity = parseNumber(literal, expected)));
  return quantity;
}

function parseNumber(literal: NumberLiteral, expected?: PropertyType): Quantity {
  const [, digits, exponent = '0', written] = LITERAL.exec(literal.text)!;
  // The Greek letter mu stands for the micro sign.
  const unit = written === '' ? undefined : UNITS.get(written.replace('\u03bc', '\u00b5'));
  if (written !== '' && !unit) {
    const { file, span } = locate(literal);
    const at = { file, span: { start: span.end - written.length, end: span.end } };
    throw (
      ambiguity(written, at) ?? unknownWord('unknown_unit', at, `\`${written}\` is not a unit`, unitChoices(expected))
    );
  }
  const value = Number(`${digits.replaceAll('_', '')}e${Number(exponent) + (unit?.power ?? 0)}`) * (unit?.factor ?? 1);
  if (!Number.isFinite(value)) throw new Problem('bad_arithmetic', literal, 'this number is too large');
  return { type: 'quantity', value, exponents: DIMENSIONS[unit?.dimension ?? 'number'], written: unit?.dimension };
}
