import { MOST_PERMUTED } from '../../../core/keyed-permutation.js';
import { roundUp, wholePart } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import { missCycles, transferCycles, type Dram } from '../../memory/dram/properties.js';
import type { OutOfOrderValues } from './properties.js';

type Self = Instance<OutOfOrderValues>;

/** One DRAM channel. `transfer` is the seconds of one block on its bus. */
interface Channel {
  banks: number;
  rate: number;
  transfer: number;
  latency: number;
  size: number;
}

const RAMBUS = { banks: 256, rate: 12.8e9, latency: 60e-9, size: 2 ** 30 };
const RAMBUS_BANK_CYCLE = 100e-9;

/** The memories that it is given: its own, and the one beside it at a port. The first is the one that it drives. */
export function givenMemories(self: Self): Instance[] {
  const beside = (self.parent?.values as { memory?: Instance } | undefined)?.memory;
  return [self.values.memory, beside].filter((memory) => memory !== undefined);
}

export function dramOf(self: Self): Dram | undefined {
  return givenMemories(self).find(({ kind }) => kind.name === 'dram') as Dram | undefined;
}

function channelOf(dram: Dram | undefined, block: number): Channel {
  if (!dram) return { ...RAMBUS, transfer: block / RAMBUS.rate };
  const { banks, bus, clock, size = RAMBUS.size } = dram.values;
  const [transfer, latency] = [transferCycles(dram.values, block) / clock, missCycles(dram.values) / clock];
  return { banks, rate: bus * clock, transfer, latency, size };
}

/** What follows from the properties, for the checker and the run alike. */
export interface Plan {
  values: OutOfOrderValues;
  channel: Channel;
  /** Seconds between the accesses of a channel. A slow chip stretches it. */
  slot: number;
  /** The slots until a bank is free again, and until an access is done. */
  busySlots: number;
  latencySlots: number;
  /** The slots from one read of a flow to its next. */
  chaseSlots: number;
  inDram: boolean;
  preallocates: boolean;
  payload: number;
  /** The blocks that there are, and those of them that a pointer reaches. */
  blocks: number;
  usableBlocks: number;
  /** The accesses of an enqueue, and as many of a dequeue, without those of the free list. */
  accessesPerOperation: number;
  /** The accesses that a segment takes to go in and out. */
  accessesPerSegment: number;
  writeEntries: number;
  issueWidth: number;
  window: number;
  freeLists: number;
  freePool: number;
}

/** `changes` are tried out in place of the properties. */
export function planOf(self: Self, changes: Partial<OutOfOrderValues> = {}): Plan {
  const values = { ...self.values, ...changes };
  const { block, pointer, channels, write_table: writeTable } = values;
  const dram = dramOf(self);
  const channel = channelOf(dram, block);
  const slot = Math.max(channel.transfer, block / (values.datapath * values.clock));
  const slotsIn = (seconds: number): number => Math.max(1, roundUp(seconds / slot));
  const busySlots = slotsIn(values.bank_cycle ?? (dram ? channel.latency + channel.transfer : RAMBUS_BANK_CYCLE));
  const latencySlots = slotsIn(channel.latency);
  const inDram = values.pointers === 'dram';
  const blocks = channels * wholePart(channel.size / block);
  const accessesPerOperation = inDram && !values.preallocation ? 2 : 1;
  const inProgress = Math.min(1024, channels * Math.max(busySlots, latencySlots));
  return {
    values,
    channel,
    slot,
    busySlots,
    latencySlots,
    chaseSlots: inDram ? latencySlots : 1,
    inDram,
    preallocates: inDram && values.preallocation,
    payload: inDram ? Math.max(1, block - pointer) : block,
    blocks,
    usableBlocks: Math.min(blocks, 2 ** pointer, MOST_PERMUTED),
    accessesPerOperation,
    accessesPerSegment: 2 * accessesPerOperation + (inDram && !values.bypass ? 2 : 0),
    writeEntries: Math.min(writeTable, values.transit_buffer ?? writeTable),
    issueWidth: values.issue_width ?? Math.ceil(channels / 2),
    window: values.reordering ? (values.window ?? Infinity) : 1,
    freeLists: values.free_lists ?? 4 * inProgress,
    freePool: values.free_pool ?? 16 * inProgress,
  };
}

export function reservedBlocks({ preallocates, values }: Plan): number {
  return preallocates ? values.flows : 0;
}

/** The segments that the queues can hold. */
export function capacityOf(plan: Plan): number {
  return Math.max(0, plan.usableBlocks - reservedBlocks(plan));
}

/** The banks of a channel that can be in their cycle together, as far as adjacency goes. */
export function independentBanks({ values, channel: { banks } }: Plan): number {
  const { adjacency, chip_banks: perChip } = values;
  return adjacency ? Math.floor(banks / perChip) * Math.ceil(perChip / 2) + Math.ceil((banks % perChip) / 2) : banks;
}

/** The most of its slots that a channel can use. */
export function bankLimit(plan: Plan): number {
  return Math.min(1, Math.min(independentBanks(plan), plan.values.concurrency) / plan.busySlots);
}

/** The most segments in a second that go in and out. */
export function ceilingOf(plan: Plan): number {
  const { values, accessesPerSegment, issueWidth, writeEntries, latencySlots, slot } = plan;
  return (
    Math.min(
      (values.channels * bankLimit(plan)) / accessesPerSegment,
      issueWidth,
      // An entry is taken until its access is done.
      values.read_table / latencySlots,
      writeEntries / (latencySlots + values.header_delay / slot),
    ) / slot
  );
}
