import { describe, expect, test } from 'vitest';
import { instantiate } from '../../../simulator/catalogue.js';
import { STORED_CELL_LIMIT } from '../../../simulator/parts/port/buffer.js';
import { runOnce } from '../../../simulator/run/single-run.js';
import { trendOf } from '../../../simulator/run/stability.js';
import { analysisOf, expectBoundary, expectWithin, lab, point, points, trial } from '../../support/designs.js';

const queued = (more, load = 0.8, slots = 10_000) =>
  lab(4, 'output_queued') + trial(`bernoulli { load = ${load} }`, slots, more);

describe('repeatability', () => {
  test('the same seed gives the same results, and another seed others', async () => {
    const [first, again, other] = await Promise.all(['', '', 'seed = 2'].map((more) => point(queued(more))));
    expect(again.metrics).toEqual(first.metrics);
    expect(other.value('Lab.delay')).not.toBe(first.value('Lab.delay'));
  });

  test('another fabric meets the same arrivals', async () => {
    const swept = await points(
      queued('sweep Lab.fabric in [output_queued, crossbar { scheduler = pim }, parallel_memory]'),
    );
    expect(new Set(swept.map(({ run }) => run.account.offered)).size).toBe(1);
    expect(new Set(swept.map((each) => each.value('Lab.delay'))).size).toBe(3);
  });

  test('several seeds give the mean of their runs', async () => {
    const single = await points(queued('sweep Trial.seed in 5..7'));
    const together = await point(queued('seed = 5; seeds = 3'));
    expectWithin(
      together.value('Lab.delay'),
      single.reduce((sum, each) => sum + each.value('Lab.delay'), 0) / 3,
      1e-12,
    );
    expect(together.value('Lab.egress.peak')).toBe(Math.max(...single.map((each) => each.value('Lab.egress.peak'))));
    expect(together.run.seeds).toEqual([5, 6, 7]);
  });
});

test('the 95% intervals cover the known delay in at least 90% of runs, and no such run is called unstable', async () => {
  const runs = await points(queued('sweep Trial.seed in 1..100', 0.8, 20_000));
  const known = 1.5 * 51.2e-9;
  const covering = runs.filter(
    ({ metrics }) => metrics['Lab.delay'].low <= known && known <= metrics['Lab.delay'].high,
  );
  expect(covering.length).toBeGreaterThanOrEqual(90);
  expect(runs.filter(({ unstable }) => unstable)).toEqual([]);
});

test('the warm-up counts in the account and in no metric', async () => {
  const result = await point(
    lab(2, 'output_queued') +
      trial('constant { load = 1; stop = 500 slots; pattern = permutation }', 1000, 'warmup = 50%'),
  );
  expect([result.run.account.offered, result.value('Lab.throughput'), result.value('Lab.delay')]).toEqual([
    1000,
    0,
    null,
  ]);
});

test('percentiles are those of the waits', async () => {
  // Two cells for one port every ten slots: one waits 0 slots and the other 1.
  const sources =
    'for i in 0..99 { traffic T[i]: constant { load = 1; to = 0; start = 10 * i * 1 slots; stop = (10 * i + 1) * 1 slots } }';
  const result = await point(
    `${lab(2, 'output_queued')} experiment E on Lab { ${sources}; run = 1000 slots; warmup = 0 }`,
  );
  expect(['delay', 'delay_p50', 'delay_p99'].map((name) => result.slots(`Lab.${name}`))).toEqual([0.5, 0, 1]);
});

test('a run that loses count of a cell is stopped', () => {
  const [{ subject, experiment }] = analysisOf(queued('')).design.experiments[0].points;
  const { model, members } = instantiate(experiment, instantiate(subject));
  const { testbed } = model.schedule;
  const leaky = (run, traffic) => Object.assign(testbed.start(run, traffic), { backlogs: () => ({ nowhere: -1 }) });
  expect(() => runOnce({ ...model.schedule, testbed: { ...testbed, start: leaky } }, members, 1, () => {})).toThrow(
    'lost count',
  );
});

