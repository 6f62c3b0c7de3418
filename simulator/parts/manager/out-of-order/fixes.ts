import { exceeds, roundUp } from '../../../description/compare.js';
import { formatLiteral } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { setTo, type Fix } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { capacityOf, ceilingOf, planOf, type Plan } from './plan.js';
import { LARGEST_BLOCK, MOST_CHANNELS, type OutOfOrderValues } from './properties.js';

type Self = Instance<OutOfOrderValues>;

/** The changes that each make `suffices` true: the techniques that are off, or more channels. */
export function speedUps(self: Self, suffices: (plan: Plan) => boolean): Fix[] {
  const fixes: Fix[] = [];
  const off = (['preallocation', 'bypass'] as const).filter((name) => !self.values[name]);
  const withBoth = planOf(self, { preallocation: true, bypass: true });
  if (off.length > 0 && !self.values.staggered_multicast && capacityOf(withBoth) > 0 && suffices(withBoth)) {
    fixes.push({
      title: `switch on ${off.join(' and ')}`,
      changes: off.map((property) => ({ part: self, property, to: 'true' })),
    });
  }
  for (let channels = self.values.channels + 1; channels <= MOST_CHANNELS; channels++) {
    if (suffices(planOf(self, { channels }))) return [...fixes, setTo(self, 'channels', channels)];
  }
  return fixes;
}

/** In a switch whose cell spills into a second block, a block that holds one cell may be all that it takes. */
export function raiseCeiling(self: Self, segmentRate: number): Fix | undefined {
  const cell = self.enclosing(switchRole)?.cell;
  const { payload, values } = planOf(self);
  if (cell !== undefined && cell > payload) {
    const block = Math.ceil(cell) + values.block - payload;
    const cellRate = segmentRate / roundUp(cell / payload);
    if (block <= LARGEST_BLOCK && !exceeds(cellRate, ceilingOf(planOf(self, { block })))) {
      return setTo(self, 'block', formatLiteral(block, 'size', 'up', 7));
    }
  }
  return speedUps(self, (plan) => !exceeds(segmentRate, ceilingOf(plan))).at(0);
}
