import { exceeds } from '../../description/compare.js';
import { formatApart, formatList, formatLiteral, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { keepsIngressQueues } from '../fabric/role.js';
import type { Group } from '../group/group.js';
import { enforcementGap, promises } from '../sla/enforcement.js';
import { RATE_CLAUSES } from '../sla/sla.js';
import { fixedLatency, schedulerLatency, stageLatencies } from './latency.js';
import type { Switch } from './role.js';

type SwitchRule = Rule<Instance<{ rate: readonly number[] }, Switch>>;

export const rateCount: SwitchRule = {
  id: 'rate_count',
  severity: 'malformed',
  doc: 'A list of rates does not have one for each port.',
  formula: 'rates listed = 1 or ports',
  cure: 'Give one rate for all ports, or as many as there are ports.',
  *check(self) {
    const { rate } = self.values;
    const { ports } = self.model;
    if (rate.length === 1 || rate.length === ports) return;
    yield {
      at: { part: self, property: 'rate' },
      message: `${rate.length} rates are given for ${ports} ports: give one for all, or one for each`,
      fixes: [setTo(self, 'ports', rate.length)],
    };
  },
};

export const sharedQueue: SwitchRule = {
  id: 'shared_queue',
  severity: 'malformed',
  doc: 'Two groups claim the same class of the same port pair. A queue belongs to one group.',
  cure: 'Give one of the groups another `class`, or leave its `class` out so that it gets a queue of its own.',
  *check(self) {
    if (self.model.fabric.model.circuits) return;
    const owners = new Map<string, Group>();
    const classed = self.model.groups.filter((group) => group.class !== undefined && !group.passing);
    const unused = classed.reduce((highest, group) => Math.max(highest, group.class!), 0) + 1;
    for (const group of classed) {
      const queues = group.from.map((input) => `class ${group.class} from port ${input} to port ${group.to}`);
      const taken = queues.find((queue) => owners.has(queue));
      for (const queue of queues) if (!owners.has(queue)) owners.set(queue, group);
      if (taken === undefined) continue;
      yield {
        at: { part: group.instance, property: 'class' },
        message: `${taken} already belongs to ${owners.get(taken)!.instance.title}`,
        fixes: [setTo(group.instance, 'class', unused), remove(group.instance, 'class')],
      };
    }
  },
};

export const unusedBuffer: SwitchRule = {
  id: 'unused_buffer',
  severity: 'warning',
  doc: 'An ingress buffer is given, but the fabric keeps no cells at the ingress.',
  cure: 'Remove the ingress `buffer`, and bound the buffer where the fabric queues its cells.',
  *check(self) {
    const { ingress, fabric } = self.model;
    if (keepsIngressQueues(fabric.model) || ingress.model.stores || !('buffer' in ingress.part.sources)) return;
    yield {
      at: { part: ingress, property: 'buffer' },
      message: `${fabric.kind.name} keeps no queues at the ingress, so this buffer does not bound them`,
      fixes: [remove(ingress, 'buffer')],
    };
  },
};

export const unenforcedSla: SwitchRule = {
  id: 'unenforced_sla',
  severity: 'warning',
  doc: 'An SLA has a guarantee, ceiling or weight that no scheduler of the switch acts on, or that the fabric before the link scheduler cannot bring. It holds only while the traffic behaves.',
  cure: 'Choose a scheduler that acts on the clause: `hsa` in a crossbar, or a link scheduler such as `wfq` behind a fabric that can bring it the cells.',
  *check(self) {
    for (const clause of RATE_CLAUSES) {
      const promised = self.model.groups.filter((group) => promises(group, clause));
      const gap = promised.length > 0 ? enforcementGap(self.model, clause, promised) : undefined;
      if (!gap) continue;
      const names = formatList(
        gap.groups.map((group) => group.instance.title),
        'and',
        4,
      );
      yield {
        at: gap.at,
        message: `${gap.culprit} does not enforce the ${clause} of ${names}${gap.cure ? `: ${gap.cure}` : ''}`,
        fixes: gap.fix && [gap.fix],
      };
    }
  },
};

export const delayBelowLatency: SwitchRule = {
  id: 'delay_below_latency',
  severity: 'error',
  doc: "An SLA's `max_delay` is below the time that the lookup, the buffer memories, the fabric and the link scheduler take even when nothing else waits.",
  formula: 'max_delay ≥ fixed_latency = lookup + a write and a read of each buffer memory + fabric + link scheduler',
  cure: 'Raise `max_delay`, or shorten the longest stage that the finding lists.',
  *check(self) {
    const host = self.model;
    const latency = fixedLatency(host);
    const stages = stageLatencies(host).map(([name, seconds]) => `${name} ${formatQuantity(seconds, 'time')}`);
    for (const { sla } of host.groups) {
      if (!sla || !exceeds(latency, sla.maxDelay)) continue;
      // A link scheduler that is too slow by itself says so, and knows a better cure.
      if (exceeds(schedulerLatency(host), sla.maxDelay)) continue;
      const [takes, allowed] = formatApart(latency, sla.maxDelay, 'time');
      yield {
        at: { part: sla.instance, property: 'max_delay' },
        message: `max_delay is ${allowed}, but an empty ${self.title} takes ${takes}: raise it, or shorten a stage`,
        detail: stages.join(', '),
        fixes: [setTo(sla.instance, 'max_delay', formatLiteral(latency, 'time', 'up'))],
      };
    }
  },
};
