const WORDS = 312;
const MIDDLE = 156;
const LOW_BITS = (1n << 31n) - 1n;

/** The 64-bit Mersenne Twister, `std::mt19937_64`. It is slow, and only for repeating another program's draws. */
export class MersenneTwister {
  private readonly state = new BigUint64Array(WORDS);
  private index = 0;

  constructor(seed: number) {
    const { state } = this;
    state[0] = BigInt(seed);
    for (let at = 1; at < WORDS; at++) {
      state[at] = 6364136223846793005n * (state[at - 1] ^ (state[at - 1] >> 62n)) + BigInt(at);
    }
  }

  next(): bigint {
    const { state, index } = this;
    this.index = (index + 1) % WORDS;
    const joined = (state[index] & ~LOW_BITS) | (state[this.index] & LOW_BITS);
    state[index] = state[(index + MIDDLE) % WORDS] ^ (joined >> 1n) ^ ((joined & 1n) * 0xb5026f5aa96619e9n);
    let word = state[index];
    word ^= (word >> 29n) & 0x5555555555555555n;
    word ^= (word << 17n) & 0x71d67fffeda60000n;
    word ^= (word << 37n) & 0xfff7eee000000000n;
    return word ^ (word >> 43n);
  }
}
