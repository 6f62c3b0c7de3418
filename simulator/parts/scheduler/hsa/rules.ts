import { formatLiteral, formatNumber, formatPorts, formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { remove, setTo, type Finding, type Rule } from '../../../description/rule.js';
import type { Crossbar } from '../../fabric/crossbar/crossbar.js';
import { guaranteeOf } from '../../group/group.js';
import { smallestBuffer } from '../../port/port.js';
import { switchRole, type Switch } from '../../switch/role.js';
import type { Hsa } from './properties.js';

export function speedupOf(scheduler: Instance): number | undefined {
  return (scheduler.parent as Crossbar | undefined)?.values.speedup;
}

/** The egress buffer that is sufficient: room for one transfer from every ingress. */
export function sufficientEgressCells(scheduler: Instance): number | undefined {
  const ports = scheduler.enclosing(switchRole)?.ports;
  return ports && ports * speedupOf(scheduler)!;
}

function enlargeEgress(host: Switch, cells: number, message: string): Finding {
  const size = formatLiteral(cells * host.cell, 'size', 'up', 6);
  return {
    at: { part: host.egress, property: 'buffer' },
    message: `the egress buffer holds ${plural(smallestBuffer(host.egress), 'cell')}, ${message}`,
    fixes: [setTo(host.egress, 'buffer', size, `enlarge the egress buffer to ${size}`)],
  };
}

const fractionalSpeedup: Rule = {
  id: 'fractional_speedup',
  severity: 'malformed',
  doc: '`hsa` moves `speedup` cells with each match, so the speedup must be whole.',
  formula: 'speedup is a whole number',
  cure: "Round the crossbar's `speedup` up.",
  *check(self) {
    const speedup = speedupOf(self);
    if (speedup === undefined || Number.isInteger(speedup)) return;
    yield {
      at: { part: self.parent!, property: 'speedup' },
      message: `hsa moves whole cells with each match, and a speedup of ${formatNumber(speedup)} is not whole`,
      fixes: [setTo(self.parent!, 'speedup', Math.ceil(speedup))],
    };
  },
};

const lowSpeedup: Rule = {
  id: 'low_speedup',
  severity: 'warning',
  doc: 'The guarantees of `hsa` are proven only for a speedup of 2 or more.',
  formula: 'speedup ≥ 2',
  cure: "Set the crossbar's `speedup` to 2.",
  *check(self) {
    if (speedupOf(self) !== 1) return;
    yield {
      at: { part: self.parent!, property: 'speedup' },
      message: 'at speedup 1 a queue behind hsa may get as little as half its guarantee; 2 is sufficient',
      fixes: [setTo(self.parent!, 'speedup', 2)],
    };
  },
};

const egressBelowTransfer: Rule = {
  id: 'egress_below_transfer',
  severity: 'error',
  doc: 'The egress buffer behind `hsa` has no room for one transfer of `speedup` cells, so no cell ever crosses.',
  formula: 'egress buffer ≥ speedup cells',
  cure: 'Enlarge the egress buffer, best to `egress_buffer_needed`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || smallestBuffer(host.egress) >= speedupOf(self)!) return;
    const message = `but hsa moves ${speedupOf(self)} at a time, so none ever crosses`;
    yield enlargeEgress(host, sufficientEgressCells(self)!, message);
  },
};

const smallEgressBuffer: Rule = {
  id: 'small_egress_buffer',
  severity: 'warning',
  doc: 'The egress buffer behind `hsa` is below ports x speedup cells, the size that is sufficient for the guarantees.',
  formula: 'egress buffer ≥ ports × speedup cells',
  cure: 'Enlarge the egress buffer, or leave it out to get twice the sufficient size.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const [cells, speedup, needed] = [smallestBuffer(host.egress), speedupOf(self)!, sufficientEgressCells(self)!];
    if (cells < speedup || cells >= needed) return;
    const size = formatQuantity(needed * host.cell, 'size');
    yield enlargeEgress(
      host,
      needed,
      `and the guarantees are proven from ${host.ports} x ${speedup} = ${needed} (${size})`,
    );
  },
};

const needsAllocator: Rule<Hsa> = {
  id: 'needs_allocator',
  severity: 'error',
  doc: 'A guaranteed group spans several ingresses, and `hsa` has no allocator to move its guarantee to where its traffic is.',
  formula: 'without an allocator, each ingress gets guarantee ÷ ingresses of the group',
  cure: 'Give `hsa` an `allocator`, or declare a group for each ingress.',
  *check(self) {
    if (self.values.allocator) return;
    for (const group of self.enclosing(switchRole)?.groups ?? []) {
      if (group.from.length === 1 || guaranteeOf(group) === 0) continue;
      const each = formatQuantity(guaranteeOf(group) / group.from.length, 'rate');
      yield {
        at: { part: group.instance, property: 'from' },
        message: `${group.instance.title} spans ingress ports ${formatPorts(group.from)}, and hsa guarantees each only a fixed ${each}: add an allocator`,
        fixes: [setTo(self, 'allocator', 'baa', 'add the allocator baa')],
      };
    }
  },
};

const ungatedEgress: Rule<Hsa> = {
  id: 'ungated_egress',
  severity: 'warning',
  doc: 'Without its gate, `hsa` lets satisfied queues fill an egress buffer and hold the hungry ones up.',
  cure: 'Set `gate = true`.',
  *check(self) {
    if (self.values.gate) return;
    yield {
      at: { part: self, property: 'gate' },
      message: 'satisfied queues may fill the whole egress buffer, so guarantees are kept only over longer windows',
      fixes: [setTo(self, 'gate', 'true')],
    };
  },
};

const emptyPriorityClass: Rule<Hsa> = {
  id: 'empty_priority_class',
  severity: 'warning',
  doc: 'No group of a priority class of `hsa` ever has credit, so its tier stays empty.',
  cure: 'Remove the class from `priority_classes`, or give it a group with a guarantee.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const { priority_classes: classes, allocator } = self.values;
    if (!host || !classes) return;
    const used = new Set(
      host.groups.filter((group) => allocator ?? guaranteeOf(group) > 0).map((group) => group.class),
    );
    const empty = classes.find((each) => !used.has(each));
    if (empty === undefined) return;
    const kept = classes.filter((each) => used.has(each));
    yield {
      at: { part: self, property: 'priority_classes' },
      message: `no ${allocator ? '' : 'guaranteed '}group has class ${empty}, so its tier stays empty`,
      fixes: [
        kept.length > 0 ? setTo(self, 'priority_classes', `[${kept.join(', ')}]`) : remove(self, 'priority_classes'),
      ],
    };
  },
};

export const hsaRules = [
  fractionalSpeedup,
  lowSpeedup,
  egressBelowTransfer,
  smallEgressBuffer,
  needsAllocator,
  ungatedEgress,
  emptyPriorityClass,
];
