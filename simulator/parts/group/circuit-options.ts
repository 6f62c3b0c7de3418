import type { Instance } from '../../description/instance.js';
import { flag, integer, optional } from '../../description/property.js';
import { remove, type Rule } from '../../description/rule.js';
import type { Switch } from '../switch/role.js';

/** What a group may say to a fabric that gives it a circuit. */
export const circuitOptions = {
  pooled: optional(flag, 'In a `credit_chip`: whether its cells share the pool, rather than own rows.', 'false'),
  path: optional(
    integer({ min: 0 }),
    'In a `credit_chip`: those with the same `path` are merged into one circuit on each link that they share.',
    'it is not merged',
  ),
};

/** `crossed` gives the switches on its way. */
export function circuitOptionUnused<Self extends Instance>(crossed: (self: Self) => Switch[]): Rule<Self> {
  return {
    id: 'circuit_option_unused',
    severity: 'warning',
    doc: 'A group or circuit is `pooled` or has a `path`, but no fabric on its way acts on that.',
    cure: 'Remove the property, or use `credit_chip`.',
    *check(self) {
      for (const property of Object.keys(circuitOptions).filter((name) => name in self.part.sources)) {
        const fabrics = crossed(self).map(({ fabric }) => fabric);
        if (fabrics.length === 0 || fabrics.some(({ model }) => model.circuits)) return;
        yield {
          at: { part: self, property },
          message: `${property} has no effect in ${fabrics[0].kind.name}, only in credit_chip`,
          fixes: [remove(self, property)],
        };
      }
    },
  };
}
