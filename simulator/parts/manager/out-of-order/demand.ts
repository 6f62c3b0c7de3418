import { exceeds, roundUp, sum } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import { switchRole } from '../../switch/role.js';
import { bankLimit, type Plan } from './plan.js';
import type { OutOfOrderValues } from './properties.js';

/** Beyond this many slots in a bank cycle, the chain of `inOrderBankLimit` has too many states. */
const MOST_CHAIN_SLOTS = 10;

/** What it must carry each way: the cells of its port or, alone, its declared packets. */
export interface Demand {
  rate: number;
  /** The means of one packet or cell. */
  bits: number;
  segments: number;
  /** Segments in a second. */
  segmentRate: number;
}

export function demandOf(self: Instance<OutOfOrderValues>, { payload, values }: Plan): Demand {
  const host = self.enclosing(switchRole);
  const rate = host ? Math.max(...host.rates) : values.line_rate;
  const sizes = host ? [host.cell] : values.packet_sizes;
  const weights = sizes.map((_, index) => (host ? 1 : (values.packet_mix?.[index] ?? 1)));
  const mean = (of: (bits: number) => number): number =>
    sum(sizes.map((bits, index) => weights[index] * of(bits))) / sum(weights);
  const [bits, segments] = [mean((size) => size), mean((size) => roundUp(size / payload))];
  return { rate, bits, segments, segmentRate: (rate * segments) / bits };
}

/** The bit rate of whole blocks that the channels must move for that many segments in a second. */
export function bandwidthFor(plan: Plan, segmentRate: number): number {
  return plan.accessesPerSegment * plan.values.block * segmentRate;
}

/** The bit rate of whole blocks that the channels move if they never stall. */
export function peakOf({ values, channel }: Plan): number {
  return (values.channels * values.block) / channel.transfer;
}

/** The ranges of packet sizes, in bytes, at which the channels cannot carry the line rate. */
export function failingSizes(plan: Plan): [number, number][] {
  const { min_packet: least = Infinity, max_packet: most, line_rate: rate } = plan.values;
  const ranges: [number, number][] = [];
  for (let bytes = Math.ceil(least / 8); bytes <= most / 8; bytes++) {
    if (!exceeds(bandwidthAt(plan, rate, 8 * bytes), peakOf(plan))) continue;
    const last = ranges.at(-1);
    if (last?.[1] === bytes - 1) last[1] = bytes;
    else ranges.push([bytes, bytes]);
  }
  return ranges;
}

export function bandwidthAt(plan: Plan, rate: number, packetBits: number): number {
  return bandwidthFor(plan, (rate * roundUp(packetBits / plan.payload)) / packetBits);
}

/**
 * The share of its slots that one channel uses if it takes random banks in order, adjacency aside. The state of the
 * chain is which of the latest slots began a bank cycle. With cycles of 3 slots and q = 1 / banks it gives
 * (1 + q) / (1 + 4q + q^2).
 */
function inOrderBankLimit({ busySlots, channel: { banks } }: Plan): number {
  const slots = Math.min(busySlots, MOST_CHAIN_SLOTS);
  const states = 2 ** Math.max(1, slots - 1);
  let chances = new Float64Array(states);
  chances[1] = 1;
  let meanGap = 1;
  for (let round = 0; round < 40 * slots; round++) {
    const next = new Float64Array(states);
    meanGap = 0;
    const move = (state: number, gap: number, chance: number): void => {
      next[((state << gap) | 1) % states] += chance;
      meanGap += gap * chance;
    };
    for (let state = 1; state < states; state += 2) {
      let clear = chances[state];
      for (let age = 0; age < slots - 1; age++) {
        if (((state >> age) & 1) === 0) continue;
        move(state, slots - age, chances[state] / banks);
        clear -= chances[state] / banks;
      }
      move(state, 1, clear);
    }
    chances = next;
  }
  return 1 / meanGap;
}

/** The most of their slots that the channels use in order: a slot also ends at the second access to one channel. */
export function inOrderLimit(plan: Plan): number {
  const { channels } = plan.values;
  let [starts, allDiffer] = [0, 1];
  for (let taken = 0; taken < channels; taken++) starts += allDiffer *= 1 - taken / channels;
  return Math.min(inOrderBankLimit(plan), starts / channels, bankLimit(plan));
}

/** The most that one flow can drain, in bit/s of full segments. */
export function flowCeiling({ payload, chaseSlots, slot }: Plan): number {
  return payload / (chaseSlots * slot);
}
