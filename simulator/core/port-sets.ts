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
    for (let word = 0; word < this.words; word++) this.bits[row * this.words + word] = 0;
  }

  /** Round robin: the first port at or after `start`, wrapping round, or `NONE`. */
  firstFrom(row: number, among: PortMask, start: number): number {
    const { bits, words } = this;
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
    let skip = count === 1 ? 0 : random.below(count);
    for (let word = 0; ; word++) {
      for (let found = bits[base + word] & among[word]; found !== 0; found &= found - 1) {
        if (skip-- === 0) return (word << 5) + lowestBit(found);
      }
    }
  }
}
