import type { AstNode } from 'langium';
import { roundUp, wholePart } from '../../simulator/description/compare.js';
import { dimensionOf, sameExponents, type Exponents } from '../../simulator/description/units.js';
import type { Operation } from '../generated/ast.js';
import { checkLimit } from './limits.js';
import { Problem } from './problem.js';
import { isPlain, nounOf, plain, showValue, type Quantity } from './values.js';

function fail(at: AstNode, message: string): never {
  throw new Problem('bad_arithmetic', at, message);
}

function finite(at: AstNode, quantity: Quantity): Quantity {
  return Number.isFinite(quantity.value) ? quantity : fail(at, 'this has no finite value');
}

/** Checks that the quantities have one dimension, and returns one that has it. A bare 0 is 0 in any unit. */
function common(at: AstNode, action: string, quantities: Quantity[]): Quantity {
  const telling = quantities.filter((quantity) => quantity.value !== 0 || !isPlain(quantity));
  const model = telling.at(0) ?? quantities[0];
  const other = telling.find((quantity) => !sameExponents(quantity.exponents, model.exponents));
  if (other)
    fail(at, `cannot ${action} ${nounOf(model)} (${showValue(model)}) and ${nounOf(other)} (${showValue(other)})`);
  return model;
}

/** A count is a plain factor beside a size, a time or a frequency: 100 cells * 64 B is a size. */
function productExponents(at: AstNode, left: Quantity, right: Quantity, sign: 1 | -1): Exponents {
  const [first, second] = [left.exponents, right.exponents];
  const physical = { time: first.time + sign * second.time + 0, size: first.size + sign * second.size + 0 };
  if (!first.count && !second.count) return physical;
  if (isPlain(right)) return first;
  if (isPlain(left) && sign === 1) return second;
  const other = first.count ? second : first;
  const cancels = sign === -1 && first.count === second.count;
  if (cancels || (!other.count && !isPlain(left) && dimensionOf(other) !== 'rate')) return physical;
  return fail(at, `cannot ${sign === 1 ? 'multiply' : 'divide'} ${nounOf(left)} by ${nounOf(right)}`);
}

function product(at: AstNode, left: Quantity, right: Quantity, sign: 1 | -1): Quantity {
  if (sign === -1 && right.value === 0) fail(at, 'this divides by zero');
  const exponents = productExponents(at, left, right, sign);
  const keeper = [left, ...(sign === 1 ? [right] : [])].find(
    (each) => each.written && sameExponents(each.exponents, exponents),
  );
  const value = sign === 1 ? left.value * right.value : left.value / right.value;
  return { type: 'quantity', value, exponents, written: keeper?.written };
}

function power(at: AstNode, base: Quantity, exponent: Quantity): Quantity {
  if (!isPlain(exponent)) fail(at, `an exponent is a plain number, not ${nounOf(exponent)}`);
  const exponents = { time: base.exponents.time * exponent.value + 0, size: base.exponents.size * exponent.value + 0 };
  if (base.exponents.count || !Number.isInteger(exponents.time) || !Number.isInteger(exponents.size)) {
    fail(at, `${nounOf(base)} to the power of ${showValue(exponent)} has no unit`);
  }
  return { type: 'quantity', value: base.value ** exponent.value, exponents };
}

export function operate(at: Operation, left: Quantity, right: Quantity): Quantity {
  const operations = {
    '+': (): Quantity => ({ ...common(at, 'add', [left, right]), value: left.value + right.value }),
    '-': (): Quantity => ({ ...common(at, 'subtract', [left, right]), value: left.value - right.value }),
    '*': (): Quantity => product(at, left, right, 1),
    '/': (): Quantity => product(at, left, right, -1),
    '^': (): Quantity => power(at, left, right),
  };
  return finite(at, operations[at.operator]());
}

interface BuiltIn {
  doc: string;
  /** Undefined for any number of arguments, which may be lists. */
  arguments?: number;
  apply(at: AstNode, values: Quantity[]): Quantity;
}

function extreme(doc: string, pick: (left: number, right: number) => number): BuiltIn {
  return {
    doc,
    apply: (at, values) => ({
      ...common(at, 'compare', values),
      value: values.reduce((best, each) => pick(best, each.value), values[0].value),
    }),
  };
}

function rounding(doc: string, round: (value: number) => number): BuiltIn {
  return {
    doc,
    arguments: 1,
    apply(at, [quantity]) {
      if (!isPlain(quantity) && !quantity.exponents.count)
        fail(at, `cannot round ${nounOf(quantity)}: divide it by a unit first`);
      return { type: 'quantity', exponents: quantity.exponents, value: round(quantity.value) };
    },
  };
}

export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ['min', extreme('The least of its arguments.', Math.min)],
  ['max', extreme('The greatest of its arguments.', Math.max)],
  ['floor', rounding('Rounds down to a whole number.', wholePart)],
  ['ceil', rounding('Rounds up to a whole number.', roundUp)],
  ['sqrt', { doc: 'The square root.', arguments: 1, apply: (at, [value]) => power(at, value, plain(0.5)) }],
  [
    'log2',
    {
      doc: 'The logarithm to base 2.',
      arguments: 1,
      apply: (at, [value]) =>
        isPlain(value) ? plain(Math.log2(value.value)) : fail(at, `log2 takes a plain number, not ${nounOf(value)}`),
    },
  ],
  [
    'mod',
    {
      doc: 'The remainder, with the sign of the divisor: mod(-1, 8) is 7.',
      arguments: 2,
      apply: (at, [left, right]) => ({
        ...common(at, 'take the remainder of', [left, right]),
        value: ((left.value % right.value) + right.value) % right.value,
      }),
    },
  ],
]);

export function callFunction(at: AstNode, name: string, values: Quantity[]): Quantity {
  const builtIn = FUNCTIONS.get(name)!;
  const wanted = builtIn.arguments ?? Math.max(1, values.length);
  if (values.length !== wanted)
    fail(at, `${name} takes ${wanted} argument${wanted === 1 ? '' : 's'}, not ${values.length}`);
  return finite(at, builtIn.apply(at, values));
}

/** Both ends included. Empty if the last is before the first. */
export function rangeOf(at: AstNode, first: Quantity, last: Quantity, step?: Quantity): Quantity[] {
  const model = common(at, 'make a range of', step ? [first, last, step] : [first, last]);
  const countable = (isPlain(model) && model.written !== 'share') || model.exponents.count;
  if (!step && !(countable && Number.isInteger(first.value) && Number.isInteger(last.value))) {
    fail(at, 'this range needs a step, as in 0.1..0.9 step 0.1');
  }
  const stride = step?.value ?? 1;
  if (stride === 0) fail(at, 'a step of 0 never ends');
  const count = Math.max(0, wholePart((last.value - first.value) / stride) + 1);
  checkLimit('items in a list', count, at);
  // Rounding to 15 digits makes 0.1 + 2 * 0.1 the 0.3 that was meant.
  const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(15)));
  const { type, exponents, written } = model;
  const values = new Array<Quantity>(count);
  for (let index = 0; index < count; index++)
    values[index] = { type, value: tidy(first.value + index * stride), exponents, written };
  return values;
}
