import { KeyedPermutation } from '../../../core/keyed-permutation.js';
import { Random } from '../../../core/random.js';
import { flowControlOf, IDENTIFIER_BITS, type Settings } from './properties.js';

/** x^10 + x^9 + x^5 + x^4 + x + 1, as in the OAM cells of ATM. */
const CRC10 = 0x633;
/** Creditless, Pool and Ready. */
export const CREDIT_QUEUES = 3;

export function crc10(message: number, bits = IDENTIFIER_BITS): number {
  let remainder = 0;
  for (let bit = bits - 1; bit >= 0; bit--) {
    remainder = (remainder << 1) ^ (((message >>> bit) & 1) << 10);
    if (remainder & 0x400) remainder ^= CRC10;
  }
  return remainder;
}

/** A lane is what a connection is mapped to: its queue, or its three under two-level credits. */
export function lanesOf(values: Settings): number {
  return flowControlOf(values) === 'two_level' ? Math.floor(values.queues / CREDIT_QUEUES) : values.queues;
}

export function connectionsOf(values: Settings): number {
  return values.active_flows ?? values.identifiers?.length ?? lanesOf(values);
}

export function mayCollide({ mapping }: Settings): boolean {
  return mapping !== 'cam' && mapping !== 'table';
}

function hashOf(values: Settings): (identifier: number) => number {
  const { mapping, bits = [] } = values;
  if (mapping === 'crc10') return crc10;
  if (mapping === 'fixed_bits') return (identifier) => identifier % 2 ** Math.floor(Math.log2(lanesOf(values)));
  return (identifier) => bits.reduce((queue, bit, place) => queue + ((identifier >>> bit) & 1) * 2 ** place, 0);
}

/** By connection. A CAM or a table is given the next free one when a connection is set up. */
export function mapConnections(values: Settings): Int32Array {
  const lanes = new Int32Array(connectionsOf(values));
  if (!mayCollide(values)) return lanes.map((_, connection) => connection);
  const scattered = new KeyedPermutation(2 ** IDENTIFIER_BITS, new Random(0, 'identifiers'));
  const [hash, count] = [hashOf(values), lanesOf(values)];
  return lanes.map((_, connection) => hash(values.identifiers?.[connection] ?? scattered.of(connection)) % count);
}

/** The connections that share their queue with another. */
export function collidingConnections(values: Settings): number {
  if (!mayCollide(values)) return 0;
  const lanes = mapConnections(values);
  const sharers = new Int32Array(lanesOf(values));
  for (const lane of lanes) sharers[lane]++;
  return lanes.filter((lane) => sharers[lane] > 1).length;
}
