import type { Random } from '../../core/random.js';
import { defineKind } from '../../description/kind.js';
import { switchRole } from '../switch/role.js';
import { loadAboveOne, trafficMisfit, trafficModel, trafficProperties, trafficRules } from './common.js';
import { trafficRole, type ArrivalProcess } from './role.js';

class BernoulliProcess implements ArrivalProcess {
  readonly continuesBurst = false;

  constructor(
    private readonly random: Random,
    private readonly load: number,
  ) {}

  first(): number {
    return this.random.geometric(this.load);
  }

  gap(): number {
    return 1 + this.random.geometric(this.load);
  }
}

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
  model: (self) => trafficModel(self, (random, load) => new BernoulliProcess(random, load)),
});
