import { Geometric } from '../../core/geometric.js';
import { defineKind } from '../../description/kind.js';
import { trafficModel, trafficProperties } from './common.js';
import { loadAboveOne, trafficMisfit, trafficRules } from './rules.js';
import { trafficRole } from './role.js';
import { slottedOrLinked } from './suits.js';

export const bernoulli = defineKind({
  role: trafficRole,
  name: 'bernoulli',
  suits: slottedOrLinked,
  doc: 'In each cell time a source sends a cell with probability `load`, independently of all others.',
  properties: trafficProperties,
  rules: [
    ...trafficRules,
    loadAboveOne,
    {
      ...trafficMisfit,
      *check(self) {
        if (slottedOrLinked(self.parent!.parent!)) return;
        yield {
          at: { part: self },
          message: 'bernoulli draws once a slot, and this subject has neither slots nor cycles: use poisson',
        };
      },
    },
  ],
  model: (self) =>
    trafficModel(self, (random, load) => {
      const idleSlots = new Geometric(random, load);
      return { first: () => idleSlots.draw(), fill: (gaps) => idleSlots.fill(gaps) };
    }),
});
