import { exceeds, roundUp } from '../../description/compare.js';
import { countOf, plain } from '../../description/counts.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Figure } from '../../description/kind.js';
import {
  choice,
  defaulted,
  integer,
  optional,
  part,
  quantity,
  type Property,
  type Values,
} from '../../description/property.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { patternRole, picksAddresses } from '../pattern/role.js';
import { switchRole, type Switch } from '../switch/role.js';

const MOST_CLOCK = 1e13;
const [USUAL_CLOCK, USUAL_PACKET] = [125e6, 320];
export const MOST_BANK_CYCLES = 1000;

export function counterCount(most: number): Property<number> {
  return defaulted(integer({ min: 1, max: most }), 2 ** 24, 'The number of counters.');
}

/** The properties of every counter array. */
export const counterProperties = {
  count: counterCount(2 ** 30),
  width: defaulted(integer({ min: 1, max: 1024 }, 'size'), 64, 'The size of one counter.'),
  amounts: defaulted(
    choice({ increments: 'Only 1.', integers: 'Any whole number, negative too.', floats: 'Floating-point numbers.' }),
    'increments',
    'What an update may add to its counter.',
  ),
  clock: optional(
    quantity('frequency', { min: 1e3, max: MOST_CLOCK }),
    'It takes one update in each cycle, which is a read and a write of SRAM.',
    'just fast enough for the line rate, or 125 MHz without one',
  ),
  line_rate: optional(
    quantity('rate', { min: 1, max: 1e15 }),
    'The traffic whose packets it must count. In a switch it is at least the capacity.',
    "the switch's capacity",
  ),
  min_packet: optional(
    quantity('size', { min: 8, max: 2 ** 23 }),
    'The shortest packet, which sets the highest rate of updates.',
    "the switch's cell, or 40 B",
  ),
  updates_per_packet: defaulted(integer({ min: 1, max: 16 }), 1, 'The counters that each packet updates.'),
  key: defaulted(
    choice({
      flow: "The packet's flow, drawn from `flows`.",
      port_pair: 'Its ingress and egress port.',
      queue_group: 'Its queue group.',
    }),
    'flow',
    "In a switch: what picks a packet's counters. Alone, the traffic's `pattern` does.",
  ),
  flows: optional(
    part(patternRole),
    'In a switch: how packets are spread over the flows, as `zipf` or `stride`.',
    'evenly over all counters',
  ),
};

/** The properties of the arrays that keep their counters in DRAM. */
export const dramProperties = {
  bank_cycles: defaulted(
    countOf('cycles', { min: 1, max: MOST_BANK_CYCLES }),
    plain(16),
    'The cycles in which a DRAM bank reads a counter and writes it back.',
  ),
  access_time: optional(
    quantity('time', { min: 1e-12, max: 1e-3 }),
    'What the DRAM needs for one read or one write.',
    'not checked',
  ),
};

export type Counters = Instance<Values<typeof counterProperties>>;
type DramCounters = Instance<Values<typeof counterProperties & typeof dramProperties>>;

/** The line that the array serves, if it knows of one. */
function lineOf(self: Counters): { rate: number; packet: number; updateRate: number } | undefined {
  const host = self.enclosing(switchRole);
  const rate = Math.max(self.values.line_rate ?? 0, host?.capacity ?? 0);
  const packet = minPacketOf(self);
  return rate > 0 ? { rate, packet, updateRate: (rate / packet) * self.values.updates_per_packet } : undefined;
}

function minPacketOf(self: Counters): number {
  return self.values.min_packet ?? self.enclosing(switchRole)?.cell ?? USUAL_PACKET;
}

export function clockOf(self: Counters): number {
  return self.values.clock ?? lineOf(self)?.updateRate ?? USUAL_CLOCK;
}

/** How many keys the packets of a switch can have. */
export function keysIn({ values }: Counters, host: Switch): number {
  if (values.key === 'flow') return Math.max(1, Math.floor(values.count / values.updates_per_packet));
  return values.key === 'port_pair' ? host.ports ** 2 : host.groups.length + 1;
}

export const counterFigures: Record<string, Figure<Counters>> = {
  cycle: { dimension: 'time', doc: 'The time of one cycle.', value: (self) => 1 / clockOf(self) },
  ceiling: {
    dimension: 'rate',
    doc: 'The highest line rate at which each of the shortest packets gets its cycles.',
    value: (self) => (clockOf(self) * minPacketOf(self)) / self.values.updates_per_packet,
  },
};

