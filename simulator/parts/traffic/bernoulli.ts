import { Geometric } from '../../core/geometric.js';
import { defineKind } from '../../description/kind.js';
import { switchRole } from '../switch/role.js';
import { loadAboveOne, trafficMisfit, trafficModel, trafficProperties, trafficRules } from './common.js';
import { trafficRole } from './role.js';

export const bernoulli = defineKind({
  role: trafficRole,
  name: 'bernoulli',
  doc: 'In each cell time a source sends a cell with probability `load`, independently of all others.',
  properties: trafficProperties,
  rules: [
    ...trafficRules,
    loadAboveOne,
    {
      ...trafficMisfit,
      *check(self) {
        if (self.enclosing(switchRole)) return;
        yield { at: { part: self }, message: 'bernoulli draws once a slot, and a memory alone has none: use poisson' };
      },
    },
  ],
  model: (self) =>
    trafficModel(self, (random, load) => {
      const idleSlots = new Geometric(random, load);
      return { first: () => idleSlots.draw(), fill: (gaps) => idleSlots.fill(gaps) };
    }),
});
