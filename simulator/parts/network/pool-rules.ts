import { findCycle } from '../../core/cycles.js';
import { groupBy } from '../../core/group-by.js';
import { plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { remove, setTo, type Fix, type Rule } from '../../description/rule.js';
import { guaranteeOf } from '../group/group.js';
import type { Link } from './role.js';
import type { NetworkRule } from './topology-rules.js';
import { titles } from './windows.js';

const perCircuit = ({ instance }: Link): Fix =>
  setTo(instance, 'sharing', 'per_circuit', 'give each circuit its own credits');

const guaranteeInPool: NetworkRule = {
  id: 'guarantee_on_shared_credits',
  severity: 'warning',
  doc: 'A circuit with a guarantee shares the credits of a link. Another circuit that is congested downstream can hold them all.',
  cure: 'Give each circuit its own credits: `sharing = per_circuit`.',
  *check({ model: { links, routes } }) {
    const exposed = links.filter((link) => {
      const hops = routes.over(link);
      return link.shared && hops.length > 1 && hops.some(({ circuit }) => guaranteeOf(circuit) > 0);
    });
    for (const [link] of groupBy(exposed, ({ instance }) => instance.part.sources.sharing).values()) {
      const hops = routes.over(link);
      const victim = hops.find(({ circuit }) => guaranteeOf(circuit) > 0)!;
      yield {
        at: { part: link.instance, property: 'sharing' },
        message: `${titles(hops.filter((hop) => hop !== victim))} can hold all ${plural(link.window, 'credit')} of ${link.instance.title}, and so stop ${titles([victim])} despite its guarantee`,
        fixes: [perCircuit(link)],
      };
    }
  },
};

const creditCycle: NetworkRule = {
  id: 'credit_cycle',
  severity: 'warning',
  doc: 'Circuits lead from link to link in a circle, and each of those links has one pool of credits. Under load they can deadlock.',
  cure: 'Give the circuits their own credits on one link of the circle, or route them so that there is none.',
  *check({ model: { links, routes } }) {
    const onward = (link: Link): Link[] => routes.over(link).flatMap(({ linkOut }) => (linkOut?.shared ? linkOut : []));
    const cycle = findCycle(
      links.filter(({ shared }) => shared),
      onward,
    );
    if (!cycle) return;
    yield {
      at: { part: cycle[0].instance, property: 'sharing' },
      message: `cells can wait for each other's credits in a circle: ${describeCycle(cycle)}`,
      fixes: [perCircuit(cycle[0])],
    };
  },
};

export function describeCycle(links: readonly Link[]): string {
  return [...links, links[0]].map(({ instance }) => instance.title).join(' → ');
}

export const sharingMisfit: Rule<Instance<unknown, Link>> = {
  id: 'sharing_misfit',
  severity: 'malformed',
  doc: 'A link is to share its credits, but has none, or joins a fabric that keeps them for each circuit.',
  cure: 'Give the link `credits`, or leave `sharing` out.',
  *check(self) {
    const { shared, window, from, to } = self.model;
    const keeper = [from.node, to.node].find(({ host }) => host.fabric.model.credits);
    if (!shared || (!keeper && window < Infinity)) return;
    const reason = keeper
      ? `${keeper.host.fabric.kind.name} in ${keeper.instance.title} keeps credits for each circuit`
      : `${self.title} has no credits`;
    yield {
      at: { part: self, property: 'sharing' },
      message: `${reason}, so there is no pool to share`,
      fixes: [remove(self, 'sharing')],
    };
  },
};

export const poolRules = [guaranteeInPool, creditCycle];
