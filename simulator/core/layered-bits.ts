import { NONE } from './arrays.js';
import { lowestBit } from './port-sets.js';

/** A large set of numbers. Each bit of a layer says that a word of the layer below is not empty, so a search reads few words. */
export class LayeredBits {
  private readonly layers: Int32Array[] = [];

  constructor(size: number) {
    // The spare word lets a search step past the last one.
    do this.layers.push(new Int32Array((size = Math.ceil(size / 32)) + 1));
    while (size > 1);
  }

  add(item: number): void {
    for (let depth = 0; depth < this.layers.length; depth++, item >>= 5) {
      const before = this.layers[depth][item >> 5];
      this.layers[depth][item >> 5] = before | (1 << (item & 31));
      if (before !== 0) return;
    }
  }

  remove(item: number): void {
    for (let depth = 0; depth < this.layers.length; depth++, item >>= 5) {
      if ((this.layers[depth][item >> 5] &= ~(1 << (item & 31))) !== 0) return;
    }
  }

  /** The least member from `start` up to, but without, `end`. Otherwise `NONE`. */
  firstIn(start: number, end: number): number {
    const { layers } = this;
    for (let depth = 0, from = start; depth < layers.length; depth++, from = (from >> 5) + 1) {
      const found = layers[depth][from >> 5] & (-1 << (from & 31));
      if (found === 0) continue;
      let item = (from & ~31) + lowestBit(found);
      while (depth-- > 0) item = (item << 5) + lowestBit(layers[depth][item]);
      return item < end ? item : NONE;
    }
    return NONE;
  }
}
