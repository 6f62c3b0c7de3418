import { switchRole } from '../../switch/role.js';
import { strictestTarget, type LossTarget } from '../loss-target.js';
import { closedBound, hopSuccess, linkLoad, walkBound } from './bounds.js';
import type { Network } from './properties.js';
import { deepestTag, MOST_STAGES, type Topology } from './topology.js';

/** What a network is sized for if nothing is promised. */
const USUAL_LOSS = 1e-6;

/** A network as it is built in its switch. */
export interface Plan {
  topology: Topology;
  ports: number;
  stages: number;
  target?: LossTarget;
  /** The target's loss, or else the usual one. */
  loss: number;
  /** The stages that are enough for `loss`, by the closed bound where there is one and by the walk. May be Infinity. */
  needed: number;
  neededByWalk: number;
  tagBits: number;
}

export function fewestPorts(self: Network): number {
  return self.values.configuration === 'double' ? 4 : 2;
}

export function fitsPorts(self: Network, ports: number): boolean {
  return ports >= fewestPorts(self) && (ports & (ports - 1)) === 0;
}

function makePlan(self: Network, ports: number): Plan {
  const { nodes, configuration, walk = 'restart', penalty = 1, design_load } = self.values;
  const doubled = configuration === 'double';
  const topology: Topology = {
    bits: Math.log2(ports) - Number(doubled),
    planes: walk === 'restart' ? 1 : 2,
    doubled,
    nodes,
    walk,
    penalty: walk === 'penalty' ? penalty : 1,
  };
  const target = strictestTarget(self);
  const loss = target?.loss ?? USUAL_LOSS;
  const success = hopSuccess(topology, linkLoad(topology, design_load));
  const neededByWalk = walkBound(topology, success, loss);
  const closed = walk === 'basic' ? Math.ceil(closedBound(topology.bits, success, loss)) : 0;
  const needed = closed > MOST_STAGES ? neededByWalk : Math.max(closed, neededByWalk);
  const stages = self.values.stages ?? Math.min(MOST_STAGES, needed);
  const tagBits = topology.planes * deepestTag(topology, stages);
  return { topology, ports, stages, target, loss, needed, neededByWalk, tagBits };
}

const plans = new WeakMap<Network, Plan>();

/** Undefined outside a switch, and in one whose ports the network cannot have. */
export function planOf(self: Network): Plan | undefined {
  const ports = self.enclosing(switchRole)?.ports;
  if (ports === undefined || !fitsPorts(self, ports)) return undefined;
  if (!plans.has(self)) plans.set(self, makePlan(self, ports));
  return plans.get(self);
}
