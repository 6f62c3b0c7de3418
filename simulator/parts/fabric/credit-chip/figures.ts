import { roundUp } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import type { Figure } from '../../../description/kind.js';
import { longestVisitGap } from '../../link-scheduler/binary-wrr/shares.js';
import { planOf, type Plan } from './plan.js';
import { ramCells, type CreditChip } from './properties.js';
import { accessesPerCellTime, scanCyclesAvailable, scanCyclesNeeded } from './timing.js';

/** The thesis's load on an output pin: 20 pF swung through 5 V. */
const [PIN_FARADS, PIN_VOLTS] = [20e-12, 5];

function figure(
  dimension: Figure['dimension'],
  doc: string,
  value: (plan: Plan) => number | undefined,
): Figure<CreditChip> {
  return {
    dimension,
    doc,
    value(self) {
      const plan = planOf(self);
      return plan && value(plan);
    },
  };
}

const lineRate = ({ host }: Plan): number => host.cell / host.slot;
const ramBits = ({ host, values }: Plan): number => ramCells(values, host.ports) * host.cell;
const allCircuits = ({ host, values }: Plan): number => host.ports * values.circuits;

/** Both edges of the clock carry a bit, and one wire is for signalling and permits. */
const linkWires = (plan: Plan): number => roundUp(lineRate(plan) / plan.timing.clock / 2) + 1;

function routingBits(plan: Plan, numbers: number): number {
  return allCircuits(plan) * (bitsToTell(numbers) + bitsToTell(plan.host.ports) + 1);
}

function scanBits(plan: Plan): number {
  const { classes, weight_bits: weight, pool } = plan.values;
  const [valid, source, stoppedAndFull] = [1, bitsToTell(allCircuits(plan)), 2];
  return (
    allCircuits(plan) * (valid + source + 2 * classes + weight + stoppedAndFull + bitsToTell(Math.max(1, pool.value)))
  );
}

export function ramCycleLimit({ host, values }: Plan): number {
  return Math.min(values.row ?? host.cell, host.cell) / (2 * host.capacity);
}

export function refreshPeriod({ host, values, timing }: Plan): number {
  return (ramCells(values, host.ports) * timing.cellTime) / timing.clock;
}

