import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrivalTraces, countCells, expectDistinct, expectInOrder } from '../../../support/arrivals.js';
import {
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  fixed,
  lab,
  point,
  reportOf,
  rulesOf,
  trial,
} from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const sra = (ports, body = '', more = '') => lab(ports, `crossbar { scheduler = sra { ${body} } }`, more);
const uniform = (design, load, slots, more) => point(design + trial(`bernoulli { load = ${load} }`, slots, more));
const interrupted = (load) => `bursty { load = ${load}; burst = 128; process = interrupted_bernoulli }`;
const SRA = 'Lab.fabric.scheduler';
const LONG = 300_000;

function expectMultiplicity(result, probabilities, margin) {
  const { points } = result.curves[`${SRA}.multiplicity`];
  probabilities.forEach((probability, cells) => expectNear(points[cells][1], probability, margin));
}

describe("the paper's results", () => {
  test('at uniform load 0.995 the wait is 91 slots', { timeout: LONG }, async () => {
    expectWithin((await uniform(sra(16), 0.995, 1e6, 'seeds = 3')).slots('Lab.delay'), 91, 0.15);
  });

  test.each([
    ['sra', 2391],
    ['pim', 4453],
    ['islip', 5357],
    ['dsrr', 4597],
  ])('under bursts of 128 at load 0.9592, %s waits %i slots', { timeout: LONG }, async (scheduler, delay) => {
    const design = lab(16, `crossbar { scheduler = ${scheduler} }`) + trial(interrupted(0.9592), 1e6, 'warmup = 0%');
    expectWithin((await point(design)).slots('Lab.delay'), delay, 0.2);
  });

  test.each([
    [64, [0.3655, 0.3712, 0.1852, 0.0604, 0.0145, 0.0027]],
    [128, [0.3669, 0.3697, 0.1846, 0.0607]],
  ])('the multiplicity on %i ports at load 1', async (ports, probabilities) => {
    expectMultiplicity(await uniform(sra(ports), 1, 30_000), probabilities, 0.003);
  });

  test('the multiplicity on 64 ports under bursts', { timeout: LONG }, async () => {
    const result = await point(sra(64) + trial(interrupted(0.99), 500_000));
    expectMultiplicity(result, [0.3716, 0.3812, 0.1801, 0.0537], 0.008);
  });
});

describe('recomputed references', () => {
  test.each([2, 4, 16, 64, 256])('on %i ports the wait at load 0.8 is that of output queues', async (ports) => {
    const result = await uniform(sra(ports), 0.8, Math.round(800_000 / ports));
    expectWithin(result.slots('Lab.delay'), (2 * (ports - 1)) / ports, 0.06);
  });

  test('at load 1 the busiest of 64 ingresses sends 3.9 cells', async () => {
    expectNear((await uniform(sra(64), 1, 5000)).value(`${SRA}.busiest_ingress`), 3.9, 0.1);
  });

  test('one transmitter carries 0.63 of a load of 0.9', async () => {
    const result = await uniform(sra(16, 'transmitters = 1'), 0.9, 20_000);
    expectNear(result.value('Lab.throughput'), 0.63, 0.02);
    expectNear(result.value(`${SRA}.blocked`), 1 - result.value('Lab.throughput'), 0.01);
  });

  test('an overloaded egress is shared max-min fairly', async () => {
    const sources = [0.1, 0.6, 0.9].map(
      (load, port) => `traffic T${port}: bernoulli { group = G[${port}]; load = ${load} }`,
    );
    const groups = 'for i in 0..2 { group G[i] { from = i; to = 3 } }';
    const result = await point(`${sra(4, '', groups)}experiment E on Lab { ${sources.join('\n')} }`);
    [1e9, 4.5e9, 4.5e9].forEach((rate, port) => expectWithin(result.value(`G[${port}].rate`), rate, 0.03));
  });
});

