import { groupBy } from '../../core/group-by.js';
import { LimitExceeded } from '../../description/limit.js';
import { guaranteeOf } from '../group/group.js';
import { exists } from './ends.js';
import type { Circuit, Hop, Link, Network, Node, Routes } from './role.js';

/** In the choice among routes of one length, a sold link counts as this many circuits. */
const CIRCUITS_PER_SOLD_LINK = 1e6;

export const MOST_HOPS = 500_000;
/** The router keeps the distance from every node to each destination. */
export const MOST_DISTANCES = 4_000_000;

/** The index in `via` of the first link that does not start where the circuit has come to; `via.length` if it ends elsewhere. */
export function firstBreak({ from, to, via = [] }: Circuit): number | undefined {
  const reached = [from.node, ...via.map((link) => link.to.node)];
  const index = [...via.map((link) => link.from.node), to.node].findIndex((node, step) => node !== reached[step]);
  return index < 0 ? undefined : index;
}

export class Router {
  private readonly leaving: Map<Node, Link[]>;
  private readonly entering: Map<Node, Link[]>;
  private readonly distances = new Map<Node, Map<Node, number>>();
  private readonly taken = new Map<Link, number>();

  constructor(links: readonly Link[]) {
    this.leaving = groupBy(links, (link) => link.from.node);
    this.entering = groupBy(links, (link) => link.to.node);
  }

  book(circuit: Circuit, route: readonly Link[]): void {
    for (const link of route) {
      const share = guaranteeOf(circuit) / link.rate;
      this.taken.set(link, (this.taken.get(link) ?? 0) + 1 + share * CIRCUITS_PER_SOLD_LINK);
    }
  }

  /** Of the routes with the fewest links, the one that is least booked. */
  shortest(from: Node, to: Node): Link[] | undefined {
    const distance = this.distancesTo(to);
    if (!distance.has(from)) return undefined;
    // A map is walked in the order of insertion, which here is layer by layer.
    const best = new Map<Node, { cost: number; last?: Link }>([[from, { cost: 0 }]]);
    for (const [node, { cost }] of best) {
      for (const link of this.leaving.get(node) ?? []) {
        const next = link.to.node;
        if (distance.get(next) !== distance.get(node)! - 1) continue;
        const total = cost + (this.taken.get(link) ?? 0);
        if (!best.has(next) || total < best.get(next)!.cost) best.set(next, { cost: total, last: link });
      }
    }
    const route: Link[] = [];
    for (let link = best.get(to)!.last; link; link = best.get(link.from.node)!.last) route.push(link);
    return route.reverse();
  }

  private distancesTo(target: Node): Map<Node, number> {
    const known = this.distances.get(target);
    if (known) return known;
    const distance = new Map([[target, 0]]);
    for (const [node, links] of distance) {
      for (const { from } of this.entering.get(node) ?? [])
        if (!distance.has(from.node)) distance.set(from.node, links + 1);
    }
    this.distances.set(target, distance);
    return distance;
  }
}

function hopsOf(circuit: Circuit, route: readonly Link[]): Hop[] {
  const entries = [circuit.from, ...route.map((link) => link.to)];
  const exits = [...route.map((link) => link.from), circuit.to];
  if (![...entries, ...exits].every(exists)) return [];
  const hops = entries.map(({ node, port }, index): Hop => ({
    circuit,
    node,
    group: { ...circuit, from: [port], to: exits[index].port, passing: true },
    linkIn: route[index - 1],
    linkOut: route[index],
  }));
  hops.forEach((hop, index) => Object.assign(hop, { previous: hops[index - 1], next: hops[index + 1] }));
  return hops;
}

/** Circuits with `via` are booked first, and the others then in the order of the text. The network may be malformed. */
export function routeAll({ instance, nodes, links, circuits }: Network): Routes {
  if (nodes.length * new Set(circuits.flatMap(({ via, to }) => (via ? [] : to.node))).size > MOST_DISTANCES)
    throw new LimitExceeded(instance, MOST_DISTANCES, 'nodes × destinations of circuits without `via`');
  const router = new Router(links);
  const routed: [Circuit, readonly Link[]][] = [];
  let count = 0;
  for (const circuit of [...circuits.filter(({ via }) => via), ...circuits.filter(({ via }) => !via)]) {
    const given = firstBreak(circuit) === undefined ? circuit.via : undefined;
    const route = circuit.via ? given : router.shortest(circuit.from.node, circuit.to.node);
    if (!route) continue;
    if ((count += route.length + 1) > MOST_HOPS) throw new LimitExceeded(instance, MOST_HOPS, 'hops of all circuits');
    router.book(circuit, route);
    routed.push([circuit, route]);
  }
  const byCircuit = new Map(routed.map(([circuit, route]) => [circuit, hopsOf(circuit, route)]));
  const hops = circuits.flatMap((circuit) => byCircuit.get(circuit) ?? []);
  const [byNode, byLink] = [groupBy(hops, (hop) => hop.node), groupBy(hops, (hop) => hop.linkIn)];
  return {
    of: (circuit) => byCircuit.get(circuit) ?? [],
    through: (node) => byNode.get(node) ?? [],
    over: (link) => byLink.get(link) ?? [],
  };
}
