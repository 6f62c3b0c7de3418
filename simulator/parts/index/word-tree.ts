import { NONE } from '../../core/arrays.js';
import { lowestBit } from '../../core/port-sets.js';
import type { Operation } from './role.js';

export interface TreeShape {
  word: number;
  levels: number;
  /** Only the words that these first keys reach are kept. */
  keys: number;
}

/** Which way an operation searches. */
export function searchesUp(operation: Operation): boolean {
  return !(
    operation === 'find_max' ||
    operation === 'extract_max' ||
    operation === 'predecessor' ||
    operation === 'extract_predecessor'
  );
}

export function extractsNeighbour(operation: Operation): boolean {
  return operation === 'extract_successor' || operation === 'extract_predecessor';
}

/**
 * The words of a tree, from the root at level 0 to the leaves. A position is a bit of a level, counted across its
 * words. It is also the number of the word below that bit, and at the leaves it is the key.
 */
export class WordTree {
  readonly leaf: number;
  private readonly word: number;
  private readonly bits: Int32Array[];
  /** The keys below one bit of each level. */
  private readonly span: Float64Array;

  constructor({ word, levels, keys }: TreeShape) {
    this.word = word;
    this.leaf = levels - 1;
    this.span = Float64Array.from({ length: levels }, (_, level) => word ** (this.leaf - level));
    this.bits = Array.from(this.span, (span) => new Int32Array(Math.ceil((keys / span + word) / 32)));
  }

  positionOf(key: number, level: number): number {
    return (key / this.span[level]) | 0;
  }

  has(level: number, position: number): boolean {
    return (this.bits[level][position >> 5] & (1 << position)) !== 0;
  }

  set(level: number, position: number): void {
    this.bits[level][position >> 5] |= 1 << position;
  }

  clear(level: number, position: number): void {
    this.bits[level][position >> 5] &= ~(1 << position);
  }

  /** The first set bit of a word, or its last. `NONE` if the word is zero. */
  extreme(level: number, node: number, up: boolean): number {
    return this.scan(level, node * this.word, (node + 1) * this.word, up);
  }

  /** The set bit that is nearest to the path of `key`, on the side that the operation searches, in the same word. */
  beside(level: number, key: number, operation: Operation): number {
    const position = this.positionOf(key, level);
    const first = position - (position % this.word);
    if (!searchesUp(operation)) return this.scan(level, first, position, false);
    const inclusive = operation === 'at_or_after' && level === this.leaf;
    return this.scan(level, inclusive ? position : position + 1, first + this.word, true);
  }

  /** A word may be longer or shorter than the 32 bits that are scanned at once. `end` is exclusive. */
  private scan(level: number, begin: number, end: number, up: boolean): number {
    if (begin >= end) return NONE;
    const bits = this.bits[level];
    const low = begin >> 5;
    const high = (end - 1) >> 5;
    for (let chunk = up ? low : high; chunk >= low && chunk <= high; chunk += up ? 1 : -1) {
      let found = bits[chunk];
      if (chunk === low) found &= -1 << begin;
      if (chunk === high) found &= -1 >>> (31 - ((end - 1) & 31));
      if (found !== 0) return (chunk << 5) + (up ? lowestBit(found) : 31 - Math.clz32(found));
    }
    return NONE;
  }
}
