import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectWithin, figure, lab, point, trial } from '../support/designs.js';

const folder = process.env.CROSSPOINT_DATA;
const from = (kind, name, more = '') => `${kind} { file = "${resolve(folder, 'sizes', name)}"; ${more} }`;
const meanOf = (sizes) => figure(`sizes S: ${sizes}`, 'S.mean') / 8;

// The distributions are those of the empirical-traffic-gen project; the means were computed from its files.
describe.skipIf(!folder)('published sizes', () => {
  test.each([
    ['web-search.cdf', 1_711_250, 2_434_900],
    ['data-mining.cdf', 12_658_198.6, 23_199_798.6],
    ['facebook.cdf', 342.235, 456.902],
  ])('%s', (name, interpolated, listed) => {
    expect(meanOf(from('cdf', name))).toBeCloseTo(interpolated, 3);
    expect(meanOf(from('cdf', name, 'interpolate = false'))).toBeCloseTo(listed, 3);
  });

  test.each([
    ['true', 342.235],
    ['false', 456.902],
  ])('flows from facebook.cdf are sent with its mean, with interpolate = %s', async (interpolate, mean) => {
    const sizes = from('cdf', 'facebook.cdf', `interpolate = ${interpolate}`);
    const { metrics } = await point(
      lab(4, 'output_queued') + trial(`flows { load = 0.4; size = ${sizes} }`, 1_000_000),
    );
    const { value, low, high } = metrics['Load.flow_size'];
    // Half the interval is about two standard errors.
    expect(Math.abs(value - 8 * mean)).toBeLessThan(high - low);
  });

  test('the lengths of a web capture', async () => {
    const sizes = from('histogram', 'web-packet-lengths.tsv');
    expect(meanOf(sizes)).toBeCloseTo(807.282, 3);
    const { value } = await point(lab(4, 'output_queued') + trial(`poisson { load = 0.5; size = ${sizes} }`, 200_000));
    expectWithin(value('Lab.offered'), 0.5, 0.02);
  });
});
