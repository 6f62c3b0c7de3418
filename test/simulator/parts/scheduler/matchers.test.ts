import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrivalTraces, countCells, expectDistinct, expectInOrder } from '../../../support/arrivals.js';
import { expectBoundary, expectNear, expectWithin, figure, lab, point, trial } from '../../../support/designs.js';
import { compared, crossbar, EXACT, ITERATIVE, RESERVING, saturate } from '../../../support/matchers.js';
import { Rig } from '../../../support/rig.js';

const bernoulli = (load, pattern = 'uniform') => `bernoulli { load = ${load}; pattern = ${pattern} }`;
const totalWait = (cells) => cells.reduce((total, cell) => total + cell.departure - cell.arrival, 0);

describe.each([...ITERATIVE, ...EXACT])('%s', (scheduler) => {
  test('moves every cell once, in order, one for each port and slot, and no sooner than output queues', () => {
    const queueing = RESERVING.includes(scheduler) ? ['voq'] : ['voq', 'fifo'];
    fc.assert(
      fc.property(
        arrivalTraces([1, 2, 5, 32, 33, 70], 12),
        fc.constantFrom(...queueing),
        fc.constantFrom(1, 1, 1.5, 3),
        fc.constantFrom(
          '',
          'ingress = { buffer = 100 cells }',
          'group Some { from = 0; to = 0; sla = { guarantee = 1 Gbps } }',
        ),
        ({ ports, rows }, queues, speedup, more) => {
          const left = new Rig(lab(ports, crossbar(scheduler, `queues = ${queues}; speedup = ${speedup}`), more)).play(
            rows,
          );
          expect(left).toHaveLength(countCells(rows));
          if (speedup === 1) expectDistinct(left, 'input', 'departure');
          expectDistinct(left, 'output', 'departure');
          expectInOrder(left);
          expect(totalWait(left)).toBeGreaterThanOrEqual(totalWait(new Rig(lab(ports, 'output_queued')).play(rows)));
        },
      ),
      { numRuns: 20 },
    );
  });

  test.each([
    [2, 20_000],
    [256, 200],
  ])('carries load 0.7 on %i ports', async (ports, slots) => {
    const result = await point(lab(ports, crossbar(scheduler)) + trial(bernoulli(0.7), slots, 'warmup = 30%'));
    expectNear(result.value('Lab.throughput'), result.value('Lab.offered'), 0.005);
  });

  test('carries packets, whose cells reach a queue several at a time', async () => {
    const result = await point(
      lab(4, crossbar(scheduler, 'speedup = 2')) + trial('poisson { load = 0.5; size = [65 B, 500 B] }', 5000),
    );
    expectNear(result.value('Lab.throughput'), result.value('Lab.offered'), 0.01);
  });

  test('has the timing rule', () => {
    const timed = (time) =>
      lab(4, crossbar(`${scheduler} { arbitration_time = ${time / (EXACT.includes(scheduler) ? 1 : 4)} ns }`));
    expectBoundary('slow_arbitration', timed(51.2), timed(52));
  });
});

test.each(ITERATIVE)(
  'with as many iterations as ports, %s leaves no queue idle between two free ports',
  (scheduler) => {
    fc.assert(
      fc.property(arrivalTraces([3, 6], 25), ({ ports, rows }) => {
        // An exchange of tokens frees an output, which takes further iterations to fill.
        const rounds = scheduler.endsWith('ctr') ? ports * ports : ports;
        const left = new Rig(lab(ports, crossbar(`${scheduler} { iterations = ${rounds} }`))).play(rows);
        const busy = new Set(
          left.flatMap((cell) => [`in ${cell.input} ${cell.departure}`, `out ${cell.output} ${cell.departure}`]),
        );
        for (const { input, output, arrival, departure } of left) {
          for (let slot = arrival; slot < departure; slot++) {
            expect(busy.has(`in ${input} ${slot}`) || busy.has(`out ${output} ${slot}`)).toBe(true);
          }
        }
      }),
      { numRuns: 10 },
    );
  },
);

