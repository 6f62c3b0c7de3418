import { wholePart } from '../../description/compare.js';
import { formatNumber, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type Role } from '../../description/kind.js';
import { amount, choice, defaulted, integer, optional, type Values } from '../../description/property.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import type { Testbed } from '../../description/testbed.js';
import type { Amount } from '../../description/units.js';
import { atlasMulticastRules } from '../fabric/atlas/multicast-rules.js';
import { packetWindowRules } from '../network/packet-rules.js';
import { cargoOf } from '../switch/sources.js';
import { endOfReplays } from '../traffic/replay/role.js';
import { trafficModels } from '../traffic/role.js';
import { overloadNotes } from './overload.js';
import { bufferBelowPacket } from './packet-rule.js';

/** How long to run, in the ticks of the testbed. NaN where the subject cannot convert what was written. */
export interface Schedule {
  testbed: Testbed;
  length: number;
  warmup: number;
  seeds: number[];
  exact: boolean;
  /** `length` reaches to the end of the replays, and the run then goes on until the subject is empty. */
  drains: boolean;
}

/** Undefined if there is no traffic: the experiment then only judges figures. */
export const experimentRole: Role<{ schedule?: Schedule }> = {
  name: 'experiment',
  keyword: 'experiment',
  noun: 'an experiment',
  doc: 'Runs traffic through a switch or a memory, and states what is expected of the results.',
  single: true,
};

/** The window is cut into this many batches, whose spread gives the confidence intervals. */
export const BATCHES = 20;
const MOST_TICKS = 1e12;
/** A replay skips its idle time. Beyond this, a number no longer tells the parts of a slot apart. */
const MOST_REPLAYED_TICKS = 1e13;
const LENGTHS = ['time', 'slots', 'cycles', 'cells', 'packets', 'requests'] as const;

const properties = {
  run: optional(
    amount(LENGTHS),
    'How long to simulate. A number of cells or requests is the time in which the traffic offers them on average.',
    'to the end of a replay and until all has left; otherwise 100,000 slots, or 1,000,000 requests on a memory',
  ),
  warmup: defaulted(
    amount(['share', ...LENGTHS], { min: 0 }),
    { value: 0.1, dimension: 'share' },
    'The first part of `run`, which no metric counts. A replay without `run` has none, unless it is given.',
  ),
  seed: defaulted(integer({ min: 0, max: 2 ** 48 }), 1, 'The first seed. The same seed gives the same results.'),
  seeds: defaulted(integer({ min: 1, max: 10_000 }), 1, 'How many runs to make, with consecutive seeds.'),
  method: defaulted(
    choice({ simulation: 'Runs the mechanism.', exact: 'Solves the model analytically, where it has a solution.' }),
    'simulation',
    'How the metrics are obtained.',
  ),
};

type Experiment = Instance<Values<typeof properties>, { schedule?: Schedule }>;

function scheduleOf(self: Instance<Values<typeof properties>>): Schedule | undefined {
  const testbed = self.parent?.kind.testbed?.(self.parent);
  if (!testbed || self.members.length === 0) return undefined;
  const ticks = (length: Amount): number => {
    const counted = length.dimension === testbed.item || (length.dimension === 'packets' && testbed.item === 'cells');
    if (counted) return length.value === 0 ? 0 : length.value / testbed.offeredPerTick(self.members, length.dimension);
    return (self.convert(length, 'time') ?? NaN) / testbed.tick;
  };
  const whole = (value: number): number => (testbed.slotted ? wholePart(value) : value);
  const { run, warmup, seed, seeds } = self.values;
  const end = endOfReplays(self);
  const drains = end !== undefined;
  const length = drains
    ? Math.max(BATCHES, Math.floor(end / testbed.tick) + 1)
    : whole(
        ticks(
          run ??
            (testbed.item === 'cells' ? { value: 1e5, dimension: 'slots' } : { value: 1e6, dimension: testbed.item }),
        ),
      );
  return {
    testbed,
    exact: self.values.method === 'exact',
    length,
    drains,
    warmup:
      drains && !self.gives('warmup') ? 0 : whole(warmup.dimension === 'share' ? warmup.value * length : ticks(warmup)),
    seeds: Array.from({ length: seeds }, (_, index) => seed + index),
  };
}

