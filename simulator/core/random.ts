const TWO_TO_MINUS_32 = 2 ** -32;

function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** The generator xoshiro128** (Blackman and Vigna, "Scrambled Linear Pseudorandom Number Generators"). */
export class Random {
  private readonly state = new Int32Array(4);

  /** Streams of different seeds or names are independent. */
  constructor(seed: number, name = '') {
    const key = `${seed}/${name}`;
    for (let word = 0; word < 4; word++) {
      let hash = Math.imul(word + 1, 0x9e3779b9);
      for (let index = 0; index < key.length; index++) hash = avalanche(hash ^ key.charCodeAt(index)) + word + 1;
      this.state[word] = hash;
    }
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const state = this.state;
    const first = state[0];
    const second = state[1];
    const third = state[2] ^ first;
    const fourth = state[3] ^ second;
    state[0] = first ^ fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    const scrambled = Math.imul(second, 5);
    return Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) * TWO_TO_MINUS_32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return (this.uniform() * count) | 0;
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** The number of failures before the first success. */
  geometric(success: number): number {
    const draw = this.uniform();
    return draw < success ? 0 : Math.floor(Math.log(1 - draw) / Math.log1p(-success));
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
}
