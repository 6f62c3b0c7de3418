import { defineKind } from '../../description/kind.js';
import { trafficModel, trafficProperties, trafficRules } from './common.js';
import { trafficRole } from './role.js';

export const poisson = defineKind({
  role: trafficRole,
  name: 'poisson',
  doc: 'Exponential gaps. On a switch, cells that are due too close together follow each other over the link.',
  properties: trafficProperties,
  rules: trafficRules,
  model: (self) =>
    trafficModel(self, (random, load) => {
      const gap = (): number => random.exponential() / load;
      return { continuesBurst: false, first: gap, gap };
    }),
});
