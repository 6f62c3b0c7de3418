import { sum } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import type { Figure } from '../../../description/kind.js';
import { amount, choice, defaulted, integer, optional, quantity, type Values } from '../../../description/property.js';
import type { Dimension } from '../../../description/units.js';
import { smallestBuffer } from '../../port/port.js';
import { switchRole, type Switch } from '../../switch/role.js';
import type { MulticastSchedulerModel } from './role.js';

/** As measured by Syrivelis and others on a NetFPGA 1G card. */
export const LINKS = {
  register_io: { title: 'register I/O', byteTime: 180e-9, slices: 2580 },
  packet_io: { title: 'packet I/O', byteTime: 9e-9, slices: 6265 },
};

export const duration = quantity('time', { min: 0, max: 1 });
const area = integer({ min: 0, max: 1e12 });

/** Of a scheduler that may run apart from the datapath: lengths are pushed to it, and its decision is fetched. */
export const acceleratorProperties = {
  period: defaulted(
    amount(['slots', 'time'], { above: 0, max: 1e9 }),
    { value: 1, dimension: 'slots' },
    'From one decision to the next. In between, the last one is repeated for the queues that still have cells.',
  ),
  trigger: defaulted(
    choice({ timer: 'Once in every period.', arrivals: 'At most once in a period, and only after a cell has come.' }),
    'timer',
    'What starts a decision.',
  ),
  length_bits: defaulted(
    integer({ min: 1, max: 64 }),
    16,
    'The width of the register for a queue length. It limits nothing while neither it nor an ingress buffer is given.',
  ),
  link: optional(
    choice({
      register_io: 'Memory-mapped registers: 180 ns for a byte, and 2,580 slices.',
      packet_io: 'Direct memory access: 9 ns for a byte, and 6,265 slices.',
    }),
    'What joins the datapath to the scheduler.',
    'one that costs nothing',
  ),
  byte_time: optional(duration, 'The time of one byte on the link.', 'that of `link`'),
  setup_time: defaulted(duration, 0, 'The fixed part of each transfer over the link.'),
  push: optional(duration, 'The measured time to send the queue lengths.', 'estimated from the link'),
  fetch: optional(duration, 'The measured time to read the decision.', 'estimated from the link'),
  datapath: defaulted(duration, 0, 'The time to carry out a decision.'),
  link_slices: optional(area, 'The area of the link.', 'that of `link`'),
  scheduler_slices: defaulted(area, 0, 'The area of the scheduler itself.'),
  device_slices: optional(area, 'The area that the device offers.', 'not checked'),
};

export type AcceleratorValues = Values<typeof acceleratorProperties>;

export interface AcceleratorModel extends MulticastSchedulerModel {
  /** Seconds that the algorithm itself takes. */
  executionTime: number;
}

export type Accelerator = Instance<AcceleratorValues, AcceleratorModel>;

/** A length for each fanout queue, and one for control. */
const inputRegisters = (ports: number): number => ports * (2 ** ports - 1) + 1;
const pushBits = (values: AcceleratorValues, ports: number): number => inputRegisters(ports) * values.length_bits;
const fetchBits = (ports: number): number => 2 * ports * ports;

/** The seconds of each phase of one decision. */
export function phases(
  values: AcceleratorValues,
  ports: number,
  execution: number,
): Record<'push' | 'execution' | 'fetch' | 'datapath', number> {
  const byteTime = values.byte_time ?? (values.link ? LINKS[values.link].byteTime : 0);
  const transfer = (bits: number): number => values.setup_time + Math.ceil(bits / 8) * byteTime;
  return {
    push: values.push ?? transfer(pushBits(values, ports)),
    execution,
    fetch: values.fetch ?? transfer(fetchBits(ports)),
    datapath: values.datapath,
  };
}

export function decisionTime(values: AcceleratorValues, ports: number, execution: number): number {
  return sum(Object.values(phases(values, ports, execution)));
}

export function periodTime({ period }: AcceleratorValues, host: Switch): number {
  return period.dimension === 'time' ? period.value : period.value * host.slot;
}

/** The fastest port whose period in slots still holds a decision. Undefined for a period that is a time. */
export function rateLimit({ values, model }: Accelerator, host: Switch): number | undefined {
  if (values.period.dimension === 'time') return undefined;
  return (values.period.value * host.cell) / decisionTime(values, host.ports, model.executionTime);
}

export function slices(values: AcceleratorValues): number {
  return values.scheduler_slices + (values.link_slices ?? (values.link ? LINKS[values.link].slices : 0));
}

/** The longest queue that a register can tell. */
export function registerLimit(self: Instance<AcceleratorValues>, host: Switch): number {
  const declared = self.gives('length_bits') || smallestBuffer(host.ingress) < Infinity;
  return declared ? 2 ** self.values.length_bits - 1 : Infinity;
}

export function acceleratorModel(
  self: Instance<AcceleratorValues>,
  executionTime: number,
  start: MulticastSchedulerModel['start'],
): AcceleratorModel {
  const { values } = self;
  return {
    executionTime,
    pace: (host) => ({
      interval: Math.max(periodTime(values, host), decisionTime(values, host.ports, executionTime)) / host.slot,
      onArrivals: values.trigger === 'arrivals',
      longestQueue: registerLimit(self, host),
    }),
    start,
  };
}

/** Without a switch, a figure stands only if it is the same for any number of ports. */
function byPorts(
  dimension: Dimension,
  doc: string,
  value: (ports: number, self: Accelerator) => number,
): Figure<Accelerator> {
  return {
    dimension,
    doc,
    value(self) {
      const host = self.enclosing(switchRole);
      if (host) return value(host.ports, self);
      return value(1, self) === value(8, self) ? value(1, self) : undefined;
    },
  };
}

export const acceleratorFigures: Record<string, Figure<Accelerator>> = {
  decision_time: byPorts('time', 'Push, execution, fetch and datapath together.', (ports, { values, model }) =>
    decisionTime(values, ports, model.executionTime),
  ),
  push_time: byPorts('time', 'To send the queue lengths.', (ports, { values }) => phases(values, ports, 0).push),
  execution_time: { dimension: 'time', doc: 'To run the algorithm.', value: ({ model }) => model.executionTime },
  fetch_time: byPorts('time', 'To read the decision.', (ports, { values }) => phases(values, ports, 0).fetch),
  rate_limit: {
    dimension: 'rate',
    doc: 'The highest port rate at which a decision fits into a `period` given in slots.',
    value: (self) => self.enclosing(switchRole) && rateLimit(self, self.enclosing(switchRole)!),
  },
  input_registers: byPorts('number', 'One for each fanout queue, and one for control.', inputRegisters),
  output_registers: byPorts('number', 'The queue and the egresses that each ingress serves.', (ports) => 2 * ports),
  push_size: byPorts('size', 'The input registers together.', (ports, { values }) => pushBits(values, ports)),
  fetch_size: byPorts('size', 'The output registers together.', fetchBits),
  slices: { dimension: 'number', doc: 'The area of link and scheduler.', value: ({ values }) => slices(values) },
};
