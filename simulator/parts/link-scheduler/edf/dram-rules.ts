import { exceeds } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Finding, type Rule } from '../../../description/rule.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { lengthFor, overflowChance, queueTail, type QueueTail } from './overflow.js';
import { dramOf, maxDelayOf, MOST_BANKS, MOST_QUEUE, type DramPlan, type Edf } from './properties.js';

/** That of one bank's queue, unless it is overloaded or stamps can aim at it. */
export function tailOf(self: Edf, { banks, rotation, permuted }: DramPlan): QueueTail | undefined {
  return permuted || banks === 1 ? queueTail((self.values.load * rotation) / banks) : undefined;
}

/** A rule that applies only with `banks`. */
function dramRule(
  description: Omit<Rule, 'check'>,
  check: (self: Edf, dram: DramPlan, host?: Switch) => Finding | undefined,
): Rule<Edf> {
  return {
    ...description,
    check(self) {
      const dram = dramOf(self);
      const finding = dram && check(self, dram, self.enclosing(switchRole));
      return finding ? [finding] : [];
    },
  };
}

const tooFewBanks = dramRule(
  {
    id: 'too_few_deadline_banks',
    severity: 'error',
    doc: 'The banks of `edf` together start less than a write and a read in each slot.',
    formula: 'banks ≥ ceil(access_time / slot), and twice that with shared_slots',
    cure: 'Add banks.',
  },
  (self, { banks, access }) => {
    if (banks >= access) return undefined;
    const what = self.values.shared_slots ? 'a write and a read take' : 'an access takes';
    return {
      at: { part: self, property: 'banks' },
      message: `${what} ${plural(access, 'slot')}, so ${plural(banks, 'bank')} can carry ${formatQuantity(banks / access, 'share')} of the line rate`,
      fixes: access > MOST_BANKS ? [] : [setTo(self, 'banks', access)],
    };
  },
);

const fullLoad = dramRule(
  {
    id: 'banks_fully_loaded',
    severity: 'error',
    doc: 'At a `load` of 100%, the bank queues of `edf` overflow at any length.',
    formula: 'load < 1',
    cure: 'Design for a lower `load`.',
  },
  (self) =>
    self.values.load < 1
      ? undefined
      : {
          at: { part: self, property: 'load' },
          message: 'at a load of 100% a bank gets as many packets as it can serve, so no length of queue is enough',
          fixes: [setTo(self, 'load', '90%')],
        },
);

const shortQueues = dramRule(
  {
    id: 'bank_queue_above_target',
    severity: 'warning',
    doc: 'Taken as an M/D/1 queue, a bank queue of `edf` overflows more often than `target_overflow`.',
    formula: 'overflow_bound ≤ target_overflow',
    cure: 'Lengthen `queue`, or lower `load`.',
  },
  (self, dram) => {
    const [tail, { target_overflow: target, load }] = [tailOf(self, dram), self.values];
    if (!tail || target === undefined || dram.queue >= lengthFor(tail, target)) return undefined;
    const [chance, allowed] = formatApart(overflowChance(tail, dram.queue), target, 'share');
    const needed = lengthFor(tail, target);
    return {
      at: { part: self, property: 'queue' },
      message: `at a load of ${formatQuantity(load, 'share')}, a queue of ${formatNumber(dram.queue)} overflows with a chance of ${chance}, and the target is ${allowed}`,
      fixes: needed > MOST_QUEUE ? [] : [setTo(self, 'queue', needed)],
    };
  },
);

const smallDepartureBuffer = dramRule(
  {
    id: 'small_departure_buffer',
    severity: 'error',
    doc: 'The departure buffer of `edf` cannot hold the reads under way. It is a warning if it only leaves too little for the bypass.',
    formula: 'departure_buffer > queue × banks; without a warning, ≥ 2 × queue × banks',
    cure: 'Enlarge `departure_buffer`, or shorten `queue`.',
  },
  (self, { departureBuffer: entries, latency }) => {
    if (entries >= 2 * latency) return undefined;
    const certain = entries <= latency;
    return {
      at: { part: self, property: 'departure_buffer' },
      severity: certain ? 'error' : 'warning',
      message: `${certain ? 'a read may' : 'a write and a read may'} take ${plural(certain ? latency : 2 * latency, 'slot')}, and the departure buffer has ${plural(entries, 'entry', 'entries')}`,
      fixes: [setTo(self, 'departure_buffer', 2 * latency)],
    };
  },
);