describe('overload', () => {
  test('a growing backlog is unstable, names its place, and leaves delays unsettled', async () => {
    const result = await point(lab(4, 'output_queued') + trial('bernoulli { load = 0.26; to = 0 }', 100_000));
    expect(result.unstable).toBe(true);
    expect(result.metrics['Lab.delay'].settled).toBe(false);
    expect(result.metrics['Lab.throughput'].settled).toBeUndefined();
    expect(result.notes.join()).toMatch(/Unstable: the backlog in the egress queues grew/);
  });

  test.each([
    [[5, 9, 2, 40, 7, 3, 60, 8, 30], 'steady'],
    [[0, 100, 200, 300, 400, 500, 600, 700, 800], 'growing'],
    [[0, 100, 200, 300, 400, 500, 500, 500, 500], 'filled'],
    [[0, 1, 2, 3, 4, 5, 6, 7, 8], 'steady'],
  ])('the backlogs %j are %s', (samples, trend) => {
    expect(trendOf(samples)).toBe(trend);
  });

  test.each(['crossbar', 'output_queued'])(
    'behind %s, an endless backlog is not stored, and the rates stay right',
    async (fabric) => {
      const groups = 'for i in 0..30 { group Flood[i] { from = i; to = 0 } }; group Innocent { from = 31; to = 1 }';
      const result = await point(
        lab(32, fabric, groups) + trial('constant { group = [Flood, Innocent]; load = 1 }', 180_000),
      );
      expect(result.run.account.inFlight).toBeGreaterThan(STORED_CELL_LIMIT * 1.3);
      expect(result.notes.join()).toContain('without being stored');
      expect([result.unstable, result.value('Lab.loss'), result.value('Innocent.rate')]).toEqual([
        true,
        0,
        expect.closeTo(10e9, 0),
      ]);
      expectWithin(result.value('Flood[30].rate'), 10e9 / 31, 0.001);
    },
  );
});

describe('expectations', () => {
  const judged = async (claim) =>
    (
      await point(
        lab(2, 'parallel_memory') + trial('constant { load = 0.5; pattern = permutation }', 1000, `expect ${claim}`),
      )
    ).expectations[0];

  test.each([
    ['Lab.delay == 1 slots', true],
    ['Lab.delay == 51.2 ns', true],
    ['Lab.delay == 51.20000001 ns', true],
    ['Lab.delay == 51.2000001 ns', false],
    ['Lab.delay < 1 slots', false],
    ['Lab.delay <= 1 slots', true],
    ['Lab.delay > 1 slots', false],
    ['Lab.delay >= 1 slots', true],
    ['Lab.delay == 50 ns within 1.2 ns', true],
    ['Lab.delay == 50 ns within 1.1 ns', false],
    ['Lab.throughput == 0.49 within 2%', false],
    ['Lab.throughput == 0.49 within 0.02', true],
    ['Lab.throughput == 49% within 3%', true],
    ['Lab.fabric.memories_needed == 5', true],
    ['Lab.capacity == 2 * Lab.rate', true],
    ['Lab.loss == 0', true],
    ['Lab.loss < 1%', true],
  ])('%s is %s', async (claim, holds) => {
    expect(await judged(claim)).toMatchObject({ holds, line: 11 });
  });

  test('a bound below the resolution of the run is undecided', async () => {
    expect(await judged('Lab.loss < 1e-6')).toMatchObject({
      holds: false,
      undecided: true,
      found: expect.stringContaining('none in 900, below 0.0033'),
    });
  });

  test('the outcome is told in the unit of the claim', async () => {
    expect((await judged('Lab.delay < 3 slots')).found).toBe('1 slot');
  });

  test('an experiment without traffic judges figures', async () => {
    const result = await point(
      `${lab(8, 'parallel_memory')} experiment E on Lab { expect Lab.fabric.memories_needed == 23 }`,
    );
    expect([result.expectations[0].holds, result.run]).toEqual([true, undefined]);
  });
});

describe('the length of a run', () => {
  const running = (lines, load = 0.5) =>
    `${lab(4, 'output_queued')} experiment E on Lab { traffic T: bernoulli { load = ${load} }; ${lines} }`;

  test.each(['run = 1000 slots', 'run = 51.2 us', 'run = 2000 cells', 'run = 2000 packets'])(
    '%s is the same',
    async (lines) => {
      expectWithin((await point(running(lines))).run.length, 51.2e-6, 1e-12);
    },
  );

  test.each([
    ['run = 100 slots; warmup = 80%', 'run = 100 slots; warmup = 100%'],
    ['run = 20 slots; warmup = 0', 'run = 19 slots; warmup = 0'],
    ['run = 1e12 slots', 'run = 2e12 slots'],
    ['run = 100 cells', 'run = 100 requests'],
  ])('run_length passes %s and not %s', (passing, failing) => {
    expectBoundary('run_length', running(passing), running(failing));
  });

  test('a count that the traffic never offers is refused', () => {
    expectBoundary('run_length', running('run = 100 cells'), running('run = 100 cells', 0));
  });

  test('no_exact_solution', () => {
    expectBoundary('no_exact_solution', running('method = simulation'), running('method = exact'));
  });
});