describe('pointers', () => {
  const full = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ];
  const sent = (scheduler) => saturate(new Rig(lab(2, crossbar(`${scheduler} { iterations = 1 }`))), full, 100);

  test('those of iRRM fall into step and carry half, where those of iSLIP fall apart', () => {
    expect(sent('irrm')).toEqual([25, 25, 25, 25]);
    expect(sent('islip')).toEqual([50, 50, 50, 49]);
    expect(sent('dual_rr')).toEqual([50, 50, 50, 49]);
  });

  test('those of DSRR are apart from the start', () => {
    expect(sent('dsrr')).toEqual([50, 50, 50, 50]);
  });

  test('EiSLIP keeps a pair until its queue is empty', () => {
    const left = new Rig(lab(2, crossbar('eislip'))).play([
      [0, 0],
      [0, 0],
      [0, 0],
    ]);
    expect(left.map(({ input }) => input)).toEqual([0, 0, 0, 1, 1, 1]);
  });
});

describe("recomputed for Gourgy's comparisons", () => {
  test.each([
    ['dual_rr', 'diagonal', 0.844],
    ['eislip', 'diagonal', 0.884],
    ['dual_rr', 'log_diagonal', 0.84],
    ['eislip', 'log_diagonal', 0.918],
  ])('%s carries of %s load 0.99 only %f', async (scheduler, pattern, throughput) => {
    expectNear((await compared(scheduler, bernoulli(0.99, pattern), 30_000)).value('Lab.throughput'), throughput, 0.02);
  });

  test.each([
    ['ctr', bernoulli(0.9), 6.1, 0.1],
    ['dual_rr', bernoulli(0.9), 10.1, 0.1],
    ['eislip', bernoulli(0.9), 10.2, 0.1],
    ['ctr { iterations = 1 }', bernoulli(0.9), 48, 0.25],
    ['ctr { iterations = 16 }', bernoulli(0.9), 4.4, 0.1],
    ['ctr', 'fixed_bursts { load = 0.8 }', 35, 0.15],
    ['islip', 'fixed_bursts { load = 0.8 }', 50, 0.15],
    ['eislip', 'fixed_bursts { load = 0.8 }', 62, 0.15],
    ['ctr', 'bursty { load = 0.8 }', 59, 0.15],
    ['eislip', 'bursty { load = 0.8 }', 92, 0.15],
  ])('%s under %s waits %f slots', async (scheduler, traffic, delay, tolerance) => {
    expectWithin((await compared(scheduler, traffic, 100_000)).slots('Lab.delay'), delay, tolerance);
  });

  test.each([bernoulli(0.8), 'bursty { load = 0.7 }'])(
    'under %s iCBFS waits about as long as its rivals',
    async (traffic) => {
      const delay = async (scheduler) => (await compared(scheduler, traffic, 30_000)).slots('Lab.delay');
      const own = await delay('icbfs');
      for (const rival of ['islip', 'wpim', 'idrr']) expectWithin(own, await delay(rival), 0.15);
    },
  );
});

describe('Chen, Sha and Zheng', () => {
  test.each([
    ['pim', 217],
    ['islip', 451],
    ['dsrr', 265],
  ])("from empty at load 0.995, %s waits the paper's %i slots", async (scheduler, delay) => {
    const result = await point(
      lab(16, crossbar(scheduler)) + trial(bernoulli(0.995), 100_000, 'warmup = 0%; seeds = 3'),
    );
    expectWithin(result.slots('Lab.delay'), delay, 0.12);
  });

  test('at load 0.8 DSRR waits the recomputed 3.6 slots', async () => {
    expectWithin((await compared('dsrr', bernoulli(0.8), 60_000)).slots('Lab.delay'), 3.6, 0.06);
  });

  test('with one iteration at load 0.8, DSRR waits over 300 slots where iSLIP waits 44', async () => {
    const delay = async (name) =>
      (await compared(`${name} { iterations = 1 }`, bernoulli(0.8), 100_000)).slots('Lab.delay');
    expect(await delay('dsrr')).toBeGreaterThan(300);
    expectWithin(await delay('islip'), 44, 0.06);
  });

  test('an iterative scheduler of 16 ports has 32 arbiters and 2,112 messages', () => {
    const cost = (scheduler, name) => figure(lab(16, crossbar(scheduler)), `Lab.fabric.scheduler.${name}`);
    expect(['arbiters', 'messages', 'path_diameter'].map((name) => cost('dsrr', name))).toEqual([32, 2112, 32]);
    expect([cost('pim { iterations = 1 }', 'messages'), cost('dual_rr', 'messages')]).toEqual([528, 128]);
    expect([cost('islip', 'sufficient_speedup'), cost('lqf', 'sufficient_speedup')]).toEqual([2, 1]);
  });
});
