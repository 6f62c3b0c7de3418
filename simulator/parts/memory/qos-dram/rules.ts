import { exceeds, wholePart } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Finding, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { belowLineRate } from '../demand.js';
import { shortOf } from '../provision.js';
import { MOST_WEIGHT } from './feedback.js';
import { entriesFor, loadOf, overflowEstimate, sramBits } from './figures.js';
import { updateSlots } from './memory.js';
import {
  adaptsWeights,
  bankSlots,
  classCount,
  MOST_BANKS,
  slasOf,
  slotRate,
  timestampBits,
  type QosDram,
} from './properties.js';

const MOST_CLASSES = 16;
const MOST_BANK_SLOTS = 5000;

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

const shape: Rule<QosDram> = {
  id: 'qos_dram_shape',
  severity: 'malformed',
  doc: 'The hash needs groups, banks and blocks in powers of two, and the class scheduler at most 16 classes with whole weights up to 255.',
  *check(self) {
    const { values } = self;
    for (const property of ['groups', 'banks', 'block'] as const) {
      const power = powerOfTwoFrom(values[property]);
      if (power === values[property]) continue;
      yield {
        at: { part: self, property },
        message: `the hash takes address bits, so ${property} must be a power of two, not ${values[property]}`,
        fixes: [power, power / 2].map((count) =>
          setTo(self, property, property === 'block' ? `${count} cells` : count),
        ),
      };
    }
    if (classCount(values) > MOST_CLASSES) {
      yield {
        at: { part: self, property: 'classes' },
        message: `${classCount(values)} classes are beyond the limit of ${MOST_CLASSES}`,
      };
    }
    if (bankSlots(values) > MOST_BANK_SLOTS) {
      yield {
        at: { part: self, property: 'row_cycle' },
        message: `a bank is busy for ${plural(bankSlots(values), 'slot')}, beyond the limit of ${formatNumber(MOST_BANK_SLOTS)}`,
        fixes: [remove(self, 'row_cycle')],
      };
    }
    for (const { instance, weight, maxDelay } of slasOf(values)) {
      if (!Number.isInteger(weight) || weight > MOST_WEIGHT) {
        yield {
          at: { part: instance, property: 'weight' },
          message: `the weight of a class counts cells, from 1 to ${MOST_WEIGHT}, and cannot be ${formatNumber(weight)}`,
          fixes: [setTo(instance, 'weight', Math.min(MOST_WEIGHT, Math.ceil(weight)))],
        };
      }
      if (maxDelay === Infinity && 'max_delay' in instance.part.sources) {
        yield {
          at: { part: instance, property: 'max_delay' },
          message: `${self.title} cannot convert this max_delay: give a time`,
        };
      }
    }
  },
};

const fewBanks: Rule<QosDram> = {
  id: 'few_banks_for_row_cycle',
  severity: 'warning',
  doc: 'A group needs more banks than its row cycle has slots, or its FIFOs grow long.',
  *check(self) {
    const { banks } = self.values;
    const busy = bankSlots(self.values);
    if (banks > busy || busy === 1) return;
    const enough = powerOfTwoFrom(busy + 1);
    const effect =
      banks < busy
        ? `fill only ${formatQuantity(banks / busy, 'share')} of the slots`
        : 'fill the slots only in strict rotation, and the FIFOs grow long';
    yield {
      at: { part: self, property: 'banks' },
      message: `a bank is busy for ${busy} slots, so ${plural(banks, 'bank')} can ${effect}`,
      fixes: enough <= MOST_BANKS ? [setTo(self, 'banks', enough)] : [],
    };
  },
};

const sramTooSmall: Rule<QosDram> = {
  id: 'reorder_sram_too_small',
  severity: 'error',
  doc: 'The declared `sram` cannot hold the reorder buffers.',
  check: (self) => shortOf(self, 'sram', sramBits(self.values), 'the reorder buffers take'),
};

const overflow: Rule<QosDram> = {
  id: 'reorder_overflow',
  severity: 'warning',
  doc: 'The estimated overflow of the FIFOs is above `max_overflow`, or there is no estimate for this setting.',
  *check(self) {
    const { max_overflow: allowed, entries } = self.values;
    if (allowed === undefined) return;
    const estimate = overflowEstimate(self);
    if (estimate === undefined) {
      yield {
        at: { part: self, property: 'max_overflow' },
        message:
          'overflow is estimated only for lqf, 8 banks, a row cycle of 4 slots and loads up to 90%: simulate, and read the metric overflow',
        fixes: [remove(self, 'max_overflow')],
      };
    } else if (exceeds(estimate, allowed)) {
      const [estimated, most] = formatApart(estimate, allowed, 'share');
      yield {
        at: { part: self, property: 'entries' },
        message: `with ${plural(entries.value, 'entry', 'entries')} the overflow is estimated at ${estimated}, above ${most}`,
        fixes: [setTo(self, 'entries', entriesFor(allowed))],
      };
    }
  },
};

const shortTimestamp: Rule<QosDram> = {
  id: 'timestamp_too_short',
  severity: 'error',
  doc: "The time stamp of a FIFO entry wraps round before a class's `max_delay`, or `llf` has none to compare.",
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

export const qosRules: Rule<QosDram>[] = [
  shape,
  belowLineRate,
  fewBanks,
  sramTooSmall,
  overflow,
  shortTimestamp,
  hardDeadline,
  blindFeedback,
  llfWithClasses,
  optionUnused,
  missingClass,
];
