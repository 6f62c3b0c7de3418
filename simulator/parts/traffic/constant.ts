import { defineKind } from '../../description/kind.js';
import { trafficModel, trafficProperties } from './common.js';
import { trafficRules } from './rules.js';
import { trafficRole } from './role.js';

export const constant = defineKind({
  role: trafficRole,
  name: 'constant',
  doc: 'Evenly spaced cells or requests. Each source has a random phase.',
  properties: trafficProperties,
  rules: trafficRules,
  model: (self) =>
    trafficModel(self, (random, load) => ({
      first: () => random.uniform() / load,
      fill: (gaps) => gaps.fill(1 / load),
    })),
});