describe('the mechanism', () => {
  const times = (cells) => cells.map(({ output, departure }) => `${output}@${departure}`).sort();

  test('every egress sends in the slots in which an output-queued switch would', () => {
    fc.assert(
      fc.property(arrivalTraces([1, 2, 5, 33, 70], 16), ({ ports, rows }) => {
        const left = new Rig(sra(ports)).play(rows);
        expect(times(left)).toEqual(times(new Rig(lab(ports, 'output_queued')).play(rows)));
        expectInOrder(left);
      }),
      { numRuns: 40 },
    );
  });

  test('the head of a queue leaves within as many slots as there are ports', () => {
    fc.assert(
      fc.property(arrivalTraces(), ({ ports, rows }) => {
        const lastServed = new Map();
        for (const { input, output, arrival, departure } of new Rig(sra(ports)).play(rows)) {
          const atHead = Math.max(arrival, (lastServed.get(`${input} ${output}`) ?? -1) + 1);
          expect(departure - atHead).toBeLessThan(ports);
          lastServed.set(`${input} ${output}`, departure);
        }
      }),
      { numRuns: 40 },
    );
  });

  test('an ingress never uses more than its transmitters, and loses nothing', () => {
    fc.assert(
      fc.property(arrivalTraces([3, 8]), fc.integer({ min: 1, max: 3 }), ({ ports, rows }, transmitters) => {
        const left = new Rig(sra(ports, `transmitters = ${transmitters}`)).play(rows);
        expect(left).toHaveLength(countCells(rows));
        expectDistinct(left, 'output', 'departure');
        for (const { input, departure } of left) {
          const together = left.filter((cell) => cell.input === input && cell.departure === departure);
          expect(together.length).toBeLessThanOrEqual(transmitters);
        }
      }),
      { numRuns: 30 },
    );
  });

  test('backlogged ingresses take turns, whatever the age of their cells', () => {
    const left = new Rig(sra(3)).play([
      [0, 0, null],
      [0, 0, null],
      [0, 0, 0],
    ]);
    expect(left.map(({ input }) => input)).toEqual([0, 1, 0, 1, 2, 0, 1]);
  });

  test('an ingress that alone has cells for all egresses sends them all at once', () => {
    const rig = new Rig(sra(8));
    const { queues } = rig.pipeline.fabric;
    for (let output = 0; output < 8; output++) queues.enqueue(output, rig.datapath.ledger.arrive(0, 0, output, 0));
    expect(rig.step()).toHaveLength(8);
  });

  test('reads that fit into the slot cost nothing, and slower ones stretch it', async () => {
    const stretched = (time) => uniform(sra(16, `design = stretched_slot; read_time = ${time}`), 1, 20_000);
    const [fast, slow] = [await stretched('3.2 ns'), await stretched('51.2 ns')];
    expect(fast.value('Lab.delay')).toBe((await uniform(sra(16), 1, 20_000)).value('Lab.delay'));
    expectWithin(1 + slow.value(`${SRA}.stretch`), slow.value(`${SRA}.busiest_ingress`), 1e-9);
    expectWithin(slow.value('Lab.throughput'), 1 / slow.value(`${SRA}.busiest_ingress`), 0.005);
  });
});

describe('figures', () => {
  test('the cost of each design', () => {
    const figures = (body, names) => names.map((name) => figure(sra(16, body), `${SRA}.${name}`));
    const names = ['memories', 'total_transmitters', 'extra_crosspoints', 'path_diameter', 'tree_diameter'];
    expect(figures('', ['arbiters', 'arbiter_bits', 'messages'])).toEqual([16, 64, 256]);
    expect(figures('', names)).toEqual([256, 256, 0, 16, 4]);
    expect(figures('transmitters = 5', names)).toEqual([256, 80, 2560, 16, 4]);
    expect(figures('design = stretched_slot', names)).toEqual([16, 16, 0, 32, undefined]);
  });

  test('wait, saturation and blocking', () => {
    expectNear(figure(sra(16, 'design_load = 0.995'), `${SRA}.mean_wait`) / 51.2e-9, 93.3, 0.05);
    expect(figure(sra(16), `${SRA}.mean_wait`)).toBeUndefined();
    expectNear(figure(sra(16), `${SRA}.saturation_estimate`), 0.969, 0.0005);
    expectNear(figure(sra(32), `${SRA}.saturation_estimate`), 0.984, 0.0005);
    expectNear(figure(sra(64, 'transmitters = 5'), `${SRA}.blocking`), 5e-4, 0.05e-4);
  });

  test('the defaults have no finding, in a switch or alone', () => {
    expect(rulesOf(sra(256))).toEqual([]);
    expect(reportOf('scheduler Alone: sra')).toMatchObject({ diagnostics: [], figures: {} });
  });
});

describe('rules', () => {
  const reads = (time, more = '') => sra(16, `design = stretched_slot; read_time = ${time}; ${more}`);

  test('sra_single_cell_ingress', () => {
    const rule = 'sra_single_cell_ingress';
    expect(expectBoundary(rule, sra(16, 'transmitters = 2'), sra(16, 'transmitters = 1')).severity).toBe('error');
    expectBoundary(rule, reads('25.6 ns'), reads('25.7 ns'));
    expectBoundary(rule, sra(4), lab(4, 'crossbar { queues = fifo; scheduler = sra }'));
  });

  test('sra_blocking', () => {
    expectBoundary('sra_blocking', sra(16, 'transmitters = 16'), sra(16, 'transmitters = 15'));
    expectBoundary('sra_blocking', reads('3.2 ns'), reads('3.3 ns'));
    const targeted = (transmitters) => sra(64, `transmitters = ${transmitters}; max_blocking = 0.1%`);
    expectBoundary('sra_blocking', targeted(5), targeted(4));
    expect(fixed(targeted(2), 'sra_blocking')).toContain('transmitters = 5');
  });

  test('sra_design_misfit', () => {
    expectBoundary('sra_design_misfit', reads('2 ns'), sra(16, 'read_time = 2 ns'));
    expectBoundary('sra_design_misfit', sra(16, 'transmitters = 16'), reads('2 ns', 'transmitters = 16'));
  });

  test('one round of arbitration must fit into the slot', () => {
    expectBoundary('slow_arbitration', sra(16, 'arbitration_time = 51.2 ns'), sra(16, 'arbitration_time = 51.3 ns'));
  });
});
