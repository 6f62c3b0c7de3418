import { exceeds, roundUp } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatQuantity, plural } from '../../../description/format.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import { guaranteeOf } from '../../group/group.js';
import { switchRole, type Switch } from '../../switch/role.js';
import type { Hsa } from './properties.js';
import { speedupOf } from './rules.js';

/** The switch, if a queue behind this scheduler waits until it has a whole transfer. */
function hostThatWaits(self: Hsa): Switch | undefined {
  return self.values.short_queues === 'wait' && speedupOf(self)! > 1 ? self.enclosing(switchRole) : undefined;
}

const serveShortQueues = (self: Hsa): Fix => setTo(self, 'short_queues', 'last');

/** For each ingress: its queues, and the least buffer that they cannot fill while all are too short to request. */
function ingressNeeds({ ports, groups }: Switch, speedup: number): { queues: number; cells: number }[] {
  const queues = Array.from({ length: ports }, () => ports);
  const halved = new Set<number>();
  for (const group of groups) {
    for (const input of group.from) {
      queues[input]++;
      // Guaranteed queues own half of the buffer, even while they are empty.
      if (guaranteeOf(group) > 0) halved.add(input);
    }
  }
  return queues.map((count, input) => ({
    queues: count,
    cells: (count * (speedup - 1) + 1) * (halved.has(input) ? 2 : 1),
  }));
}

const smallIngressBuffer: Rule<Hsa> = {
  id: 'small_ingress_buffer',
  severity: 'warning',
  doc: 'An ingress buffer before `hsa` can fill up with queues too short to request, and then never sends again. Below `speedup` cells that is certain, and an error.',
  formula: 'ingress buffer ≥ queues × (speedup − 1) + 1 cells, and twice that where a group has a guarantee',
  cure: 'Enlarge the ingress buffer, or let `hsa` serve `short_queues`.',
  *check(self) {
    const host = hostThatWaits(self);
    if (!host) return;
    const { ingress } = host;
    const speedup = speedupOf(self)!;
    const needs = ingressNeeds(host, speedup);
    const port = needs.findIndex(({ cells }, each) => ingress.model.bufferCells(each) < cells);
    if (port < 0) return;
    const held = ingress.model.bufferCells(port);
    const size = formatLiteral(Math.max(...needs.map(({ cells }) => cells)) * host.cell, 'size', 'up', 6);
    const enlarge = setTo(ingress, 'buffer', size, `enlarge the ingress buffer to ${size}`);
    yield {
      at: { part: ingress, property: 'buffer' },
      severity: held < speedup ? 'error' : 'warning',
      message: `ingress ${port} holds ${plural(held, 'cell')}, and hsa serves a queue only from ${speedup}: below ${needs[port].cells} cells, its ${plural(needs[port].queues, 'queue')} can fill it and then wait for ever`,
      fixes: [enlarge, serveShortQueues(self)],
    };
  },
};

const delayBelowTransfer: Rule<Hsa> = {
  id: 'delay_below_transfer',
  severity: 'warning',
  doc: 'Behind `hsa`, a group that sends single cells at its guarantee waits longer than its `max_delay` for the rest of a transfer.',
  formula: 'max_delay ≥ (ceil(percentile × speedup) − 1) × cell ÷ guarantee',
  cure: 'Let `hsa` serve `short_queues`, or raise `max_delay`.',
  *check(self) {
    const host = hostThatWaits(self);
    if (!host) return;
    const speedup = speedupOf(self)!;
    for (const { sla, instance } of host.groups) {
      if (!sla || sla.guarantee === 0) continue;
      // The last cell of a transfer waits for none, the one before it for one, and so on.
      const wait = ((roundUp(sla.percentile * speedup) - 1) * host.cell) / sla.guarantee;
      if (!exceeds(wait, sla.maxDelay)) continue;
      const [waits, allowed] = formatApart(wait, sla.maxDelay, 'time');
      yield {
        at: { part: sla.instance, property: 'max_delay' },
        message: `hsa serves a queue only from ${speedup} cells, so at ${formatQuantity(sla.guarantee, 'rate')} a cell of ${instance.title} waits ${waits} for the next, and max_delay is ${allowed}: serve short queues, or raise it`,
        detail: 'short queues are served last, so they still wait while their egress is flooded',
        fixes: [
          serveShortQueues(self),
          setTo(sla.instance, 'max_delay', formatLiteral(roundUp(wait / host.slot) * host.slot, 'time', 'up')),
        ],
      };
    }
  },
};

/** What follows from a queue's waiting until it has `speedup` cells. */
export const shortQueueRules = [smallIngressBuffer, delayBelowTransfer];
