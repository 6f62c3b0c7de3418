import type { Random } from '../../../core/random.js';
import { sum, wholePart } from '../../../description/compare.js';
import { plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { defaulted, list, optional, quantity, required, type Values } from '../../../description/property.js';
import { bernoulli } from '../../traffic/bernoulli.js';
import { trafficProperties } from '../../traffic/common.js';
import { trafficRole, type Traffic } from '../../traffic/role.js';
import { loadAboveOne, outOfPlace, trafficMisfit, trafficRules } from '../../traffic/rules.js';
import { classCount, type QosValues } from './properties.js';

/** Traffic that draws the class of each request. */
export interface MixedTraffic extends Traffic {
  drawClass(random: Random, seconds: number): number;
}

const ratio = list(quantity('number', { min: 0 }));

const properties = {
  ...trafficProperties,
  ratio: required(ratio, 'How often each class occurs, as weights.', '[1]'),
  alternate: optional(ratio, 'A second ratio, which takes turns with the first.', 'the ratio is constant'),
  every: defaulted(quantity('time', { min: 1e-9 }), 10e-3, 'How long each of the two ratios lasts.'),
};

function cumulative(weights: readonly number[]): number[] {
  return weights.map((_, index) => sum(weights.slice(0, index + 1)) / sum(weights));
}

export const classMix = defineKind({
  role: trafficRole,
  name: 'class_mix',
  suits: (subject) => subject.kind.name === 'qos_dram',
  doc: 'On a `qos_dram`: `bernoulli` requests whose classes are drawn in a ratio, which may swing between two values.',
  properties,
  rules: [
    ...trafficRules,
    loadAboveOne,
    {
      ...trafficMisfit,
      *check(self: Instance<Values<typeof properties>>) {
        const subject = self.parent!.parent!;
        if (!self.kind.suits!(subject)) {
          yield {
            at: { part: self },
            message: `class_mix feeds the classes of a qos_dram, and ${subject.title} is none: use bernoulli`,
          };
          return;
        }
        const classes = classCount(subject.values as QosValues);
        for (const property of ['ratio', 'alternate'] as const) {
          const weights = self.values[property];
          if (!weights || (weights.length === classes && sum(weights) > 0)) continue;
          yield {
            at: { part: self, property },
            message: `${subject.title} has ${plural(classes, 'class', 'classes')}, so ${property} needs as many weights, and not all 0`,
          };
        }
        if (self.gives('class')) yield outOfPlace(self, 'class', 'has no effect, because ratio decides');
        if (self.gives('every') && !self.gives('alternate'))
          yield outOfPlace(self, 'every', 'has no effect without alternate');
      },
    },
  ],
  model(self): MixedTraffic {
    const { ratio: first, alternate: second = first, every } = self.values;
    const phases = [first, second].map(cumulative);
    return {
      ...(bernoulli.model(self) as Traffic),
      drawClass(random, seconds) {
        const bounds = phases[wholePart(seconds / every) % 2];
        const drawn = random.uniform();
        let index = 0;
        while (index < bounds.length - 1 && drawn >= bounds[index]) index++;
        return index;
      },
    };
  },
});
