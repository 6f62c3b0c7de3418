import { describe, expect, test } from 'vitest';
import { simulate } from '../../../support/bundled.js';
import { experimentText } from '../../../../simulator/report/text.js';
import { allHold } from '../../../../simulator/run/results.js';
import { expectNear, expectWithin, figure, point } from '../../../support/designs.js';
import { chain, chip, circuit, ring, run } from '../../../support/networks.js';

const scheduled = (scheduler) => chip(`fabric = output_queued; egress = { scheduler = ${scheduler} }`);
const lone = (link, more = '') => chain(2, link, circuit('A', [0, 1], [1, 1], more));

describe('a window', () => {
  test.each([
    ['0 us', 1, 2],
    ['0.5 us', 1, 3],
    ['1 us', 1, 4],
    ['1 us', 3, 4],
    ['4.3 us', 5, 11],
    ['4.3 us', 11, 11],
    ['4.3 us', 40, 11],
  ])('over %s passes %d cells in a round trip of %d slots, as the checker says', async (latency, credits, trip) => {
    const design = chip() + lone(`latency = ${latency}; credits = ${credits} cells`, 'credits = 50 cells');
    const share = Math.min(1, credits / trip);
    const result = await point(design + run());
    expectNear(result.value('A.rate') / 1e9, share, 0.002);
    expectNear(result.value('Trunk[0].utilization'), share, 0.002);
    expectNear(result.value('Trunk[0].credit_stalls'), 1 - share, 0.002);
    expectWithin(figure(design, 'Trunk[0].round_trip'), trip * 1e-6, 1e-9);
    expectWithin(figure(design, 'A.ceiling'), share * 1e9, 1e-9);
    expect(figure(design, 'Trunk[0].credits_needed')).toBe(trip);
  });

  test('also covers the time in the next node', async () => {
    const slow = chip(
      'fabric = output_queued; egress = { memory = sram { latency = 1.5 us; width = 1000 B } }',
      4,
      '1 Gbps',
      'Slow',
    );
    const design = chip() + slow + lone('credits = 2 cells');
    const result = await point(design + run(undefined, 3000, 'set Hop[1].switch = Slow'));
    expect(result.value('A.rate')).toBeLessThan(0.4e9);
    expect(result.value('A.rate')).toBeLessThanOrEqual(1.002 * result.figures['A.ceiling'].value);
  });

  test('holds an overload at the source, and without one the first full buffer drops it', async () => {
    const design = (link) =>
      chip('fabric = output_queued; egress = { buffer = 8 cells }', 2, '[1 Gbps, 250 Mbps]') +
      chain(3, link, circuit('A', [0, 1], [2, 1]).replace('ingress[1]', 'ingress[0]')) +
      run();
    const held = await point(design('credits = 4 cells'));
    expect(held.value('Net.loss')).toBe(0);
    expectWithin(held.value('A.rate'), 250e6, 0.005);
    expect(held.value('A.offered')).toBeCloseTo(1e9);
    expect(held.slots('A.transit')).toBeLessThan(3 * 4 * 4);
    expect(held.notes.join()).toMatch(/Hop\[2\].egress\[1\] is offered 400%.*the backlog in the sources grew/);
    const dropped = await point(design(''));
    expectNear(dropped.value('A.loss'), 0.75, 0.002);
    expectNear(dropped.value('Hop[2].loss'), 0.75, 0.002);
    expect(dropped.value('Hop[1].loss')).toBe(0);
  });

  test('gets back the credit of a dropped cell', async () => {
    const design = chip('fabric = output_queued; egress = { buffer = 2 cells }', 2, '[1 Gbps, 250 Mbps]');
    const result = await point(design + chain(2, 'credits = 8 cells', circuit('A', [0, 0], [1, 1])) + run());
    expectWithin(result.value('A.rate'), 250e6, 0.005);
    expectNear(result.value('Trunk[0].utilization'), 1, 0.002);
  });
});

describe('four saturated sources on a chain of three merges (recomputed from the 1991 credit chip)', () => {
  const sources = [
    circuit('S[0]', [0, 0], [2, 0]),
    ...[0, 1, 2].map((hop) => circuit(`S[${hop + 1}]`, [hop, 1], [2, 0])),
  ];
  const shares = async (scheduler, link) => {
    const result = await point(scheduled(scheduler) + chain(3, link, sources.join('')) + run(undefined, 4000));
    return [0, 1, 2, 3].map((source) => result.value(`S[${source}].rate`) / 1e9);
  };

  test.each([2, 4, 7])('get 1/8, 1/8, 1/4 and 1/2 from FIFOs with a pool of %d credits', async (credits) => {
    const found = await shares('fifo', `credits = ${credits} cells; sharing = per_link`);
    [1 / 8, 1 / 8, 1 / 4, 1 / 2].forEach((share, source) => expectNear(found[source], share, 0.002));
  });

  test.each([1, 2, 5])('get 1/4 each from round robin with %d credits for each circuit', async (credits) => {
    for (const share of await shares('round_robin', `credits = ${credits} cells`)) expectNear(share, 1 / 4, 0.002);
  });
});

