import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PortSets } from '../../../../simulator/core/port-sets.js';
import { Random } from '../../../../simulator/core/random.js';
import { MaximumWeightSolver } from '../../../../simulator/parts/scheduler/max-weight/solver.js';
import { arrivalTraces } from '../../../support/arrivals.js';
import { expectNear, expectWithin, figure, lab, point, trial } from '../../../support/designs.js';
import { compared, crossbar, EXACT } from '../../../support/matchers.js';
import { Rig } from '../../../support/rig.js';

/** By trying every matching. `rows[input][output]` is a weight, or null for no request. */
function heaviest(rows, taken = 0) {
  if (rows.length === 0) return 0;
  const choices = rows[0].map((weight, output) =>
    weight === null || taken & (1 << output) ? 0 : weight + heaviest(rows.slice(1), taken | (1 << output)),
  );
  return Math.max(heaviest(rows.slice(1), taken), ...choices);
}

test('the solver finds the true maximum', () => {
  const square = ([ports, most]) => {
    const exactly = { minLength: ports, maxLength: ports };
    return fc.array(fc.array(fc.option(fc.integer({ min: 1, max: most }), { freq: 3 }), exactly), exactly);
  };
  fc.assert(
    fc.property(
      fc.tuple(fc.integer({ min: 1, max: 6 }), fc.constantFrom(2, 9, 1e9)).chain(square),
      fc.nat(),
      (rows, seed) => {
        const ports = rows.length;
        const requests = new PortSets(ports, ports);
        const solver = new MaximumWeightSolver(ports, requests, new Random(seed));
        rows.forEach((row, input) =>
          row.forEach((weight, output) => {
            if (weight !== null) requests.add(output, input);
            solver.weights[output * ports + input] = weight;
          }),
        );
        solver.solve();
        const matched = [...solver.outputOf.entries()].filter(([, output]) => output >= 0);
        expect(new Set(matched.map(([, output]) => output)).size).toBe(matched.length);
        expect(matched.reduce((total, [input, output]) => total + (rows[input][output] ?? NaN), 0)).toBe(
          heaviest(rows),
        );
      },
    ),
    { numRuns: 500 },
  );
});

/** The cells of a trace as they left the crossbar, each with its departure from a real output-queued switch. */
function withIdealDepartures({ ports, rows }, rig) {
  const key = ({ input, arrival }) => `${input} ${arrival}`;
  const ideal = new Map(new Rig(lab(ports, 'output_queued')).play(rows).map((cell) => [key(cell), cell.departure]));
  return rig.play(rows).map((cell) => ({ ...cell, ideal: ideal.get(key(cell)) }));
}

const waitingIn = (cells, slot) => cells.filter(({ arrival, departure }) => arrival <= slot && slot <= departure);
const lagAt = (slot, cell) => Math.max(0, slot - cell.ideal);
const isHead = (cell, _, waiting) =>
  cell === waiting.find(({ input, output }) => input === cell.input && output === cell.output);
const total = (values) => values.reduce((left, right) => left + right, 0);

const WEIGHTS = {
  mwl: (head, _, slot) => lagAt(slot, head) + 1,
  ocf: (head, _, slot) => slot - head.arrival,
  lqf: (head, waiting) => waiting.filter(({ input, output }) => input === head.input && output === head.output).length,
  lpf: (head, waiting) => total(waiting.map(({ input, output }) => (input === head.input) + (output === head.output))),
};

test.each(EXACT)('every matching of %s has the greatest weight', (scheduler) => {
  fc.assert(
    fc.property(arrivalTraces([2, 4], 30), (trace) => {
      const cells = withIdealDepartures(trace, new Rig(lab(trace.ports, crossbar(scheduler))));
      for (let slot = 0; slot < trace.rows.length; slot++) {
        const waiting = waitingIn(cells, slot);
        const rows = Array.from({ length: trace.ports }, () => Array(trace.ports).fill(null));
        for (const head of waiting.filter(isHead))
          rows[head.input][head.output] = WEIGHTS[scheduler](head, waiting, slot);
        const sent = waiting.filter(({ departure }) => departure === slot);
        expect(total(sent.map(({ input, output }) => rows[input][output]))).toBe(heaviest(rows));
      }
    }),
    { numRuns: 25 },
  );
});