const smallDram = dramRule(
  {
    id: 'dram_below_keys',
    severity: 'error',
    doc: 'The DRAM of `edf` has fewer places than its index has keys.',
    formula: 'dram_size ≥ keys × cell',
    cure: 'Enlarge `dram_size`, or give the index fewer `keys`.',
  },
  (self, _, host) => {
    const { dram_size: size = Infinity, index } = self.values;
    const needed = index.model.universe * (host?.cell ?? 0);
    if (!exceeds(needed, size)) return undefined;
    const [needs, has] = formatApart(needed, size, 'size');
    return {
      at: { part: self, property: 'dram_size' },
      message: `a place for each of ${formatNumber(index.model.universe)} stamps takes ${needs}, and the DRAM has ${has}`,
      fixes: [setTo(self, 'dram_size', formatLiteral(needed, 'size', 'up'))],
    };
  },
);

const stripedBanks = dramRule(
  {
    id: 'striped_banks',
    severity: 'warning',
    doc: 'Without the permutation, stamps at a regular distance all go to one bank of `edf`.',
    cure: 'Use `mapping = permuted`.',
  },
  (self, { permuted, banks }) =>
    permuted || banks === 1
      ? undefined
      : {
          at: { part: self, property: 'mapping' },
          message: `stamps ${plural(banks, 'slot')} apart all go to one bank, which carries ${formatQuantity(1 / banks, 'share')} of the line rate`,
          fixes: [setTo(self, 'mapping', 'permuted')],
        },
);

const deadlineWithinLatency = dramRule(
  {
    id: 'deadline_within_latency',
    severity: 'error',
    doc: 'Unless it is `timed`, `edf` with a DRAM holds every packet for its `latency`, and a `max_delay` is shorter.',
    formula: 'max_delay ≥ queue × banks slots',
    cure: 'Use `timed = true`, in which near deadlines bypass the wait, or do without `banks`.',
  },
  (self, { latency }, host) => {
    const group = host?.groups.find((each) => exceeds(latency * host.slot, maxDelayOf(each)));
    if (!host || !group || self.values.timed) return undefined;
    const [waits, allowed] = formatApart(latency * host.slot, maxDelayOf(group), 'time');
    return {
      at: { part: self, property: 'banks' },
      message: `every packet leaves ${waits} after it is selected, and ${group.instance.title} may wait ${allowed}`,
      fixes: [setTo(self, 'timed', 'true')],
    };
  },
);

const ceilingBehindDram = dramRule(
  {
    id: 'ceiling_fills_departure_buffer',
    severity: 'warning',
    doc: 'With a DRAM, the packets that a ceiling holds back wait in the departure buffer of `edf`, and block the others once it is full.',
    formula: 'egress buffer ≤ departure_buffer',
    cure: 'Bound the egress buffer, or do without the ceiling or the `banks`.',
  },
  (self, { departureBuffer: entries }, host) => {
    const group = host?.groups.find(
      ({ sla, to }) => sla && sla.ceiling < host.rates[to] && host.egress.model.bufferCells(to) > entries,
    );
    return (
      group && {
        at: { part: self, property: 'banks' },
        message: `above its ceiling, ${group.instance.title} can fill the ${plural(entries, 'entry', 'entries')} of the departure buffer and so block port ${group.to}`,
        fixes: [remove(self, 'banks')],
      }
    );
  },
);

export const dramRules = [
  tooFewBanks,
  fullLoad,
  shortQueues,
  smallDepartureBuffer,
  smallDram,
  stripedBanks,
  deadlineWithinLatency,
  ceilingBehindDram,
];
