import { formatList } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { guaranteeOf } from '../../group/group.js';
import { switchRole } from '../../switch/role.js';
import { matcherRole, type MatcherModel } from '../role.js';
import { HungrySatisfiedArbiter } from './arbiter.js';
import { properties } from './properties.js';
import { hsaRules, sufficientEgressCells } from './rules.js';
import { shortQueueRules } from './short-queue-rules.js';
import { SOURCE } from './source.js';

/** The most guaranteed queues that one ingress has for one egress, and at least 1. */
function queuesPerPair(scheduler: Instance): number {
  const { groups, ports } = scheduler.enclosing(switchRole)!;
  const counts = new Map<number, number>();
  let most = 1;
  for (const { from, to } of groups.filter((group) => guaranteeOf(group) > 0)) {
    for (const input of from) {
      const count = (counts.get(input * ports + to) ?? 0) + 1;
      counts.set(input * ports + to, count);
      most = Math.max(most, count);
    }
  }
  return most;
}

export const hsa = defineKind({
  role: matcherRole,
  name: 'hsa',
  doc: 'Keeps rate guarantees under overload: queues with credit (hungry) are matched before those without (satisfied).',
  source: SOURCE,
  properties,
  figures: {
    egress_buffer_needed: {
      dimension: 'cells',
      hint: { word: 'egress needs' },
      doc: 'The egress buffer that is sufficient for the guarantees: ports x speedup.',
      value: sufficientEgressCells,
    },
    egress_buffer_unstaggered: {
      dimension: 'cells',
      doc: 'The egress buffer that takes a burst from all guaranteed queues at once: the same, times the most such queues of a port pair.',
      value(self) {
        const staggered = sufficientEgressCells(self);
        return staggered && staggered * queuesPerPair(self);
      },
    },
  },
  metrics: {
    peak_credit: {
      dimension: 'cells',
      doc: 'The most credit that a queue held when it was served: how far it had fallen behind its rate.',
    },
  },
  rules: [...hsaRules, ...shortQueueRules],
  draw(self, sketch) {
    const { allocator, priority_classes: classes } = self.values;
    const first = classes?.length ? [`class ${formatList(classes.map(String), 'then', 4)} first`] : [];
    const block = sketch.block(self, { lines: ['hungry, then satisfied', ...first] });
    if (allocator) sketch.loop(block, allocator, 'demands', 'rates');
    return block;
  },
  model(self): MatcherModel {
    const { allocator, priority_classes, tie_break, gate, short_queues } = self.values;
    const sufficient = sufficientEgressCells(self);
    return {
      queuePerGroup: true,
      speedupWidensTransfers: true,
      waitsForGrain: short_queues === 'wait',
      enforces: allocator ? ['guarantee', 'ceiling', 'weight'] : ['guarantee', 'ceiling'],
      egressBuffer: sufficient && 2 * sufficient,
      start: (socket) =>
        new HungrySatisfiedArbiter(self, socket, {
          allocator: allocator?.model,
          priorityClasses: priority_classes ?? [],
          tieBreak: tie_break,
          gate,
          servesShortQueues: short_queues === 'last',
        }),
    };
  },
});
