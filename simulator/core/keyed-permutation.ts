import type { Random } from './random.js';

const ROUNDS = 4;
export const MOST_PERMUTED = 2 ** 30;

function scramble(half: number, key: number): number {
  let word = Math.imul(half ^ key, 0x9e3779b1);
  word = Math.imul(word ^ (word >>> 15), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word >>> 16;
}

/**
 * A pseudorandom permutation of 0 to `size` - 1 that needs no table: a Feistel network over the next power of two,
 * applied again until the result is in range. It scatters addresses well, and is no cipher.
 */
export class KeyedPermutation {
  private readonly keys = new Int32Array(ROUNDS);
  private readonly lowBits: number;
  private readonly lowMask: number;
  private readonly highMask: number;

  /** `size` is at most `MOST_PERMUTED`. */
  constructor(
    private readonly size: number,
    private readonly random: Random,
  ) {
    const bits = 32 - Math.clz32(size - 1);
    this.lowBits = bits >> 1;
    this.lowMask = (1 << this.lowBits) - 1;
    this.highMask = (1 << (bits - this.lowBits)) - 1;
    this.rekey();
  }

  rekey(): void {
    this.random.fill(this.keys);
  }

  /** `index` must be below `size`. */
  of(index: number): number {
    const { keys, lowBits, lowMask, highMask } = this;
    do {
      let low = index & lowMask;
      let high = index >>> lowBits;
      for (let round = 0; round < ROUNDS; round += 2) {
        high ^= scramble(low, keys[round]) & highMask;
        low ^= scramble(high, keys[round + 1]) & lowMask;
      }
      index = (high << lowBits) | low;
    } while (index >= this.size);
    return index;
  }
}
