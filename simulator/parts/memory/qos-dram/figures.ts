import { exceeds, wholePart } from '../../../description/compare.js';
import type { Figure } from '../../../description/kind.js';
import { demandOn } from '../demand.js';
import {
  bankSlots,
  classCount,
  groupCeiling,
  sizeOrUsual,
  slotRate,
  timestampBits,
  type QosDram,
  type QosValues,
} from './properties.js';

/** Lee and Chung extrapolate their overflow from this point, by a decade for each 1.5 entries. */
const EXTRAPOLATION = { entries: 24, overflow: 1e-15, entriesPerDecade: 1.5, banks: 8, bankSlots: 4, load: 0.9 };

/** The write FIFOs, the read FIFOs, the buffer for read data, and the spill. */
export function sramBits(values: QosValues): number {
  const { groups, banks, entries, spill, width } = values;
  const header = values.address_bits + timestampBits(values);
  return (classCount(values) * groups * banks * entries.value * 2 + spill.value) * (width + header);
}

export function loadOf(self: QosDram): number | undefined {
  const demand = demandOn(self);
  return demand && demand.requests / self.model.nominalRate;
}

/** Undefined outside the setting for which the extrapolation was made. */
export function overflowEstimate(self: QosDram): number | undefined {
  const { values } = self;
  const known = EXTRAPOLATION;
  const applies = values.arbiter === 'lqf' && values.banks === known.banks && bankSlots(values) === known.bankSlots;
  if (!applies || exceeds(loadOf(self) ?? 0, known.load)) return undefined;
  return Math.min(1, known.overflow * 10 ** ((known.entries - values.entries.value) / known.entriesPerDecade));
}

export function entriesFor(overflow: number): number {
  const { entries, entriesPerDecade } = EXTRAPOLATION;
  return entries - wholePart(entriesPerDecade * Math.log10(overflow / EXTRAPOLATION.overflow));
}

export const qosFigures: Record<string, Figure<QosDram>> = {
  sram_bits: {
    dimension: 'size',
    bill: 'sram',
    hint: { after: 'entries', word: 'SRAM' },
    doc: 'The SRAM of the write FIFOs, the read FIFOs, the read data and the spill.',
    value: ({ values }) => sramBits(values),
  },
  group_bandwidth: {
    dimension: 'rate',
    doc: 'The most that one group moves, reads and writes together.',
    value: ({ values }) => groupCeiling(values) * values.width,
  },
  line_load: {
    dimension: 'share',
    doc: 'The share of all slots that writing and reading the line rate takes.',
    value: loadOf,
  },
  pointer_bits: {
    dimension: 'size',
    doc: 'The pointers that link the blocks into queues.',
    value({ values }) {
      const blocks = Math.max(1, wholePart(sizeOrUsual(values) / (values.block * values.width)));
      return blocks * Math.ceil(Math.log2(blocks));
    },
  },
  overflow_estimate: {
    dimension: 'share',
    doc: "The paper's extrapolation of the overflow at load 0.9. Only for `lqf`, 8 banks and a row cycle of 4 slots.",
    value: overflowEstimate,
  },
  time_between_losses: {
    dimension: 'time',
    doc: 'By that estimate, in one group that issues in every slot.',
    value: (self) => 1 / ((overflowEstimate(self) ?? 0) * slotRate(self.values)),
  },
};
