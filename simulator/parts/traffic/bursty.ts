import { Geometric } from '../../core/geometric.js';
import type { Random } from '../../core/random.js';
import { exceeds } from '../../description/compare.js';
import { formatApart, formatLiteral, formatNumber } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { amount, choice, defaulted, quantity, share, type Values } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { planSources } from '../switch/sources.js';
import { trafficModel, trafficProperties } from './common.js';
import { highestLoad, InterruptedBernoulliProcess } from './interrupted-bernoulli.js';
import { loadAboveOne, outOfPlace, trafficMisfit, trafficRules } from './rules.js';
import { trafficRole, type ArrivalProcess } from './role.js';
import { hostOf, testbedOf } from './subject.js';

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

const properties = {
  ...trafficProperties,
  burst: defaulted(
    amount(['number', 'cells', 'packets', 'requests', 'slots'], { min: 1, max: 1e9 }),
    { value: 16, dimension: 'number' },
    'The mean length of a burst.',
  ),
  process: defaulted(
    choice({
      on_off: 'One burst may follow another without a gap, so any load up to 1 is possible.',
      interrupted_bernoulli: 'A gap lasts at least one slot, so the load is at most intensity x burst / (burst + 1).',
    }),
    'on_off',
    'In slots or cycles: how bursts and gaps alternate.',
  ),
  intensity: defaulted(
    share({ min: 0.001, max: 1 }),
    1,
    'With `interrupted_bernoulli`: the probability that a slot of a burst has a cell.',
  ),
  off_ratio: defaulted(
    quantity('number', { min: 0, max: 1e6 }),
    0.5,
    'On a memory without a clock: the mean off period over the mean on period.',
  ),
};

type Bursty = Instance<Values<typeof properties>>;

const isInterrupted = (self: Bursty): boolean => self.values.process === 'interrupted_bernoulli';

const fitsProcess: Rule<Bursty> = {
  ...trafficMisfit,
  *check(self) {
    const { slotted } = testbedOf(self);
    if (slotted && self.gives('off_ratio')) {
      yield outOfPlace(
        self,
        'off_ratio',
        'applies only in continuous time: in slots or cycles the load fixes the gaps',
      );
    }
    if (!slotted && self.gives('process')) {
      yield outOfPlace(
        self,
        'process',
        'applies only in slots or cycles: in continuous time it is interrupted Poisson',
      );
    }
    if (self.gives('intensity') && !isInterrupted(self)) {
      yield outOfPlace(self, 'intensity', 'applies only with process = interrupted_bernoulli');
    }
  },
};

function heaviestLoad(self: Bursty): number {
  const host = hostOf(self);
  if (host) return planSources(host, [self]).reduce((most, { load }) => Math.max(most, load), 0);
  const testbed = testbedOf(self);
  return testbed.offeredPerTick([self], testbed.item);
}

const noRoomForGaps: Rule<Bursty> = {
  id: 'no_room_for_gaps',
  severity: 'malformed',
  doc: 'Interrupted Bernoulli traffic asks for more load than bursts with a gap of one slot between them can bring.',
  formula: 'load ≤ intensity × burst ÷ (burst + 1)',
  cure: 'Lower the load, or lengthen the `burst`.',
  *check(self) {
    if (!isInterrupted(self) || !testbedOf(self).slotted) return;
    const { burst, intensity, rate } = self.values;
    const [load, limit] = [heaviestLoad(self), highestLoad(burst.value, intensity)];
    if (!exceeds(load, limit)) return;
    const [asked, possible] = formatApart(load, limit, 'share');
    const property = rate ? 'rate' : 'load';
    const lowered = formatLiteral(rate ? (rate.value * limit) / load : limit, rate?.dimension ?? 'share', 'down');
    yield {
      at: { part: self, property },
      message: `a load of ${asked} is asked, and bursts of ${formatNumber(burst.value)} with gaps of at least 1 slot bring at most ${possible}`,
      fixes: [setTo(self, property, lowered)],
    };
  },
};

export const bursty = defineKind({
  role: trafficRole,
  name: 'bursty',
  doc:
    'Bursts of geometric length, each to one target. On a switch they come at line rate and by default gaps may be ' +
    'zero; on a memory without a clock the process is interrupted Poisson.',
  source: 'Munoz, "Design and Performance Evaluation of Switching Architectures for High-Speed Internet"',
  properties,
  rules: [
    ...trafficRules,
    { ...loadAboveOne, check: (self) => (isInterrupted(self) ? [] : loadAboveOne.check(self)) },
    noRoomForGaps,
    fitsProcess,
  ],
  model(self) {
    const { burst, intensity, off_ratio: offRatio } = self.values;
    return trafficModel(
      self,
      (random, load, slotted) => {
        if (!slotted) return new InterruptedPoissonProcess(random, load, burst.value, offRatio);
        return isInterrupted(self)
          ? new InterruptedBernoulliProcess(random, load, burst.value, intensity)
          : new OnOffProcess(random, load, burst.value);
      },
      1 + offRatio,
    );
  },
});
