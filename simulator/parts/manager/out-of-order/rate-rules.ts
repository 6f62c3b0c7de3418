import { exceeds, roundUp } from '../../../description/compare.js';
import {
  formatApart,
  formatList,
  formatLiteral,
  formatNumber,
  formatQuantity,
  plural,
} from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { guaranteeOf } from '../../group/group.js';
import { switchRole } from '../../switch/role.js';
import {
  bandwidthAt,
  bandwidthFor,
  demandOf,
  failingSizes,
  flowCeiling,
  inOrderLimit,
  peakOf,
  type Demand,
} from './demand.js';
import { speedUps } from './fixes.js';
import { bankLimit, dramOf, independentBanks, planOf, type Plan } from './plan.js';
import { MOST_CHANNELS, MOST_ENTRIES, type OutOfOrder } from './properties.js';

const MOST_BANKS = 1024;

const rate = (value: number): string => formatQuantity(value, 'rate');

/** The share of their slots that the channels must use. */
function neededShare(plan: Plan, { segmentRate }: Demand): number {
  return bandwidthFor(plan, segmentRate) / peakOf(plan);
}

/** In a switch the ceiling says the same, and `slow_manager` weighs it against the SLAs. */
function alone(self: OutOfOrder): [Plan, Demand][] {
  const plan = planOf(self);
  return self.enclosing(switchRole) ? [] : [[plan, demandOf(self, plan)]];
}

const tooFewChannels: Rule<OutOfOrder> = {
  id: 'channels_below_line_rate',
  severity: 'error',
  doc: 'The DRAM channels of a manager cannot write and read its `line_rate` at its `packet_sizes`, even if they never stall.',
  formula: 'channels × channel_rate ≥ accesses_needed × line_rate × block × ceil(packet / payload) / packet',
  cure: 'Add channels, or switch `preallocation` and `bypass` on.',
  *check(self) {
    for (const [plan, demand] of alone(self)) {
      if (!exceeds(neededShare(plan, demand), 1)) continue;
      const [needs, has] = formatApart(bandwidthFor(plan, demand.segmentRate), peakOf(plan), 'rate');
      yield {
        at: { part: self, property: 'channels' },
        message: `${rate(demand.rate)} each way takes ${needs} of the DRAM, and ${plural(self.values.channels, 'channel gives', 'channels give')} ${has}`,
        detail: `a packet of ${formatQuantity(demand.bits, 'size')} is ${plural(demand.segments, 'segment')}, and each takes ${plan.accessesPerSegment} accesses of ${formatQuantity(self.values.block, 'size')}`,
        fixes: speedUps(self, (other) => !exceeds(neededShare(other, demand), 1)),
      };
    }
  },
};

const slowSizes: Rule<OutOfOrder> = {
  id: 'sizes_below_line_rate',
  severity: 'warning',
  doc: 'At some packet sizes from `min_packet` to `max_packet`, the DRAM channels of a manager cannot carry its `line_rate`.',
  formula:
    'channels × channel_rate ≥ accesses_needed × line_rate × block × ceil(packet / payload) / packet, for every packet',
  cure: 'Add channels, or choose a block that the short packets fill better.',
  *check(self) {
    for (const [plan, demand] of alone(self)) {
      const ranges = failingSizes(plan);
      if (ranges.length === 0) continue;
      // The worst sizes are the least, and the first that spills into a further block.
      const least = ranges[0][0];
      const spills = Math.floor((roundUp((8 * least) / plan.payload) * plan.payload) / 8) + 1;
      const need = (bytes: number, other = plan): number => bandwidthAt(other, demand.rate, 8 * bytes);
      const worst = 8 * spills <= self.values.max_packet && need(spills) > need(least) ? spills : least;
      const sizes = ranges.map(([first, last]) => (first === last ? `${first}` : `${first}..${last}`));
      yield {
        at: { part: self, property: 'min_packet' },
        message: `${rate(demand.rate)} is not held for packets of ${formatList(sizes)} B`,
        detail: `packets of ${worst} B take ${rate(need(worst))} of the DRAM, which gives ${rate(peakOf(plan))}`,
        fixes: speedUps(self, (other) => !exceeds(need(worst, other), peakOf(other))),
      };
    }
  },
};

