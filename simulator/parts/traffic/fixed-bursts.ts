import { Geometric } from '../../core/geometric.js';
import type { Random } from '../../core/random.js';
import { defineKind } from '../../description/kind.js';
import { optional, type Type } from '../../description/property.js';
import { setTo } from '../../description/rule.js';
import type { Amount } from '../../description/units.js';
import { switchOf, switchRole } from '../switch/role.js';
import { trafficModel, trafficProperties } from './common.js';
import { trafficRole, type ArrivalProcess } from './role.js';
import { loadAboveOne, trafficMisfit, trafficRules } from './rules.js';
import { testbedOf } from './subject.js';
import { slotted } from './suits.js';

const wholeBurst: Type<Amount> = {
  form: 'quantity',
  dimensions: ['number', 'cells', 'packets', 'requests', 'slots'],
  whole: true,
  min: 1,
  max: 1e9,
};

class FixedBurstProcess implements ArrivalProcess {
  private readonly idlePeriods: Geometric;
  private sent = 0;

  constructor(
    random: Random,
    load: number,
    private readonly burst: number,
  ) {
    this.idlePeriods = new Geometric(random, load);
  }

  first(): number {
    return this.burst * this.idlePeriods.draw();
  }

  fill(gaps: Float64Array, sameTarget: Uint8Array): void {
    for (let index = 0; index < gaps.length; index++) {
      this.sent = (this.sent + 1) % this.burst;
      sameTarget[index] = this.sent === 0 ? 0 : 1;
      gaps[index] = this.sent === 0 ? 1 + this.first() : 1;
    }
  }
}

export const fixedBursts = defineKind({
  role: trafficRole,
  name: 'fixed_bursts',
  suits: slotted,
  doc: 'Time is cut into periods of `burst` cells. With probability `load`, a source fills a period with cells for one egress.',
  source: 'Gourgy, "On Packet Switch Scheduling in High-Speed Data Networks"',
  properties: {
    ...trafficProperties,
    burst: optional(wholeBurst, 'The length of every burst.', 'the number of ports'),
  },
  rules: [
    ...trafficRules,
    loadAboveOne,
    {
      ...trafficMisfit,
      *check(self) {
        const at = { part: self };
        if (!testbedOf(self).slotted) {
          yield {
            at,
            message: 'fixed_bursts counts in slots, and this subject has neither slots nor cycles: use bursty',
          };
        } else if (!self.gives('burst') && !self.enclosing(switchRole)) {
          yield {
            at,
            message: 'fixed_bursts needs a burst here, as the subject has no ports to count',
            fixes: [setTo(self, 'burst', 16)],
          };
        }
      },
    },
  ],
  model: (self) =>
    trafficModel(
      self,
      (random, load) => new FixedBurstProcess(random, load, self.values.burst?.value ?? switchOf(self).ports),
    ),
});
