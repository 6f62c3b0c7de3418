import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IntegerList } from '../../../../simulator/core/arrays.js';
import { arrivalTraces, countCells, expectDistinct, expectInOrder } from '../../../support/arrivals.js';
import {
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  findings,
  lab,
  point,
  trial,
} from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const decBp = (iterations) => `dec_bp { iterations = ${iterations} }`;
const SCHEDULERS = [...[0, 1, 2, 3].map(decBp), 'optimal_multicast'];
const crossbar = (scheduler, ports = 4, more = '') =>
  lab(ports, `multicast_crossbar { scheduler = ${scheduler} }`, more);
const uniform = (egressLoad, slots = 20_000) =>
  trial(`bernoulli { load = ${egressLoad} * 15 / 32; pattern = fanout }`, slots);
const concentrated = (load, slots) =>
  trial(
    `bernoulli { from = 0; load = ${load}; pattern = fanout { sets = [[0, 1], [2, 3]] } }`,
    slots,
    `traffic Across: bernoulli { from = 1; load = ${load}; pattern = fanout { sets = [[0, 2], [1, 3]] } }`,
  );

/** Plays a set of egresses, or 0, at each ingress in each slot. Returns the copies that left. */
function playSets(design, rows) {
  const rig = new Rig(design);
  const { datapath, pipeline } = rig;
  const step = pipeline.step.bind(pipeline);
  pipeline.step = () => {
    const arrivals = new IntegerList();
    rows[datapath.slot]?.forEach(
      (set, input) => set && datapath.ledger.arriveMulticast(datapath.slot, input, set, arrivals),
    );
    return step(arrivals);
  };
  return rig.play(rows.map(() => []));
}

describe('recomputed references', () => {
  test.each(SCHEDULERS)('under uniform fanout, %s waits 0.39 and 1.9 slots', async (scheduler) => {
    expectWithin((await point(crossbar(scheduler) + uniform(0.5))).slots('Lab.delay'), 0.39, 0.12);
    expectWithin((await point(crossbar(scheduler) + uniform(0.8, 60_000))).slots('Lab.delay'), 1.9, 0.12);
  });

  test.each(SCHEDULERS)('%s carries 0.75 of concentrated traffic', async (scheduler) => {
    expectNear((await point(crossbar(scheduler) + concentrated(1, 20_000))).value('Lab.throughput'), 0.75, 0.01);
  });

  test.each([
    [decBp(0), 11.5],
    [decBp(1), 6.1],
    [decBp(2), 3.3],
    ['optimal_multicast', 3.4],
  ])('under concentrated load 0.7, %s waits %f slots', async (scheduler, delay) => {
    expectWithin((await point(crossbar(scheduler) + concentrated(0.7, 100_000))).slots('Lab.delay'), delay, 0.3);
  });

  test('4 ports have 15 queues each, and are full at a load of 0.469', () => {
    const names = ['ingress_queues', 'queues', 'uniform_fanout', 'uniform_load_limit'];
    const figures = names.map((name) => figure(crossbar('dec_bp'), `Lab.fabric.${name}`));
    [15, 60, 32 / 15, 15 / 32].forEach((value, at) => expectWithin(figures[at], value, 1e-12));
  });
});

