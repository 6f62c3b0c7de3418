import { exceeds, sum } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { shortOf } from '../../memory/provision.js';
import { switchRole } from '../../switch/role.js';
import { queueTableBits, sramBits } from './figures.js';
import { capacityOf, givenMemories, planOf, reservedBlocks } from './plan.js';
import { FASTEST_CORE, type OutOfOrder, type OutOfOrderValues } from './properties.js';

const size = (bits: number): string => formatQuantity(bits, 'size');

const misfit: Rule<OutOfOrder> = {
  id: 'out_of_order_misfit',
  severity: 'malformed',
  doc: 'An `out_of_order` manager has a block without room for data, packet sizes that contradict each other or their mix, two memories, or a memory that is no `dram`.',
  cure: 'Change or remove the property that the message names.',
  *check(self) {
    const { block, pointer, pointers, packet_sizes: sizes, packet_mix: mix } = self.values;
    if (pointers === 'dram' ? block <= pointer : block < pointer) {
      yield {
        at: { part: self, property: 'block' },
        message: `a block of ${size(block)} has no room for data beside a pointer of ${size(pointer)}`,
        fixes: [remove(self, 'block')],
      };
    }
    if (sizes.length === 0 || (mix && (mix.length !== sizes.length || sum(mix) === 0))) {
      const property = sizes.length === 0 ? 'packet_sizes' : 'packet_mix';
      yield {
        at: { part: self, property },
        message:
          sizes.length === 0
            ? 'packet_sizes is empty'
            : `packet_mix needs a weight for each of ${plural(sizes.length, 'size')}, and not all 0`,
        fixes: [remove(self, property)],
      };
    }
    const { min_packet: least = 0, max_packet: most } = self.values;
    if (least > most) {
      yield {
        at: { part: self, property: 'min_packet' },
        message: `min_packet is ${size(least)}, above the max_packet of ${size(most)}`,
        fixes: [setTo(self, 'max_packet', formatLiteral(least, 'size', 'up', 7))],
      };
    }
    const host = self.enclosing(switchRole);
    if (host && self.parent === host.egress && host.fabric.model.sharedBuffer?.memory) {
      yield {
        at: { part: host.fabric, property: 'memory' },
        message: `${self.title} keeps the cells of each egress in its own DRAM, so they cannot also be in a shared memory`,
        fixes: [remove(host.fabric, 'memory')],
      };
    }
    for (const [index, memory] of givenMemories(self).entries()) {
      if (index === 0 && memory.kind.name === 'dram') continue;
      yield {
        at: { part: memory.parent!, property: 'memory' },
        message:
          index > 0
            ? `${self.title} keeps the cells in a memory of its own, so the port can have no second one`
            : `${self.title} schedules the banks itself, so it needs a plain dram and cannot drive a memory of kind ${memory.kind.name}`,
        fixes: [remove(memory.parent!, 'memory')],
      };
    }
  },
};

const tooFewBlocks: Rule<OutOfOrder> = {
  id: 'too_few_blocks',
  severity: 'malformed',
  doc: 'The DRAM has no block left for data once each flow has its preallocated one.',
  formula: 'blocks > flows',
  cure: 'Give the manager more DRAM, longer pointers or fewer flows.',
  *check(self) {
    const plan = planOf(self);
    const { usableBlocks, blocks } = plan;
    if (capacityOf(plan) > 0) return;
    const has = usableBlocks < blocks ? `a pointer of ${size(self.values.pointer)} reaches` : 'the DRAM has';
    yield {
      at: { part: self, property: usableBlocks > 1 ? 'flows' : 'block' },
      message: `${has} ${plural(usableBlocks, 'block')}, and ${formatNumber(reservedBlocks(plan))} are preallocated, so none is left for data`,
      fixes: usableBlocks > 1 ? [setTo(self, 'flows', Math.floor(usableBlocks / 2))] : [],
    };
  },
};

const shortPointer: Rule<OutOfOrder> = {
  id: 'pointer_too_short',
  severity: 'error',
  doc: 'A next pointer cannot name every block. A run uses only those that it can.',
  formula: 'pointer ≥ log2(blocks)',
  cure: 'Lengthen `pointer`.',
  *check(self) {
    const { blocks } = planOf(self);
    const needed = bitsToTell(blocks);
    if (self.values.pointer >= needed) return;
    yield {
      at: { part: self, property: 'pointer' },
      message: `${plural(blocks, 'block')} take ${needed} bits to tell apart, and a pointer has ${self.values.pointer}`,
      fixes: needed < self.values.block ? [setTo(self, 'pointer', `${needed} bit`)] : [],
    };
  },
};

