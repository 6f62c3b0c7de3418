import { sum } from '../../../description/compare.js';

/** A continuous-time Markov chain, as a list of transitions. */
export interface Chain {
  states: number;
  from: number[];
  to: number[];
  rate: number[];
  /** Ways to lump the states: a label for each, such that a transition leads only to a label nearby. */
  lumpings: Int32Array[];
}

/** Keeps the rarest states from underflowing to 0, where ratios between them would be lost. */
const LEAST = 1e-250;
/** A mean below this is made of `LEAST`, and says only that the event is rarer still. */
export const NEGLIGIBLE = 1e-200;
const PRECISION = 1e-8;
const SWEEPS_PER_ROUND = 2;
const MOST_ROUNDS = 2000;
/** Lumpings can undo each other for ever. From this round on, each round goes only half its way. */
const DAMPED_FROM = 100;

/** The balance equations: each state's probability as a weighted sum of those that lead to it. */
class Balance {
  private readonly first: Int32Array;
  private readonly source: Int32Array;
  private readonly weight: Float64Array;

  constructor({ states, from, to, rate }: Chain) {
    const outflow = new Float64Array(states);
    this.first = new Int32Array(states + 1);
    from.forEach((state, move) => {
      outflow[state] += rate[move];
      this.first[to[move] + 1]++;
    });
    for (let state = 0; state < states; state++) this.first[state + 1] += this.first[state];
    const filled = this.first.slice();
    this.source = new Int32Array(from.length);
    this.weight = new Float64Array(from.length);
    to.forEach((state, move) => {
      this.source[filled[state]] = from[move];
      this.weight[filled[state]++] = rate[move] / outflow[state];
    });
  }

  /** One Gauss-Seidel sweep, upwards (1) or downwards (-1). */
  sweep(probability: Float64Array, direction: number): void {
    const { first, source, weight } = this;
    const { length } = probability;
    for (let state = direction > 0 ? 0 : length - 1; state >= 0 && state < length; state += direction) {
      let inflow = LEAST;
      for (let move = first[state]; move < first[state + 1]; move++) inflow += probability[source[move]] * weight[move];
      probability[state] = inflow;
    }
  }
}

/** The chain with the states of each lump taken as one. It is small and banded, so it is solved directly. */
class Lumping {
  private readonly lump: Int32Array;
  private readonly lumps: number;
  /** The farthest that a transition leads. The rate from a to b is at a x 2 x reach + b + reach. */
  private readonly reach: number;
  private readonly rates: Float64Array;
  private readonly source: Int32Array;
  private readonly entry: Int32Array;
  private readonly rate: Float64Array;

  constructor({ from, to, rate }: Chain, labels: Int32Array) {
    const ranks = new Map([...new Set(labels.toSorted())].map((label, rank) => [label, rank]));
    const lump = (this.lump = labels.map((label) => ranks.get(label)!));
    const crossing = Int32Array.from(from.keys()).filter((move) => lump[from[move]] !== lump[to[move]]);
    this.lumps = ranks.size;
    this.reach = crossing.reduce((most, move) => Math.max(most, Math.abs(lump[from[move]] - lump[to[move]])), 1);
    this.rates = new Float64Array(this.lumps * (2 * this.reach + 1));
    this.source = crossing.map((move) => from[move]);
    this.entry = crossing.map((move) => this.at(lump[from[move]], lump[to[move]]));
    this.rate = Float64Array.from(crossing, (move) => rate[move]);
  }

  /** Scales each lump so that the flows between lumps balance, and all probabilities add up to 1. */
  balance(probability: Float64Array): void {
    const { lump, rates, source, entry, rate } = this;
    const mass = new Float64Array(this.lumps);
    for (let state = 0; state < lump.length; state++) mass[lump[state]] += probability[state];
    for (let state = 0; state < lump.length; state++) probability[state] /= mass[lump[state]];
    rates.fill(0);
    for (let move = 0; move < entry.length; move++) rates[entry[move]] += probability[source[move]] * rate[move];
    const solved = this.solve();
    for (let state = 0; state < lump.length; state++)
      probability[state] = probability[state] * solved[lump[state]] + LEAST;
  }

  private at(from: number, to: number): number {
    return (2 * from + 1) * this.reach + to;
  }

  /** State reduction (Grassmann, Taksar and Heyman), substituting back in logarithms so that nothing overflows. */
  private solve(): Float64Array {
    const { rates, lumps, reach } = this;
    const falling = new Float64Array(lumps).fill(LEAST);
    for (let last = lumps - 1; last > 0; last--) {
      const low = Math.max(0, last - reach);
      for (let to = low; to < last; to++) falling[last] += rates[this.at(last, to)];
      for (let from = low; from < last; from++) {
        for (let to = low; to < last; to++) {
          rates[this.at(from, to)] += rates[this.at(from, last)] * (rates[this.at(last, to)] / falling[last]);
        }
      }
    }
    const logs = new Float64Array(lumps);
    for (let next = 1; next < lumps; next++) {
      const low = Math.max(0, next - reach);
      let [base, inflow] = [-Infinity, LEAST];
      for (let from = low; from < next; from++) base = Math.max(base, logs[from]);
      for (let from = low; from < next; from++) inflow += Math.exp(logs[from] - base) * rates[this.at(from, next)];
      logs[next] = base + Math.log(inflow) - Math.log(falling[next]);
    }
    const top = logs.reduce((highest, each) => Math.max(highest, each));
    const weights = logs.map((each) => Math.exp(each - top));
    const total = sum(weights);
    return weights.map((weight) => weight / total);
  }
}

/**
 * The stationary probabilities of an irreducible chain. Gauss-Seidel settles neighbouring states quickly and distant
 * ones slowly, so it alternates with solving the chain lumped in each way. Nothing is subtracted, so rare
 * states keep their relative precision. It ends when every value of `watch` stands still.
 */
export function stationary(chain: Chain, watch: (probability: Float64Array) => number[]): Float64Array {
  const balance = new Balance(chain);
  const lumpings = chain.lumpings.map((labels) => new Lumping(chain, labels));
  const probability = new Float64Array(chain.states).fill(1 / chain.states);
  let watched: number[] = [];
  for (let round = 0, still = 0; round < MOST_ROUNDS; round++) {
    const start = round >= DAMPED_FROM ? probability.slice() : undefined;
    for (const lumping of lumpings) {
      for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) balance.sweep(probability, sweep % 2 ? -1 : 1);
      lumping.balance(probability);
    }
    start?.forEach((was, state) => (probability[state] = (was + probability[state]) / 2));
    const before = watched;
    watched = watch(probability);
    const settled = watched.every((value, at) => Math.abs(value - before[at]) <= PRECISION * value + NEGLIGIBLE);
    still = settled ? still + 1 : 0;
    if (still === 3) return probability;
  }
  throw new Error(`a Markov chain of ${chain.states} states did not settle: use method = simulation`);
}
