import { roundUp, sum, wholePart } from '../../description/compare.js';
import { fixedLatency } from '../switch/rules.js';
import { rateOf } from './ends.js';
import { networkOf, type Hop, type Link, type Node } from './role.js';

/** Nodes of different rates meet in another phase in each slot. So many are tried. */
const PHASES = 64;

const isClocked = ({ host }: Node): boolean => host.fabric.model.credits?.roundTrip !== undefined;

function exempts({ node, group }: Hop): boolean {
  return node.host.fabric.model.credits?.exempts?.(group) ?? false;
}

/** Back-pressure that comes over a link must go on to the source, so the source takes that link's window. */
function sourceWindow({ circuit, node, linkOut }: Hop): number {
  const given = circuit.credits ?? node.host.fabric.model.credits?.window ?? linkOut?.window;
  if (given !== undefined) return given;
  const credited = networkOf(node.instance).links.filter(({ to, window }) => to.node === node && window < Infinity);
  return credited.length === 0 ? Infinity : Math.max(...credited.map(({ window }) => window));
}

/** The credits on which the circuit comes into the node, from a link or from its source. Infinity if it needs none. */
export function windowInto(hop: Hop): number {
  if (exempts(hop) || (hop.previous && exempts(hop.previous))) return Infinity;
  return hop.linkIn?.window ?? sourceWindow(hop);
}

/**
 * The node's slots from a source's credit being freed to its next cell being there. A source stands as if behind a link
 * without latency, so that it has no edge over the node's links. A fabric with credits of its own serves it directly.
 */
export function sourceTurnaround({ host }: Node): number {
  return host.fabric.model.credits ? 1 : 2;
}

/** The least seconds from the start of a slot in which a cell is sent, to `end` of the time at which the next node has it. */
function shortestOver(link: Link, end: (taken: number) => number): number {
  const [up, down] = [link.from.node.host, link.to.node.host];
  const flight = up.cell / link.rate + link.latency;
  const spans = Array.from({ length: up.slot === down.slot ? 1 : PHASES }, (_, slot) => {
    const sent = slot * up.slot;
    return end(roundUp((sent + flight) / down.slot) * down.slot) - sent;
  });
  return Math.min(...spans);
}

/** Seconds from using a credit to being able to use it again, when nothing waits in the next node. */
export function roundTripOf(link: Link, which: 'usual' | 'worst' = 'usual'): number {
  const [up, down] = [link.from.node.host, link.to.node.host];
  const own = down.fabric.model.credits?.roundTrip;
  if (own) return own[which] * down.slot + 2 * link.latency;
  const stay = fixedLatency(down);
  if (isClocked(link.from.node)) return up.cell / link.rate + stay + 2 * link.latency;
  return shortestOver(link, (taken) => (wholePart((taken + stay + link.latency) / up.slot) + 1) * up.slot);
}

export function roundTripInto({ node, linkIn }: Hop, which: 'usual' | 'worst' = 'usual'): number {
  if (linkIn) return roundTripOf(linkIn, which);
  return (
    (sourceTurnaround(node) + (isClocked(node) ? 0 : wholePart(fixedLatency(node.host) / node.host.slot))) *
    node.host.slot
  );
}

/** The most bit/s that the credits into the hop let pass. */
export function creditedRate(hop: Hop, which: 'usual' | 'worst' = 'usual'): number {
  const window = windowInto(hop);
  return window === Infinity ? Infinity : (window * hop.node.host.cell) / roundTripInto(hop, which);
}

/** The most that a circuit can get on its route, with nothing else there. */
export function routeCeiling(hops: readonly Hop[]): number {
  const [{ circuit }] = hops;
  const inner = hops.flatMap((hop) => [creditedRate(hop), hop.linkIn?.rate ?? Infinity]);
  return Math.min(rateOf(circuit.from), rateOf(circuit.to), ...inner);
}

/** Seconds that a lone cell takes along a route. */
export function routeLatency(hops: readonly Hop[]): number {
  // A clocked fabric cuts through.
  const over = (link: Link): number => (isClocked(link.to.node) ? link.latency : shortestOver(link, (taken) => taken));
  return sum(hops.map(({ node, linkIn }) => fixedLatency(node.host) + (linkIn ? over(linkIn) : 0)));
}
