/** A port of a node has two bits: the plane, then the row. These are the planes of the outputs. */
export const SHUFFLE = 1;
export const UNSHUFFLE = 0;

export const MOST_STAGES = 4096;

export type NodeType = 'crossbar' | 'banyan';
export type Contention = 'closest_first' | 'random' | 'fixed_order' | 'farthest_first';
/** `restart` is the walk of a network with one plane, where no link leads back. */
export type Walk = 'basic' | 'unbounded' | 'penalty' | 'restart';

/** All that tells one network from another, except its length. */
export interface Topology {
  /** The bits of an address within a plane, and so the hops of a cell that is never deflected. */
  bits: number;
  planes: 1 | 2;
  /** Each plane has ports of its own, and the top bit of an address picks the plane. */
  doubled: boolean;
  nodes: NodeType;
  walk: Walk;
  /** The deflections that each one counts as. */
  penalty: number;
}

export function nodesPerStage({ bits }: Topology): number {
  return 1 << (bits - 1);
}

/** The outputs that a node has, a bit for each. */
export function outputMask({ planes }: Topology): number {
  return planes === 2 ? 0b1111 : 0b1100;
}

/**
 * A link is numbered 4 x node + port. For each output link, the input link of the next stage that it is wired to.
 * The output of that node with the same name as this input leads back, which is what corrects a deflection.
 */
export function wiring({ bits }: Topology): Int32Array {
  const top = bits - 1;
  return Int32Array.from({ length: 2 << bits }, (_, link) => {
    const row = rowOf(link);
    const shuffled = (link >> 1) & 1;
    const next = shuffled ? ((row << 1) & ((1 << bits) - 1)) | (row >> top) : (row >> 1) | ((row & 1) << top);
    return linkAt(next, 1 - shuffled);
  });
}

function rowOf(link: number): number {
  return ((link >> 2) << 1) | (link & 1);
}

function linkAt(row: number, half: number): number {
  return ((row >> 1) << 2) | (half << 1) | (row & 1);
}

/** The input link of the first stage for a cell of that ingress that travels in `plane`. */
export function entryLink({ bits, planes, doubled }: Topology, input: number, plane: number): number {
  const last = (1 << bits) - 1;
  if (planes === 1) return linkAt(((input << 1) & last) | (input >> (bits - 1)), 0);
  return linkAt(input & last, doubled ? input >> bits : 1 - plane);
}

/** The egress that the bypass line of an output link leads to. */
export function exitPort({ bits, doubled }: Topology, link: number): number {
  return rowOf(link) | (doubled ? ((link >> 1) & 1) << bits : 0);
}

/** The distance between the stages at which cells can finish. */
export function exitSpacing({ walk, penalty }: Topology): number {
  return walk === 'penalty' ? 2 * penalty : walk === 'unbounded' ? 2 : 1;
}

export function isExitStage(topology: Topology, stage: number): boolean {
  return stage >= topology.bits && (stage - topology.bits) % exitSpacing(topology) === 0;
}

export function bypassStages(topology: Topology, stages: number): number {
  return Math.max(0, Math.floor((stages - topology.bits) / exitSpacing(topology)) + 1);
}

/** The most entries that a tag can have. An unbounded one may gain one in every stage. */
export function deepestTag({ bits, walk, penalty }: Topology, stages: number): number {
  return bits + (walk === 'unbounded' ? stages : walk === 'penalty' ? 2 * penalty - 1 : 0);
}
