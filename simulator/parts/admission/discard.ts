import { roundUp } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type Figure } from '../../description/kind.js';
import { defaulted, integer, share } from '../../description/property.js';
import type { Rule } from '../../description/rule.js';
import { switchRole, type Switch } from '../switch/role.js';
import { below, policyMetrics, policyRules, roomFigure } from './policy.js';
import { admissionRole, type AdmissionModel } from './role.js';
import { boundedRoomOf } from './room.js';

const source = 'Karakonstantis, "Efficient Memory Management for high-speed ATM networks"';

const alpha = defaulted(share({ above: 0, max: 1 }), 0.9, 'The share of the buffer in use from which on it discards.');

const figures: Record<string, Figure<Instance<{ alpha: number }>>> = {
  threshold: roomFigure('cells', 'The occupancy from which on it discards.', ({ cells }, { values }) =>
    roundUp(values.alpha * cells),
  ),
};

/** What keeps the policy from taking cells out of the queues of its buffer, if anything does. */
function obstacle({ fabric, ingress, egress }: Switch, policy: Instance): Instance | undefined {
  const { queuesAt, discardObstacle } = fabric.model;
  if (policy.parent === ingress) return queuesAt === 'ingress' ? discardObstacle : undefined;
  if (queuesAt === 'fabric') return fabric;
  return egress.model.scheduler.model.tracksCells ? egress.model.scheduler : undefined;
}

const cannotDiscard: Rule = {
  id: 'queues_not_discardable',
  severity: 'warning',
  doc: 'Selective discard is asked of queues that cannot give up a cell, because a fabric or a scheduler has already planned for each.',
  cure: 'Use a threshold policy there, or queue the cells in `output_queued`, `shared_memory` or a crossbar without reservations.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const culprit = host && boundedRoomOf(self) && obstacle(host, self);
    if (!culprit) return;
    yield {
      at: { part: self.parent!, property: 'admission' },
      message: `${culprit.kind.name} cannot give up the cells that it has queued, so above the threshold the classes that are not spared are refused as they arrive`,
    };
  },
};

export const selectiveDiscard = defineKind({
  role: admissionRole,
  name: 'selective_discard',
  doc: 'Once the buffer is nearly full, frees the whole queue of a connection: the longest of the lowest class. A cell never pushes out a higher class.',
  source,
  properties: {
    alpha,
    spared_classes: defaulted(integer({ min: 0, max: 256 }), 1, 'How many classes, from 0, are never discarded.'),
  },
  figures,
  metrics: {
    loss: { ...policyMetrics.loss, doc: "At an ingress or egress: the share of the switch's cells that it discarded." },
  },
  rules: [...policyRules, cannotDiscard],
  model: ({ values }): AdmissionModel => ({
    sharesCompletely: false,
    admits: (_, occupancy, capacity, trafficClass) =>
      trafficClass < values.spared_classes || below(occupancy, values.alpha * capacity),
    discard: {
      isDue: (occupancy, capacity) => !below(occupancy, values.alpha * capacity),
      highestVictim: (arriving) => Math.max(arriving, values.spared_classes),
    },
  }),
});

export const earlyPacketDiscard = defineKind({
  role: admissionRole,
  name: 'early_packet_discard',
  doc: 'Once the buffer is nearly full, drops each new packet whole, and keeps the rest of the room for the packets that have begun.',
  source,
  properties: { alpha },
  figures,
  metrics: policyMetrics,
  rules: policyRules,
  model: ({ values }): AdmissionModel => ({
    sharesCompletely: false,
    judgesAtFirstCell: true,
    admits: (_, occupancy, capacity) => below(occupancy, values.alpha * capacity),
  }),
});