export const figures: Record<string, Figure<CreditChip>> = {
  ram_cells: figure(
    'cells',
    'The rows of the RAM: a window for each dedicated circuit, and the pool.',
    ({ host, values }) => ramCells(values, host.ports),
  ),
  ram_bits: { ...figure('size', 'The same, as a size.', ramBits), hint: { after: 'pool', word: 'RAM' } },
  dynamic_ram_bits: {
    ...figure('size', 'The same, if the RAM needs `refresh`.', (plan) =>
      plan.values.refresh ? ramBits(plan) : undefined,
    ),
    bill: 'dram',
  },
  static_ram_bits: {
    ...figure('size', 'The same, if it does not.', (plan) => (plan.values.refresh ? undefined : ramBits(plan))),
    bill: 'sram',
  },
  routing_bits: {
    ...figure('size', 'The routing tables of all inputs.', (plan) => routingBits(plan, plan.values.circuits)),
    bill: 'sram',
  },
  scan_bits: {
    ...figure(
      'size',
      'The scanning memories of all outputs, with the two state bits that a window of 1 needs.',
      scanBits,
    ),
    bill: 'sram',
  },
  cell_time: figure(
    'time',
    'A cell and its delimiter on the fastest link.',
    ({ timing }) => timing.cellTime / timing.clock,
  ),
  link_capacity: figure(
    'rate',
    'What the fastest link carries between its delimiters.',
    ({ host, timing }) => (host.cell * timing.clock) / timing.cellTime,
  ),
  circuit_ceiling: {
    ...figure('rate', 'For a chip alone: the most that `window` and `round_trip` let one circuit send.', (plan) => {
      const port = plan.timing.cellTimes.indexOf(plan.timing.cellTime);
      return plan.host.node
        ? undefined
        : plan.carried(port) * Math.min(1, plan.values.window.value / plan.roundTrip(port));
    }),
    hint: { after: 'window', word: 'allows' },
  },
  round_trip_buffer: figure(
    'size',
    'For a chip alone: the buffer that one circuit needs to fill the fastest link, which is its rate x `round_trip`.',
    (plan) => (plan.host.node ? undefined : (lineRate(plan) * Math.min(...plan.timing.roundTrips)) / plan.timing.clock),
  ),
  ram_cycle_limit: {
    ...figure('time', 'The longest RAM cycle that writes for every input and reads for every output.', ramCycleLimit),
    hint: { after: 'ram_cycle', word: 'at most' },
  },
  free_ram_cycles: figure(
    'number',
    'The accesses in a cell time that the links leave for refresh.',
    ({ host, timing }) => accessesPerCellTime(timing) - 2 * host.ports,
  ),
  longest_write_wait: figure(
    'time',
    'A read for every output and a write for every input: the longest that a write takes if it is asked for as a RAM cycle begins.',
    ({ host, timing }) => (2 * host.ports * timing.access) / timing.clock,
  ),
  refresh_period: figure('time', 'The time to refresh all rows, one in each cell time.', (plan) =>
    plan.values.refresh ? refreshPeriod(plan) : undefined,
  ),
  permits_per_cell: figure(
    'number',
    'The permits that a link returns in a cell time.',
    ({ timing }) => timing.cellTime / timing.permitBits,
  ),
  scan_cycles_needed: figure('number', 'The most scan cycles that a selection takes.', ({ values }) =>
    scanCyclesNeeded(values),
  ),
  scan_cycles_available: figure('number', 'The fewest that it has before its deadline.', ({ timing }) =>
    scanCyclesAvailable(timing),
  ),
  longest_visit_gap: longestVisitGap,
  link_wires: figure('number', 'The wires of one direction of a link, on both edges of the clock.', linkWires),
  link_pins: figure('number', 'The pins of all links.', (plan) => 2 * plan.host.ports * linkWires(plan)),
  pin_watts: figure(
    'number',
    'The watts that drive the output pins, each 20 pF through 5 V.',
    (plan) => (plan.host.ports * linkWires(plan) * PIN_FARADS * PIN_VOLTS ** 2 * plan.timing.clock) / 2,
  ),
  external_ram_pins: figure(
    'number',
    'For comparison: the data pins of a buffer outside the chip for one link, at this RAM cycle.',
    (plan) => roundUp((2 * lineRate(plan) * plan.timing.ramCycle) / plan.timing.clock),
  ),
  shared_routing_bits: figure('size', 'For comparison: one routing table for all inputs.', (plan) =>
    routingBits(plan, allCircuits(plan)),
  ),
  shared_permits_per_cell: figure(
    'number',
    'For comparison: the permits in a cell time with the longer circuit numbers of that table.',
    (plan) => plan.timing.cellTime / (1 + bitsToTell(allCircuits(plan))),
  ),
  bus_bandwidth: figure(
    'rate',
    'For comparison: what a shared bus for these links carries.',
    ({ host }) => host.capacity,
  ),
  output_fifo_bandwidth: figure(
    'rate',
    'For comparison: what each output queue behind that bus sustains.',
    (plan) => plan.host.capacity + lineRate(plan),
  ),
  input_buffer_bandwidth: figure(
    'rate',
    'For comparison: what each buffer of a space-division switch sustains.',
    (plan) => 2 * lineRate(plan),
  ),
  crosspoints: figure(
    'number',
    'The crosspoints of the cut-through crossbar, or of any crossbar for these links.',
    ({ host }) => host.ports ** 2,
  ),
  banyan_elements: figure('number', 'For comparison: the 2 x 2 elements of a banyan for these links.', ({ host }) => {
    const stages = bitsToTell(host.ports);
    return (2 ** stages / 2) * stages;
  }),
};
