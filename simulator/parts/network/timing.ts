import { roundUp, sum, wholePart } from '../../description/compare.js';
import { fixedLatency, readLatency, schedulerLatency } from '../switch/latency.js';
import { rateOf } from './ends.js';
import { networkOf, type Hop, type Link, type Node } from './role.js';

/** Between nodes of different rates each trip starts in another phase, so times are means over so many. */
const TRIPS = 840;

/** The round trip of a credit that no run can beat, that which the checks assume, and the longest that they allow for. */
type Trip = 'best' | 'usual' | 'worst';

const roundTrips = new WeakMap<Link, number>();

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

/** When the next node takes in a cell that is sent at the start of that slot of the sender, in seconds. */
function takenAt({ from, to, rate, latency }: Link, slot: number): number {
  const [up, down] = [from.node.host, to.node.host];
  return roundUp((slot * up.slot + up.cell / rate + latency) / down.slot) * down.slot;
}

/** Seconds from a cell's taking its credit to its being sent. A pool gives one only after the link scheduler has chosen. */
function leadTime({ from: { node }, shared }: Link): number {
  return readLatency(node.host) + (shared ? 0 : schedulerLatency(node.host));
}

/** Seconds that a cell keeps its credit in a node with a clocked fabric, in the stages around that fabric. */
function timeAroundFabric({ host }: Node): number {
  return fixedLatency(host) - host.fabric.model.latency * host.slot;
}

/** Follows one credit round and round. Its first trips may differ from those that it settles into. */
function slottedRoundTrip(link: Link): number {
  const [up, down] = [link.from.node.host, link.to.node.host];
  const back = fixedLatency(down) + link.latency;
  const lead = leadTime(link) / up.slot;
  const trips = up.slot === down.slot ? 1 : TRIPS;
  const travel = (start: number): number => {
    let slot = start;
    for (let trip = 0; trip < trips; trip++) slot = wholePart((takenAt(link, slot + lead) + back) / up.slot) + 1;
    return slot;
  };
  const settled = travel(0);
  return ((travel(settled) - settled) / trips) * up.slot;
}

/** Seconds from using a credit to being able to use it again, when nothing waits in the next node. */
export function roundTripOf(link: Link, which: Trip = 'usual'): number {
  const down = link.to.node.host;
  const own = down.fabric.model.credits?.roundTrip;
  const outside = leadTime(link) + 2 * link.latency;
  // At best a clocked fabric returns the credit within a few clocks of the cell's head.
  if (own) return outside + (which === 'best' ? 0 : own[which] * down.slot) + timeAroundFabric(link.to.node);
  if (isClocked(link.from.node)) return outside + down.cell / link.rate + fixedLatency(down);
  if (!roundTrips.has(link)) roundTrips.set(link, slottedRoundTrip(link));
  return roundTrips.get(link)!;
}

/** A fabric that its egress holds back has chosen before that FIFO, so even a guaranteed cell may find it full. */
function waitBehindFabric({ node: { host }, group, linkOut }: Hop): number {
  const { egressBuffer, grain } = host.fabric.model;
  if (egressBuffer === undefined || host.egress.model.scheduler.model.start) return 0;
  return ((host.egress.model.bufferCells(group.to) + grain) * host.cell) / (linkOut?.rate ?? host.rates[group.to]);
}

/** As `roundTripOf`, for the link or the source that feeds the hop. */
export function roundTripInto(hop: Hop, which: Trip = 'usual'): number {
  const { node, linkIn } = hop;
  const queueing = which === 'worst' ? waitBehindFabric(hop) : 0;
  if (linkIn) return roundTripOf(linkIn, which) + queueing;
  const stay = wholePart((isClocked(node) ? timeAroundFabric(node) : fixedLatency(node.host)) / node.host.slot);
  return (sourceTurnaround(node) + stay) * node.host.slot + queueing;
}

/** The most bit/s that the credits into the hop let pass. */
export function creditedRate(hop: Hop): number {
  const window = windowInto(hop);
  return window === Infinity ? Infinity : (window * hop.node.host.cell) / roundTripInto(hop, 'best');
}

/** The most that a circuit can get on its route, with nothing else there. */
export function routeCeiling(hops: readonly Hop[]): number {
  const [{ circuit }] = hops;
  const inner = hops.flatMap((hop) => [creditedRate(hop), hop.linkIn?.rate ?? Infinity]);
  return Math.min(rateOf(circuit.from), rateOf(circuit.to), ...inner);
}

/** The least seconds from sending a cell to its being in the next node. */
function crossingTime(link: Link): number {
  const [up, down] = [link.from.node, link.to.node];
  // A clocked fabric cuts through.
  if (isClocked(down)) return link.latency;
  const inStep = up.host.slot === down.host.slot && !isClocked(up);
  return inStep ? takenAt(link, 0) : up.host.cell / link.rate + link.latency;
}

/** Seconds that a lone cell takes along a route. */
export function routeLatency(hops: readonly Hop[]): number {
  return sum(hops.map(({ node, linkIn }) => fixedLatency(node.host) + (linkIn ? crossingTime(linkIn) : 0)));
}
