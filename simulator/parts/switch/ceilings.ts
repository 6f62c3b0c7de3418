import { exceeds, sum } from '../../description/compare.js';
import { formatApart, formatLiteral, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { setTo, type Finding, type Rule } from '../../description/rule.js';
import { guaranteeOf, type Group } from '../group/group.js';
import { managerCeiling, managerCells, type AnyManager } from '../manager/role.js';
import type { MemoryModel } from '../memory/role.js';
import { accessesPerCell, memoryCells } from '../port/store.js';
import type { Switch } from './role.js';
import { fullLoadWitness } from './witnesses.js';

/** What a packet buffer sits in: one for each port, or one that all share. */
interface BufferStage {
  name: string;
  /** The part whose `buffer` it is. */
  part: Instance;
  /** The bit rates that its copies must each carry, and the most cells that one is to hold. */
  loads: readonly number[];
  cells: number;
  /** The groups that depend wholly on a copy. */
  carries(group: Group, copy: number): boolean;
}

export type BufferMemory = BufferStage & { memory: Instance<unknown, MemoryModel> };

function sideStage(host: Switch, part: Switch['ingress'], what: string): BufferStage {
  return {
    name: `the ${part.kind.name} ${what}`,
    part,
    loads: host.rates,
    cells: Math.max(...host.rates.map((_, port) => part.model.bufferCells(port))),
    carries: ({ from, to }, port) => (part === host.ingress ? from.length === 1 && from[0] === port : to === port),
  };
}

export function bufferMemories(host: Switch): BufferMemory[] {
  const { ingress, egress, fabric, capacity } = host;
  const shared = fabric.model.sharedBuffer;
  const side = (part: typeof ingress): BufferMemory[] =>
    part.model.memory ? [{ ...sideStage(host, part, 'memory'), memory: part.model.memory }] : [];
  return [
    ...side(ingress),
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
      : side(egress)),
  ];
}

export function bufferManagers(host: Switch): (BufferStage & { manager: AnyManager })[] {
  return [host.ingress, host.egress].flatMap((part) =>
    part.model.manager ? [{ ...sideStage(host, part, 'manager'), manager: part.model.manager }] : [],
  );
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
    ...bufferManagers(host).map(({ name, part, manager, loads }) => ({
      name,
      part,
      ceiling: loads.length * managerCeiling(manager.model, cell),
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
): Pick<Finding, 'at' | 'message' | 'severity' | 'witness'> & { bottleneck: string } {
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
    witness: () => fullLoadWitness(host, name, load - ceiling),
    bottleneck: `the bottleneck of ${host.instance.title} is ${slowest.name}, at ${formatQuantity(slowest.ceiling, 'rate')} in all`,
  };
}

/** The gravest finding on the copies of a stage, if any is brought more than its `ceiling`. */
export function slowCopy(
  host: Switch,
  { name, part, loads, carries }: BufferStage,
  ceiling: number,
): ReturnType<typeof slowStage> | undefined {
  const whose = loads.length > 1 ? 'its port' : 'the ports';
  const findings = loads.flatMap((load, copy) => {
    const groups = exceeds(load, ceiling) && host.groups.filter((group) => carries(group, copy));
    return groups && (groups.length > 0 || loads.indexOf(load) === copy)
      ? [slowStage(host, { name, part, ceiling, load, groups, whose })]
      : [];
  });
  return findings.find(({ severity }) => severity === 'error') ?? findings.at(0);
}

export const slowBuffer: Rule<Instance<unknown, Switch>> = {
  id: 'slow_buffer',
  severity: 'warning',
  doc: 'The memory of a packet buffer cannot write and read at line rate. It is an error if that breaks a guarantee or a `max_loss`.',
  formula: 'memory ceiling ≥ 2 × accesses for a cell × rate ÷ cell',
  cure: 'Make the memory faster or wider, or the cells larger. If the switch need not carry full load, accept the warning with `allow`.',
  *check({ model: host }) {
    for (const stage of bufferMemories(host)) {
      const { memory, loads } = stage;
      const slow = slowCopy(host, stage, bufferCeiling(memory.model, host.cell));
      if (!slow) continue;
      const { bottleneck, ...finding } = slow;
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
  doc: 'A packet buffer is declared larger than the memory or the manager that it sits in.',
  formula: 'buffer ≤ the cells that its memory or manager holds',
  cure: 'Lower the `buffer`, or enlarge its memory or manager.',
  *check({ model: host }) {
    const stages = [
      ...bufferMemories(host).map((stage) => ({
        ...stage,
        holder: stage.memory,
        room: memoryCells(stage.memory.model, host.cell),
      })),
      ...bufferManagers(host).map((stage) => ({
        ...stage,
        holder: stage.manager,
        room: managerCells(stage.manager.model, host.cell),
      })),
    ];
    for (const { part, holder, cells, room } of stages) {
      if (cells <= room || cells === Infinity) continue;
      yield {
        at: { part, property: 'buffer' },
        message: `the buffer is ${plural(cells, 'cell')}, and ${holder.title} holds ${plural(room, 'cell')}`,
        fixes: room > 0 ? [setTo(part, 'buffer', formatLiteral(room, 'cells', 'down'))] : [],
      };
    }
  },
};
