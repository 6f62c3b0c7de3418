import type { Instance } from '../../description/instance.js';
import { defaulted, integer, optional, quantity, type Values } from '../../description/property.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { formatNumber, plural } from '../../description/format.js';
import { switchRole } from '../switch/role.js';
import type { ManagerModel } from './role.js';

/** What stands in for the rest of the switch when a manager runs alone. Every manager has these. */
export const workloadProperties = {
  active_flows: optional(
    integer({ min: 1, max: 2 ** 24 }),
    "Alone: the flows that the traffic's pattern chooses among.",
    'all',
  ),
  backlog: defaulted(
    integer({ min: 0, max: 2 ** 22 }, 'packets'),
    0,
    'Alone: the packets of the first traffic that each active flow holds when the run begins, as far as they fit.',
  ),
  drain: optional(
    quantity('rate', { min: 0, max: 1e15 }),
    'Alone: the rate of the link that takes whole packets from the flows in turn.',
    'the line rate',
  ),
  drain_start: defaulted(quantity('time', { min: 0 }), 0, 'Alone: when that link begins.'),
};

export type Workload = Instance<Values<typeof workloadProperties>, ManagerModel>;

export function activeFlows({ values, model }: Workload): number {
  return values.active_flows ?? model.flows;
}

export const workloadRules: Rule<Workload>[] = [
  {
    id: 'too_many_active_flows',
    severity: 'malformed',
    doc: 'A manager is given more `active_flows` than it has queues.',
    formula: 'active_flows ≤ queues',
    cure: 'Lower `active_flows`, or give the manager more queues.',
    *check(self) {
      const { flows } = self.model;
      if (activeFlows(self) <= flows) return;
      yield {
        at: { part: self, property: 'active_flows' },
        message: `${formatNumber(activeFlows(self))} flows are active, and ${self.title} has ${plural(flows, 'queue')}`,
        fixes: [setTo(self, 'active_flows', flows)],
      };
    },
  },
  {
    id: 'workload_in_switch',
    severity: 'note',
    doc: 'A manager in a switch has a property that acts only when it runs alone.',
    cure: 'Remove the property, or `set` it in the experiment on the manager.',
    *check(self) {
      if (!self.enclosing(switchRole)) return;
      for (const property of Object.keys(workloadProperties).filter((name) => name in self.part.sources)) {
        yield {
          at: { part: self, property },
          message: `${property} acts only when the manager runs alone: here the switch fills and drains the queues`,
          fixes: [remove(self, property)],
        };
      }
    },
  },
];