export const dramBits: Figure<Counters> = {
  dimension: 'size',
  bill: 'dram',
  doc: 'The DRAM that holds the counters.',
  value: ({ values }) => values.count * values.width,
};

export function describeCounters(self: Counters): string {
  const { count, width } = self.values;
  return `${plural(count, 'counter')} of ${plural(width, 'bit')}, ${formatQuantity(clockOf(self), 'frequency')}`;
}

const slowCounters: Rule<Counters> = {
  id: 'slow_counters',
  severity: 'error',
  doc: 'The shortest packets at line rate bring a counter array more than one update in a cycle.',
  formula: 'clock ≥ updates_per_packet × line_rate ÷ min_packet',
  cure: 'Raise the `clock`, or make fewer updates for a packet.',
  *check(self) {
    const [line, clock] = [lineOf(self), clockOf(self)];
    if (!line || !exceeds(line.updateRate, clock)) return;
    const [gap, cycle] = formatApart(1 / line.updateRate, 1 / clock, 'time');
    const faster = formatLiteral(line.updateRate, 'frequency', 'up');
    yield {
      at: { part: self, property: 'clock' },
      message: `packets of ${formatQuantity(line.packet, 'size')} at ${formatQuantity(line.rate, 'rate')} bring an update every ${gap}, and a cycle takes ${cycle}`,
      fixes: [line.updateRate > MOST_CLOCK ? remove(self, 'clock') : setTo(self, 'clock', faster)],
    };
  },
};

const tooFewCounters: Rule<Counters> = {
  id: 'too_few_counters',
  severity: 'error',
  doc: 'A counter array has fewer counters than its switch has keys, so keys share counters.',
  formula: 'count ≥ keys × updates_per_packet',
  cure: 'Raise the `count`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const { count, updates_per_packet: updates } = self.values;
    const keys = host ? keysIn(self, host) : 0;
    if (count >= keys * updates) return;
    yield {
      at: { part: self, property: 'count' },
      message: `${plural(keys, 'key')} with ${plural(updates, 'counter')} each need ${formatNumber(keys * updates)}, and there are ${formatNumber(count)}`,
      fixes: [setTo(self, 'count', keys * updates)],
    };
  },
};

const flowsMisfit: Rule<Counters> = {
  id: 'counter_flows_misfit',
  severity: 'malformed',
  doc: 'The `flows` of a counter array is not a pattern of addresses, or its `key` is not the flow.',
  cure: 'Give `flows` a pattern of addresses and set `key = flow`, or remove `flows`.',
  *check(self) {
    const { flows, key } = self.values;
    if (!flows || (key === 'flow' && (picksAddresses(flows.model) || flows.kind.name === 'uniform'))) return;
    yield {
      at: { part: self, property: 'flows' },
      message:
        key === 'flow'
          ? `${flows.kind.name} picks ports or partitions, and flows needs a pattern of addresses such as zipf`
          : `flows has no effect, because the key is ${key}`,
      fixes: [remove(self, 'flows')],
    };
  },
};

export const counterRules = [flowsMisfit, slowCounters, tooFewCounters];

export const slowDram: Rule<DramCounters> = {
  id: 'bank_cycles_below_access',
  severity: 'error',
  doc: 'The `bank_cycles` of a counter array leave its DRAM too little time for a read and a write.',
  formula: 'bank_cycles ≥ 2 × access_time × clock',
  cure: 'Raise `bank_cycles`, and the `banks` with them, or use a faster DRAM.',
  *check(self) {
    const { bank_cycles: cycles, access_time: access = 0 } = self.values;
    const clock = clockOf(self);
    if (!exceeds(2 * access * clock, cycles.value)) return;
    const [allowed, needed] = formatApart(cycles.value / clock / 2, access, 'time');
    const least = roundUp(2 * access * clock);
    yield {
      at: { part: self, property: 'bank_cycles' },
      message: `${plural(cycles.value, 'cycle')} at ${formatQuantity(clock, 'frequency')} leave ${allowed} each for a read and a write, and the DRAM needs ${needed}`,
      fixes: least > MOST_BANK_CYCLES ? [] : [setTo(self, 'bank_cycles', least)],
    };
  },
};
