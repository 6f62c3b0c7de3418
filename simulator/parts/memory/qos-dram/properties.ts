import type { Instance } from '../../../description/instance.js';
import {
  choice,
  defaulted,
  integer,
  list,
  optional,
  part,
  quantity,
  share,
  type Type,
  type Values,
} from '../../../description/property.js';
import type { Amount } from '../../../description/units.js';
import { slaRole, type Sla } from '../../sla/sla.js';
import { cyclesOrTime, lineRate, wholeCycles } from '../demand.js';
import type { MemoryModel } from '../role.js';

export const MOST_GROUPS = 256;
export const MOST_BANKS = 64;
export const MOST_ENTRIES = 1024;
export const FASTEST_CLOCK = 1e11;
const GIBIBYTE = 8 * 2 ** 30;

function places(min: number): Type<Amount> {
  return { form: 'quantity', dimensions: ['number', 'cells', 'requests'], whole: true, min, max: MOST_ENTRIES };
}

export const properties = {
  groups: defaulted(integer({ min: 1, max: MOST_GROUPS }), 4, 'The groups of DRAM parts, which work in parallel.'),
  banks: defaulted(integer({ min: 1, max: MOST_BANKS }), 8, 'The logical banks of a group.'),
  clock: defaulted(quantity('frequency', { min: 1e3, max: FASTEST_CLOCK }), 400e6, 'The memory clock.'),
  row_cycle: defaulted(
    cyclesOrTime,
    { value: 8, dimension: 'cycles' },
    'How long an access keeps its bank busy (tRC).',
  ),
  cell_burst: defaulted(
    integer({ min: 1, max: 64 }),
    1,
    'The DRAM bursts of 2 cycles that a cell takes. A group issues one cell in that time.',
  ),
  width: defaulted(integer({ min: 32, max: 2 ** 20 }, 'size'), 512, 'The data of one access: a cell.'),
  size: optional(
    integer({ min: 32, max: 4 * GIBIBYTE }, 'size'),
    'How much it holds.',
    'unbounded; 1 GiB for `pointer_bits`',
  ),
  block: defaulted(
    integer({ min: 1, max: 1024 }, 'cells'),
    8,
    'The cells that a queue is given at a time, and that the hash rotates.',
  ),
  entries: defaulted(
    places(1),
    { value: 24, dimension: 'number' },
    'The room in the FIFO of each direction, class, group and bank.',
  ),
  spill: defaulted(places(0), { value: 0, dimension: 'number' }, 'Room that all share, for writes whose FIFO is full.'),
  arbiter: defaulted(
    choice({
      lqf: 'Longest queue first: the fullest FIFO whose bank is free.',
      llf: 'Longest latency first: the oldest request whose bank is free.',
    }),
    'lqf',
    'How a bank is chosen. Ties go to the lowest.',
  ),
  classes: optional(
    list(part(slaRole)),
    'An SLA for each class, from class 0 on. Its `max_delay` and `percentile` bound the wait in the FIFOs, and its `weight` is the first weight.',
    'one class without a promise',
  ),
  feedback: defaulted(
    choice({
      exact: 'Divides the excess of late cells by the number allowed.',
      shift: 'As hardware would: the number allowed comes from a table of 10 ranges, and the division is a shift.',
      none: 'The weights stay as the SLAs give them.',
    }),
    'exact',
    "How the classes' weights follow their late cells.",
  ),
  update_interval: defaulted(
    quantity('time', { min: 1e-9, max: 1000 }),
    100e-6,
    'The time between updates of the weights.',
  ),
  address_bits: defaulted(integer({ min: 1, max: 64 }), 19, 'The address that a FIFO entry stores.'),
  timestamp_bits: optional(
    integer({ min: 0, max: 64 }),
    'The time of arrival that a FIFO entry stores.',
    '16 with several classes or `llf`, otherwise 0',
  ),
  line_rate: lineRate,
  sram: optional(quantity('size'), 'The SRAM that there is for the reorder buffers.', 'not checked'),
  max_overflow: optional(
    share({ above: 0, max: 1 }),
    'The greatest share of cells that may find their FIFO full.',
    'not checked',
  ),
};

export type QosValues = Values<typeof properties>;
export type QosDram = Instance<QosValues, MemoryModel>;

/** The cycles of a slot, in which a group issues one cell. */
export function slotCycles({ cell_burst: burst }: QosValues): number {
  return 2 * burst;
}

/** The slots from one access of a bank to the next. */
export function bankSlots(values: QosValues): number {
  return Math.max(1, Math.ceil(wholeCycles(values.row_cycle, values.clock) / slotCycles(values)));
}

export function slotRate(values: QosValues): number {
  return values.clock / slotCycles(values);
}

/** In requests a second. */
export function groupCeiling(values: QosValues): number {
  return slotRate(values) * Math.min(1, values.banks / bankSlots(values));
}

export function slasOf({ classes = [] }: QosValues): Sla[] {
  return classes.map(({ model }) => model);
}

export function classCount({ classes }: QosValues): number {
  return classes?.length ?? 1;
}

export function sizeOrUsual({ size }: QosValues): number {
  return size ?? GIBIBYTE;
}

export function adaptsWeights(values: QosValues): boolean {
  return classCount(values) > 1 && values.feedback !== 'none';
}

export function timestampBits(values: QosValues): number {
  return values.timestamp_bits ?? (classCount(values) > 1 || values.arbiter === 'llf' ? 16 : 0);
}
