import { exceeds, roundUp } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { decisionTime, periodTime, phases, rateLimit, registerLimit, slices, type Accelerator } from './accelerator.js';

const time = (seconds: number): string => formatQuantity(seconds, 'time');

const periodBelowSlot: Rule<Accelerator> = {
  id: 'period_below_slot',
  severity: 'malformed',
  doc: 'A multicast scheduler is to decide more than once in a slot.',
  formula: 'period ≥ 1 slot',
  cure: 'Lengthen the `period`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || !exceeds(host.slot, periodTime(self.values, host))) return;
    const [period, slot] = formatApart(periodTime(self.values, host), host.slot, 'time');
    yield {
      at: { part: self, property: 'period' },
      message: `the period is ${period}, and the fabric can use only 1 decision in a slot of ${slot}`,
      fixes: [setTo(self, 'period', '1 slots')],
    };
  },
};

const unusedLinkTime: Rule<Accelerator> = {
  id: 'unused_link_time',
  severity: 'warning',
  doc: 'A time is given from which to estimate the transfers, but both have measured times.',
  cure: 'Remove the property, or remove `push` and `fetch` to have them estimated.',
  *check(self) {
    if (!self.gives('push') || !self.gives('fetch')) return;
    for (const property of ['byte_time', 'setup_time'] as const) {
      if (!self.gives(property)) continue;
      yield {
        at: { part: self, property },
        message: `${property} has no effect, because push and fetch are both given`,
        fixes: [remove(self, property)],
      };
    }
  },
};

/** Offered only where the faster link alone is enough. */
function packetLinkFix(self: Accelerator, host: Switch): Fix[] {
  const { values, model } = self;
  const faster = { ...values, link: 'packet_io' as const, byte_time: undefined, push: undefined, fetch: undefined };
  if (values.link !== 'register_io' || slices(faster) > (values.device_slices ?? Infinity)) return [];
  if (exceeds(decisionTime(faster, host.ports, model.executionTime), periodTime(values, host))) return [];
  const fix = setTo(self, 'link', 'packet_io');
  const outdated = (['byte_time', 'push', 'fetch'] as const).filter((property) => self.gives(property));
  return [{ ...fix, changes: [...fix.changes, ...outdated.flatMap((property) => remove(self, property).changes)] }];
}

function lowerRateFix(self: Accelerator, host: Switch): Fix[] {
  const limit = rateLimit(self, host);
  if (limit === undefined || limit < 1 || new Set(host.rates).size > 1) return [];
  return [setTo(host.instance, 'rate', formatLiteral(limit, 'rate', 'down'))];
}

/** `shorten` gives the fixes that bring the execution down to that many seconds. */
function slowDecision<Self extends Accelerator>(shorten: (self: Self, seconds: number) => Fix[]): Rule<Self> {
  return {
    id: 'slow_decision',
    severity: 'error',
    doc: 'A decision of a multicast scheduler takes longer than its period, so the fabric repeats old ones.',
    formula: 'push + execution + fetch + datapath ≤ period',
    cure: 'Shorten the largest phase that the finding lists, or lengthen the `period`.',
    *check(self) {
      const host = self.enclosing(switchRole);
      if (!host) return;
      const { values, model } = self;
      const [needed, period] = [decisionTime(values, host.ports, model.executionTime), periodTime(values, host)];
      if (!exceeds(needed, period)) return;
      const each = phases(values, host.ports, model.executionTime);
      const terms = { 'I/O': each.push + each.fetch, execution: each.execution, 'the datapath': each.datapath };
      const [dominant, seconds] = Object.entries(terms).sort((left, right) => right[1] - left[1])[0];
      const [takes, allowed] = formatApart(needed, period, 'time');
      const slots = roundUp(needed / host.slot);
      yield {
        at: { part: self, property: 'period' },
        message: `a decision takes ${takes}, but one is due every ${allowed}; the largest part is ${dominant}, at ${time(seconds)}`,
        detail: Object.entries(each)
          .map(([phase, length]) => `${phase} ${time(length)}`)
          .join(', '),
        fixes: [
          ...shorten(self, period - (needed - each.execution)),
          ...packetLinkFix(self, host),
          setTo(self, 'period', slots <= 1e9 ? `${slots} slots` : formatLiteral(needed, 'time', 'up')),
          ...lowerRateFix(self, host),
        ],
      };
    },
  };
}

const narrowLengthRegister: Rule<Accelerator> = {
  id: 'narrow_length_register',
  severity: 'error',
  doc: 'A fanout queue can grow longer than the register that tells the scheduler its length.',
  formula: 'ingress buffer in cells ≤ 2^length_bits − 1',
  cure: 'Raise `length_bits`, or bound the ingress buffer.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const limit = registerLimit(self, host);
    const room = Math.max(...host.rates.map((_, port) => host.ingress.model.bufferCells(port)));
    if (room <= limit) return;
    const bits = Math.ceil(Math.log2(room + 1));
    yield {
      at: { part: self, property: 'length_bits' },
      message: `${plural(self.values.length_bits, 'bit')} count to ${formatNumber(limit)}, and the ingress buffer ${room === Infinity ? 'is unbounded' : `holds ${plural(room, 'cell')}`}`,
      fixes: [
        ...(bits <= 64 ? [setTo(self, 'length_bits', bits)] : []),
        setTo(host.ingress, 'buffer', `${limit} cells`, `set the ingress buffer to ${plural(limit, 'cell')}`),
      ],
    };
  },
};

const acceleratorTooLarge: Rule<Accelerator> = {
  id: 'accelerator_too_large',
  severity: 'error',
  doc: 'A scheduler and its link need more area than the device has.',
  formula: 'slices ≤ device_slices',
  cure: 'Use the smaller link, `register_io`, or a larger device.',
  *check(self) {
    const { values } = self;
    const [needed, device] = [slices(values), values.device_slices ?? Infinity];
    if (needed <= device) return;
    const smallerLinkFits = slices({ ...values, link: 'register_io' }) <= device;
    yield {
      at: { part: self, property: 'device_slices' },
      message: `scheduler and link need ${plural(needed, 'slice')}, and the device has ${formatNumber(device)}`,
      fixes: [...(smallerLinkFits ? [setTo(self, 'link', 'register_io')] : []), setTo(self, 'device_slices', needed)],
    };
  },
};

export function acceleratorRules<Self extends Accelerator>(
  shorten: (self: Self, seconds: number) => Fix[],
): Rule<Self>[] {
  return [periodBelowSlot, slowDecision(shorten), narrowLengthRegister, acceleratorTooLarge, unusedLinkTime];
}
