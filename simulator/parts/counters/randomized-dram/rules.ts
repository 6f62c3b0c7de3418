import { leastPassing } from '../../../core/least-passing.js';
import { exceeds } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import { formatApart, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import { cacheFloor, cacheNeeded, overflowBound } from './bound.js';
import { MOST_BANKS, MOST_CACHE, MOST_QUEUE, planOf, type Plan, type RandomizedDram } from './properties.js';

const USUAL_TARGET = 1e-14;

const tooFewBanks: Rule<RandomizedDram> = {
  id: 'counter_banks_overloaded',
  severity: 'error',
  doc: 'A counter array has no more banks than `bank_cycles`, so it cannot keep up with an update in every cycle.',
  formula: 'banks > bank_cycles',
  cure: 'Add `banks`.',
  *check(self) {
    const { banks, bank_cycles: cycles } = self.values;
    if (banks > cycles.value) return;
    yield {
      at: { part: self, property: 'banks' },
      message: `an update in every cycle loads ${plural(banks, 'bank')} of ${plural(cycles.value, 'cycle')} to ${formatQuantity(cycles.value / banks, 'share')}, which must stay below 100%`,
      fixes: [setTo(self, 'banks', cycles.value + 1)],
    };
  },
};

const tooFewChannels: Rule<RandomizedDram> = {
  id: 'too_few_counter_channels',
  severity: 'error',
  doc: 'The channels of a counter array cannot visit every bank once in `bank_cycles`.',
  formula: 'channels ≥ ceil(banks ÷ bank_cycles)',
  cure: 'Add `channels`.',
  *check(self) {
    const { banks, bank_cycles: cycles, channels = banks } = self.values;
    const needed = Math.ceil(banks / cycles.value);
    if (channels >= needed) return;
    yield {
      at: { part: self, property: 'channels' },
      message: `with ${plural(channels, 'channel')}, each of ${banks} banks is visited once in ${planOf(self).rotation} cycles instead of ${cycles.value}`,
      fixes: [setTo(self, 'channels', needed)],
    };
  },
};

const unprotected: Rule<RandomizedDram> = {
  id: 'unprotected_counters',
  severity: 'warning',
  doc: 'A counter array lacks the cache or the permutation, so simple updates overflow it. It is an error if it has a `target_overflow`.',
  cure: 'Set `mapping = permuted`, and give the array a `cache` of `cache_needed` entries.',
  *check(self) {
    const { mapping, banks, target_overflow: target } = self.values;
    const plan = planOf(self);
    if (plan.rotation === 1) return;
    const severity = target === undefined ? 'warning' : 'error';
    const loses = `loses ${formatQuantity(1 - 1 / plan.rotation, 'share')} of its updates`;
    if (mapping === 'modulo') {
      yield {
        at: { part: self, property: 'mapping' },
        severity,
        message: `without the permutation, a stride of ${banks} meets one bank and ${loses}`,
        fixes: [setTo(self, 'mapping', 'permuted')],
      };
    }
    if (plan.cache > 0) return;
    const cache = Math.max(1, cacheNeeded(plan, target ?? USUAL_TARGET));
    yield {
      at: { part: self, property: 'cache' },
      severity,
      message: `without a cache, one busy counter ${loses}`,
      fixes: cache > MOST_CACHE ? [] : [setTo(self, 'cache', cache)],
    };
  },
};

const narrowAccumulator: Rule<RandomizedDram> = {
  id: 'narrow_accumulator',
  severity: 'warning',
  doc: "A cache entry gathers fewer updates than a bank takes cycles, so one busy counter overflows its bank's queue.",
  formula: '2^accumulator_bits ≥ cycles between two visits to a bank',
  cure: 'Raise `accumulator_bits`.',
  *check(self) {
    const { cache, rotation } = planOf(self);
    const gathered = 2 ** self.values.accumulator_bits;
    if (cache === 0 || gathered >= rotation) return;
    yield {
      at: { part: self, property: 'accumulator_bits' },
      message: `an entry gathers ${gathered} updates and a bank takes one in ${rotation} cycles, so one busy counter loads it to ${formatQuantity(rotation / gathered, 'share')}`,
      fixes: [setTo(self, 'accumulator_bits', bitsToTell(rotation))],
    };
  },
};

function raise(self: RandomizedDram, values: Partial<Plan>): Fix {
  const entries = Object.entries(values);
  return {
    title: `raise ${entries.map(([property, value]) => `${property} to ${value}`).join(' and ')}`,
    changes: entries.map(([property, value]) => ({ part: self, property, to: String(value) })),
  };
}

/** Short windows are the queue's to absorb, and long ones the cache's. Each alone may not be enough. */
function remedies(self: RandomizedDram, plan: Plan, target: number): Fix[] {
  const least = (property: keyof Plan, from: number, most: number, of = plan): number | undefined =>
    leastPassing(from, most, (value) => overflowBound({ ...of, [property]: value }) <= target);
  const queue = cacheFloor(plan) < target ? least('queue', plan.queue, MOST_QUEUE) : undefined;
  if (queue !== undefined) return [raise(self, { queue })];
  const fixes: Fix[] = [];
  // With this cache, long windows take only half of the target.
  const ample = Math.max(plan.cache, cacheNeeded(plan, target / 2));
  const cache = least('cache', Math.max(plan.cache, ample >> 1), Math.min(MOST_CACHE, 2 * ample));
  if (cache !== undefined) {
    fixes.push(raise(self, { cache }));
  } else if (ample <= MOST_CACHE) {
    const longer = least('queue', plan.queue, MOST_QUEUE, { ...plan, cache: ample });
    if (longer !== undefined) fixes.push(raise(self, { cache: ample, queue: longer }));
  }
  const banks = self.gives('channels') ? undefined : least('banks', plan.banks, MOST_BANKS);
  return banks === undefined ? fixes : [...fixes, raise(self, { banks })];
}

const aboveTarget: Rule<RandomizedDram> = {
  id: 'overflow_above_target',
  severity: 'warning',
  doc: 'The `overflow_bound` of a counter array is above its `target_overflow`.',
  formula: 'overflow_bound ≤ target_overflow',
  cure: 'Lengthen the `queue`. If `cache_floor` is above the target, only a larger `cache` or more `banks` help.',
  *check(self) {
    const { target_overflow: target, mapping } = self.values;
    const plan = planOf(self);
    // Other rules speak for an array that no queue could save.
    if (target === undefined || mapping === 'modulo' || plan.cache === 0 || plan.banks <= plan.rotation) return;
    const [bound, floor] = [overflowBound(plan), cacheFloor(plan)];
    if (!exceeds(bound, target)) return;
    const [found, asked] = formatApart(bound, target, 'share');
    const within = `within ${plural(plan.horizon, 'cycle')}`;
    const ofCache = floor >= target;
    yield {
      at: { part: self, property: ofCache ? 'cache' : 'queue' },
      message:
        bound === 1
          ? `there is no guarantee against overflow ${within}, and the target is ${asked}`
          : `a queue overflows ${within} with a chance of up to ${found}, and the target is ${asked}`,
      detail: ofCache
        ? `a longer queue does not help: the target needs a cache of at least ${formatNumber(cacheNeeded(plan, target))}, or more banks`
        : `the cache is large enough: with longer queues the bound falls to ${formatQuantity(floor, 'share')}`,
      fixes: remedies(self, plan, target),
    };
  },
};

export const arrayRules = [tooFewBanks, tooFewChannels, unprotected, narrowAccumulator, aboveTarget];
