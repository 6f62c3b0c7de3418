import { roundUp, wholePart } from '../../../description/compare.js';
import type { Figure } from '../../../description/kind.js';
import { managerRole } from '../../manager/role.js';
import { switchRole } from '../../switch/role.js';
import { demandOn } from '../demand.js';
import { cachedQueuesOf } from './memory.js';
import { missBandwidth, pageOf, type Dram } from './properties.js';

export function isLookupTable(self: Dram): boolean {
  return self.parent?.kind.role.name === 'lookup';
}

/** Whether it describes the channels of a manager, which then schedules its banks and lays out its blocks. */
export function isDriven(self: Dram): boolean {
  const { parent } = self;
  const manager = parent?.is(managerRole) ? parent : parent?.children.find((child) => child.is(managerRole));
  return manager?.model.storesBodies ?? false;
}

/** Whether each packet must fit one page. */
export function hasPacketPages(self: Dram): boolean {
  const { allocator, cache } = self.values;
  return !isLookupTable(self) && !isDriven(self) && !cache && (allocator === 'fixed' || allocator === 'piecewise');
}

/** The room that a cell takes: whole accesses. */
export function cellBitsOf(self: Dram): number {
  const { width } = self.values;
  return width * roundUp((self.enclosing(switchRole)?.cell ?? width) / width);
}

export function cacheBits(self: Dram): number {
  return 2 * (self.values.cache ?? 0) * cachedQueuesOf(self) * cellBitsOf(self);
}

export function transmitBits({ values }: Dram): number {
  return values.output_ports * values.output_block * values.width;
}

export function roundTripBits(self: Dram): number | undefined {
  const demand = demandOn(self);
  return demand && self.values.round_trip && demand.rate * self.values.round_trip;
}

function pageFill(self: Dram): number | undefined {
  if (!hasPacketPages(self)) return undefined;
  const { allocator, max_packet: packet } = self.values;
  const page = wholePart(pageOf(self.values) / cellBitsOf(self));
  const cells = roundUp(packet / (self.enclosing(switchRole)?.cell ?? self.values.width));
  return cells > page ? undefined : ((allocator === 'fixed' ? 1 : Math.floor(page / cells)) * cells) / page;
}

export const dramFigures: Record<string, Figure<Dram>> = {
  peak: {
    dimension: 'rate',
    hint: { after: 'clock' },
    doc: 'What the bus moves if every access hits. A packet buffer passes half of it.',
    value: ({ values }) => values.bus * values.clock,
  },
  miss_bandwidth: {
    dimension: 'rate',
    doc:
      'What the bus moves if every access, or every line of the `cache`, pays the whole `miss_penalty`. With a ' +
      '`config` or a `preset`: the most that the timing allows if every access opens a row.',
    value: (self) =>
      missBandwidth(self.values, self.values.cache ? self.values.cache * cellBitsOf(self) : self.values.width),
  },
  bank_conflict: {
    dimension: 'share',
    doc: 'With `prefetch`: the chance that a random row is in the busy bank, and so cannot be opened ahead.',
    value: ({ values }) => (values.prefetch ? 1 / values.banks : undefined),
  },
  page_fill: { dimension: 'share', doc: 'How full packets of `max_packet` leave a page.', value: pageFill },
  transmit_bits: {
    dimension: 'size',
    doc: 'For packets alone: the transmit buffer that a block for each port takes.',
    value: (self) => (self.parent ? undefined : transmitBits(self)),
  },
  sram_bits: {
    dimension: 'size',
    bill: 'sram',
    doc: 'The SRAM of all head and tail caches.',
    value: (self) => self.values.cache && cacheBits(self),
  },
  size_needed: { dimension: 'size', doc: 'The line rate times `round_trip`.', value: roundTripBits },
};
