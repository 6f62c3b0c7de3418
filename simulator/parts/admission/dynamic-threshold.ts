import { formatNumber } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, list, optional, quantity, type Values } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { below, policyFigures, policyMetrics, policyRules, roomFigure, THESIS } from './policy.js';
import { admissionRole, type AdmissionModel } from './role.js';
import type { Room } from './room.js';

const properties = {
  alpha: defaulted(
    list(quantity('number', { above: 0, max: 1e9 })),
    [1],
    'How many times the free room a queue may hold. A list gives one for each `class` from 0; the last serves all other cells.',
  ),
  congested: optional(
    integer({ min: 1, max: 1e9 }),
    'The saturated queues for which `settled_queue` and `settled_free` are worked out. A run does not use it.',
    'all that share the buffer',
  ),
};

type DynamicThreshold = Instance<Values<typeof properties>, AdmissionModel>;

/** Each of n saturated queues stops at alpha x free, and free = cells - n x that. */
function settledFree({ cells, queues }: Room, { values }: DynamicThreshold): number {
  return cells / (1 + (values.congested ?? queues) * values.alpha.at(-1)!);
}

const alphaOrder: Rule<DynamicThreshold> = {
  id: 'alpha_order',
  severity: 'error',
  doc: 'The `alpha` of a class is not above that of the next lower class, so its cells are not favoured.',
  formula: 'alpha[0] > alpha[1] > …',
  cure: 'List the values of `alpha` in falling order.',
  *check(self) {
    const { alpha } = self.values;
    const lower = alpha.findIndex((value, index) => index > 0 && value >= alpha[index - 1]);
    if (lower < 0) return;
    const falling = [...alpha].sort((left, right) => right - left);
    for (let index = 1; index < falling.length; index++) {
      if (falling[index] >= falling[index - 1]) falling[index] = falling[index - 1] / 2;
    }
    yield {
      at: { part: self, property: 'alpha' },
      message: `alpha is ${formatNumber(alpha[lower - 1])} for class ${lower - 1} and ${formatNumber(alpha[lower])} for class ${lower}: the higher class needs the greater one`,
      fixes: [setTo(self, 'alpha', `[${falling.join(', ')}]`)],
    };
  },
};

export const dynamicThreshold = defineKind({
  role: admissionRole,
  name: 'dynamic_threshold',
  doc: 'Admits a cell while its queue is shorter than a multiple of the room that is still free.',
  source: THESIS,
  properties,
  figures: {
    ...policyFigures,
    settled_queue: roomFigure<DynamicThreshold>(
      'cells',
      'The length at which each of the `congested` queues settles, in the lowest class.',
      (room, self) => self.values.alpha.at(-1)! * settledFree(room, self),
    ),
    settled_free: roomFigure('cells', 'The room that then stays free for the other queues.', settledFree),
  },
  metrics: policyMetrics,
  rules: [alphaOrder, ...policyRules],
  model({ values }): AdmissionModel {
    const alpha = Float64Array.from(values.alpha);
    return {
      sharesCompletely: false,
      admits: (length, occupancy, capacity, trafficClass) =>
        below(length, alpha[Math.min(trafficClass, alpha.length - 1)] * (capacity - occupancy)),
    };
  },
});
