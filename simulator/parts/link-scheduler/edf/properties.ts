import { roundUp } from '../../../description/compare.js';
import { countOf, plain } from '../../../description/counts.js';
import type { Instance } from '../../../description/instance.js';
import {
  choice,
  defaulted,
  flag,
  integer,
  optional,
  part,
  quantity,
  share,
  type Values,
} from '../../../description/property.js';
import { enforcedGuarantee, type Group } from '../../group/group.js';
import { indexRole } from '../../index/role.js';
import { switchRole } from '../../switch/role.js';

export const MOST_BANKS = 4096;
export const MOST_QUEUE = 100_000;
export const USUAL_TARGET = 1e-9;

/** The properties that mean something only with `banks`. */
export const dramProperties = {
  mapping: defaulted(
    choice({ permuted: 'A secret permutation of its stamp, modulo `banks`.', striped: 'Its stamp modulo `banks`.' }),
    'permuted',
    'Which bank holds a packet.',
  ),
  queue: defaulted(
    countOf('packets', { min: 1, max: MOST_QUEUE }),
    plain(100),
    'The writes, and the reads, that may wait for one bank. One more write is lost, and one more read waits.',
  ),
  departure_buffer: optional(
    countOf('packets', { min: 1, max: 1e12 }),
    'The SRAM for packets that have been read, and for those due too soon to go through the DRAM.',
    'twice the slots of `latency`',
  ),
  access_time: optional(
    quantity('time', { min: 1e-12, max: 1e-3 }),
    'What a bank needs to write or read a packet.',
    'no more than `banks` slots',
  ),
  shared_slots: defaulted(flag, false, "Whether a bank's read and write each take an `access_time` of their own."),
  dram_size: optional(
    quantity('size'),
    'The DRAM of one port. It has a place of one cell for each key.',
    'not checked',
  ),
  load: defaulted(
    share({ above: 0, max: 1 }),
    0.9,
    'The packets in a slot, at one port, for which `overflow_bound` is worked out.',
  ),
  target_overflow: optional(
    share({ min: 1e-200, max: 1 }),
    'The highest `overflow_bound` that will do.',
    'not checked',
  ),
};

export const properties = {
  index: defaulted(part(indexRole), 'pipelined_index', 'What sorts the stamps, once for each port.'),
  timed: defaulted(flag, false, 'Whether a packet waits for the slot of its stamp, even if the link is free.'),
  stamps: defaulted(
    choice({
      from_sla: "From the `max_delay` and the `guarantee` of the packet's group.",
      random: 'Drawn evenly from the next `distance` slots, whatever the SLA.',
      strided: '0, `distance`, 2 x `distance`, … at each port, whatever the SLA.',
    }),
    'from_sla',
    'Where the departure stamps come from.',
  ),
  distance: optional(
    countOf('slots', { min: 1, max: 2 ** 30 }),
    'How far ahead random stamps may lie, or how far apart strided ones are.',
    'all keys for random stamps, and `banks` for strided ones',
  ),
  banks: optional(
    integer({ min: 1, max: MOST_BANKS }),
    "The DRAM banks of each port. They hold the packets, each at its stamp's place, and are visited in rotation.",
    'there is no DRAM, and so no latency',
  ),
  ...dramProperties,
};

export type Edf = Instance<Values<typeof properties>>;

/** The DRAM of one port. Times are in slots. */
export interface DramPlan {
  banks: number;
  permuted: boolean;
  /** What a bank needs for a read and a write. */
  access: number;
  /** From one visit of a bank to its next. */
  rotation: number;
  queue: number;
  /** From the selection of a packet to its departure: the time in which a full read queue empties. */
  latency: number;
  departureBuffer: number;
}

export function dramOf(self: Edf): DramPlan | undefined {
  const { banks, mapping, queue, access_time: time = 0, shared_slots: shared, departure_buffer: buffer } = self.values;
  if (banks === undefined) return undefined;
  const access = roundUp(time / (self.enclosing(switchRole)?.slot ?? Infinity)) * (shared ? 2 : 1);
  const rotation = Math.max(banks, access);
  const latency = queue.value * rotation;
  return {
    banks,
    permuted: mapping === 'permuted',
    access,
    rotation,
    queue: queue.value,
    latency,
    departureBuffer: buffer?.value ?? 2 * latency,
  };
}

export function maxDelayOf(group: Group): number {
  return group.sla?.maxDelay ?? Infinity;
}

/** Whether its SLA gives its packets a deadline. */
export function hasDeadlines(group: Group): boolean {
  return maxDelayOf(group) < Infinity || enforcedGuarantee(group) > 0;
}
