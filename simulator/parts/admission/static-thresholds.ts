import { roundUp } from '../../description/compare.js';
import { formatLiteral, formatNumber, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, share } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { switchRole } from '../switch/role.js';
import { alphaOfOne, below, policyFigures, policyMetrics, policyRules, roomFigure, THESIS } from './policy.js';
import { admissionRole, type AdmissionModel } from './role.js';
import { boundedRoomOf, type Room } from './room.js';

type Threshold = Instance<{ alpha: number }, AdmissionModel>;

const alpha = share({ above: 0, max: 1 });

const limitOf = ({ cells }: Room, self: Threshold): number => roundUp(self.values.alpha * cells);
const isolatingAlpha = ({ cells, queues }: Room): number => Math.floor(cells / queues) / cells;

const queuesNotIsolated: Rule<Threshold> = {
  id: 'queues_not_isolated',
  severity: 'warning',
  doc: 'An SLA limits loss, and the static thresholds add up to more than the buffer, so other queues can fill it.',
  formula: 'queues × longest_queue ≤ buffer',
  cure: 'Lower `alpha` to `isolating_alpha`, or use `dedicated`.',
  *check(self) {
    const room = boundedRoomOf(self);
    const promised = self.enclosing(switchRole)?.groups.find(({ sla }) => (sla?.maxLoss ?? 1) < 1);
    if (!room || !promised) return;
    const limit = limitOf(room, self);
    if (limit * room.queues <= room.cells) return;
    const isolating = isolatingAlpha(room);
    yield {
      at: { part: self, property: 'alpha' },
      message:
        `${plural(room.queues, 'queue')} may each take ${formatNumber(limit)} of the ${plural(room.cells, 'cell')}, so ` +
        `${formatNumber(Math.ceil(room.cells / limit))} congested ones lock out ${promised.instance.title}, which has a max_loss`,
      fixes: isolating > 0 ? [setTo(self, 'alpha', formatLiteral(isolating, 'share', 'down'))] : [],
    };
  },
};

export const staticThreshold = defineKind({
  role: admissionRole,
  name: 'static_threshold',
  doc: 'Admits a cell while its queue is shorter than a fixed share of the buffer.',
  source: THESIS,
  properties: { alpha: defaulted(alpha, 0.1, 'The share of the buffer that one queue may take.') },
  figures: {
    ...policyFigures,
    queues_to_fill: roomFigure<Threshold>('number', 'The congested queues that can fill the buffer.', (room, self) =>
      Math.ceil(room.cells / Math.max(1, limitOf(room, self))),
    ),
    isolating_alpha: roomFigure(
      'share',
      'The greatest `alpha` at which all queues fit at their threshold, so that none can crowd out another.',
      isolatingAlpha,
    ),
  },
  metrics: policyMetrics,
  rules: [alphaOfOne, ...policyRules, queuesNotIsolated],
  model: ({ values }): AdmissionModel => ({
    sharesCompletely: false,
    admits: (length, _, capacity) => below(length, values.alpha * capacity),
  }),
});

export const globalThreshold = defineKind({
  role: admissionRole,
  name: 'global_threshold',
  doc: 'Admits every cell until the buffer is nearly full, and keeps the rest of it for short queues.',
  source: THESIS,
  properties: {
    alpha: defaulted(alpha, 0.1, 'The share of the buffer that is kept for queues shorter than the same share.'),
  },
  figures: policyFigures,
  metrics: policyMetrics,
  rules: [alphaOfOne, ...policyRules],
  model: ({ values }): AdmissionModel => ({
    sharesCompletely: false,
    admits: (length, occupancy, capacity) =>
      below(occupancy, (1 - values.alpha) * capacity) || below(length, values.alpha * capacity),
  }),
});
