import { countOf, plain } from '../../../description/counts.js';
import type { Instance } from '../../../description/instance.js';
import {
  amount,
  choice,
  defaulted,
  integer,
  optional,
  part,
  quantity,
  type Values,
} from '../../../description/property.js';
import { applicationRole } from './application/role.js';

export const MOST_BANKS = 1024;
export const MOST_QUEUE = 4096;
export const MOST_ROWS = 16_384;
export const MOST_BUS_RATIO = 16;
export const MOST_CLOCK = 1e11;
/** In cycles. It bounds the requests in flight, and the states of the queue's chain. */
export const MOST_LATENCY = 1_000_000;

export const properties = {
  banks: defaulted(integer({ min: 1, max: MOST_BANKS }), 32, 'The DRAM banks, each with its own controller.'),
  bank_latency: defaulted(
    integer({ min: 1, max: 1024 }, 'cycles'),
    20,
    'How long an access keeps its bank busy, in cycles of the memory bus.',
  ),
  bus_ratio: defaulted(
    quantity('number', { min: 0.1, max: MOST_BUS_RATIO }),
    1.3,
    'The cycles of the memory bus in one cycle of `clock`.',
  ),
  queue: defaulted(
    countOf('requests', { min: 0, max: MOST_QUEUE }),
    plain(48),
    'The accesses that may wait for one bank. With 0, a request that finds its bank busy stalls.',
  ),
  rows: optional(
    integer({ min: 1, max: MOST_ROWS }),
    "The rows of a bank's delay storage. A row keeps one address's data until all its reads are answered.",
    'twice `queue`',
  ),
  write_buffer: optional(
    countOf('requests', { min: 1, max: MOST_QUEUE }),
    'The writes that may wait for one bank.',
    'half of `queue`',
  ),
  latency: optional(
    amount(['time', 'cycles']),
    'The fixed time from a request to its reply. It is rounded up to whole cycles.',
    '`safe_latency`',
  ),
  clock: defaulted(quantity('frequency', { min: 1e3, max: MOST_CLOCK }), 1e9, 'It takes one request in each cycle.'),
  width: defaulted(quantity('size', { min: 8, max: 2 ** 23 }), 512, 'The data that one access moves.'),
  size: optional(quantity('size'), 'How much it holds.', 'not checked'),
  mapping: defaulted(
    choice({ hashed: 'A keyed hash of the address.', modulo: 'The address modulo `banks`.' }),
    'hashed',
    'Which bank holds an address.',
  ),
  bus: defaulted(
    choice({
      round_robin: 'Each bus cycle belongs to one bank in turn, and is wasted if that bank cannot use it.',
      work_conserving: 'Each bus cycle goes to the bank that has been ready longest.',
    }),
    'round_robin',
    'How the banks share the memory bus.',
  ),
  on_stall: optional(
    choice({
      hold: 'The request waits, and so do those behind it.',
      drop: 'The request is lost.',
      restart:
        'A stall or a late reply empties the controller and draws a new key, so one run measures many `first_stall`s.',
    }),
    'What happens to a request that finds no room at its bank.',
    '`drop` alone; `hold` in a switch or under an `application`',
  ),
  rekey_after: optional(
    integer({ min: 1, max: 1e9 }),
    'After this many stalls it takes no request until it is empty, and then draws a new key.',
    'the key never changes',
  ),
  counter_bits: optional(
    integer({ min: 1, max: 30 }),
    "The width of a row's count of readers. A read that finds it full takes a new row.",
    '`counter_bits_needed`',
  ),
  address_bits: defaulted(integer({ min: 1, max: 128 }), 32, 'The width of a stored address, for `storage_bits`.'),
  target_time_to_stall: optional(amount(['time', 'cycles']), 'The least `time_to_stall` that will do.', 'not checked'),
  application: optional(
    part(applicationRole),
    'What it is used for when it stands alone. Traffic then brings cells, and each cell makes its accesses.',
    'traffic brings single requests',
  ),
};

export type VirtualPipeline = Instance<Values<typeof properties>>;
