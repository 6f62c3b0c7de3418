import { Geometric } from '../../core/geometric.js';
import type { Random } from '../../core/random.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, quantity, amount } from '../../description/property.js';
import { trafficModel, trafficProperties } from './common.js';
import { loadAboveOne, outOfPlace, testbedOf, trafficMisfit, trafficRules } from './rules.js';
import { trafficRole, type ArrivalProcess } from './role.js';

/** Geometric bursts at line rate, with geometric gaps that may be zero. */
class OnOffProcess implements ArrivalProcess {
  private readonly burstEnds: number;
  private readonly idleSlots: Geometric;

  constructor(
    private readonly random: Random,
    private readonly load: number,
    burst: number,
  ) {
    this.burstEnds = 1 / burst;
    this.idleSlots = new Geometric(random, load / (load + burst * (1 - load)));
  }

  first(): number {
    return this.random.uniform() < this.load ? 0 : 1 + this.idleSlots.draw();
  }

  fill(gaps: Float64Array, sameTarget: Uint8Array): void {
    for (let index = 0; index < gaps.length; index++) {
      const continues = this.random.uniform() >= this.burstEnds;
      sameTarget[index] = continues ? 1 : 0;
      gaps[index] = continues ? 1 : 1 + this.idleSlots.draw();
    }
  }
}

/** Poisson arrivals during exponential on periods, and none during exponential off periods. */
class InterruptedPoissonProcess implements ArrivalProcess {
  private continuesBurst = false;
  /** While on, the rate of arrivals and of the period's end together. */
  private readonly eventRate: number;
  private readonly meanOff: number;

  constructor(
    private readonly random: Random,
    load: number,
    private readonly burst: number,
    offRatio: number,
  ) {
    const onRate = load * (1 + offRatio);
    this.eventRate = onRate * (1 + 1 / burst);
    this.meanOff = (offRatio * burst) / onRate;
  }

  first(): number {
    return this.gap();
  }

  fill(gaps: Float64Array, sameTarget: Uint8Array): void {
    for (let index = 0; index < gaps.length; index++) {
      gaps[index] = this.gap();
      sameTarget[index] = this.continuesBurst ? 1 : 0;
    }
  }

  private gap(): number {
    const { random } = this;
    let gap = random.exponential() / this.eventRate;
    this.continuesBurst = true;
    while (random.uniform() * (this.burst + 1) < 1) {
      gap += random.exponential() * this.meanOff + random.exponential() / this.eventRate;
      this.continuesBurst = false;
    }
    return gap;
  }
}

export const bursty = defineKind({
  role: trafficRole,
  name: 'bursty',
  doc:
    'Bursts of geometric length, each to one target. On a switch they come at line rate and gaps may be zero; ' +
    'on a memory without a clock the process is interrupted Poisson.',
  source: 'Munoz, "Design and Performance Evaluation of Switching Architectures for High-Speed Internet"',
  properties: {
    ...trafficProperties,
    burst: defaulted(
      amount(['number', 'cells', 'packets', 'requests', 'slots'], { min: 1, max: 1e9 }),
      { value: 16, dimension: 'number' },
      'The mean length of a burst.',
    ),
    off_ratio: defaulted(
      quantity('number', { min: 0, max: 1e6 }),
      0.5,
      'On a memory without a clock: the mean off period over the mean on period.',
    ),
  },
  rules: [
    ...trafficRules,
    loadAboveOne,
    {
      ...trafficMisfit,
      *check(self) {
        if (!self.gives('off_ratio') || !testbedOf(self).slotted) return;
        yield outOfPlace(
          self,
          'off_ratio',
          'applies only in continuous time: in slots or cycles the load fixes the gaps',
        );
      },
    },
  ],
  model(self) {
    const { burst, off_ratio: offRatio } = self.values;
    return trafficModel(
      self,
      (random, load, slotted) =>
        slotted
          ? new OnOffProcess(random, load, burst.value)
          : new InterruptedPoissonProcess(random, load, burst.value, offRatio),
      1 + offRatio,
    );
  },
});