test('lag and head_lag are those against a real output-queued switch', () => {
  const fabrics = ['scheduler = pim', 'scheduler = ilag', 'scheduler = icbfs', 'queues = fifo', 'speedup = 2'];
  fc.assert(
    fc.property(arrivalTraces([2, 5], 30), fc.constantFrom(...fabrics), (trace, fabric) => {
      const rig = new Rig(lab(trace.ports, `crossbar { measure_lag = true; ${fabric} }`));
      const { meter } = rig.datapath.run;
      meter.sample();
      const cells = withIdealDepartures(trace, rig);
      meter.sample();
      fc.pre(cells.length > 0);
      const measured = (name) => meter.estimates().get(`Lab.fabric.${name}`).value / rig.host.slot;
      expectNear(measured('lag'), total(cells.map((cell) => lagAt(cell.departure, cell))) / cells.length, 1e-9);
      if (!fabric.startsWith('scheduler')) return;
      const sums = Array.from({ length: rig.datapath.slot }, (_, slot) =>
        total(
          waitingIn(cells, slot)
            .filter(isHead)
            .map((head) => lagAt(slot, head)),
        ),
      );
      expectNear(measured('head_lag'), total(sums) / sums.length, 1e-9);
    }),
    { numRuns: 50 },
  );
});

test.each(['islip', 'ilag', 'wpim'])(
  'measuring changes nothing behind %s, and happens only when asked for',
  async (scheduler) => {
    const run = (more) => compared(scheduler, 'bernoulli { load = 0.9 }', 2000, more);
    const [plain, measured] = [await run(''), await run('measure_lag = true; fairness_window = 100 slots')];
    expect(measured.value('Lab.delay')).toBe(plain.value('Lab.delay'));
    expect(Object.keys(measured.metrics).filter((name) => !(name in plain.metrics))).toEqual(
      ['lag', 'head_lag', 'fairness_index'].map((name) => `Lab.fabric.${name}`),
    );
  },
);

test.each([
  ['mwl', 58],
  ['lpf', 124],
  ['lqf', 163],
  ['ilag', 298],
  ['islip', 596],
  ['pim', 689],
])('at uniform load 0.9 the head lags of %s sum to the recomputed %i slots', async (scheduler, lags) => {
  const result = await compared(scheduler, 'bernoulli { load = 0.9 }', 30_000, 'measure_lag = true');
  expectWithin(result.slots('Lab.fabric.head_lag'), lags, 0.25);
});

test('on diagonal traffic MWL lags least only with an offset above 1', async () => {
  const lags = async (scheduler) =>
    (await compared(scheduler, 'bernoulli { load = 0.9; pattern = diagonal }', 30_000, 'measure_lag = true')).slots(
      'Lab.fabric.head_lag',
    );
  const longestQueue = await lags('lqf');
  expect(await lags('mwl')).toBeGreaterThan(longestQueue);
  expect(await lags('mwl { offset = 4 slots }')).toBeLessThan(longestQueue);
});

test('the head lags of MWL stay under their bound', async () => {
  expectNear(figure(lab(16, crossbar('mwl')), 'Lab.fabric.scheduler.head_lag_bound'), 75_776, 1e-6);
  const result = await point(
    lab(3, crossbar('mwl { design_load = 95% }', 'measure_lag = true')) + trial('bernoulli { load = 0.95 }', 20_000),
  );
  expect(result.slots('Lab.fabric.head_lag')).toBeLessThan(result.figures['Lab.fabric.scheduler.head_lag_bound'].value);
});

test.each(EXACT)('%s favours no port in a tie', (scheduler) => {
  const rig = new Rig(lab(2, crossbar(scheduler)));
  const winners = Array.from({ length: 400 }, () => [rig.step([0, 0]), rig.step()][0][0].input);
  expectNear(total(winners), 200, 35);
});
