import { NONE } from './arrays.js';
import type { Random } from './random.js';

/** The index of the lowest set bit. `word` is not 0. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The first set bit at or after `start`, wrapping round. `word` is not 0. */
export function firstInWord(word: number, start: number): number {
  return (lowestBit((word >>> start) | (word << (32 - start))) + start) & 31;
}

/** The set bit that has `rank` others below it. */
function bitOfRank(word: number, rank: number): number {
  let below = word - ((word >>> 1) & 0x55555555);
  below = (below & 0x33333333) + ((below >>> 2) & 0x33333333);
  // Byte n now counts the bits of bytes 0 to n.
  below = Math.imul((below + (below >>> 4)) & 0x0f0f0f0f, 0x01010101);
  const bytes = Math.imul((((Math.imul(rank, 0x01010101) | 0x80808080) - below) >>> 7) & 0x01010101, 0x01010101) >>> 24;
  const shift = bytes << 3;
  return shift + BIT_OF_RANK[(((word >>> shift) & 255) << 3) + rank - (((below << 8) >>> shift) & 255)];
}

/** By byte x 8 + rank. */
const BIT_OF_RANK = new Uint8Array(256 * 8);
for (let byte = 1; byte < 256; byte++) {
  for (let left = byte, rank = 0; left !== 0; left &= left - 1) BIT_OF_RANK[(byte << 3) + rank++] = lowestBit(left);
}

/** One set of ports: bit `port % 32` of word `port / 32`. */
export type PortMask = Int32Array;

export function allPorts(ports: number): PortMask {
  return Int32Array.from({ length: Math.ceil(ports / 32) }, (_, word) =>
    ports - word * 32 >= 32 ? -1 : ~(-1 << (ports % 32)),
  );
}

export function addPort(mask: PortMask, port: number): void {
  mask[port >> 5] |= 1 << (port & 31);
}

export function removePort(mask: PortMask, port: number): void {
  mask[port >> 5] &= ~(1 << (port & 31));
}

export function hasPort(mask: PortMask, port: number): boolean {
  return (mask[port >> 5] & (1 << (port & 31))) !== 0;
}

/** Rows of port sets, such as the inputs that request each output. Searches look only at ports in `among`. */
export class PortSets {
  readonly words: number;
  readonly bits: Int32Array;

  constructor(rows: number, ports: number) {
    this.words = Math.ceil(ports / 32);
    this.bits = new Int32Array(rows * this.words);
  }

  add(row: number, port: number): void {
    this.bits[row * this.words + (port >> 5)] |= 1 << (port & 31);
  }

  remove(row: number, port: number): void {
    this.bits[row * this.words + (port >> 5)] &= ~(1 << (port & 31));
  }

  clear(row: number): void {
    const { bits, words } = this;
    bits[row * words] = 0;
    for (let word = 1; word < words; word++) bits[row * words + word] = 0;
  }

  /** Round robin: the first port at or after `start`, wrapping round, or `NONE`. */
  firstFrom(row: number, among: PortMask, start: number): number {
    const { bits, words } = this;
    if (words === 1) return (bits[row] & among[0]) === 0 ? NONE : firstInWord(bits[row] & among[0], start);
    const base = row * words;
    let word = start >> 5;
    let found = bits[base + word] & among[word] & (-1 << (start & 31));
    for (let left = words; found === 0; left--) {
      if (left === 0) return NONE;
      if (++word === words) word = 0;
      found = bits[base + word] & among[word];
    }
    return (word << 5) + lowestBit(found);
  }

  /** A uniformly drawn port, or `NONE`. */
  pick(row: number, among: PortMask, random: Random): number {
    const { bits, words } = this;
    const base = row * words;
    let count = 0;
    for (let word = 0; word < words; word++) count += countBits(bits[base + word] & among[word]);
    if (count === 0) return NONE;
    let rank = random.below(count);
    let word = 0;
    for (; word < words - 1; word++) {
      const here = countBits(bits[base + word] & among[word]);
      if (rank < here) break;
      rank -= here;
    }
    return (word << 5) + bitOfRank(bits[base + word] & among[word], rank);
  }

  /** Takes out of `rows` those that have no port in `among`. */
  keepMeeting(rows: PortMask, among: PortMask): void {
    const { bits, words } = this;
    for (let high = 0; high < rows.length; high++) {
      let kept = 0;
      for (let left = rows[high]; left !== 0; left &= left - 1) {
        const base = ((high << 5) + lowestBit(left)) * words;
        let found = bits[base] & among[0];
        for (let word = 1; word < words; word++) found |= bits[base + word] & among[word];
        kept |= left & -left & ((found | -found) >> 31);
      }
      rows[high] = kept;
    }
  }
}
