import { exceeds, roundUp } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { belowLineRate, demandOn, lookupDemand } from '../demand.js';
import { shortOf } from '../provision.js';
import { dramAdvice } from './advice.js';
import { bitsOf } from './device/device.js';
import { moreChannels } from './device/model.js';
import { deviceName, deviceOf, deviceProperties } from './device/properties.js';
import { beyondActivations, deviceRules } from './device/rules.js';
import {
  cacheBits,
  cellBitsOf,
  hasPacketPages,
  isDriven,
  isLookupTable,
  roundTripBits,
  transmitBits,
} from './figures.js';
import {
  BUFFER_PROPERTIES,
  FASTEST_CLOCK,
  LARGEST,
  missCycles,
  pageOf,
  properties,
  transferCycles,
  WORKLOAD_PROPERTIES,
  type Dram,
} from './properties.js';

const MOST_MISS_CYCLES = 10_000;

/** All that a manager takes from the DRAM that it drives. */
const CHANNEL_PROPERTIES = ['banks', 'bus', 'clock', 'miss_penalty', 'size'];

/** What a config has keys of its own for. */
const CONFIGURED_PROPERTIES = [...CHANNEL_PROPERTIES, 'row', 'width', 'controller', 'queue', 'batch', 'prefetch'];

const size = (bits: number): string => formatQuantity(bits, 'size');

const geometry: Rule<Dram> = {
  id: 'dram_geometry',
  severity: 'malformed',
  doc: 'The sizes or timings of a DRAM contradict each other.',
  formula: 'row, page and size ≥ width',
  cure: 'Correct the property that the finding names.',
  *check(self) {
    const { row, width, handshake, output_ports: ports, page } = self.values;
    for (const [property, bits] of Object.entries({ row, page, size: self.values.size })) {
      if (bits === undefined || bits >= width) continue;
      yield {
        at: { part: self, property },
        message: `${property} is ${size(bits)}, less than one access of ${size(width)}`,
        fixes: [setTo(self, property, formatLiteral(width, 'size', 'up', 7))],
      };
    }
    if (handshake.length !== 1 && handshake.length !== ports) {
      yield {
        at: { part: self, property: 'handshake' },
        message: `handshake has ${handshake.length} values for ${plural(ports, 'output port')}: give one, or one for each`,
        fixes: [setTo(self, 'output_ports', handshake.length)],
      };
    }
    if (missCycles(self.values) > MOST_MISS_CYCLES) {
      yield {
        at: { part: self, property: 'miss_penalty' },
        message: `a miss takes ${plural(missCycles(self.values), 'cycle')}, beyond the limit of ${plural(MOST_MISS_CYCLES, 'cycle')}`,
        fixes: [remove(self, 'miss_penalty')],
      };
    }
  },
};

function idleBesideDevice(self: Dram): Map<keyof Dram['values'], string> {
  const name = deviceName(self.values);
  const idle = new Map<keyof Dram['values'], string>();
  for (const property of Object.keys(properties) as (keyof Dram['values'])[]) {
    if (property in deviceProperties || property === 'line_rate' || property === 'round_trip') continue;
    const overruled = CONFIGURED_PROPERTIES.includes(property);
    idle.set(property, overruled ? `${name} overrules it` : `with ${name} there are no allocators, caches or threads`);
  }
  if (!demandOn(self)) idle.set('round_trip', 'there is no line_rate');
  return idle;
}

/** The properties that cannot act, each with the reason. */
function idleProperties(self: Dram): Map<keyof Dram['values'], string> {
  if (deviceOf(self.values)) return idleBesideDevice(self);
  const { cache, allocator } = self.values;
  const idle = new Map<keyof Dram['values'], string>([['channels', 'there is no config or preset']]);
  if (!cache) for (const name of ['cached_queues', 'sram'] as const) idle.set(name, 'there is no cache');
  if (cache && allocator !== 'linear') idle.set('allocator', 'with a cache each queue is laid out linearly');
  if (!cache && allocator === 'fine') idle.set('page', 'the fine allocator has no pages');
  if (!hasPacketPages(self)) idle.set('max_packet', 'packets need not fit a page here');
  if (!demandOn(self)) idle.set('round_trip', 'there is no line_rate');
  if (self.parent)
    for (const name of WORKLOAD_PROPERTIES) idle.set(name, "in a switch, the switch's own ports write and read");
  if (isLookupTable(self)) for (const name of BUFFER_PROPERTIES) idle.set(name, 'a lookup table holds no packets');
  if (isDriven(self)) {
    for (const name of Object.keys(properties) as (keyof Dram['values'])[]) {
      if (!CHANNEL_PROPERTIES.includes(name)) idle.set(name, 'the manager schedules the banks and lays out the blocks');
    }
  }
  return idle;
}

const optionUnused: Rule<Dram> = {
  id: 'dram_option_unused',
  severity: 'warning',
  doc: 'A property of a DRAM cannot act where the DRAM is used, or with its other options.',
  cure: 'Remove the property.',
  *check(self) {
    for (const [property, reason] of idleProperties(self)) {
      if (!self.gives(property)) continue;
      yield {
        at: { part: self, property },
        message: `${property} has no effect: ${reason}`,
        fixes: [remove(self, property)],
      };
    }
  },
};

