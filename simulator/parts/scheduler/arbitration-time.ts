import { exceeds, wholePart } from '../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defaulted, quantity } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { switchRole } from '../switch/role.js';
import type { MatcherModel } from './role.js';

/** Goes by the name `arbitration_time`. */
export const arbitrationTime = defaulted(
  quantity('time', { min: 0, max: 1 }),
  0,
  'The time of one round of arbitration. A scheduler that needs more than a slot makes fewer matchings.',
);

/** A scheduler without `iterations` arbitrates once. */
type Timed = Instance<{ arbitration_time: number; iterations?: number }>;

/** Seconds for one matching: the `matchingTime` of the scheduler's model. */
export function matchingTime({ values }: Timed): number {
  return (values.iterations ?? 1) * values.arbitration_time;
}

/** The speedup of the crossbar that the scheduler is in. */
export function speedupAround(scheduler: Instance): number {
  return (scheduler.parent?.values as { speedup?: number } | undefined)?.speedup ?? 1;
}

/** The matchings that the crossbar around the scheduler asks of it in each slot. */
export function matchingsAsked(scheduler: Instance): number {
  return (scheduler.model as MatcherModel).speedupWidensTransfers ? 1 : speedupAround(scheduler);
}

export const slowArbitration: Rule<Timed> = {
  id: 'slow_arbitration',
  severity: 'error',
  doc: 'The rounds of arbitration for the matchings of one slot take longer than the slot.',
  formula: 'iterations × arbitration_time ≤ slot ÷ matchings in a slot',
  cure: 'Use fewer `iterations`, a shorter `arbitration_time`, a lower speedup or larger cells.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const { iterations: rounds = 1, arbitration_time: roundTime } = self.values;
    const matchings = matchingsAsked(self);
    const available = host.slot / matchings;
    if (!exceeds(matchingTime(self), available)) return;
    const [needed, allowed] = formatApart(matchingTime(self), available, 'time');
    const limit = matchings === 1 ? 'a slot lasts' : `speedup ${formatNumber(matchings)} leaves`;
    const fitting = wholePart(available / roundTime);
    yield {
      at: { part: self, property: rounds > 1 && fitting > 0 ? 'iterations' : 'arbitration_time' },
      message: `a matching takes ${needed} (${plural(rounds, 'round')} of ${formatQuantity(roundTime, 'time')}), but ${limit} ${allowed}`,
      fixes: [
        ...(fitting > 0 ? [setTo(self, 'iterations', fitting)] : []),
        setTo(self, 'arbitration_time', formatLiteral(available / rounds, 'time', 'down')),
      ],
    };
  },
};
