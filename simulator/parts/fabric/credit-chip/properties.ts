import { countOf, plain } from '../../../description/counts.js';
import type { Instance } from '../../../description/instance.js';
import {
  amount,
  choice,
  defaulted,
  flag,
  integer,
  optional,
  quantity,
  type Values,
} from '../../../description/property.js';
import { scanProperties } from '../../link-scheduler/binary-wrr/shares.js';

const MOST_CIRCUITS = 2 ** 20;
const cycleTime = amount(['cycles', 'time']);

export const properties = {
  circuits: defaulted(integer({ min: 1, max: MOST_CIRCUITS }), 256, 'The circuit numbers of each link.'),
  dedicated: optional(
    countOf('cells', { min: 0, max: MOST_CIRCUITS }),
    'The circuits of each output that own rows of the RAM. With 0, all circuits share the pool.',
    'half of `circuits`: 128',
  ),
  pool: defaulted(countOf('cells', { min: 0, max: 1e9 }), plain(64), 'The rows that all other circuits share.'),
  window: defaulted(
    countOf('cells', { min: 1, max: 1e6 }),
    plain(1),
    'The cells that the chip holds of one circuit, and so the credits of its sender.',
  ),
  pool_credits: defaulted(flag, true, 'Whether pooled circuits obey credits too. If not, only the pool bounds them.'),
  round_trip: defaulted(
    amount(['slots', 'cells', 'cycles', 'time'], { min: 0 }),
    { value: 2, dimension: 'slots' },
    'For a chip alone: from the start of a cell until its permit lets another start. A slot or cell is here a cell time with its delimiter. In a network the links decide.',
  ),
  service: defaulted(
    choice({
      binary_wrr: 'By class, and in a class by weight, as the link scheduler `binary_wrr`.',
      burst_wrr: 'By class, and in a class as many visits in a row as the weight.',
      round_robin: 'By class, and in a class one visit each.',
      fifo: 'One queue in order of arrival, which a stopped circuit blocks.',
    }),
    'binary_wrr',
    'How an output chooses among its circuits.',
  ),
  ...scanProperties,
  selection: defaulted(
    choice({
      late: 'Every circuit that is ready at the deadline takes part.',
      early: 'The choice is made as the cell before starts, and only a higher class replaces it.',
    }),
    'late',
    'When a busy output chooses its next cell.',
  ),
  cut_through: defaulted(flag, true, 'Whether a cell may leave while it is still arriving.'),
  aligned: defaulted(
    flag,
    false,
    'Whether all outputs start their cells together, which is the worst case for the RAM, and cells arrive as their slot begins rather than at a random clock of it.',
  ),
  setup: defaulted(
    choice({
      preloaded: 'The tables are filled before the run.',
      in_band: 'They start empty, and set-up cells fill them, chip by chip along each circuit.',
    }),
    'preloaded',
    'How circuits are opened.',
  ),
  clock: defaulted(
    quantity('frequency', { min: 1, max: 1e15 }),
    50e6,
    'The clock of the chip and its links. At 400 Mbps a link moves a byte in each cycle.',
  ),
  delimiter: defaulted(integer({ min: 0, max: 1000 }, 'cycles'), 1, 'What a link spends between two cells.'),
  row: optional(quantity('size', { min: 1 }), 'What the RAM reads or writes in one of its cycles.', 'one cell'),
  ram_cycle: defaulted(
    cycleTime,
    { value: 2, dimension: 'cycles' },
    'The cycle of the RAM, rounded up to whole clocks.',
  ),
  scan_cycle: defaulted(
    cycleTime,
    { value: 2, dimension: 'cycles' },
    'The cycle of a scanning memory, rounded up to whole clocks.',
  ),
  refresh: defaulted(flag, true, 'Whether the RAM is dynamic, and one row is refreshed in each cell time.'),
  retention: defaulted(quantity('time'), 1e-3, 'How long a row keeps its cell without a refresh.'),
};

export type ChipValues = Values<typeof properties>;
export type CreditChip = Instance<ChipValues>;

export function dedicatedCircuits({ dedicated, circuits }: ChipValues): number {
  return dedicated?.value ?? Math.ceil(circuits / 2);
}

export function ramCells(values: ChipValues, ports: number): number {
  return ports * dedicatedCircuits(values) * values.window.value + values.pool.value;
}
