import { bitsToTell } from '../../../description/counts.js';
import type { Figure } from '../../../description/kind.js';
import { bandwidthFor, demandOf, flowCeiling, inOrderLimit, peakOf, type Demand } from './demand.js';
import { bankLimit, planOf, reservedBlocks, type Plan } from './plan.js';
import type { OutOfOrder } from './properties.js';

/** The tables are laid out in words of this many bits, or of a pointer if that is longer. */
const WORD = 32;

export function queueTableBits({ values }: Plan): number {
  return 2 * Math.max(WORD, values.pointer) * values.flows;
}

export function sramBits(plan: Plan): number {
  const { pointer, block, write_table: writes, read_table: reads, transit_buffer: transit = writes } = plan.values;
  return queueTableBits(plan) + Math.max(WORD, pointer) * (3 * writes + 2 * reads) + block * transit;
}

function figure(
  dimension: Figure['dimension'],
  doc: string,
  value: (plan: Plan, demand: Demand) => number | undefined,
): Figure<OutOfOrder> {
  return {
    dimension,
    doc,
    value(self) {
      const plan = planOf(self);
      return value(plan, demandOf(self, plan));
    },
  };
}

const needed = (plan: Plan, { segmentRate }: Demand): number => bandwidthFor(plan, segmentRate);

export const outOfOrderFigures: Record<string, Figure<OutOfOrder>> = {
  slot: figure('time', 'The time from one access of a channel to its next.', (plan) => plan.slot),
  busy_slots: figure('number', 'The slots for which an access blocks its bank.', (plan) => plan.busySlots),
  payload: figure('size', 'The data in one block.', (plan) => plan.payload),
  channel_rate: figure('rate', 'What one channel moves.', (plan) => plan.channel.rate),
  peak: { ...figure('rate', 'What all channels move in whole blocks.', peakOf), hint: { after: 'channels' } },
  accesses_needed: figure(
    'number',
    'The accesses that a segment takes to go in and out.',
    (plan) => plan.accessesPerSegment,
  ),
  bandwidth_needed: {
    ...figure(
      'rate',
      "What the channels must move for the line rate at `packet_sizes`, or for the port's cells.",
      needed,
    ),
    hint: { after: 'line_rate', word: 'needs' },
  },
  fragmentation: figure(
    'rate',
    'The part of that which is pointers and padding.',
    (plan, demand) => needed(plan, demand) - plan.accessesPerSegment * demand.rate,
  ),
  spare: figure('rate', 'The peak less what is needed.', (plan, demand) => peakOf(plan) - needed(plan, demand)),
  bank_limit: figure('share', 'The most of its slots that the banks let a channel use.', bankLimit),
  in_order_limit: figure(
    'share',
    'Without reordering: the most of their slots that the channels use on random blocks.',
    (plan) => (plan.window === 1 ? inOrderLimit(plan) : undefined),
  ),
  one_bank_rate: figure(
    'rate',
    'What is left of the peak if all accesses go to one bank.',
    (plan) => plan.values.block / (plan.busySlots * plan.slot),
  ),
  flow_ceiling: figure(
    'rate',
    'The most that one flow can drain, since each read waits for the pointer of the one before.',
    flowCeiling,
  ),
  header_delay_limit: figure(
    'time',
    'The time in which the line rate fills the transit buffer.',
    (plan, demand) => plan.writeEntries / demand.segmentRate,
  ),
  blocks: figure('number', 'The blocks in all channels.', (plan) => plan.blocks),
  address_bits: figure('number', 'The bits that a pointer needs.', (plan) => bitsToTell(plan.blocks)),
  preallocated: figure(
    'size',
    'The DRAM that the empty blocks at the ends of the queues take.',
    (plan) => reservedBlocks(plan) * plan.values.block,
  ),
  sram_bits: {
    ...figure('size', 'The queue table, the two pending tables and the transit buffer.', sramBits),
    bill: 'sram',
    hint: { after: 'flows', word: 'SRAM' },
  },
  pointer_bits: {
    ...figure('size', 'With `pointers = sram`: that SRAM.', (plan) =>
      plan.inDram ? undefined : plan.blocks * plan.values.pointer,
    ),
    bill: 'sram',
  },
  dram_bits: {
    ...figure('size', 'The DRAM of all channels.', (plan) => plan.values.channels * plan.channel.size),
    bill: 'dram',
  },
};
