import { roundUp, wholePart } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import {
  choice,
  defaulted,
  flag,
  integer,
  list,
  optional,
  quantity,
  type Values,
} from '../../../description/property.js';
import { cyclesOrTime, lineRate, wholeCycles } from '../demand.js';
import type { LayoutPlan } from '../layout/layout.js';
import type { MemoryModel } from '../role.js';
import type { Timing } from './banks.js';
import { deviceProperties } from './device/properties.js';

export const KIBIBYTE = 8 * 1024;
export const FASTEST_CLOCK = 1e11;
export const WIDEST = 64 * KIBIBYTE;
export const LARGEST = 4 * KIBIBYTE * 2 ** 20;
export const LARGEST_PAGE = 1024 * KIBIBYTE;
/** The part of an unbounded memory that the allocator lays out. */
const USUAL_SIZE = 8 * 1024 * KIBIBYTE;

const pause = integer({ min: 0, max: 1e9 }, 'cycles');

export const properties = {
  ...deviceProperties,
  banks: defaulted(integer({ min: 1, max: 1024 }), 4, 'The banks. Each keeps one row open.'),
  row: defaulted(integer({ min: 32, max: LARGEST_PAGE }, 'size'), 4 * KIBIBYTE, 'The size of a row.'),
  bus: defaulted(integer({ min: 1, max: WIDEST }, 'size'), 64, 'What the data bus moves in one cycle.'),
  clock: defaulted(quantity('frequency', { min: 1e3, max: FASTEST_CLOCK }), 100e6, 'The clock of the bus.'),
  miss_penalty: defaulted(
    cyclesOrTime,
    { value: 4, dimension: 'cycles' },
    'The time to precharge a bank and activate another row, half each. With 0 cycles every access is as quick as a hit.',
  ),
  width: defaulted(integer({ min: 32, max: WIDEST }, 'size'), 512, 'The data of one access. Alone, that is a cell.'),
  size: optional(
    integer({ min: 32, max: LARGEST }, 'size'),
    'How much it holds.',
    'unbounded in a switch, 8 MiB for packets alone',
  ),
  controller: defaulted(
    choice({
      locality: 'Expects hits: consecutive rows in consecutive banks, reads and writes in turn, and rows left open.',
      odd_even: 'Expects misses: reads first, writes to odd and even banks in turn, and idle banks precharged at once.',
    }),
    'locality',
    'How it orders the requests and manages the rows.',
  ),
  queue: optional(
    integer({ min: 1, max: 65_536 }, 'requests'),
    'The requests that the controller has room for.',
    '64 requests, or two for each port of a larger switch',
  ),
  batch: defaulted(
    integer({ min: 1, max: 1024 }),
    1,
    'The most requests of one queue that are served in a row, as long as they hit.',
  ),
  prefetch: defaulted(
    flag,
    false,
    "Opens the next request's row during the current transfer, if it is in another bank.",
  ),
  allocator: defaulted(
    choice({
      fixed: 'A whole page from a stack for each packet.',
      fine: 'Single cells from anywhere, as in a pool that has aged.',
      linear: 'One frontier that wraps round, and waits until the next page is wholly empty.',
      piecewise: 'A frontier in a page from a stack. A packet that does not fit opens a new page.',
    }),
    'piecewise',
    'As a packet buffer: where a packet is put.',
  ),
  page: optional(
    integer({ min: 512, max: LARGEST_PAGE }, 'size'),
    "The allocator's page.",
    '4 KiB if `linear`, otherwise 2 KiB',
  ),
  cache: optional(
    integer({ min: 1, max: 256 }, 'cells'),
    'As a packet buffer: an SRAM of this many cells at the tail and at the head of each queue, which the DRAM fills and empties in one access (ADAPT).',
    'none',
  ),
  cached_queues: optional(
    integer({ min: 1, max: 65_536 }),
    'The queues that have a `cache`. A run uses one for each port, and ports share them if there are fewer.',
    'one for each port',
  ),
  output_ports: defaulted(integer({ min: 1, max: 1024 }), 16, 'For packets alone: the ports that they leave by.'),
  output_block: defaulted(
    integer({ min: 1, max: 256 }, 'cells'),
    1,
    'For packets alone: the most cells of one packet that a port reads between handshakes.',
  ),
  input_threads: defaulted(integer({ min: 1, max: 1024 }), 16, 'For packets alone: how many are written at a time.'),
  output_threads: defaulted(
    integer({ min: 1, max: 1024 }),
    8,
    'For packets alone: how many blocks are read at a time.',
  ),
  thread_delay: defaulted(pause, 40, "For packets alone: an input thread's work after each cell."),
  handshake: defaulted(
    list(pause),
    [220],
    'For packets alone: the pause of a port after each block, or one for each port.',
  ),
  descriptors: defaulted(integer({ min: 1, max: 2 ** 20 }), 512, 'For packets alone: the most that it holds.'),
  line_rate: lineRate,
  round_trip: optional(
    quantity('time', { above: 0, max: 100 }),
    'The time for which it should hold the line rate.',
    'not checked',
  ),
  max_packet: defaulted(
    integer({ min: 8, max: LARGEST_PAGE }, 'size'),
    12_000,
    'The largest packet that a page must take.',
  ),
  transmit_buffer: optional(quantity('size'), 'For packets alone: the SRAM that blocks are read into.', 'not checked'),
  sram: optional(quantity('size'), 'The SRAM that there is for the `cache`.', 'not checked'),
};