const slowCore: Rule<OutOfOrder> = {
  id: 'core_below_channel',
  severity: 'error',
  doc: 'The chip moves data more slowly than a DRAM channel does. A run stretches the slot.',
  formula: 'datapath × clock ≥ channel_rate',
  cure: 'Widen `datapath` or raise `clock`.',
  *check(self) {
    const { datapath, clock } = self.values;
    const { rate } = planOf(self).channel;
    if (!exceeds(rate, datapath * clock)) return;
    const [moves, needs] = formatApart(datapath * clock, rate, 'rate');
    const wider = 2 ** Math.ceil(Math.log2(rate / clock) - 1e-12);
    yield {
      at: { part: self, property: 'datapath' },
      message: `${datapath} bits at ${formatQuantity(clock, 'frequency')} move ${moves}, and a channel ${needs}`,
      fixes: [
        ...(wider <= self.values.block ? [setTo(self, 'datapath', `${wider} bit`)] : []),
        ...(rate / datapath <= FASTEST_CORE
          ? [setTo(self, 'clock', formatLiteral(rate / datapath, 'frequency', 'up'))]
          : []),
      ],
    };
  },
};

const transitMismatch: Rule<OutOfOrder> = {
  id: 'transit_table_mismatch',
  severity: 'error',
  doc: 'A segment takes the entries of one index in the transit buffer and the write table, so the two must be equally long. A run uses the shorter.',
  formula: 'transit_buffer = write_table',
  cure: 'Remove `transit_buffer`, which then follows `write_table`.',
  *check(self) {
    const { write_table: table, transit_buffer: transit = table } = self.values;
    if (transit === table) return;
    yield {
      at: { part: self, property: 'transit_buffer' },
      message: `the transit buffer has ${plural(transit, 'entry', 'entries')} and the write table ${formatNumber(table)}, and they are used in pairs`,
      fixes: [setTo(self, 'transit_buffer', table), setTo(self, 'write_table', transit)],
    };
  },
};

const bypassWithMulticast: Rule<OutOfOrder> = {
  id: 'bypass_with_multicast',
  severity: 'error',
  doc: 'Bypassing the free list needs every departure to free its block, and a multicast copy that is not the last does not. Copies leave one by one with `staggered_multicast`, and from the ingress of a `multicast_crossbar`.',
  cure: 'Switch `bypass` off, or let all copies leave at once.',
  *check(self) {
    const { bypass, staggered_multicast: staggered, pointers } = self.values;
    const host = self.enclosing(switchRole);
    const fabric = host && self.parent === host.ingress ? host.fabric : undefined;
    const splits = fabric?.model.multicast && fabric.model.queuesAt === 'ingress';
    if (!bypass || !(staggered || splits) || pointers === 'sram') return;
    yield {
      at: { part: self, property: staggered ? 'staggered_multicast' : 'bypass' },
      message: `${splits ? `${fabric.kind.name} may serve a fanout in parts, and ` : ''}a copy that leaves before the others frees no block for an arrival to take`,
      fixes: [setTo(self, 'bypass', 'false')],
    };
  },
};

const overBudget: Rule<OutOfOrder> = {
  id: 'tables_exceed_sram',
  severity: 'error',
  doc: "The tables of an `out_of_order` manager do not fit the chip's declared `sram`.",
  formula: '64 × flows + 96 × write_table + 64 × read_table + block × transit_buffer ≤ sram',
  cure: 'Lower `flows`, or declare more `sram`.',
  *check(self) {
    const plan = planOf(self);
    const { flows, sram = Infinity } = self.values;
    const fit = flows - Math.ceil(((sramBits(plan) - sram) * flows) / queueTableBits(plan));
    const fewer = fit >= (self.values.active_flows ?? 1) ? [setTo(self, 'flows', fit)] : [];
    for (const finding of shortOf(self, 'sram', sramBits(plan), 'the tables and the transit buffer take')) {
      yield { ...finding, fixes: [...fewer, ...finding.fixes!] };
    }
  },
};

const optionUnused: Rule<OutOfOrder> = {
  id: 'out_of_order_option_unused',
  severity: 'note',
  doc: 'A property of an `out_of_order` manager cannot act with its other options, or in a switch.',
  cure: 'Remove the property.',
  *check(self) {
    const { pointers, reordering, adjacency } = self.values;
    const idle: [boolean, (keyof OutOfOrderValues)[], string][] = [
      [
        pointers === 'sram',
        ['preallocation', 'bypass', 'free_lists', 'free_pool'],
        'the pointers and the free list are in SRAM',
      ],
      [!reordering, ['window'], 'there is no reordering'],
      [!adjacency, ['chip_banks'], 'there is no adjacency'],
      [
        !!self.enclosing(switchRole),
        ['line_rate', 'packet_sizes', 'packet_mix', 'min_packet', 'max_packet'],
        "in a switch it carries the port's cells",
      ],
    ];
    for (const [holds, properties, reason] of idle) {
      for (const property of properties.filter((name) => holds && self.gives(name))) {
        // The weights cannot stay without their sizes.
        const mix = property === 'packet_sizes' && self.gives('packet_mix') ? remove(self, 'packet_mix').changes : [];
        const fix = remove(self, property);
        yield {
          at: { part: self, property },
          message: `${property} has no effect: ${reason}`,
          fixes: [{ ...fix, changes: [...fix.changes, ...mix] }],
        };
      }
    }
  },
};

/** The rules on how the parts of the manager fit together. */
export const structureRules = [
  misfit,
  tooFewBlocks,
  shortPointer,
  slowCore,
  transitMismatch,
  bypassWithMulticast,
  overBudget,
  optionUnused,
];
