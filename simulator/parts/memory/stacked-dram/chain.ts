import type { CubeShape } from './properties.js';
import { NEGLIGIBLE, stationary, type Chain } from './stationary.js';

/** A Markov-modulated Poisson source for two partitions. Its phases form a line, and it moves only to a neighbour. */
export type Phases = readonly { arrivals: readonly [number, number]; back: number; forward: number }[];

/** The means of a queue in equilibrium. */
export interface Equilibrium {
  /** Requests in a second. */
  accepted: number;
  refused: number;
  inside: number;
  waiting: number;
  /** The busy banks that share their vault with another. */
  interleaved: number;
}

/** The M/M/S/K queue, in logarithms so that no size overflows. */
export function singleQueue({ vaults, capacity, bankRates }: CubeShape, rate: number): Equilibrium {
  const logWeight = new Float64Array(capacity + 1);
  for (let inside = 1; inside <= capacity; inside++) {
    logWeight[inside] = logWeight[inside - 1] + Math.log(rate / (Math.min(inside, vaults) * bankRates[0]));
  }
  const top = logWeight.reduce((highest, each) => Math.max(highest, each));
  const weight = logWeight.map((each) => Math.exp(each - top));
  const weighted = (value: (inside: number) => number): number =>
    weight.reduce((total, each, inside) => total + each * value(inside), 0);
  const total = weighted(() => 1);
  return {
    accepted: weighted((inside) => (inside < capacity ? rate : 0)) / total,
    refused: (rate * weight[capacity]) / total,
    inside: weighted((inside) => inside) / total,
    waiting: weighted((inside) => Math.max(0, inside - vaults)) / total,
    interleaved: 0,
  };
}

/** The states of the Poisson chain for two banks. With a capacity below 2 x vaults it is an upper bound. */
export function countStates(vaults: number, capacity: number): number {
  const paired = Math.min(vaults, capacity);
  return ((capacity + 1) * (capacity + 2)) / 2 + (paired ** 3 - paired) / 6;
}

/** The requests for each bank, the vaults with both banks busy, and the source's phase. */
type State = [first: number, second: number, pairs: number, phase: number];

function* movesFrom(state: State, shape: CubeShape, phases: Phases): Iterable<[State, number]> {
  const { vaults, capacity } = shape;
  const [alone, paired = 0] = shape.bankRates;
  const [first, second, pairs, phase] = state;
  const hasIdleVault = Math.min(first, vaults) + Math.min(second, vaults) - pairs < vaults;
  for (const bank of [0, 1]) {
    const own = state[bank];
    const after = (change: number, morePairs: number): State =>
      bank === 0
        ? [first + change, second, pairs + morePairs, phase]
        : [first, second + change, pairs + morePairs, phase];
    if (first + second < capacity)
      yield [after(1, own >= vaults || hasIdleVault ? 0 : 1), phases[phase].arrivals[bank]];
    if (own > vaults) {
      yield [after(-1, 0), (vaults - pairs) * alone + pairs * paired];
    } else {
      yield [after(-1, 0), (own - pairs) * alone];
      yield [after(-1, -1), pairs * paired];
    }
  }
  yield [[first, second, pairs, phase - 1], phases[phase].back];
  yield [[first, second, pairs, phase + 1], phases[phase].forward];
}

/** The states that can be reached from the empty memory, and the moves between them. */
export function buildChain(shape: CubeShape, phases: Phases): { chain: Chain; states: State[] } {
  const keyOf = ([first, second, pairs, phase]: State): number =>
    ((first * (shape.capacity + 1) + second) * (shape.vaults + 1) + pairs) * phases.length + phase;
  const states: State[] = [[0, 0, 0, 0]];
  const indexes = new Map([[0, 0]]);
  const [from, to, rate]: number[][] = [[], [], []];
  for (let index = 0; index < states.length; index++) {
    for (const [next, each] of movesFrom(states[index], shape, phases)) {
      if (each === 0) continue;
      const key = keyOf(next);
      if (!indexes.has(key)) indexes.set(key, states.push(next) - 1);
      from.push(index);
      to.push(indexes.get(key)!);
      rate.push(each);
    }
  }
  const lumpings = [
    ([first]: State): number => first,
    ([, second]: State): number => second,
    ([first, second]: State): number => first - second,
    ([first, second]: State): number => first + second,
  ].map((level) => Int32Array.from(states, (state) => level(state) * phases.length + state[3]));
  return { states, chain: { states: states.length, from, to, rate, lumpings } };
}

/** Solves the chain of Korikawa et al. for least-busy dispatch to two banks. */
export function twoBanks(shape: CubeShape, phases: Phases): Equilibrium {
  const { vaults, capacity } = shape;
  const { chain, states } = buildChain(shape, phases);
  const offered = ([, , , phase]: State): number => phases[phase].arrivals[0] + phases[phase].arrivals[1];
  const rewards = [
    (state: State): number => (state[0] + state[1] < capacity ? offered(state) : 0),
    (state: State): number => (state[0] + state[1] < capacity ? 0 : offered(state)),
    (state: State): number => state[0] + state[1],
    (state: State): number => Math.max(0, state[0] - vaults) + Math.max(0, state[1] - vaults),
    (state: State): number => 2 * state[2],
  ].map((reward) => Float64Array.from(states, reward));
  const means = (probability: Float64Array): number[] =>
    rewards.map((reward) => {
      let mean = 0;
      for (let state = 0; state < reward.length; state++) mean += reward[state] * probability[state];
      return mean < NEGLIGIBLE ? 0 : mean;
    });
  const [accepted, refused, inside, waiting, interleaved] = means(stationary(chain, means));
  return { accepted, refused, inside, waiting, interleaved };
}
