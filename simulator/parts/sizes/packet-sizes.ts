import { sum } from '../../description/compare.js';
import type { Traffic } from '../traffic/role.js';
import { mostBytes, type Sizes } from './role.js';

/** The largest packet that a distribution may give, and that flows are cut into. */
export const MOST_PACKET_BYTES = 2 ** 16;

type Packets = NonNullable<Traffic['packets']>;

/**
 * The packets that items of these sizes are cut into: as many of `longest` bytes as fit, and one for the rest.
 * It counts the sizes of a band by their remainder, so a band may be of any width.
 */
export function packetsFrom(sizes: Sizes, longest = Math.min(mostBytes(sizes), MOST_PACKET_BYTES)): Packets {
  /** How the weight of a last packet of i + 1 bytes differs from that of i bytes. */
  const steps = new Float64Array(longest + 1);
  /** The same for the number of bands that give it: unlike weights, these cancel exactly. */
  const bands = new Int32Array(longest + 1);
  const add = (from: number, to: number, weight: number): void => {
    if (weight === 0) return;
    steps[from] += weight;
    steps[to] -= weight;
    bands[from]++;
    bands[to]--;
  };
  /** The full packets before the last, summed over the sizes from 1 to `bytes`. */
  const fullUpTo = (bytes: number): bigint => {
    const [rounds, rest] = [BigInt(Math.floor(bytes / longest)), BigInt(bytes % longest)];
    return (BigInt(longest) * rounds * (rounds - 1n)) / 2n + rounds * rest;
  };
  for (const { least, most, share } of sizes) {
    const width = most - least + 1;
    const [each, first] = [share / width, (least - 1) % longest];
    const end = first + (width % longest);
    add(0, longest, each * Math.floor(width / longest));
    add(first, Math.min(end, longest), each);
    add(0, Math.max(0, end - longest), each);
    add(longest - 1, longest, each * Number(fullUpTo(most) - fullUpTo(least - 1)));
  }
  const [bits, weights]: number[][] = [[], []];
  for (let index = 0, weight = 0, giving = 0; index < longest; index++) {
    giving += bands[index];
    weight = giving === 0 ? 0 : weight + steps[index];
    if (weight <= 0) continue;
    bits.push(8 * (index + 1));
    weights.push(weight);
  }
  const total = sum(weights);
  const shares = weights.map((weight) => weight / total);
  return { sizes: bits, shares, meanSize: sum(bits.map((size, index) => size * shares[index])) };
}
