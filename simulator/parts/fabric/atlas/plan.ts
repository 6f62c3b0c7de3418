import { nearlyEqual, wholePart } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import type { Amount } from '../../../description/units.js';
import type { Group } from '../../group/group.js';
import { slotsPerCell, switchRole, type Switch } from '../../switch/role.js';
import { cellsOf } from '../shared-buffer/common.js';
import type { BlockShape } from './block/block.js';
import { accessTable, MEMORIES, type AccessTable, type MemoryName } from './block/memory-ports.js';
import { queuesPerClass } from './block/ready-masks.js';
import type { Atlas } from './properties.js';

/** The block in its switch. */
export interface Plan extends BlockShape {
  self: Atlas;
  host: Switch;
  /** By class. */
  credited: readonly boolean[];
  queues: number;
  cyclesPerCell: number;
  /** The cycles that are worked in a slot: `cyclesPerCell`, or fewer if the clock is too slow. */
  cyclesPerSlot: number;
  accesses: AccessTable;
}

/** Undefined for a fabric that no switch uses. */
export function planOf(self: Atlas): Plan | undefined {
  const host = self.enclosing(switchRole);
  if (!host) return undefined;
  const { buffer, classes, credited, limits, reserved, clock, control_port, enforcer } = self.values;
  const links = host.ports - Number(control_port);
  const places = cellsOf(self, buffer)!;
  const ranks = Array.from({ length: classes }, (_, rank) => rank);
  const cyclesPerCell = self.values.cycles_per_cell.value;
  const available = clock * host.slot;
  return {
    self,
    host,
    links,
    places,
    enforcer,
    partitions: ranks.map((rank) => ({
      limit: Math.min(places, limits?.[rank]?.value ?? places),
      reserved: reserved?.[rank]?.value ?? 0,
    })),
    credited: ranks.map((rank) => credited?.[rank] ?? rank > 0),
    queues: classes * queuesPerClass(links),
    cyclesPerCell,
    cyclesPerSlot: nearlyEqual(available, cyclesPerCell) ? cyclesPerCell : Math.min(cyclesPerCell, available),
    accesses: accessTable(self.values.tail_write_stage),
  };
}

export function rankOf({ partitions }: Plan, group: Group | undefined): number {
  return Math.min(group?.class ?? Infinity, partitions.length - 1);
}

/** Whether the group's cells need a credit to leave. */
export function isCredited(plan: Plan, group: Group): boolean {
  return plan.credited[rankOf(plan, group)] && group.to < plan.links;
}

/** The cycles that one cell takes on each port. */
export function cellCycles({ host, cyclesPerCell, cyclesPerSlot }: Plan, slots = slotsPerCell(host)): Float64Array {
  return slots.map((each) => Math.max(cyclesPerCell, cyclesPerSlot * each));
}

/** `cycles` are those in which the block works. */
export function inCycles({ self, host, cyclesPerSlot }: Plan, time: Amount): number {
  const cycles = time.dimension === 'cycles' ? time.value : (self.convert(time, 'time')! / host.slot) * cyclesPerSlot;
  return nearlyEqual(cycles, Math.round(cycles)) ? wholePart(cycles) : cycles;
}

/** In cycles. */
export function roundTripOf(plan: Plan, port: number): number {
  const trips = plan.self.values.round_trip;
  return trips?.length ? inCycles(plan, trips[port] ?? trips[0]) : 0;
}

/** The most that a flow group with one credit can send on that port. */
export function flowRate(plan: Plan, port: number): number {
  const { host, cyclesPerSlot } = plan;
  return Math.min(host.rates[port], (host.cell * cyclesPerSlot) / (roundTripOf(plan, port) * host.slot));
}

/** The cycles of the busier pipeline in a cell time at full load. */
export function busyCycles({ self, links }: Plan): number {
  return Math.max(2, self.values.credits_per_cell) * links;
}

export function portsOf(self: Atlas, memory: MemoryName): number {
  return self.values[`${memory}_ports`];
}

/** In a cell time at full load. */
export function accessesOf({ self, links, accesses }: Plan, memory: MemoryName): number {
  const { arrival, departure, credit } = accesses;
  return (
    links * (arrival[memory].length + departure[memory].length + self.values.credits_per_cell * credit[memory].length)
  );
}

export function portsNeeded(plan: Plan, memory: MemoryName): number {
  return Math.ceil(accessesOf(plan, memory) / plan.cyclesPerCell);
}

export function sizeOf(plan: Plan, memory: MemoryName): { words: number; width: number } {
  const { self, links, places, queues, credited } = plan;
  const bitsFor = (count: number): number => bitsToTell(Math.max(1, count));
  const width = {
    vp_out: self.values.flow_bits,
    out_mask: links,
    credit_mask: links + bitsFor(credited.filter(Boolean).length),
    link_list: bitsFor(places) + bitsFor(links),
    head_tail: 2 * bitsFor(places) + 1,
  }[memory];
  return { words: memory === 'head_tail' ? queues : places, width };
}

export function bitsOf(plan: Plan, memory: MemoryName): number {
  const { words, width } = sizeOf(plan, memory);
  return words * width;
}

export function controlBits(plan: Plan): number {
  return MEMORIES.reduce((total, memory) => total + bitsOf(plan, memory), 0);
}

/** As the report names them. */
export const MEMORY_TITLES: Record<MemoryName, string> = {
  vp_out: 'VPout',
  out_mask: 'OutMask',
  credit_mask: 'CreditMask',
  link_list: 'LinkList',
  head_tail: 'the head-tail file',
};