function moreBanks(self: OutOfOrder, plan: Plan, share: number): Fix[] {
  const dram = dramOf(self);
  for (let banks = plan.channel.banks + 1; dram && banks <= MOST_BANKS; banks++) {
    if (!exceeds(share, bankLimit({ ...plan, channel: { ...plan.channel, banks } })))
      return [setTo(dram, 'banks', banks)];
  }
  return [];
}

const tooFewBanks: Rule<OutOfOrder> = {
  id: 'banks_below_line_rate',
  severity: 'error',
  doc: 'Too few banks can be in their cycle at once for the channels of a manager to be as busy as its `line_rate` needs.',
  formula:
    'bandwidth_needed / peak ≤ min(banks, concurrency) / busy_slots, where only every second bank of a chip counts with adjacency',
  cure: 'Add banks or channels.',
  *check(self) {
    for (const [plan, demand] of alone(self)) {
      const share = neededShare(plan, demand);
      if (exceeds(share, 1) || !exceeds(share, bankLimit(plan))) continue;
      const [needs, allows] = formatApart(share, bankLimit(plan), 'share');
      const atOnce = Math.min(independentBanks(plan), self.values.concurrency);
      yield {
        at: { part: self, property: atOnce < independentBanks(plan) ? 'concurrency' : 'memory' },
        message: `the channels must use ${needs} of their slots, and ${plural(atOnce, 'bank')} at a time, busy for ${plan.busySlots} slots each, allow ${allows}`,
        fixes: [
          ...moreBanks(self, plan, share),
          ...speedUps(self, (other) => !exceeds(neededShare(other, demand), bankLimit(other))),
        ],
      };
    }
  },
};

const narrowIssue: Rule<OutOfOrder> = {
  id: 'issue_below_line_rate',
  severity: 'error',
  doc: 'A manager issues too few operations in a slot, or has too few reads in progress, for its `line_rate`.',
  formula: 'segments in a slot ≤ min(issue_width, read_table / slots of latency)',
  cure: 'Raise `issue_width` or `read_table`.',
  *check(self) {
    for (const [plan, demand] of alone(self)) {
      if (exceeds(neededShare(plan, demand), 1)) continue;
      const perSlot = demand.segmentRate * plan.channel.transfer;
      const limits = [
        ['issue_width', plan.issueWidth, perSlot, MOST_CHANNELS],
        ['read_table', self.values.read_table, perSlot * plan.latencySlots, MOST_ENTRIES],
      ] as const;
      for (const [property, has, needs, most] of limits) {
        if (!exceeds(needs, has)) continue;
        yield {
          at: { part: self, property },
          message: `${property} is ${has}, and ${formatNumber(perSlot)} segments in a slot need at least ${roundUp(needs)}`,
          fixes: needs <= most ? [setTo(self, property, roundUp(needs))] : [],
        };
      }
    }
  },
};

const shallowTransit: Rule<OutOfOrder> = {
  id: 'transit_below_header_delay',
  severity: 'error',
  doc: "The transit buffer cannot hold the segments that arrive while a packet's flow is looked up.",
  formula: 'write_table ≥ segment rate × header_delay',
  cure: 'Deepen `write_table`, or shorten `header_delay`.',
  *check(self) {
    for (const [plan, { segmentRate }] of alone(self)) {
      const delay = self.values.header_delay + self.values.header_jitter / 2;
      const arrive = segmentRate * delay;
      if (!exceeds(arrive, plan.writeEntries)) continue;
      // The entries are also needed until the writes are done.
      const deeper = roundUp(2 * arrive);
      const tables = ['write_table', ...(self.gives('transit_buffer') ? ['transit_buffer'] : [])];
      yield {
        at: { part: self, property: 'header_delay' },
        message: `${formatNumber(roundUp(arrive))} segments arrive in ${formatQuantity(delay, 'time')}, and the transit buffer holds ${formatNumber(plan.writeEntries)}`,
        detail: `it is full after ${formatLiteral(plan.writeEntries / segmentRate, 'time', 'down')}`,
        fixes:
          deeper > MOST_ENTRIES
            ? []
            : [
                {
                  title: `set write_table to ${deeper}`,
                  changes: tables.map((property) => ({ part: self, property, to: String(deeper) })),
                },
              ],
      };
    }
  },
};

