import { exceeds, wholePart } from '../../../description/compare.js';
import { formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Finding, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { loadOf } from './figures.js';
import { updateSlots } from './memory.js';
import { adaptsWeights, classCount, slasOf, slotRate, timestampBits, type QosDram } from './properties.js';

const shortTimestamp: Rule<QosDram> = {
  id: 'timestamp_too_short',
  severity: 'error',
  doc: "The time stamp of a FIFO entry wraps round before a class's `max_delay`, or `llf` has none to compare.",
  formula: '2^timestamp_bits > max_delay in cycles',
  cure: 'Raise `timestamp_bits`.',
  *check(self) {
    const { values } = self;
    const at = { part: self, property: 'timestamp_bits' };
    const bits = timestampBits(values);
    const deadlines = adaptsWeights(values)
      ? slasOf(values).map(({ maxDelay }) => wholePart(maxDelay * values.clock))
      : [];
    const longest = Math.max(0, ...deadlines.filter(Number.isFinite));
    if (longest >= 2 ** bits) {
      const needed = Math.floor(Math.log2(longest)) + 1;
      yield {
        at,
        message: `${plural(bits, 'bit')} count ${plural(2 ** bits - 1, 'cycle')}, and a max_delay is ${formatNumber(longest)}`,
        fixes: needed <= 64 ? [setTo(self, 'timestamp_bits', needed)] : [],
      };
    } else if (bits === 0 && values.arbiter === 'llf') {
      yield {
        at,
        message: 'llf compares times of arrival, and 0 bits store none',
        fixes: [remove(self, 'timestamp_bits')],
      };
    }
  },
};

const hardDeadline: Rule<QosDram> = {
  id: 'class_allows_no_late_cell',
  severity: 'error',
  doc: 'Weight feedback steers a share of late cells, and cannot make it 0.',
  formula: 'percentile < 100%',
  cure: 'Give the SLA a `percentile` such as 99.9%.',
  *check(self) {
    if (!adaptsWeights(self.values)) return;
    for (const { instance, maxDelay, percentile } of slasOf(self.values)) {
      if (maxDelay === Infinity || percentile < 1) continue;
      yield {
        at: { part: instance, property: 'max_delay' },
        message: `${self.title} raises a weight only after cells were late, so it cannot keep max_delay for 100% of them`,
        fixes: [setTo(instance, 'percentile', '99.9%')],
      };
    }
  },
};

const blindFeedback: Rule<QosDram> = {
  id: 'feedback_interval_too_short',
  severity: 'warning',
  doc: 'A class is allowed less than one late cell between updates of the weights, so the loop cannot see its target.',
  formula: 'cells in an update_interval × (1 − percentile) ≥ 1',
  cure: 'Lengthen the `update_interval`.',
  *check(self) {
    const { values } = self;
    if (!adaptsWeights(values)) return;
    const steered = slasOf(values).filter(({ maxDelay, percentile }) => maxDelay < Infinity && percentile < 1);
    const [strictest] = steered.sort((left, right) => right.percentile - left.percentile);
    if (!strictest) return;
    // Each direction of a buffer has half of the load, and its own loop.
    const perSlot = Math.min(1, (loadOf(self) ?? 2) / 2) * Number((1 - strictest.percentile).toPrecision(10));
    const expected = perSlot * updateSlots(values);
    if (!exceeds(1, expected)) return;
    const interval = Math.ceil(1 / perSlot) / slotRate(values);
    yield {
      at: { part: self, property: 'update_interval' },
      message: `${strictest.instance.title} is allowed at most ${formatNumber(expected)} late cells in ${formatQuantity(values.update_interval, 'time')}, and the loop counts whole ones`,
      fixes: interval <= 1000 ? [setTo(self, 'update_interval', formatLiteral(interval, 'time', 'up'))] : [],
    };
  },
};

const llfWithClasses: Rule<QosDram> = {
  id: 'llf_under_classes',
  severity: 'warning',
  doc: 'The class scheduler is made for `lqf`: it sees to the delays, and `llf` only lengthens the FIFOs.',
  cure: 'Set `arbiter = lqf`.',
  *check(self) {
    if (self.values.arbiter !== 'llf' || classCount(self.values) === 1) return;
    yield {
      at: { part: self, property: 'arbiter' },
      message: `the weights of the ${classCount(self.values)} classes already see to the delays, and llf overflows sooner than lqf`,
      fixes: [setTo(self, 'arbiter', 'lqf')],
    };
  },
};

function* idleOptions(self: QosDram): Iterable<[part: Finding['at']['part'], property: string, reason: string]> {
  const { values } = self;
  if (classCount(values) === 1) yield [self, 'feedback', 'there is only one class'];
  if (!adaptsWeights(values)) yield [self, 'update_interval', 'no weight is updated'];
  for (const { instance } of slasOf(values)) {
    for (const clause of ['guarantee', 'ceiling'])
      yield [instance, clause, `${self.title} schedules its classes by delay, not by rate`];
    if (classCount(values) === 1) yield [instance, 'weight', 'there is only one class'];
  }
}

const optionUnused: Rule<QosDram> = {
  id: 'qos_option_unused',
  severity: 'warning',
  doc: "A property of a `qos_dram`, or a clause of a class's SLA, cannot act.",
  cure: 'Remove the property.',
  *check(self) {
    for (const [part, property, reason] of idleOptions(self)) {
      if (!(property in part.part.sources)) continue;
      yield {
        at: { part, property },
        message: `${property} has no effect: ${reason}`,
        fixes: [remove(part, property)],
      };
    }
  },
};

const missingClass: Rule<QosDram> = {
  id: 'class_not_in_memory',
  severity: 'warning',
  doc: "A group's `class` is beyond those that a memory of its switch declares.",
  formula: 'class < classes of the memory',
  cure: "Give the group a class that the memory has, or add one to the memory's `classes`.",
  *check(self) {
    const last = classCount(self.values) - 1;
    const group = self.values.classes && self.enclosing(switchRole)?.groups.find((each) => (each.class ?? 0) > last);
    if (!group) return;
    yield {
      at: { part: group.instance, property: 'class' },
      message: `${self.title} has no class ${group.class}, and serves these cells in its last, class ${last}`,
      fixes: [setTo(group.instance, 'class', last)],
    };
  },
};

export const classRules: Rule<QosDram>[] = [
  shortTimestamp,
  hardDeadline,
  blindFeedback,
  llfWithClasses,
  optionUnused,
  missingClass,
];
