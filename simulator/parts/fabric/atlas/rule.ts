import type { Finding, Rule } from '../../../description/rule.js';
import { planOf, type Plan } from './plan.js';
import type { Atlas } from './properties.js';

/** A rule that needs the switch, and is silent on a fabric that none uses. */
export function planRule(rule: Omit<Rule<Atlas>, 'check'>, check: (plan: Plan) => Iterable<Finding>): Rule<Atlas> {
  return {
    ...rule,
    check(self) {
      const plan = planOf(self);
      return plan ? check(plan) : [];
    },
  };
}
