import { roundUp, sum } from '../../description/compare.js';
import { bufferManagers, bufferMemories } from './ceilings.js';
import type { Switch } from './role.js';

const inSlots = (host: Switch, seconds: number): number => roundUp(seconds / host.slot) * host.slot;

export function schedulerLatency({ egress, slot }: Switch): number {
  return (egress.model.scheduler.model.latency ?? 0) * slot;
}

/** The seconds that each stage takes, on average, even for a cell that meets no other. */
export function stageLatencies(host: Switch): [string, number][] {
  const scheduling = schedulerLatency(host);
  return [
    ...(host.lookup ? [['the lookup', host.lookup.model.latency] as [string, number]] : []),
    ...bufferMemories(host).map(({ name, memory }): [string, number] => [
      name,
      2 * inSlots(host, memory.model.latency),
    ]),
    ...bufferManagers(host).map(({ name, manager }): [string, number] => [
      name,
      sum(Object.values(manager.model.latency).map((seconds) => inSlots(host, seconds))),
    ]),
    ['the fabric', host.fabric.model.latency * host.slot],
    ...(scheduling > 0 ? [['the link scheduler', scheduling] as [string, number]] : []),
  ];
}

export function fixedLatency(host: Switch): number {
  return sum(stageLatencies(host).map(([, seconds]) => seconds));
}

/** The part of that after the egress has chosen the cell: its dequeue, and the read of its body. */
export function readLatency(host: Switch): number {
  const reads = bufferMemories(host).flatMap(({ part, memory }) => (part === host.ingress ? [] : memory.model.latency));
  const dequeue = host.egress.model.manager?.model.latency.dequeue ?? 0;
  return sum([...reads, dequeue].map((seconds) => inSlots(host, seconds)));
}
