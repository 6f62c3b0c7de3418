import { IndexedHeaps } from '../../core/indexed-heaps.js';
import { plural } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { setTo, type Rule } from '../../description/rule.js';
import { switchRole } from '../switch/role.js';
import type { GroupQueues } from './group-queues.js';
import { unweightedModel, type Discipline } from './regulator.js';
import { linkSchedulerRole } from './role.js';
import { linkSchedulerRules } from './rules.js';

class StrictPriority implements Discipline {
  private readonly order: IndexedHeaps;
  private readonly rank: Float64Array;
  private turns = 0;

  constructor({ port, ports, groups, count }: GroupQueues) {
    this.order = new IndexedHeaps(port, ports);
    this.rank = new Float64Array(count).fill(Infinity);
    this.rank.set(groups.map((group) => group.class ?? Number.MAX_VALUE));
  }

  join(queue: number): void {
    this.order.put(queue, this.rank[queue], this.turns++);
  }

  leave(queue: number): void {
    this.order.remove(queue);
  }

  next(port: number): number {
    return this.order.top(port);
  }

  charge(queue: number): void {
    this.join(queue);
  }
}

const priorityWithoutClasses: Rule = {
  id: 'priority_without_classes',
  severity: 'warning',
  doc: '`priority` ranks the groups by `class`, and none has one.',
  cure: 'Give the groups a `class`, or use `round_robin`.',
  *check(self) {
    const groups = self.enclosing(switchRole)?.groups ?? [];
    if (groups.length < 2 || groups.some((group) => group.class !== undefined)) return;
    yield {
      at: { part: self.parent!, property: 'scheduler' },
      message: `none of the ${plural(groups.length, 'group')} has a class, so priority serves them in turn`,
      fixes: [setTo(self.parent!, 'scheduler', 'round_robin')],
    };
  },
};

export const priority = defineKind({
  role: linkSchedulerRole,
  name: 'priority',
  doc: 'Strict priority, up to the ceilings: the lowest `class` first, then groups without one, then best effort. Equals take turns.',
  properties: {},
  rules: [...linkSchedulerRules, priorityWithoutClasses],
  draw: (self, sketch) => sketch.block(self, { lines: ['lowest class first'] }),
  model: () => unweightedModel((queues) => new StrictPriority(queues)),
});