describe('schedulers act on circuits at each hop', () => {
  const rivals = (first, second) => circuit('A', [0, 1], [2, 1], first) + circuit('B', [1, 1], [2, 2], second);

  test.each([
    ['wfq', 'sla = { weight = 3 }', '', 0.75],
    ['drr', 'sla = { guarantee = 600 Mbps }', '', 0.8],
    ['priority', 'class = 1', 'class = 0; sla = { ceiling = 900 Mbps }', 0.1],
  ])('%s with %s', async (scheduler, first, second, share) => {
    const result = await point(
      scheduled(scheduler) + chain(3, 'credits = 8 cells', rivals(first, second)) + run(undefined, 6000),
    );
    expectNear(result.value('A.rate') / 1e9, share, 0.005);
    expectNear(result.value('B.rate') / 1e9, 1 - share, 0.005);
    expect(result.value('Net.sla_misses')).toBe(0);
  });

  test('and choose who gets a shared credit', async () => {
    const design =
      scheduled('wfq') +
      chain(3, 'latency = 1 us; credits = 2 cells; sharing = per_link', rivals('sla = { weight = 3 }', ''));
    const result = await point(design + run());
    expectNear(result.value('A.rate') / 1e9, 0.375, 0.005);
    expectNear(result.value('B.rate') / 1e9, 0.125, 0.005);
  });
});

describe('a deadlock', () => {
  const POOL = 'credits = 2 cells; sharing = per_link';

  test('ends the run, names the cycle, and lets no other expectation hold', async () => {
    const result = await point(
      chip() + ring(POOL) + run(undefined, 1e9, 'expect Net.deadlocks == 1; expect Net.loss == 0'),
    );
    expect(result.notes.at(-1)).toMatch(
      /^Deadlock: Trunk\[0\] → Trunk\[1\] → Trunk\[2\] → Trunk\[0\]\. .* in Hop\[1\], Round\[0\] holds credits of Trunk\[0\] and waits for Trunk\[1\];/,
    );
    expect(result.expectations.map(({ holds }) => holds)).toEqual([true, false]);
    expect(result.run.length).toBeLessThan(2000e-6);
    expect(result.unstable).toBe(true);
  });

  test('ends the history too', async () => {
    const { history, run: summary } = await point(chip() + ring(POOL) + run(undefined, 5000));
    expectNear(history.times.at(-1), summary.length, 1e-12);
  });

  test('fails an experiment that does not expect it, however short the run', async () => {
    const { experiments } = await simulate({ text: chip() + ring(POOL) + run(undefined, 200) });
    const cycle = 'Trunk[0] → Trunk[1] → Trunk[2] → Trunk[0]';
    expect(experiments[0].points[0].deadlock).toBe(cycle);
    expect(allHold(experiments)).toBe(false);
    expect(experimentText(experiments[0])).toContain('Trial on Net (deadlock)');
    expect(experimentText(experiments[0])).toContain(`✗ line 9: no deadlock: deadlocked in the cycle ${cycle}`);
  });

  test('is marked at the one point of a sweep that has it', async () => {
    const sweep = run(undefined, 200, 'sweep Load.load in [0.01, 1]');
    const text = experimentText((await simulate({ text: chip() + ring(POOL) + sweep })).experiments[0]);
    expect(text.match(/✗ \(deadlock\)/g)).toHaveLength(1);
    expect(text).toContain('Trunk[0] at Load.load = 1');
  });

  test('is found with packets that leave some credits unused', async () => {
    const design = chip() + ring('credits = 5 cells; sharing = per_link');
    expect((await point(design + run('constant { load = 1; size = 375 B }'))).value('Net.deadlocks')).toBe(1);
  });

  test('is found where cells without a credit fill the egress behind hsa', async () => {
    const element = chip(
      'fabric = crossbar { speedup = 2; scheduler = hsa { gate = false } }; egress = { buffer = 4 cells }',
    );
    const result = await point(element + ring('credits = 4 cells; latency = 20 us') + run());
    expect(result.value('Net.deadlocks')).toBe(1);
  });

  test.each([
    ['each circuit has its own credits', 'credits = 2 cells', '', 0.5],
    [
      'one link of the circle has them',
      POOL,
      'set Trunk[1].sharing = per_circuit; set Chip.egress.scheduler = round_robin',
      undefined,
    ],
    ['the credits are only slow to come back', 'credits = 2 cells; latency = 700 us', '', undefined],
  ])('does not arise where %s', async (_, link, more, share) => {
    const result = await point(chip() + ring(link) + run(undefined, 6000, more));
    expect(result.value('Net.deadlocks')).toBe(0);
    expect(result.value('Net.throughput')).toBeGreaterThan(0);
    if (share) expectNear(result.value('Net.throughput'), share, 0.002);
  });
});
