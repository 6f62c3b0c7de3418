import { expect, test } from 'vitest';
import { instantiate } from '../../../../simulator/catalogue.js';
import { Random } from '../../../../simulator/core/random.js';
import { Source } from '../../../../simulator/parts/traffic/source.js';
import { analysisOf, expectBoundary, expectNear, lab, point, rulesOf, trial } from '../../../support/designs.js';

const design = (properties, slots = 100) => lab(6, 'output_queued') + trial(`fixed_bursts { ${properties} }`, slots);

test.each([
  ['load = 0.5', 6],
  ['load = 0.5; burst = 100 cells', 100],
])('with %s, bursts of %i start on a period and keep to one egress', (properties, burst) => {
  const [{ subject, experiment }] = analysisOf(design(properties)).design.experiments[0].points;
  const traffic = instantiate(experiment, instantiate(subject)).members[0].model;
  const timing = { load: 0.5, slotted: true, ticksPerItem: 1, tick: 1 };
  const source = new Source(traffic, new Random(1), timing, traffic.pattern.spread(0, 6));
  const bursts = Array.from({ length: 60 }, () => Array.from({ length: burst }, () => [source.due, source.emit()]));
  for (const cells of bursts) {
    const [[start, output]] = cells;
    expect(start % burst).toBe(0);
    expect(cells).toEqual(cells.map((_, index) => [start + index, output]));
  }
  expect(new Set(bursts.map(([[, output]]) => output)).size).toBe(6);
});

test.each([0.1, 0.8, 1])('it offers load %f', async (load) => {
  expectNear((await point(design(`load = ${load}`, 50_000))).value('Lab.offered'), load, 0.01);
});

test('it needs slots, a whole burst and a load of at most 1', () => {
  expectBoundary('load_above_one', design('load = 1'), design('load = 1.01'));
  expect(rulesOf(design('load = 1; burst = 2.5'))).toHaveLength(1);
  const onMemory =
    'memory Cube: stacked_dram\nexperiment Alone on Cube { traffic Load: fixed_bursts { load = 0.5 }; run = 1 ms }';
  expect(rulesOf(onMemory)).toEqual(['traffic_misfit']);
});
