import { expect, test } from 'vitest';
import { Meter } from '../../../simulator/core/meter.js';
import { Random } from '../../../simulator/core/random.js';

/** Whole waits of which the share `ratio ^ k` is at least k. */
function estimate(seed, ratio, share) {
  const [meter, random] = [new Meter(), new Random(seed, 'waits')];
  const histogram = meter.quantiles({ path: 'Queue' }, { tail: share }, 1);
  meter.sample();
  for (let batch = 0; batch < 20; batch++) {
    for (let count = 0; count < 400; count++) histogram.record(Math.log(1 - random.uniform()) / Math.log(ratio));
    meter.sample();
  }
  return meter.estimates().get('Queue.tail');
}

test.each([
  ['beside a step between whole slots', 0.315, 0.99],
  ['in a tail that is rarer than one batch', 0.95, 0.999],
])('the interval of a quantile %s covers the true one', (_, ratio, share) => {
  const truth = Math.ceil(Math.log(1 - share) / Math.log(ratio)) - 1;
  const runs = Array.from({ length: 60 }, (_, seed) => estimate(seed, ratio, share));
  // Sound 95% intervals miss more than 8 times in 60 with a probability of 0.3%.
  expect(runs.filter(({ low, high }) => truth < low || truth > high).length).toBeLessThanOrEqual(8);
  expect(runs.filter(({ low, high }) => high - low > truth).length).toBe(0);
});