const reliesOnLocality: Rule<Dram> = {
  id: 'relies_on_row_locality',
  severity: 'warning',
  doc: 'A DRAM, as a packet buffer or a lookup table, reaches its line rate only if enough accesses hit an open row.',
  formula: 'accesses a second × (cycles of a transfer + miss_penalty) ≤ clock',
  cure: 'Raise the `clock` or the `channels`, or simulate your traffic, read `row_hits`, and accept the warning with `allow`.',
  *check(self) {
    const table = lookupDemand(self);
    const demand = table ?? demandOn(self);
    if (!demand || exceeds(demand.requests, self.model.ceiling)) return;
    const { values } = self;
    const device = deviceOf(values);
    if (device) return yield* beyondActivations(self, device, demand);
    // Alone, a packet's first cell is written in halves.
    const access = values.cache && !table ? values.cache * cellBitsOf(self) : values.width / (self.parent ? 1 : 2);
    const cycles = transferCycles(values, access) + missCycles(values);
    const clock = (demand.requests * values.width * cycles) / access;
    if (!exceeds(clock, values.clock)) return;
    const [asked, sure] = formatApart(demand.rate, (demand.rate * values.clock) / clock, 'rate');
    const scales = values.miss_penalty.dimension === 'cycles' && clock <= FASTEST_CLOCK;
    yield {
      at: { part: self, property: 'clock' },
      message: `${asked} relies on row locality: if every access of ${size(access)} misses, ${self.title} ${table ? 'looks up' : 'buffers'} ${sure}`,
      fixes: scales ? [setTo(self, 'clock', formatLiteral(clock, 'frequency', 'up'))] : [],
    };
  },
};

const prefetchExposed: Rule<Dram> = {
  id: 'prefetch_cannot_hide_miss',
  severity: 'warning',
  doc: 'Prefetching hides a miss only with a second bank, and behind a transfer that is as long as the penalty.',
  formula: 'banks ≥ 2 and cycles of a transfer ≥ miss_penalty',
  cure: 'Add a bank, or make an access wider.',
  *check(self) {
    const { values } = self;
    if (!values.prefetch) return;
    const at = { part: self, property: 'prefetch' };
    const transfer = transferCycles(values, values.cache ? values.cache * cellBitsOf(self) : values.width);
    const penalty = missCycles(values);
    if (values.banks < 2) {
      yield { at, message: 'with 1 bank, no row can be opened during a transfer', fixes: [setTo(self, 'banks', 2)] };
    } else if (transfer < penalty) {
      const width = penalty * values.bus;
      yield {
        at,
        message: `a transfer of ${plural(transfer, 'cycle')} hides only that much of a miss of ${penalty}`,
        fixes:
          width <= Math.min(values.row, pageOf(values))
            ? [setTo(self, 'width', formatLiteral(width, 'size', 'up', 7))]
            : [],
      };
    }
  },
};

const packetExceedsPage: Rule<Dram> = {
  id: 'packet_exceeds_page',
  severity: 'error',
  doc: 'The `fixed` and `piecewise` allocators keep a packet in one page, and the largest packet does not fit.',
  formula: 'max_packet, in whole cells ≤ page',
  cure: 'Enlarge the `page`, or choose another `allocator`.',
  *check(self) {
    const { max_packet: packet, width } = self.values;
    const needed = roundUp(packet / (self.enclosing(switchRole)?.cell ?? width)) * cellBitsOf(self);
    const page = pageOf(self.values);
    // Odd cell sizes should not fault a design that says nothing of pages: its packets take several.
    const asked = self.gives('page') || self.gives('max_packet');
    if (!asked || !hasPacketPages(self) || needed <= page) return;
    yield {
      at: { part: self, property: self.gives('page') ? 'page' : 'max_packet' },
      message: `a packet of ${size(packet)} takes ${size(needed)} in whole cells, and a page is ${size(page)}`,
      fixes: [setTo(self, 'page', formatLiteral(needed, 'size', 'up', 7))],
    };
  },
};

const sramTooSmall: Rule<Dram> = {
  id: 'dram_sram_too_small',
  severity: 'error',
  doc: "The declared `transmit_buffer` cannot hold a block for each port, or `sram` the queues' caches.",
  formula: 'transmit_buffer ≥ transmit_bits, and sram ≥ the head and tail caches of all queues',
  cure: 'Enlarge the SRAM, or use smaller blocks or caches.',
  *check(self) {
    yield* shortOf(self, 'transmit_buffer', transmitBits(self), 'a block for each port takes');
    yield* shortOf(self, 'sram', cacheBits(self), 'a head and a tail for each queue take');
  },
};

const belowRoundTrip: Rule<Dram> = {
  id: 'dram_below_round_trip',
  severity: 'warning',
  doc: 'A DRAM holds less than its line rate brings in a `round_trip`.',
  formula: 'size ≥ line_rate × round_trip',
  cure: 'Enlarge the memory, or state a shorter `round_trip`.',
  *check(self) {
    const needed = Math.ceil(roundTripBits(self) ?? 0);
    const device = deviceOf(self.values);
    if (device && exceeds(needed, bitsOf(device))) {
      const [has, needs] = formatApart(bitsOf(device), needed, 'size');
      const fix = moreChannels(self, device, needed / bitsOf(device));
      yield {
        at: { part: self, property: 'round_trip' },
        message: `${self.title} holds ${has}, and a round trip at line rate brings ${needs}`,
        fixes: fix && [fix],
      };
    }
    if (device) return;
    for (const finding of shortOf(self, 'size', needed, 'a round trip at line rate brings')) {
      yield needed > LARGEST ? { ...finding, fixes: [] } : finding;
    }
  },
};

/** For a rule on properties that a config or a preset leaves without effect. */
function withoutDevice(rule: Rule<Dram>): Rule<Dram> {
  return { ...rule, check: (self) => (deviceOf(self.values) ? [] : rule.check(self)) };
}

export const dramRules: Rule<Dram>[] = [
  ...deviceRules,
  withoutDevice(geometry),
  optionUnused,
  belowLineRate,
  reliesOnLocality,
  ...[prefetchExposed, packetExceedsPage, sramTooSmall].map(withoutDevice),
  belowRoundTrip,
  ...dramAdvice.map(withoutDevice),
];
