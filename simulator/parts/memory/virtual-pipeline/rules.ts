import { leastPassing } from '../../../core/least-passing.js';
import { exceeds } from '../../../description/compare.js';
import { formatNumber, formatQuantity, plural, formatWhole } from '../../../description/format.js';
import { remove, setTo, type Finding, type Fix, type Rule, type Witness } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { accessTime, bankLoad, counterBitsNeeded, planOf, safeLatency, servicePeriod } from './plan.js';
import { MOST_BANKS, MOST_BUS_RATIO, MOST_LATENCY, type VirtualPipeline } from './properties.js';
import { stallsTooSoon } from './target.js';

const cycles = (count: number): string => formatQuantity(count, 'cycles');

/** The least changes, each enough alone, that bring the load on the banks below 1. */
function relieveBanks(self: VirtualPipeline): Fix[] {
  const plan = planOf(self);
  const keepsUp = (changes: object): boolean => exceeds(1, bankLoad({ ...plan, ...changes }));
  const banks = leastPassing(plan.banks, MOST_BANKS, (banks) => keepsUp({ banks }));
  const tenths = leastPassing(1, 10 * MOST_BUS_RATIO, (tenths) => keepsUp({ busRatio: tenths / 10 }));
  return [
    ...(banks === undefined ? [] : [setTo(self, 'banks', banks)]),
    ...(tenths === undefined ? [] : [setTo(self, 'bus_ratio', tenths / 10)]),
  ];
}

const tooDeep: Rule<VirtualPipeline> = {
  id: 'pipeline_too_deep',
  severity: 'malformed',
  doc: "A virtual pipeline's latency, or the wait behind a full queue, is beyond the limit of a million cycles.",
  formula: 'latency and safe_latency ≤ 1,000,000 cycles',
  cure: 'Shorten the `queue` or the `latency`.',
  *check(self) {
    const plan = planOf(self);
    const limit = `beyond the limit of ${cycles(MOST_LATENCY)}`;
    if (safeLatency(plan) > MOST_LATENCY) {
      yield {
        at: { part: self, property: 'queue' },
        message: `a full queue takes ${cycles(safeLatency(plan))} to serve, ${limit}`,
        fixes: [setTo(self, 'queue', Math.floor((MOST_LATENCY - accessTime(plan)) / servicePeriod(plan)))],
      };
    } else if (plan.latency > MOST_LATENCY) {
      yield {
        at: { part: self, property: 'latency' },
        message: `the latency is ${cycles(plan.latency)}, ${limit}`,
        fixes: [remove(self, 'latency')],
      };
    }
  },
};

const banksOverloaded: Rule<VirtualPipeline> = {
  id: 'pipeline_banks_overloaded',
  severity: 'error',
  doc: 'The banks or the bus of a virtual pipeline cannot keep up with a request in every cycle, so no queue is long enough.',
  formula: 'bank_load < 100%; with banks that take turns, bank_load = ceil(bank_latency ÷ banks) ÷ bus_ratio',
  cure: 'Add `banks`, or raise the `bus_ratio`.',
  *check(self) {
    const plan = planOf(self);
    const load = bankLoad(plan);
    if (exceeds(1, load)) return;
    yield {
      at: { part: self, property: plan.busRatio > 1 ? 'banks' : 'bus_ratio' },
      message: `a request in every cycle loads ${plural(plan.banks, 'bank')} at a bus ratio of ${formatNumber(plan.busRatio)} to ${formatQuantity(load, 'share')}, which must stay below 100%`,
      fixes: relieveBanks(self),
    };
  },
};

const lateData: Rule<VirtualPipeline> = {
  id: 'late_data',
  severity: 'warning',
  doc: "A virtual pipeline's `latency` is below `safe_latency`, so data may be late. It is an error if it is below one access.",
  formula:
    'latency ≥ safe_latency = (queue × ceil(bank_latency ÷ banks) × banks + bank_latency) ÷ bus_ratio, where banks take turns on the bus',
  cure: 'Raise the `latency` to `safe_latency`, or shorten the `queue`.',
  *check(self) {
    const plan = planOf(self);
    const safe = safeLatency(plan);
    if (plan.latency >= safe) return;
    const always = plan.latency < accessTime(plan);
    const cause = always
      ? `one access takes ${cycles(accessTime(plan))}`
      : `the last of ${plan.queue} queued accesses may take ${cycles(safe)}`;
    yield {
      at: { part: self, property: 'latency' },
      severity: always ? 'error' : 'warning',
      message: `replies are due after ${cycles(plan.latency)}, but ${cause}`,
      detail: `queue x bank_latency is ${cycles(plan.queue * plan.bankLatency)}, which leaves out the wait for the bus`,
      fixes: [setTo(self, 'latency', `${safe} cycles`)],
    };
  },
};

