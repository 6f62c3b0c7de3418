import { MOST_STAGES, type Topology } from './topology.js';

/** The share of the first stage's links that carry a cell. */
export function linkLoad({ planes, doubled }: Topology, load: number): number {
  return planes === 2 && !doubled ? load / 2 : load;
}

/** The chance that a request is granted, if requests are independent and the winner is drawn at random. */
export function hopSuccess({ planes, nodes }: Topology, load: number): number {
  const pastOneRival = 1 - load / 4;
  if (planes === 1) return pastOneRival;
  return nodes === 'crossbar' ? (1 - pastOneRival ** 4) / load : pastOneRival * (1 - (load * pastOneRival) / 4);
}

/** Liew and Lee's closed bound on the stages of the basic walk, before rounding. */
export function closedBound(bits: number, success: number, loss: number): number {
  const odds = success / (1 - success);
  const decay = -Math.log(2 * Math.sqrt(success * (1 - success)));
  const start = (bits / 2) * Math.log(odds) - Math.log((bits + 1) * (1 - odds ** -0.5));
  return (start - Math.log(loss)) / decay - 1;
}

/** The hops from a deflection at `depth` until the cell next asks for a port, and the depth that it has then. */
function setback({ walk, bits, penalty }: Topology, depth: number): { hops: number; depth: number } {
  if (walk === 'restart') return { hops: 1, depth: bits };
  if (walk !== 'penalty') return { hops: 1, depth: walk === 'basic' ? Math.min(bits, depth + 1) : depth + 1 };
  const dummies = depth + 2 * penalty - 1 - bits;
  return dummies > 0 ? { hops: 1 + dummies, depth: bits } : { hops: penalty, depth: depth + penalty };
}

/** An unbounded walk drifts downwards, so the few cells that get this deep are counted as lost. */
const DEEPEST_FOLLOWED = 256;

/**
 * The stages after which the random walk of a tag's depth has ended for all but `loss` of the cells, or Infinity if
 * MOST_STAGES are too few. Every stage is taken to be as loaded as the first.
 */
export function walkBound(topology: Topology, success: number, loss: number): number {
  if (loss === 0) return Infinity;
  const deepest = topology.walk === 'unbounded' ? DEEPEST_FOLLOWED : topology.bits;
  const setbacks = Array.from({ length: deepest + 1 }, (_, depth) => setback(topology, depth));
  // For each of the coming stages, the share of cells that ask for a port there, by depth.
  const coming = Array.from({ length: 2 * topology.penalty + 1 }, () => new Float64Array(deepest + 2));
  coming[0][topology.bits] = 1;
  for (let stage = 1; stage <= MOST_STAGES; stage++) {
    const [now] = coming;
    for (let depth = 1; depth <= deepest; depth++) {
      if (depth > 1) coming[1][depth - 1] += success * now[depth];
      coming[setbacks[depth].hops][setbacks[depth].depth] += (1 - success) * now[depth];
    }
    coming[1][deepest + 1] += now[deepest + 1];
    coming.push(coming.shift()!.fill(0));
    let inside = 0;
    for (const shares of coming) for (let depth = 1; depth < shares.length; depth++) inside += shares[depth];
    if (stage >= topology.bits && inside <= loss) return stage;
  }
  return Infinity;
}
