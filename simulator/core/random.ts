import { LAYER_FLOORS, LAYER_WIDTHS, LAYERS, TAIL_START } from './ziggurat.js';

const BLOCK = 64;

function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** The generator xoshiro128** (Blackman and Vigna, "Scrambled Linear Pseudorandom Number Generators"). */
export class Random {
  private readonly state: Int32Array;
  /** Numbers are made a block at a time, which keeps the state in registers and `bits` small enough to inline. */
  private readonly block = new Int32Array(BLOCK);
  private left = 0;

  /** Streams of different seeds or names are independent. */
  constructor(seed: number, name = '') {
    const key = `${seed}/${name}`;
    this.state = Int32Array.from([1, 2, 3, 4], (word) => {
      let hash = Math.imul(word, 0x9e3779b9);
      for (let index = 0; index < key.length; index++) hash = (avalanche(hash ^ key.charCodeAt(index)) + word) | 0;
      return hash;
    });
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    if (this.left === 0) this.left = this.fill(this.block).length;
    return this.block[--this.left];
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) * 2 ** -32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return ((this.bits() >>> 1) * (count * 2 ** -31)) | 0;
  }

  /** With mean 1. */
  exponential(): number {
    const bits = this.bits();
    const layer = bits & (LAYERS - 1);
    const value = ((bits >>> 8) + 0.5) * 2 ** -24 * LAYER_WIDTHS[layer];
    return value < LAYER_WIDTHS[layer + 1] ? value : this.exponentialAtEdge(layer, value);
  }

  /** One draw in fifty falls where its layer sticks out over the curve. */
  private exponentialAtEdge(layer: number, value: number): number {
    if (layer === 0) return TAIL_START + this.exponential();
    const height = LAYER_FLOORS[layer] + this.uniform() * (LAYER_FLOORS[layer + 1] - LAYER_FLOORS[layer]);
    return height < Math.exp(-value) ? value : this.exponential();
  }

  /** Reorders the first `count` items. */
  shuffle(items: Int32Array, count = items.length): void {
    for (let last = count - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const item = items[last];
      items[last] = items[other];
      items[other] = item;
    }
  }

  /** Fills the array with 32 random bits each, and returns it. */
  fill(block: Int32Array): Int32Array {
    const { state } = this;
    let first = state[0];
    let second = state[1];
    let third = state[2];
    let fourth = state[3];
    for (let index = block.length - 1; index >= 0; index--) {
      const scrambled = Math.imul(second, 5);
      const shifted = second << 9;
      block[index] = Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
      third ^= first;
      fourth ^= second;
      second ^= third;
      first ^= fourth;
      third ^= shifted;
      fourth = (fourth << 11) | (fourth >>> 21);
    }
    state[0] = first;
    state[1] = second;
    state[2] = third;
    state[3] = fourth;
    return block;
  }
}
