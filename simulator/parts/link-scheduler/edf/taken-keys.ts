import { NONE } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';

/** The keys of the packets that a port holds. It finds a free one at once, however long the run of taken ones is. */
export class TakenKeys {
  /** A bit for each key, and above that a bit for each word that is full. The last word of a layer never is. */
  private readonly layers: Int32Array[] = [];

  constructor(keys: number) {
    for (let bits = keys; bits > 0; bits >>= 5) this.layers.push(new Int32Array((bits >> 5) + 1));
  }

  take(key: number): void {
    for (let layer = 0; (this.layers[layer][key >> 5] |= 1 << key) === -1; layer++) key >>= 5;
  }

  release(key: number): void {
    for (let layer = 0, wasFull = true; wasFull; layer++, key >>= 5) {
      wasFull = this.layers[layer][key >> 5] === -1;
      this.layers[layer][key >> 5] &= ~(1 << key);
    }
  }

  /** The key itself if it is free, or else the nearest free one above or below. It may lie just outside the keys. */
  nearestFree(key: number, up: boolean, layer = 0): number {
    if (key < 0) return NONE;
    const words = this.layers[layer];
    let word = key >> 5;
    let free = ~words[word] & (up ? -1 << key : -1 >>> (31 - (key & 31)));
    if (free === 0) {
      word = this.nearestFree(up ? word + 1 : word - 1, up, layer + 1);
      if (word === NONE) return NONE;
      free = ~words[word];
    }
    return (word << 5) + (up ? lowestBit(free) : 31 - Math.clz32(free));
  }
}
