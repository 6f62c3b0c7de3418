import type { Range, Type } from './property.js';
import type { Amount, Count } from './units.js';

/** A whole number whose unit goes without saying, so that `queue = 48` and `queue = 48 requests` both stand. */
export function countOf(unit: Count, range: Range): Type<Amount> {
  return { form: 'quantity', dimensions: ['number', unit], whole: true, ...range };
}

export function plain(value: number): Amount {
  return { value, dimension: 'number' };
}

/** The bits that tell that many things apart. */
export function bitsToTell(count: number): number {
  return Math.ceil(Math.log2(count));
}
