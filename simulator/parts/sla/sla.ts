import { exceeds } from '../../description/compare.js';
import { formatApart, formatNumber, formatLiteral } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type Role } from '../../description/kind.js';
import { amount, defaulted, optional, quantity, share } from '../../description/property.js';
import { remove, setTo } from '../../description/rule.js';
import type { Amount } from '../../description/units.js';
import { BUCKET_SLOTS } from './token-buckets.js';

/** Long enough for `hsa` to come within about 1% of a guarantee. */
const USUAL_WINDOW: Amount = { value: 50, dimension: 'cells' };

/** The clauses of an SLA, in base units. What is not promised is 0 or infinite. */
export interface Sla {
  instance: Instance;
  guarantee: number;
  ceiling: number;
  weight: number;
  /** Seconds over which the guarantee is measured. Infinite without a guarantee. */
  window(): number;
  maxDelay: number;
  percentile: number;
  maxLoss?: number;
}

/** The clauses that only a scheduler can enforce. */
export const RATE_CLAUSES = ['guarantee', 'ceiling', 'weight'] as const;
export type RateClause = (typeof RATE_CLAUSES)[number];

export const slaRole: Role<Sla> = {
  name: 'sla',
  keyword: 'sla',
  noun: 'an SLA',
  doc: 'What a queue group is promised. Each group that names it gets the whole promise.',
  single: true,
};

export const sla = defineKind({
  role: slaRole,
  name: 'sla',
  doc: slaRole.doc,
  properties: {
    guarantee: optional(quantity('rate', { min: 0 }), 'The rate the group gets whenever it offers as much.', 'none'),
    ceiling: optional(
      quantity('rate'),
      `The rate the group may not exceed, but for a burst of what that earns in ${BUCKET_SLOTS} slots.`,
      'none',
    ),
    weight: defaulted(
      quantity('number', { min: 1e-6, max: 1e6 }),
      1,
      'Its claim on the bandwidth that guarantees leave over. Best effort weighs 1.',
    ),
    window: optional(
      amount(['cells', 'size', 'time', 'slots']),
      'The windows of `window_error`: a time, or the data that the guarantee brings in one.',
      `${USUAL_WINDOW.value} cells`,
    ),
    max_delay: optional(amount(['time', 'slots', 'cycles'], { min: 0 }), 'The longest a cell may wait.', 'not checked'),
    percentile: defaulted(share({ above: 0, max: 1 }), 1, 'The share of cells that must meet `max_delay`.'),
    max_loss: optional(share(), 'The greatest share of its cells that may be lost.', 'not checked'),
  },
  rules: [
    {
      id: 'ceiling_below_guarantee',
      severity: 'error',
      doc: 'An SLA guarantees more than its own ceiling allows.',
      formula: 'guarantee ≤ ceiling',
      cure: 'Raise the `ceiling` or lower the `guarantee`.',
      *check(self) {
        const { guarantee, ceiling } = self.model;
        if (!exceeds(guarantee, ceiling)) return;
        const [promised, allowed] = formatApart(guarantee, ceiling, 'rate');
        yield {
          at: { part: self, property: 'ceiling' },
          message: `the ceiling of ${allowed} is below the guarantee of ${promised}`,
          fixes: [setTo(self, 'ceiling', formatLiteral(guarantee, 'rate', 'up'))],
        };
      },
    },
    {
      id: 'delay_without_clock',
      severity: 'malformed',
      doc: 'A `max_delay` is in cycles, and the SLA belongs to a group rather than to a memory with a clock.',
      cure: 'Give `max_delay` as a time or in slots.',
      *check(self) {
        const { max_delay: delay } = self.values;
        if (delay?.dimension !== 'cycles' || !self.parent || self.convert(delay, 'time') !== undefined) return;
        const slots = `${delay.value} slots`;
        yield {
          at: { part: self, property: 'max_delay' },
          message: `${self.parent.title} has no clock to count ${formatNumber(delay.value)} cycles by; give a time or slots`,
          fixes: [setTo(self, 'max_delay', slots)],
        };
      },
    },
    {
      id: 'percentile_without_delay',
      severity: 'warning',
      doc: 'A `percentile` qualifies `max_delay`, and the SLA has none.',
      cure: 'Add a `max_delay`, or remove the `percentile`.',
      *check(self) {
        if (!self.gives('percentile') || self.gives('max_delay')) return;
        yield {
          at: { part: self, property: 'percentile' },
          message: 'percentile has no effect without max_delay',
          fixes: [remove(self, 'percentile')],
        };
      },
    },
    {
      id: 'window_without_guarantee',
      severity: 'warning',
      doc: 'A `window` says how the guarantee is measured, and the SLA has none.',
      cure: 'Add a `guarantee`, or remove the `window`.',
      *check(self) {
        if (!self.gives('window') || self.model.guarantee > 0) return;
        yield {
          at: { part: self, property: 'window' },
          message: 'window has no effect without a guarantee',
          fixes: [remove(self, 'window')],
        };
      },
    },
  ],
  model: (self): Sla => ({
    instance: self,
    guarantee: self.values.guarantee ?? 0,
    ceiling: self.values.ceiling ?? Infinity,
    weight: self.values.weight,
    window() {
      const { window = USUAL_WINDOW, guarantee = 0 } = self.values;
      return self.convert(window, 'time') ?? self.convert(window, 'size')! / guarantee;
    },
    maxDelay: (self.values.max_delay && self.convert(self.values.max_delay, 'time')) ?? Infinity,
    percentile: self.values.percentile,
    maxLoss: self.values.max_loss,
  }),
});
