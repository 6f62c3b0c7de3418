import { exceeds, nearlyEqual } from '../../description/compare.js';
import type { Rule } from '../../description/rule.js';
import { trafficModel, trafficProperties, type AnyTraffic } from './common.js';
import type { Door, RequestSource, RequestTarget, Traffic } from './role.js';
import { outOfPlace, trafficAmount, trafficMisfit, trafficRules } from './rules.js';
import { hostOf, testbedOf } from './subject.js';

const MOST_LOAD = 1000;

/** The properties of traffic that waits for room in a memory. */
export const waitingProperties = {
  ...trafficProperties,
  load: { ...trafficProperties.load, absent: 'a turn in every cycle', example: undefined },
  rate: { ...trafficProperties.rate, absent: 'a turn in every cycle' },
};

/** `unused` are the properties that the kind has no use for. */
export function waitingRules(unused: readonly (keyof AnyTraffic['values'])[]): Rule<AnyTraffic>[] {
  const fitsMemory: Rule<AnyTraffic> = {
    ...trafficMisfit,
    *check(self) {
      const { name } = self.kind;
      if (hostOf(self) || testbedOf(self).item !== 'requests') {
        return yield { at: { part: self }, message: `${name} waits for room in a memory, and this subject is none` };
      }
      if (self.gives('load') && self.gives('rate')) yield outOfPlace(self, 'rate', 'and load are both given: keep one');
      for (const property of unused) {
        if (self.gives(property)) yield outOfPlace(self, property, `does not apply to ${name}`);
      }
      if (self.gives('rate') && exceeds(testbedOf(self).offeredPerTick([self], 'requests'), MOST_LOAD)) {
        yield outOfPlace(self, 'rate', `is beyond the limit of ${MOST_LOAD} times the memory's nominal rate`);
      }
    },
  };
  return [fitsMemory, ...trafficRules.filter((rule) => rule !== trafficAmount)];
}

/**
 * Traffic that offers up to `perTurn` requests at evenly spaced turns: in every cycle, unless it has a load or a rate.
 * `startTurns` gives what it does at each.
 */
export function waitingModel(
  self: AnyTraffic,
  perTurn: number,
  startTurns: (traffic: Traffic, target: RequestTarget) => (door: Door) => void,
): Traffic {
  const paced = trafficModel(self, () => ({ first: () => Infinity, fill: () => {} }));
  const traffic: Traffic = {
    ...paced,
    load(fullRate, itemSize) {
      if (self.gives('load') || self.gives('rate')) return paced.load(fullRate, itemSize);
      const cycle = self.convert({ value: 1, dimension: 'cycles' }, 'time');
      return cycle === undefined ? perTurn : (perTurn * itemSize) / (cycle * fullRate);
    },
    requests(target) {
      const { nominalRate, width } = target.model;
      const gap = perTurn / traffic.load(nominalRate * width, width);
      return new Turns(traffic.start * nominalRate, traffic.stop * nominalRate, gap, startTurns(traffic, target));
    },
  };
  return traffic;
}

/** Times are in ticks. */
class Turns implements RequestSource {
  due: number;
  private turns = 0;

  constructor(
    private readonly start: number,
    private readonly stop: number,
    private readonly gap: number,
    private readonly take: (door: Door) => void,
  ) {
    this.due = gap === Infinity ? Infinity : start;
  }

  step(door: Door): void {
    this.take(door);
    // A running sum would drift off the memory's cycles.
    this.due = this.start + ++this.turns * this.gap;
    if (this.stop < Infinity && (this.due > this.stop || nearlyEqual(this.due, this.stop))) this.due = Infinity;
  }
}
