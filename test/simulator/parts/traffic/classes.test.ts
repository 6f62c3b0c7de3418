import { expect, test } from 'vitest';
import { expectBoundary, expectWithin, lab, point, trial } from '../../../support/designs.js';

const GROUPS = 'group High { from = 0; to = 1; class = 0 }; group Low { from = 0; to = 1; class = 1 }';
const design = (traffic) => lab(2, 'output_queued', GROUPS) + trial(traffic, 100_000);

test.each(['', 'size = 128 B'])('bursts join the group of the class that they draw %s', async (more) => {
  const result = await point(design(`bursty { load = 1; burst = 4; from = 0; to = 1; classes = [1, 3, 1]; ${more} }`));
  expectWithin(result.value('High.rate'), 2e9, 0.06);
  expectWithin(result.value('Low.rate'), 6e9, 0.03);
});

test('classes cannot go with a group, or be all 0', () => {
  const traffic = (more) => design(`bursty { load = 1; ${more} }`);
  expectBoundary('traffic_misfit', traffic('classes = [1, 0]'), traffic('classes = [0, 0]'));
  expectBoundary('traffic_misfit', traffic('group = High'), traffic('group = High; classes = [1, 1]'));
});

test('above a load of 0.625, unbalanced traffic is noted to be certain to lose', async () => {
  const notes = async (load) => {
    const traffic = trial(`bursty { load = ${load}; pattern = unbalanced }`, 200);
    return (await point(lab(32, 'shared_memory { buffer = 1024 cells }') + traffic)).notes.join();
  };
  expect(await notes(0.625)).not.toContain('certain');
  expect(await notes(0.626)).toContain('certain');
  expect(await notes(0.9)).toContain('at most 68%');
});
