import { exceeds } from '../../description/compare.js';
import { formatApart, formatLiteral, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { networkOf, type Circuit } from './role.js';
import { firstBreak, Router } from './routing.js';
import { routeLatency } from './timing.js';

type CircuitRule = Rule<Instance<unknown, Circuit>>;

function describeBreak({ instance, from, to, via = [] }: Circuit, index: number): string {
  const [before, after] = [via[index - 1], via[index]];
  const came = before
    ? `${before.instance.title} ends at ${before.to.node.instance.title}`
    : `${instance.title} enters at ${from.node.instance.title}`;
  const goes = after
    ? `${after.instance.title} starts at ${after.from.node.instance.title}`
    : `${instance.title} leaves at ${to.node.instance.title}`;
  return `${came}, but ${goes}`;
}

export const unconnectedHop: CircuitRule = {
  id: 'unconnected_hop',
  severity: 'malformed',
  doc: 'The links in `via` do not join up from where a circuit enters to where it leaves or, without `via`, no links do. Links carry cells one way.',
  cure: 'List the links in the order of the route, leave `via` out for a shortest route, or add the missing link.',
  *check(self) {
    const { from, to, via } = self.model;
    const network = networkOf(self);
    const broken = firstBreak(self.model);
    if (broken === undefined || network.routes.of(self.model).length > 0) return;
    const reachable = new Router(network.links).shortest(from.node, to.node) !== undefined;
    if (via) {
      const fixes = reachable ? [{ ...remove(self, 'via'), title: 'take a shortest route' }] : [];
      yield { at: { part: self, property: 'via' }, message: describeBreak(self.model, broken), fixes };
    } else if (!reachable) {
      const message = `no links lead from ${from.node.instance.title} to ${to.node.instance.title}`;
      yield { at: { part: self, property: 'to' }, message };
    }
  },
};

export const delayBelowRoute: CircuitRule = {
  id: 'delay_below_route',
  severity: 'error',
  doc: "An SLA's `max_delay` is below the time that the circuit's nodes and links take even when nothing else waits.",
  formula: 'max_delay ≥ fixed_latency',
  cure: 'Raise `max_delay`, or shorten the route or its links.',
  *check(self) {
    const { sla } = self.model;
    if (!sla || sla.maxDelay === Infinity) return;
    const hops = networkOf(self).routes.of(self.model);
    const latency = routeLatency(hops);
    if (!exceeds(latency, sla.maxDelay)) return;
    const [takes, allowed] = formatApart(latency, sla.maxDelay, 'time');
    yield {
      at: { part: sla.instance, property: 'max_delay' },
      message: `max_delay is ${allowed}, but ${self.title} takes ${takes} through ${plural(hops.length, 'empty node')}`,
      fixes: [setTo(sla.instance, 'max_delay', formatLiteral(latency, 'time', 'up'))],
    };
  },
};
