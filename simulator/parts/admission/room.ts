import type { Instance } from '../../description/instance.js';
import { fabricRole, type FabricModel } from '../fabric/role.js';
import { smallestBuffer } from '../port/port.js';
import type { MatcherModel } from '../scheduler/role.js';
import { switchRole, type Switch } from '../switch/role.js';
import { LOWEST_CLASS, type AdmissionModel } from './role.js';

/** The buffer that a policy governs. */
export interface Room {
  /** Infinity if it is unbounded. */
  cells: number;
  /** The queues that share it. Where ports differ, the most. */
  queues: number;
}

/** A fabric with an `admission` property. It has no room while no switch uses it. */
export interface SharingFabric extends FabricModel {
  room?: Room;
}

/** Whether the egress gives each group a queue of its own. */
export function schedulesEgress({ egress }: Switch): boolean {
  return egress.model.scheduler.kind.name !== 'fifo';
}

function mostAtOnePort(host: Switch, ports: readonly number[]): number {
  const counts = new Int32Array(host.ports);
  for (const port of ports) counts[port]++;
  return Math.max(...counts);
}

function ingressQueues(host: Switch): number {
  const { queues, scheduler } = host.fabric.values as { queues?: string; scheduler?: Instance<unknown, MatcherModel> };
  if (queues === 'fifo') return 1;
  const { multicast, credits } = host.fabric.model;
  if (multicast && !credits) return 2 ** host.ports - 1;
  const entries = credits || scheduler?.model.queuePerGroup ? host.groups.flatMap(({ from }) => from) : [];
  return host.ports + mostAtOnePort(host, entries);
}

function egressQueues(host: Switch): number {
  const exits = schedulesEgress(host) ? host.groups.map(({ to }) => to) : [];
  return 1 + mostAtOnePort(host, exits);
}

/** Undefined for a policy that no switch uses. */
export function roomOf(policy: Instance): Room | undefined {
  const { parent } = policy;
  const host = policy.enclosing(switchRole);
  if (!host || !parent) return undefined;
  if (parent.is(fabricRole)) return (parent.model as SharingFabric).room;
  if (parent === host.egress) return { cells: smallestBuffer(host.egress), queues: egressQueues(host) };
  return parent === host.ingress ? { cells: smallestBuffer(host.ingress), queues: ingressQueues(host) } : undefined;
}

export function boundedRoomOf(policy: Instance): Room | undefined {
  const room = roomOf(policy);
  return room && room.cells < Infinity ? room : undefined;
}

/**
 * The length that a queue reaches while all others are empty. A longer queue is never more welcome, so bisect.
 * If it is `scheduled` it may own up to half the buffer, whatever the policy.
 */
export function longestQueue(
  policy: AdmissionModel,
  { cells, queues }: Room,
  trafficClass = LOWEST_CLASS,
  scheduled = false,
): number {
  if (cells === Infinity) return Infinity;
  const owned = policy.owned?.(cells, queues) ?? 0;
  let [reached, most] = [owned, Math.min(cells - owned * (queues - 1), Number.MAX_SAFE_INTEGER)];
  while (reached < most) {
    const middle = reached + Math.floor((most - reached) / 2);
    if (policy.admits(middle, middle, cells, trafficClass)) reached = middle + 1;
    else most = middle;
  }
  return Math.max(reached, scheduled ? Math.floor(cells / 2) : 0);
}