describe('the mechanism', () => {
  const paced = ['dec_bp { period = 3 slots }', 'optimal_multicast { trigger = arrivals }'];
  const schedulers = fc.constantFrom(...SCHEDULERS, ...paced);

  test('each egress gets each of its cells once, from one cell of an ingress in a slot', () => {
    const rows = fc.array(fc.array(fc.nat(15), { minLength: 4, maxLength: 4 }), { maxLength: 20 });
    fc.assert(
      fc.property(rows, schedulers, (sets, scheduler) => {
        const left = playSets(crossbar(scheduler), sets);
        const reached = sets.map((row) => row.map(() => 0));
        for (const { arrival, input, output } of left) reached[arrival][input] += 1 << output;
        expect(reached).toEqual(sets);
        expectDistinct(left, 'arrival', 'input', 'output');
        expectDistinct(left, 'output', 'departure');
        const cells = new Map(left.map((copy) => [`${copy.input} ${copy.arrival} ${copy.departure}`, copy]));
        expectDistinct([...cells.values()], 'input', 'departure');
      }),
    );
  });

  test('unicast cells cross once and in order', () => {
    fc.assert(
      fc.property(arrivalTraces([1, 2, 5]), schedulers, ({ ports, rows }, scheduler) => {
        const left = new Rig(crossbar(scheduler, ports)).play(rows);
        expect(left).toHaveLength(countCells(rows));
        expectDistinct(left, 'input', 'departure');
        expectDistinct(left, 'output', 'departure');
        expectInOrder(left);
      }),
      { numRuns: 50 },
    );
  });

  test('the rest of a split cell keeps its time of arrival', () => {
    const left = playSets(crossbar('optimal_multicast', 3), [[0b011, 0b110, 0]]);
    expect(left.map(({ arrival, departure }) => departure - arrival)).toEqual([0, 0, 0, 1]);
    expect(left[3].output).toBe(1);
  });

  test('the optimum carries the diagonal unicast load that maximum weight matching does', async () => {
    const result = await point(
      crossbar('optimal_multicast') + trial('bernoulli { load = 0.97; pattern = diagonal }', 20_000),
    );
    expectNear(result.value('Lab.throughput'), 0.97, 0.005);
  });

  test('a cell takes one place of the buffer, and all its copies are lost with it', async () => {
    const result = await point(crossbar('dec_bp', 4, 'ingress = { buffer = 10 cells }') + concentrated(1, 10_000));
    expect(result.value('Lab.ingress.peak')).toBe(10);
    expectNear(result.value('Lab.loss'), 1 - result.value('Lab.throughput'), 0.002);
  });

  test.each([
    ['period = 4 slots', 0.25],
    ['period = 128 ns', 0.4],
    ['datapath = 256 ns', 0.2],
    ['trigger = arrivals', 1 - (1 - (0.3 * 15) / 32) ** 4],
  ])('with %s, a share of %f of the slots decides, and cells wait longer', async (pace, decisions) => {
    const result = await point(crossbar(`dec_bp { ${pace} }`) + uniform(0.3));
    expectWithin(result.value('Lab.fabric.decisions'), decisions, 0.02);
    expect(result.value('Lab.delay')).toBeGreaterThan(
      (await point(crossbar('dec_bp') + uniform(0.3))).value('Lab.delay'),
    );
  });

  test('a repeated decision keeps a steady flow at line rate', async () => {
    const result = await point(
      crossbar('dec_bp { period = 50 slots }') + trial('constant { load = 1; pattern = permutation }', 2000),
    );
    expect(result.value('Lab.throughput')).toBe(1);
  });

  test('a narrow register hides the longer queue', async () => {
    const groups = 'group Light { from = 0; to = 0 }; group Heavy { from = 1; to = 0 }';
    const traffic = trial(
      'constant { group = Light; load = 0.6 }',
      10_000,
      'traffic More: constant { group = Heavy; load = 1 }',
    );
    const light = async (body) =>
      (await point(crossbar(`dec_bp { ${body} }`, 2, groups) + traffic)).value('Light.rate');
    expectWithin(await light('iterations = 0'), 3e9, 0.01);
    expectWithin(await light('iterations = 0; length_bits = 4'), 6e9, 0.01);
  });
});

test('copies, splits, optimality and the curves of the ports', async () => {
  const [greedy, iterated] = await Promise.all(
    [0, 2].map((count) => point(crossbar(decBp(count)) + concentrated(0.7, 20_000))),
  );
  const optimality = (result) => result.value('Lab.fabric.scheduler.optimality');
  expect(optimality(greedy)).toBeLessThan(optimality(iterated));
  expect(optimality(iterated)).toBeLessThanOrEqual(1);
  expectWithin(iterated.value('Lab.fabric.copies'), 2, 0.001);
  // Above 1 cell a slot, the two ingresses must overlap, and that takes a split for each cell gained.
  expect(iterated.value('Lab.fabric.splits')).toBeGreaterThan(0.4 / 1.4 - 0.01);
  const curve = (name) => iterated.curves[`Lab.fabric.${name}`].points.map(([, value]) => value);
  curve('ingress_throughput').forEach((copies, port) => expectNear(copies, port < 2 ? 1.4 : 0, 0.03));
  curve('egress_throughput').forEach((copies) => expectNear(copies, 0.7, 0.02));
  for (const delays of [curve('ingress_delay'), curve('egress_delay')]) {
    expectWithin(delays.reduce((left, right) => left + right) / delays.length, iterated.slots('Lab.delay'), 0.02);
  }
});

test.each([
  ['lookup = { memory = sram }', 'pattern = fanout'],
  ['ingress = { memory = sram }; egress = { memory = sram }', 'pattern = fanout'],
  ['ingress = { buffer = 100 cells }', 'size = [64 B, 300 B]'],
])('with %s it carries traffic of %s', async (more, traffic) => {
  const result = await point(crossbar('dec_bp', 4, more) + trial(`bernoulli { load = 0.3; ${traffic} }`, 5000));
  expectWithin(result.value('Lab.throughput'), result.value('Lab.offered'), 0.01);
});

test('the limits on the ports', () => {
  expectBoundary('many_fanout_queues', crossbar('dec_bp', 10), crossbar('dec_bp', 11));
  expectBoundary('multicast_too_large', crossbar('dec_bp', 12), crossbar('dec_bp', 13));
  expectBoundary('multicast_too_large', crossbar('dec_bp', 12), crossbar('dec_bp', 4096));
});

test('an empty fanout set is refused', () => {
  const design = crossbar('dec_bp') + trial('bernoulli { load = 0.1; pattern = fanout { sets = [[0], []] } }', 100);
  expect(findings(design).filter(({ malformed }) => malformed)).toHaveLength(1);
});
