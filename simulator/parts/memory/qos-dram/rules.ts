import { exceeds } from '../../../description/compare.js';
import { formatApart, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { belowLineRate } from '../demand.js';
import { shortOf } from '../provision.js';
import { classRules } from './class-rules.js';
import { MOST_WEIGHT } from './feedback.js';
import { entriesFor, overflowEstimate, sramBits } from './figures.js';
import { bankSlots, classCount, MOST_BANKS, slasOf, type QosDram } from './properties.js';

const MOST_CLASSES = 16;
const MOST_BANK_SLOTS = 5000;

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

const shape: Rule<QosDram> = {
  id: 'qos_dram_shape',
  severity: 'malformed',
  doc: 'The hash needs groups, banks and blocks in powers of two, and the class scheduler at most 16 classes with whole weights up to 255.',
  cure: 'Correct the property that the finding names.',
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
  formula: 'banks > row_cycle in slots',
  cure: 'Add `banks`.',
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
  formula: 'sram ≥ sram_bits',
  cure: 'Enlarge the `sram`, or give the FIFOs fewer `entries`.',
  check: (self) => shortOf(self, 'sram', sramBits(self.values), 'the reorder buffers take'),
};

const overflow: Rule<QosDram> = {
  id: 'reorder_overflow',
  severity: 'warning',
  doc: 'The estimated overflow of the FIFOs is above `max_overflow`, or there is no estimate for this setting.',
  formula: 'overflow_estimate ≤ max_overflow',
  cure: 'Give the FIFOs more `entries`. Where there is no estimate, simulate and read `overflow`.',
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

export const qosRules: Rule<QosDram>[] = [shape, belowLineRate, fewBanks, sramTooSmall, overflow, ...classRules];
