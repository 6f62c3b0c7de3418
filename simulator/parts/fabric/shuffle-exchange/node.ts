import { NONE } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';
import { outputMask, type Contention, type Topology } from './topology.js';

/** For each set of up to four ports, its members. */
const MEMBERS = Array.from({ length: 16 }, (_, set) => [0, 1, 2, 3].filter((port) => set & (1 << port)));

export function randomPort(set: number, random: Random): number {
  const members = MEMBERS[set];
  return members[random.below(members.length)];
}

/** Ranks keep this many random bits below the policy's own, to break ties evenly. */
const TIE_BITS = 16;

/** Settles one node: every cell that came in gets an output of its own. One object serves all nodes in turn. */
export class SwitchNode {
  /** By input, for the caller to fill: the output asked for, or NONE, and the depth of the tag. */
  readonly requests = new Int32Array(4);
  readonly depths = new Int32Array(4);
  /** By input, the result. */
  readonly outputs = new Int32Array(4);
  private readonly ranks = new Int32Array(4);
  /** Who holds each output of a crossbar, or each link between the two ranks of a banyan. */
  private readonly holders = new Int32Array(4);
  private readonly banyan: boolean;
  private readonly allOutputs: number;
  private readonly ordered: boolean;
  private readonly depthWeight: number;

  constructor(
    topology: Topology,
    contention: Contention,
    private readonly random: Random,
  ) {
    this.banyan = topology.nodes === 'banyan' && topology.planes === 2;
    this.allOutputs = outputMask(topology);
    this.ordered = contention === 'fixed_order';
    this.depthWeight = contention === 'closest_first' ? 1 : contention === 'farthest_first' ? -1 : 0;
  }

  /** `inputs` has a bit for each input with a cell. */
  settle(inputs: number): void {
    for (let left = inputs; left !== 0; left &= left - 1) {
      const input = lowestBit(left);
      this.ranks[input] = this.ordered
        ? input
        : ((this.depthWeight * this.depths[input]) << TIE_BITS) + (this.random.bits() >>> (32 - TIE_BITS));
    }
    if (this.banyan) this.settleBanyan(inputs);
    else this.settleCrossbar(inputs);
  }

  private settleCrossbar(inputs: number): void {
    const { requests, ranks, holders, outputs } = this;
    let free = this.allOutputs;
    let losers = inputs;
    for (let left = inputs; left !== 0; left &= left - 1) {
      const input = lowestBit(left);
      const wanted = requests[input];
      if (wanted === NONE) continue;
      if ((free & (1 << wanted)) === 0) {
        if (ranks[holders[wanted]] <= ranks[input]) continue;
        losers |= 1 << holders[wanted];
      }
      free &= ~(1 << wanted);
      losers &= ~(1 << input);
      holders[wanted] = input;
      outputs[input] = wanted;
    }
    for (; losers !== 0; losers &= losers - 1) {
      const output = this.ordered ? lowestBit(free) : randomPort(free, this.random);
      outputs[lowestBit(losers)] = output;
      free &= ~(1 << output);
    }
  }

  /** The first rank pairs the inputs of one row and switches on the plane; the second switches on the row. */
  private settleBanyan(inputs: number): void {
    const { holders, outputs } = this;
    for (let row = 0; row < 2; row++) {
      const upper = inputs & (1 << row) ? row : NONE;
      const lower = inputs & (4 << row) ? row + 2 : NONE;
      const crossed = this.crosses(upper, lower, 1, NONE);
      holders[2 * crossed + row] = upper;
      holders[2 * (1 - crossed) + row] = lower;
    }
    for (let plane = 0; plane < 2; plane++) {
      const upper = holders[2 * plane];
      const lower = holders[2 * plane + 1];
      const crossed = this.crosses(upper, lower, 0, plane);
      if (upper !== NONE) outputs[upper] = 2 * plane + crossed;
      if (lower !== NONE) outputs[lower] = 2 * plane + 1 - crossed;
    }
  }

  /** Sets a 2 x 2 element by one bit of the requests: 1 if it crosses. A cell that is in the wrong `plane` yields. */
  private crosses(upper: number, lower: number, bit: number, plane: number): number {
    if (upper === NONE && lower === NONE) return 0;
    const upperClaim = this.claim(upper, plane);
    const lowerClaim = this.claim(lower, plane);
    if (upperClaim + lowerClaim === 0) return this.ordered ? Number(upper === NONE) : this.random.bits() & 1;
    const upperWins = upperClaim === lowerClaim ? this.ranks[upper] <= this.ranks[lower] : upperClaim > lowerClaim;
    return upperWins ? (this.requests[upper] >> bit) & 1 : 1 - ((this.requests[lower] >> bit) & 1);
  }

  /** 0 for no request, 1 for a cell that has already lost in the first rank, otherwise 2. */
  private claim(input: number, plane: number): number {
    if (input === NONE || this.requests[input] === NONE) return 0;
    return plane === NONE || this.requests[input] >> 1 === plane ? 2 : 1;
  }
}