const inOrder: Rule<OutOfOrder> = {
  id: 'in_order_below_line_rate',
  severity: 'warning',
  doc: 'Without reordering or renaming, the stalls of a manager keep it below the line rate although its channels would do.',
  formula:
    'bandwidth_needed / peak ≤ in_order_limit, which is (1 + q) / (1 + 4q + q²) with q = 1 / banks for one channel and 3 busy slots; and the reads of a packet, one after the other, take no longer than the packet',
  cure: 'Switch `reordering` and `renaming` on.',
  *check(self) {
    const plan = planOf(self);
    const demand = demandOf(self, plan);
    const { renaming, reordering } = self.values;
    const share = neededShare(plan, demand);
    if ((plan.window > 1 && renaming) || exceeds(share, bankLimit(plan))) return;
    // The free list takes the slots that are left, so only the operations' own accesses are in order.
    const ordered = (share * 2 * plan.accessesPerOperation) / plan.accessesPerSegment;
    const byBanks = plan.window === 1 ? (demand.rate * inOrderLimit(plan)) / ordered : Infinity;
    const byChase = demand.bits / ((demand.segments - 1) * plan.chaseSlots * plan.slot);
    if (!exceeds(demand.rate, Math.min(byBanks, byChase))) return;
    const [needs, passes] = formatApart(demand.rate, Math.min(byBanks, byChase), 'rate');
    const culprits = [
      ...(reordering ? [] : ['reordering']),
      ...(self.values.window === 1 ? ['window'] : []),
      ...(renaming ? [] : ['renaming']),
    ];
    const cause =
      byChase < byBanks
        ? 'nothing passes a read that waits for its pointer'
        : 'nothing passes an access that waits for its bank or channel';
    yield {
      at: { part: self, property: culprits[0] },
      message: `${cause}, so it carries at most ${passes} of ${needs}`,
      fixes: [
        {
          title: 'let accesses pass each other',
          changes: culprits.flatMap((property) => remove(self, property).changes),
        },
      ],
    };
  },
};

const slowFlow: Rule<OutOfOrder> = {
  id: 'flow_below_line_rate',
  severity: 'note',
  doc: 'One flow cannot drain at line rate, because each read waits for the pointer that the one before returns. It is an error if a flow is guaranteed more.',
  formula: 'guarantee ≤ payload / (ceil(latency / slot) × slot)',
  cure: 'Put the `pointers` in SRAM, or spread the traffic over several flows.',
  *check(self) {
    const plan = planOf(self);
    const host = self.enclosing(switchRole);
    const drains = (other: Plan): number =>
      flowCeiling(other) * (host ? host.cell / (roundUp(host.cell / other.payload) * other.payload) : 1);
    const promises = [
      { whose: 'flow_guarantee is', rate: self.values.flow_guarantee ?? 0 },
      // A group has a flow for each of its ingresses.
      ...(host?.groups ?? []).map((group) => ({
        whose: `a flow of ${group.instance.title} is guaranteed`,
        rate: guaranteeOf(group) / group.from.length,
      })),
    ];
    const largest = promises.reduce((most, each) => (each.rate > most.rate ? each : most));
    const broken = exceeds(largest.rate, drains(plan));
    const wanted = broken ? largest.rate : demandOf(self, plan).rate;
    if (!exceeds(wanted, drains(plan))) return;
    const [passes, asked] = formatApart(drains(plan), wanted, 'rate');
    yield {
      at: { part: self, property: broken && largest === promises[0] ? 'flow_guarantee' : 'pointers' },
      severity: broken ? 'error' : undefined,
      message: `one flow drains at most ${passes}, and ${broken ? largest.whose : 'the line rate is'} ${asked}`,
      detail: `its reads are ${plural(plan.chaseSlots, 'slot')} of ${formatQuantity(plan.slot, 'time')} apart, and reordering cannot hide that`,
      fixes: exceeds(wanted, drains(planOf(self, { pointers: 'sram' }))) ? [] : [setTo(self, 'pointers', 'sram')],
    };
  },
};

/** The rules on whether the manager keeps up. Each is necessary; none makes its throughput a guarantee. */
export const rateRules = [tooFewChannels, slowSizes, tooFewBanks, narrowIssue, shallowTransit, inOrder, slowFlow];
