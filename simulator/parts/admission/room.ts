import type { Instance } from '../../description/instance.js';
import { fabricRole, type FabricModel } from '../fabric/role.js';
import { smallestBuffer } from '../port/port.js';
import { switchRole } from '../switch/role.js';
import { LOWEST_CLASS, type AdmissionModel } from './role.js';

/** The buffer that a policy governs. */
export interface Room {
  /** Infinity if it is unbounded. */
  cells: number;
  /** The queues that share it, leaving out any that groups have to themselves. */
  queues: number;
}

/** A fabric with an `admission` property. It has no room while no switch uses it. */
export interface SharingFabric extends FabricModel {
  room?: Room;
}

/** Undefined for a policy that no switch uses. */
export function roomOf(policy: Instance): Room | undefined {
  const { parent } = policy;
  const host = policy.enclosing(switchRole);
  if (!host || !parent) return undefined;
  if (parent.is(fabricRole)) return (parent.model as SharingFabric).room;
  if (parent === host.egress) return { cells: smallestBuffer(host.egress), queues: 1 };
  if (parent !== host.ingress) return undefined;
  const single = (host.fabric.values as { queues?: string }).queues === 'fifo';
  return { cells: smallestBuffer(host.ingress), queues: single ? 1 : host.ports };
}

export function boundedRoomOf(policy: Instance): Room | undefined {
  const room = roomOf(policy);
  return room && room.cells < Infinity ? room : undefined;
}

/** The length that a queue reaches while all others are empty. A longer queue is never more welcome, so bisect. */
export function longestQueue(policy: AdmissionModel, { cells, queues }: Room, trafficClass = LOWEST_CLASS): number {
  if (cells === Infinity) return Infinity;
  const owned = policy.owned?.(cells, queues) ?? 0;
  let [reached, most] = [owned, Math.min(cells - owned * (queues - 1), Number.MAX_SAFE_INTEGER)];
  while (reached < most) {
    const middle = reached + Math.floor((most - reached) / 2);
    if (policy.admits(middle, middle, cells, trafficClass)) reached = middle + 1;
    else most = middle;
  }
  return reached;
}