function lengthProblem(self: Experiment, { testbed, length, warmup }: Schedule): [string, string] | undefined {
  const ticks = testbed.item === 'cells' ? 'slots' : 'cycles';
  const units = `a time${testbed.slotted ? `, ${ticks}` : ''} or ${testbed.item}`;
  const show = (count: number): string =>
    testbed.slotted ? formatQuantity(count, ticks) : formatQuantity(count * testbed.tick, 'time');
  if (Number.isNaN(length)) return ['run', `on ${self.parent!.title}, run is ${units}`];
  if (length === Infinity) return ['run', `the traffic offers nothing, so it never reaches that many ${testbed.item}`];
  if (Number.isNaN(warmup)) return ['warmup', `on ${self.parent!.title}, warmup is a share, ${units}`];
  const most = trafficModels(self.members).every(({ replay }) => replay) ? MOST_REPLAYED_TICKS : MOST_TICKS;
  if (length > most) return ['run', `a run of ${show(length)} is beyond the limit of ${show(most)}`];
  if (warmup >= length && warmup > 0) {
    return ['warmup', `the warm-up of ${show(warmup)} is part of the run of ${show(length)}, and leaves nothing`];
  }
  if (!testbed.slotted || length - warmup >= BATCHES) return undefined;
  return [
    'run',
    `${show(length - warmup)} after the warm-up are too few to measure; ${formatNumber(BATCHES)} is the least`,
  ];
}

const runLength: Rule<Experiment> = {
  id: 'run_length',
  severity: 'malformed',
  doc: 'The run or its warm-up is in a unit that the subject lacks, leaves nothing to measure, or is beyond the limit.',
  formula: 'warmup < run ≤ 10^12 slots',
  cure: 'Give `run` and `warmup` in a unit that the subject has, and make the run the longer.',
  *check(self) {
    const { schedule } = self.model;
    const problem = schedule && lengthProblem(self, schedule);
    if (!problem) return;
    const [property, message] = problem;
    const usual = property === 'warmup' ? '10%' : schedule.testbed.item === 'cells' ? '100_000 slots' : '1 ms';
    yield { at: { part: self, property }, message, fixes: [setTo(self, property, usual)] };
  },
};

const noExactSolution: Rule<Experiment> = {
  id: 'no_exact_solution',
  severity: 'malformed',
  doc: '`method = exact` is asked of a subject for which Crosspoint has no analytic solution.',
  cure: 'Remove `method`, and simulate.',
  *check(self) {
    const { schedule } = self.model;
    const solution = schedule?.exact && (schedule.testbed.exact?.(self.members) ?? 'its kind has none');
    if (typeof solution !== 'string') return;
    yield {
      at: { part: self, property: 'method' },
      message: `there is no exact solution for ${self.parent!.title}: ${solution}`,
      fixes: [remove(self, 'method')],
    };
  },
};

const multicastPackets: Rule<Experiment> = {
  id: 'multicast_packets',
  severity: 'malformed',
  doc: 'An experiment has both multicast traffic and traffic with a `size`. Multicast is modelled for single cells only.',
  cure: 'Remove the `size`, or run the multicast traffic in an experiment of its own.',
  *check(self) {
    // A replay sends its packets as single cells then.
    const sized = trafficModels(self.members).find(({ packets, replay }) => packets && !replay)?.instance;
    if (!sized || !cargoOf(self.members).multicast) return;
    yield {
      at: { part: sized, property: 'size' },
      message: 'multicast is modelled for packets of 1 cell only, so this experiment can have no size',
      fixes: [remove(sized, 'size')],
    };
  },
};

export const experiment = defineKind({
  role: experimentRole,
  name: 'experiment',
  doc: experimentRole.doc,
  properties,
  rules: [
    runLength,
    noExactSolution,
    multicastPackets,
    bufferBelowPacket,
    ...packetWindowRules,
    ...atlasMulticastRules,
    ...overloadNotes,
  ],
  model: (self) => ({ schedule: scheduleOf(self) }),
});
