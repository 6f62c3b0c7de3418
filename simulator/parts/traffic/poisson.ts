import { defineKind } from '../../description/kind.js';
import { trafficModel, trafficProperties } from './common.js';
import { trafficRules } from './rules.js';
import { trafficRole } from './role.js';

export const poisson = defineKind({
  role: trafficRole,
  name: 'poisson',
  doc: 'Exponential gaps. On a switch, cells that are due too close together follow each other over the link.',
  properties: trafficProperties,
  rules: trafficRules,
  model: (self) =>
    trafficModel(self, (random, load) => ({
      first: () => random.exponential() / load,
      fill(gaps) {
        for (let index = 0; index < gaps.length; index++) gaps[index] = random.exponential() / load;
      },
    })),
});