const narrowCounter: Rule<VirtualPipeline> = {
  id: 'narrow_row_counter',
  severity: 'error',
  doc: "The count in a virtual pipeline's row cannot hold all the reads that may be in flight.",
  formula: '2^counter_bits − 1 ≥ latency in cycles',
  cure: 'Raise `counter_bits` to `counter_bits_needed`.',
  *check(self) {
    const { counterBits, latency } = planOf(self);
    const needed = counterBitsNeeded(latency);
    if (counterBits >= needed) return;
    yield {
      at: { part: self, property: 'counter_bits' },
      message: `${plural(counterBits, 'bit')} count to ${formatNumber(2 ** counterBits - 1)}, and ${plural(latency, 'read')} may share a row`,
      fixes: [setTo(self, 'counter_bits', needed)],
    };
  },
};

/** On the memory alone. An application makes its own addresses, and a bank as fast as the clock never stalls. */
function strideWitness(self: VirtualPipeline): Witness | undefined {
  const { banks, bankLatency, busRatio, queue, latency } = planOf(self);
  const { application, size = Infinity, width } = self.values;
  if (application || !exceeds(bankLatency, busRatio)) return undefined;
  // Long enough for the one queue to fill twice over.
  const filling = (2 * queue) / (1 - busRatio / bankLatency);
  // In a tiny memory the addresses soon come round again, and the reads merge.
  if (size / width / banks <= Math.max(filling, latency)) return undefined;
  const length = 10 ** Math.ceil(Math.log10(Math.max(10_000, filling)));
  return {
    title: `read with a stride of ${banks}`,
    name: 'Stride',
    subject: self,
    doc: `Addresses ${banks} apart all lie in one bank, whose queue overflows while the other banks are idle.`,
    statements: [
      `traffic Reads: constant { load = 100%; pattern = stride { distance = ${banks} } }`,
      `run = ${formatWhole(length)} cycles`,
      '',
      `expect ${self.title}.loss == 0`,
    ],
  };
}

const unhashedBanks: Rule<VirtualPipeline> = {
  id: 'unhashed_banks',
  severity: 'warning',
  doc: 'A virtual pipeline maps addresses to banks without a hash, so a plain stride stalls it.',
  formula: 'bank = mod(address, banks), so a stride of banks meets one bank',
  cure: 'Set `mapping = hashed`.',
  *check(self) {
    if (self.values.mapping === 'hashed') return;
    yield {
      at: { part: self, property: 'mapping' },
      message: `a stride of ${self.values.banks} sends every request to one bank; time_to_stall holds only for random addresses`,
      fixes: [setTo(self, 'mapping', 'hashed')],
      witness: () => strideWitness(self),
    };
  },
};

const unusedOption: Rule<VirtualPipeline> = {
  id: 'unused_pipeline_option',
  severity: 'warning',
  doc: 'A property of a virtual pipeline has no effect where it stands.',
  cure: 'Remove the property.',
  *check(self) {
    const { on_stall: onStall = 'hold', application, mapping, queue, rekey_after: rekeyAfter } = self.values;
    const unused = (property: string, reason: string): Finding => ({
      at: { part: self, property },
      message: `${property} has no effect, because ${reason}`,
      fixes: [remove(self, property)],
    });
    const inSwitch = self.enclosing(switchRole) !== undefined;
    if (onStall !== 'hold' && (inSwitch || application)) {
      yield unused('on_stall', `${inSwitch ? 'a switch' : 'an application'} needs every request that was accepted`);
    }
    if (application && inSwitch) yield unused('application', 'the switch makes the accesses');
    if (rekeyAfter && mapping === 'modulo') yield unused('rekey_after', 'the modulo mapping has no key');
    else if (rekeyAfter && onStall === 'restart') yield unused('rekey_after', 'every restart draws a new key');
    for (const property of ['bus', 'write_buffer'] as const) {
      if (queue.value === 0 && self.gives(property)) yield unused(property, 'nothing waits with a queue of 0');
    }
  },
};

export const pipelineRules = [
  tooDeep,
  banksOverloaded,
  lateData,
  narrowCounter,
  unhashedBanks,
  unusedOption,
  stallsTooSoon,
];