export type DramValues = Values<typeof properties>;
export type Dram = Instance<DramValues, MemoryModel>;

/** What only the packet workload of a DRAM alone uses, and what any packet buffer does. */
export const WORKLOAD_PROPERTIES = [
  'output_ports',
  'output_block',
  'input_threads',
  'output_threads',
  'thread_delay',
  'handshake',
  'descriptors',
  'transmit_buffer',
] as const;
export const BUFFER_PROPERTIES = ['allocator', 'page', 'cache', 'cached_queues', 'max_packet', 'sram'] as const;

export function transferCycles({ bus }: DramValues, bits: number): number {
  return roundUp(bits / bus);
}

export function missCycles({ miss_penalty: penalty, clock }: DramValues): number {
  return wholeCycles(penalty, clock);
}

export function timingOf(values: DramValues): Timing {
  const precharge = Math.floor(missCycles(values) / 2);
  return { banks: values.banks, precharge, activate: missCycles(values) - precharge };
}

/** The bit rate of accesses of that size when each pays the whole penalty. */
export function missBandwidth(values: DramValues, bits: number): number {
  return (bits * values.clock) / (transferCycles(values, bits) + missCycles(values));
}

export function pageOf({ page, allocator, cache }: DramValues): number {
  return page ?? (allocator === 'linear' && !cache ? 4 : 2) * KIBIBYTE;
}

export function laidOutSize({ size }: DramValues): number {
  return size ?? USUAL_SIZE;
}

const ALLOCATORS: Record<DramValues['allocator'], Pick<LayoutPlan, 'order' | 'opens'>> = {
  fixed: { order: 'stack', opens: 'always' },
  fine: { order: 'random', opens: 'when_full' },
  linear: { order: 'ring', opens: 'when_full' },
  piecewise: { order: 'stack', opens: 'unless_it_fits' },
};

export function layoutOf(values: DramValues, cellBits: number): LayoutPlan {
  const { allocator, cache, controller } = values;
  const page = Math.min(pageOf(values), laidOutSize(values));
  const wholeIn = (bits: number, unit: number): number => Math.max(1, wholePart(bits / unit));
  const common = {
    cells: wholeIn(laidOutSize(values), cellBits),
    halves: controller === 'odd_even',
    perQueue: !!cache,
  };
  return cache
    ? { ...common, order: 'stack', opens: 'when_full', pageCells: cache * wholeIn(page, cache * cellBits) }
    : { ...common, ...ALLOCATORS[allocator], pageCells: allocator === 'fine' ? 1 : wholeIn(page, cellBits) };
}
