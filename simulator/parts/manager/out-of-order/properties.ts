import type { Instance } from '../../../description/instance.js';
import {
  choice,
  defaulted,
  flag,
  integer,
  list,
  optional,
  part,
  quantity,
  type Values,
} from '../../../description/property.js';
import { memoryRole } from '../../memory/role.js';
import type { ManagerModel } from '../role.js';
import { workloadProperties } from '../workload.js';

export const MOST_CHANNELS = 256;
export const MOST_ENTRIES = 65_536;
export const FASTEST_CORE = 1e11;
export const LARGEST_BLOCK = 2 ** 19;

const entries = integer({ min: 1, max: MOST_ENTRIES });
const packetSize = integer({ min: 8, max: 2 ** 23 }, 'size');
const delay = quantity('time', { min: 0, max: 1e-3 });

export const properties = {
  flows: defaulted(integer({ min: 1, max: 2 ** 22 }), 65_536, 'The queues. Each has a head and a tail on the chip.'),
  block: defaulted(
    integer({ min: 16, max: LARGEST_BLOCK }, 'size'),
    512,
    'What one access moves: a segment and its next pointer.',
  ),
  pointer: defaulted(integer({ min: 1, max: 64 }, 'size'), 32, 'The size of a next pointer.'),
  pointers: defaulted(
    choice({
      dram: 'In the DRAM, where they take room from the data and are known only when a read returns.',
      sram: 'In an SRAM of their own, with the free list. The whole block is data, and each operation is one access.',
    }),
    'dram',
    'Where the next pointers are.',
  ),
  write_table: defaulted(entries, 128, 'The entries for segments that have arrived and are not yet written.'),
  read_table: defaulted(entries, 128, 'The entries for dequeues that are not yet done.'),
  transit_buffer: optional(entries, 'The segments that can wait on the chip.', 'as many as `write_table`'),
  reordering: defaulted(
    flag,
    true,
    'An access may pass older ones that cannot start. Without it, all halt at the first of those.',
  ),
  window: optional(entries, 'With `reordering`: each channel chooses among this many of the oldest accesses.', 'all'),
  renaming: defaulted(
    flag,
    true,
    'An operation on a busy flow waits in its table. Without it, it holds up the issue of all behind it.',
  ),
  preallocation: defaulted(
    flag,
    true,
    'Each queue ends in an empty block, so data and pointer move in one access rather than two.',
  ),
  bypass: defaulted(flag, true, 'The block of a departure goes to an arrival without passing through the free list.'),
  issue_width: optional(
    integer({ min: 1, max: MOST_CHANNELS }),
    'The enqueues that are issued in a slot, and as many dequeues.',
    'one for every two channels',
  ),
  channels: defaulted(
    integer({ min: 1, max: MOST_CHANNELS }),
    2,
    'The DRAM channels. Each starts one access in a slot.',
  ),
  memory: optional(
    part(memoryRole),
    'The `dram` of one channel, which gives `banks`, `bus`, `clock`, `size` and, as the latency, `miss_penalty`.',
    "the `memory` of its port, or else the paper's Rambus module: 256 banks, 12.8 Gbps, 60 ns and 128 MiB",
  ),
  bank_cycle: optional(
    quantity('time', { min: 1e-11, max: 1e-4 }),
    'The time from one access to the next in the same bank.',
    'the latency and one transfer',
  ),
  adjacency: defaulted(flag, true, 'An access also blocks the two banks beside its own, within a chip.'),
  chip_banks: defaulted(integer({ min: 1, max: 1024 }), 16, 'The banks in one chip.'),
  concurrency: defaulted(
    integer({ min: 1, max: 1024 }),
    4,
    'The most banks of a channel that are in their cycle at once.',
  ),
  free_lists: optional(
    integer({ min: 1, max: 4096 }),
    'The lists that the free blocks are kept in. Each gives one block in a latency.',
    'four for each channel and slot of an access',
  ),
  free_pool: optional(
    integer({ min: 4, max: MOST_ENTRIES }),
    'The free blocks that the chip can note. It refills below a quarter and spills above three quarters.',
    '16 for each channel and slot of an access',
  ),
  placement: defaulted(
    choice({
      shuffled: 'At random, as in a memory that has aged.',
      sequential: 'In the channels and banks in turn, as in a memory that was just set up.',
      one_bank: 'All in one bank: the worst case.',
      adjacent_banks: 'In two neighbouring banks in turn.',
    }),
    'shuffled',
    'Where the blocks of the first free list lie.',
  ),
  clock: defaulted(quantity('frequency', { min: 1e3, max: FASTEST_CORE }), 100e6, 'The clock of the chip.'),
  datapath: defaulted(
    integer({ min: 1, max: LARGEST_BLOCK }, 'size'),
    128,
    'What the chip moves to or from a channel in one cycle.',
  ),
  header_delay: defaulted(delay, 0, "The time until a packet's flow is known."),
  header_jitter: defaulted(delay, 0, 'A random time up to this is added for each packet. Packets keep their order.'),
  sram: optional(quantity('size'), 'The SRAM that the chip has.', 'not checked'),
  staggered_multicast: defaulted(
    flag,
    false,
    'For the checker: the copies of a multicast segment leave at different times.',
  ),
  flow_guarantee: optional(
    quantity('rate'),
    "The most that is promised to one flow. A switch adds its groups' guarantees.",
    'not checked',
  ),
  line_rate: defaulted(
    quantity('rate', { min: 1, max: 1e15 }),
    10e9,
    'Alone: what it must carry each way, and what load 1 stands for.',
  ),
  packet_sizes: defaulted(list(packetSize), [2160], 'Alone: the packets at which it must carry the line rate.'),
  packet_mix: optional(
    list(quantity('number', { min: 0 })),
    'Alone: how often each of those occurs, as weights.',
    'all equally often',
  ),
  min_packet: optional(
    packetSize,
    'Alone: it should carry the line rate at every size from this to `max_packet`.',
    'not checked',
  ),
  max_packet: defaulted(packetSize, 12_000, 'Alone: the largest packet.'),
  ...workloadProperties,
};

export type OutOfOrderValues = Values<typeof properties>;
export type OutOfOrder = Instance<OutOfOrderValues, ManagerModel>;
