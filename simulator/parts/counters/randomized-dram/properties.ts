import { countOf, plain } from '../../../description/counts.js';
import type { Instance } from '../../../description/instance.js';
import { amount, choice, defaulted, integer, optional, share, type Values } from '../../../description/property.js';
import { counterProperties, dramProperties } from '../common.js';

export const MOST_BANKS = 1024;
export const MOST_CACHE = 1_000_000;
export const MOST_QUEUE = 2048;

export const properties = {
  ...counterProperties,
  banks: defaulted(integer({ min: 1, max: MOST_BANKS }), 32, 'The DRAM banks, each with its own queue.'),
  ...dramProperties,
  channels: optional(
    integer({ min: 1, max: MOST_BANKS }),
    'The memory channels. Each visits one of its banks in a cycle, in rotation.',
    'enough to visit every bank once in `bank_cycles`',
  ),
  cache: defaulted(
    countOf('requests', { min: 0, max: MOST_CACHE }),
    plain(7000),
    "The cache's entries. An entry stays this many cycles, and gathers its counter's updates. With 0 there is no cache.",
  ),
  queue: defaulted(
    countOf('requests', { min: 1, max: MOST_QUEUE }),
    plain(50),
    'The entries that may wait for one bank. One more is lost.',
  ),
  accumulator_bits: defaulted(
    integer({ min: 1, max: 30 }),
    4,
    'An entry gathers from 1 to 2^this updates. The next one opens a new entry.',
  ),
  mapping: defaulted(
    choice({ permuted: 'A secret permutation of its index, modulo `banks`.', modulo: 'Its index modulo `banks`.' }),
    'permuted',
    'Which bank holds a counter.',
  ),
  horizon: defaulted(
    amount(['cycles', 'time'], { above: 0, max: 1e20 }),
    { value: 1e10, dimension: 'cycles' },
    'The stretch of time that `overflow_bound` covers.',
  ),
  target_overflow: optional(
    share({ min: 1e-200, max: 1 }),
    'The highest `overflow_bound` that will do.',
    'not checked',
  ),
};

export type RandomizedDram = Instance<Values<typeof properties>>;

/** What decides whether a queue overflows. Times are in cycles. */
export interface Plan {
  banks: number;
  /** From one service of a bank to its next. */
  rotation: number;
  cache: number;
  queue: number;
  horizon: number;
}

export function planOf(self: RandomizedDram): Plan {
  const { banks, bank_cycles: cycles, channels = banks, cache, queue, horizon } = self.values;
  return {
    banks,
    rotation: Math.max(cycles.value, Math.ceil(banks / channels)),
    cache: cache.value,
    queue: queue.value,
    horizon: Math.max(1, Math.round(self.convert(horizon, 'cycles')!)),
  };
}
