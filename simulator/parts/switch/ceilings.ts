import { exceeds, sum } from '../../description/compare.js';
import { formatApart, formatLiteral, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { setTo, type Finding, type Rule } from '../../description/rule.js';
import { guaranteeOf, type Group } from '../group/group.js';
import type { MemoryModel } from '../memory/role.js';
import { accessesPerCell, memoryCells } from '../port/store.js';
import type { Switch } from './role.js';

/** A packet buffer that sits in a memory: one for each port, or one that all share. */
export interface BufferMemory {
  name: string;
  /** The part whose `memory` and `buffer` it is. */
  part: Instance;
  memory: Instance<unknown, MemoryModel>;
  /** The bit rates that its copies must each carry, and the most cells that one is to hold. */
  loads: readonly number[];
  cells: number;
  /** The groups that depend wholly on a copy. */
  carries(group: Group, copy: number): boolean;
}

export function bufferMemories(host: Switch): BufferMemory[] {
  const { ingress, egress, fabric, rates, capacity } = host;
  const shared = fabric.model.sharedBuffer;
  const side = (name: string, part: typeof ingress, carries: BufferMemory['carries']): BufferMemory[] => {
    const { memory } = part.model;
    return memory
      ? [
          {
            name,
            part,
            memory,
            loads: rates,
            cells: Math.max(...rates.map((_, port) => part.model.bufferCells(port))),
            carries,
          },
        ]
      : [];
  };
  return [
    ...side('the ingress memory', ingress, ({ from }, port) => from.length === 1 && from[0] === port),
    ...(shared?.memory
      ? [
          {
            name: 'the shared memory',
            part: fabric,
            memory: shared.memory,
            loads: [capacity],
            cells: shared.cells,
            carries: () => true,
          },
        ]
      : side('the egress memory', egress, ({ to }, port) => to === port)),
  ];
}

/** The bit rate that one copy of a buffer memory can carry: every cell is written once and read once. */
export function bufferCeiling(memory: MemoryModel, cellBits: number): number {
  return (memory.ceiling * cellBits) / (2 * accessesPerCell(memory, cellBits));
}

/** The stages that may be slower than the ports, each with the bit rate that it can pass for the whole switch. */
export function stageCeilings(host: Switch): { name: string; part: Instance; ceiling: number }[] {
  const { lookup, fabric, cell } = host;
  return [
    ...(lookup ? [{ name: 'the lookup', part: lookup, ceiling: lookup.model.cellRate * cell }] : []),
    ...(fabric.model.ceiling === undefined
      ? []
      : [{ name: 'the fabric', part: fabric, ceiling: fabric.model.ceiling }]),
    ...bufferMemories(host).map(({ name, part, memory, loads }) => ({
      name,
      part,
      ceiling: loads.length * bufferCeiling(memory.model, cell),
    })),
  ];
}

export function switchCeiling(host: Switch): number {
  return Math.min(host.capacity, ...stageCeilings(host).map(({ ceiling }) => ceiling));
}

/**
 * The finding on a stage that passes only `ceiling` of the `load` it may be brought. It is an error if that breaks a
 * promise to one of `groups`, and says which stage is the bottleneck.
 */
export function slowStage(
  host: Switch,
  stage: { name: string; part: Instance; ceiling: number; load: number; groups: readonly Group[]; whose: string },
): Pick<Finding, 'at' | 'message' | 'severity'> & { bottleneck: string } {
  const { name, part, ceiling, load, groups, whose } = stage;
  const sold = sum(groups.map(guaranteeOf));
  const loss = 1 - ceiling / load;
  const strict = groups.find(({ sla }) => exceeds(loss, sla?.maxLoss ?? 1));
  const [lost, allowed] = formatApart(loss, strict?.sla?.maxLoss ?? 1, 'share');
  const broken = exceeds(sold, ceiling)
    ? `; the guarantees add up to ${formatQuantity(sold, 'rate')}`
    : strict && `; at full load it loses ${lost}, and ${strict.instance.title} allows ${allowed}`;
  const [passes, brought] = formatApart(ceiling, load, 'rate');
  const [slowest] = stageCeilings(host).sort((left, right) => left.ceiling - right.ceiling);
  return {
    at: { part, property: 'memory' },
    severity: broken ? 'error' : 'warning',
    message: `${name} passes at most ${passes} of the ${brought} that ${whose} can bring${broken ?? ''}`,
    bottleneck: `the bottleneck of ${host.instance.title} is ${slowest.name}, at ${formatQuantity(slowest.ceiling, 'rate')} in all`,
  };
}

export const slowBuffer: Rule<Instance<unknown, Switch>> = {
  id: 'slow_buffer',
  severity: 'warning',
  doc: 'The memory of a packet buffer cannot write and read at line rate. It is an error if that breaks a guarantee or a `max_loss`.',
  *check({ model: host }) {
    for (const { name, part, memory, loads, carries } of bufferMemories(host)) {
      const ceiling = bufferCeiling(memory.model, host.cell);
      const whose = loads.length > 1 ? 'its port' : 'the ports';
      const findings = loads.flatMap((load, copy) => {
        const groups = exceeds(load, ceiling) && host.groups.filter((group) => carries(group, copy));
        return groups && (groups.length > 0 || loads.indexOf(load) === copy)
          ? [slowStage(host, { name, part, ceiling, load, groups, whose })]
          : [];
      });
      if (findings.length === 0) continue;
      const { bottleneck, ...finding } = findings.find(({ severity }) => severity === 'error') ?? findings[0];
      const accesses = 2 * accessesPerCell(memory.model, host.cell);
      const fix = memory.model.raiseCeiling((Math.max(...loads) / host.cell) * accesses);
      const serves = `${memory.title} serves ${formatQuantity(memory.model.ceiling, 'event_rate')}`;
      yield {
        ...finding,
        detail: `${serves}, and each cell takes ${plural(accesses, 'access', 'accesses')}; ${bottleneck}`,
        fixes: fix && [fix],
      };
    }
  },
};

export const bufferExceedsMemory: Rule<Instance<unknown, Switch>> = {
  id: 'buffer_exceeds_memory',
  severity: 'error',
  doc: 'A packet buffer is declared larger than the memory that it sits in.',
  *check({ model: host }) {
    for (const { part, memory, cells } of bufferMemories(host)) {
      const room = memoryCells(memory.model, host.cell);
      if (cells <= room || cells === Infinity) continue;
      yield {
        at: { part, property: 'buffer' },
        message: `the buffer is ${plural(cells, 'cell')}, and ${memory.title} holds ${plural(room, 'cell')}`,
        fixes: room > 0 ? [setTo(part, 'buffer', formatLiteral(room, 'cells', 'down'))] : [],
      };
    }
  },
};
