import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { arrivalTraces, countCells, expectDistinct, expectInOrder } from '../../../support/arrivals.js';
import { expectNear, figure, lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const BINS = ['one_cycle', 'two_cycles', 'three_cycles', 'four_cycles'];
const FULL_LOAD = trial('bursty { load = 1; burst = 8 }', 20_000);
const run = (fabric) => point(lab(32, fabric) + FULL_LOAD);
const window = (modules, places, more) => `sliding_window { modules = ${modules}; places = ${places}; ${more} }`;

/** Group d is the high priority to egress d. */
const highGroups = (ports) =>
  `for d in 0..${ports - 1} { group High[d] { from = 0..${ports - 1}; to = d; class = 0 } }`;
const cellTo = (output, high) => (high ? { output, group: output } : output);

function expectHistogram(read, percentages, points) {
  percentages.forEach((reference, bin) => expectNear(100 * read(BINS[bin]), reference, points));
}

describe('the results of Munoz, chapter 3', () => {
  test('reads of the multibuffer collide as in Table 3.2 (stated), and about as the figure estimates', async () => {
    const result = await run('multibuffer');
    expectHistogram((bin) => result.value(`Lab.fabric.${bin}`), [63.66, 29.16, 6.25, 0.84], 1);
    const estimate = figure(lab(32, 'multibuffer'), 'Lab.fabric.read_alone') ** 0.95;
    expectNear(estimate, 0.62, 0.005);
    expectNear(result.value('Lab.fabric.one_cycle'), estimate, 0.02);
  });

  test.each([
    [32, 64, 1, [50.43, 41.36, 7.76, 0.43], 'stated'],
    [64, 32, 2, [93.3, 6.7, 0], 'recomputed'],
    [128, 16, 7, [86.3, 13.2, 0.55], 'recomputed'],
  ])(
    'writes of scheme 1 with %i x %i places and %i planes collide %j (%s)',
    async (modules, places, planes, shares) => {
      const result = await run(window(modules, places, `planes = ${planes}`));
      const read = (bin) => result.value(`Lab.fabric.${bin}`);
      expectHistogram(read, shares, 1.5);
      if (modules > 32) expect(read('one_cycle') + read('two_cycles')).toBeGreaterThan(0.99);
    },
  );

  test('writes of scheme 2 never collide (stated)', async () => {
    expect((await run(window(32, 64, 'scheme = 2'))).value('Lab.fabric.one_cycle')).toBe(1);
  });

  test.each([
    ['multibuffer', 0.95],
    ['sliding_window', 0.915],
    ['sliding_window { scheme = 2; bandwidth = 1 }', 0.915],
    ['sliding_window { scheme = 1; bandwidth = 1 }', 0.904],
    ['multibuffer { bandwidth = 1 }', 0.765],
    ['sliding_window { planes = 1 }', 0.86],
    ['sliding_window { planes = 3 }', 0.94],
    ['sliding_window { planes = 8 }', 0.85],
  ])('%s carries %f (recomputed), and each lost cell has a cause', async (fabric, reference) => {
    const result = await run(fabric);
    expectNear(result.value('Lab.throughput'), reference, 0.015);
    const causes = Object.keys(result.metrics).filter((key) => /^Lab\.fabric\..*_loss$/.test(key));
    expectNear(
      causes.map(result.value).reduce((left, right) => left + right),
      result.value('Lab.loss'),
      1e-12,
    );
  });

  test('with line-rate modules scheme 2 beats scheme 1 (stated)', async () => {
    const [first, second] = await Promise.all(
      [1, 2].map((n) => run(`sliding_window { scheme = ${n}; bandwidth = 1 }`)),
    );
    expect(second.value('Lab.throughput')).toBeGreaterThan(first.value('Lab.throughput'));
  });
});

describe('the results of Munoz, chapter 4 (stated)', () => {
  /** One on-off source at each ingress, with bursts of mean 8, a fifth of them of high priority. */
  function measure(load, highAlpha, slots) {
    const admission = `admission = dynamic_threshold { alpha = [${highAlpha}, 0.8] }`;
    const rig = new Rig(lab(32, window(32, 16, `planes = 16; priorities = 2; ${admission}`), highGroups(32)));
    const { meter } = rig.datapath.run;
    const random = new Random(1);
    const starts = load / (load + 8 * (1 - load));
    let bursts = Array(32).fill(null);
    for (let slot = 0; slot < slots; slot++) {
      if (slot === slots / 10) meter.sample();
      bursts = bursts.map((burst) => {
        if (burst !== null && random.uniform() >= 1 / 8) return burst;
        return random.uniform() < starts ? cellTo(random.below(32), random.uniform() < 0.2) : null;
      });
      rig.step(bursts);
    }
    meter.sample();
    const estimates = meter.estimates();
    return (name) => estimates.get(`Lab.fabric.${name}`).value;
  }

  test('at full load, Tables 4.1 and 4.2', () => {
    const read = measure(1, 4, 30_000);
    expectHistogram((bin) => read(`high_${bin}`), [78.18, 20.24, 1.53], 2.5);
    expectHistogram((bin) => read(`low_${bin}`), [57.49, 32.68, 8.42, 1.28], 1.5);
    expect(read('high_loss')).toBeLessThan(1e-5);
    expectNear(read('low_loss'), 0.3, 0.015);
    expectNear(read('low_throughput') / read('low_offered'), 1 - read('low_loss'), 0.002);
    expect(read('high_delay')).toBeLessThan(read('low_delay'));
  });

  test('at half load', () => {
    const read = measure(0.5, 4, 30_000);
    expectHistogram((bin) => read(`high_${bin}`), [97.74, 2.24], 1);
    expectHistogram((bin) => read(`low_${bin}`), [72.47, 24.06, 3.22], 1);
  });

  test('with an alpha of 2 the high priority still loses very little', () => {
    expect(measure(1, 2, 30_000)('high_loss')).toBeLessThan(1e-3);
  });

  test('the trace of Figure 4.13', () => {
    const arrivals = `1L 4H 4L 4H, 3L 2L 3L 3H, 3H 2H 4L 3H, 1L 4H 4H 4L, 1L 4L 4L 2L, 3H 3H 2L 1H,
      4H 4L 2H 2L, 3L 1H 3H 2H, 1H 4L 4L 4H, 4H 4H 4L 4L, 4H 4L 4H 4L, 4L 4L 4H 4H`;
    const rows = arrivals
      .split(/,\s+/)
      .map((row) => row.split(' ').map(([port, rank]) => cellTo(port - 1, rank === 'H')));
    const fabric = window(6, 4, 'planes = 3; priorities = 2; admission = dynamic_threshold { alpha = [1, 0.7] }');
    const left = new Rig(lab(4, fabric, highGroups(4))).play(rows);
    const name = (cell) => (cell ? `${'WXYZ'[cell.input]}${cell.arrival + 1}` : '-');
    const departures = (output) =>
      Array.from({ length: 12 }, (_, turn) =>
        name(left.find((cell) => cell.output === output && cell.departure === turn + 4)),
      ).join(' ');
    expect([0, 1, 2, 3].map(departures)).toEqual([
      'W1 - - W4 W5 Z6 - X8 W9 - - -',
      '- X2 X3 - Z5 Y6 Y7 Z8 Z7 - - -',
      '- Z2 W3 Z3 W2 W6 X6 Y8 Y2 W8 - -',
      'X1 Z1 Y1 X4 Y4 Y3 W7 Z4 Z9 W10 X10 W11',
    ]);
    const delivered = left.map(name);
    expect(['Z11', 'W12', 'X12', 'Y12'].map((cell) => delivered.includes(cell))).toEqual([false, false, false, true]);
  });
});

describe('invariants', () => {
  const shapes = fc.record({
    modules: fc.integer({ min: 1, max: 12 }),
    places: fc.integer({ min: 1, max: 5 }),
    planes: fc.integer({ min: 1, max: 4 }),
    policy: fc.constantFrom('complete_sharing', 'dynamic_threshold', 'dedicated { alpha = 0.5 }'),
    limit: fc.constantFrom('', 'bandwidth = 1'),
  });
  const FABRICS = {
    multibuffer: () => 'multibuffer {',
    'scheme 1': (planes) => `sliding_window { planes = ${planes}; scheme = 1;`,
    'scheme 2': (planes) => `sliding_window { planes = ${planes}; scheme = 2;`,
    'two priorities': (planes) => `sliding_window { planes = ${planes}; priorities = 2;`,
  };

  test.each(Object.keys(FABRICS))('%s keeps its cells in order and within its room', (kind) => {
    const check = ({ ports, rows }, { modules, places, planes, policy, limit }) => {
      const fabric = `${FABRICS[kind](planes)} modules = ${modules}; places = ${places}; admission = ${policy}; ${limit} }`;
      const rig = new Rig(lab(ports, fabric, highGroups(ports)));
      const array = rig.pipeline.fabric;
      const left = [];
      for (const row of rows) {
        const before = array.occupancy?.slice();
        left.push(...rig.step(row.map((output, input) => (output === null ? null : cellTo(output >> 1, input % 2)))));
        expect(array.stored).toBeLessThanOrEqual(modules * places);
        expect(array.occupancy?.some((cells, module) => cells > Math.min(places, before[module] + 1))).not.toBe(true);
        if (kind !== 'multibuffer') expect(array.gate.lengthOf(0)).toBeLessThan(planes * places);
      }
      left.push(...rig.play([], 1000));
      expect(left.length + rig.dropped).toBe(countCells(rows));
      expectInOrder(left);
      expectDistinct(left, 'output', 'departure');
      if (kind !== 'two priorities') return;
      const waits = (high, low) =>
        high.output === low.output && high.arrival <= low.departure - 4 && high.departure > low.departure;
      const [highs, lows] = [true, false].map((high) => left.filter(({ group }) => group < ports === high));
      expect(lows.filter((low) => highs.some((high) => waits(high, low)))).toEqual([]);
    };
    fc.assert(fc.property(arrivalTraces(), shapes, check), { numRuns: 30 });
  });

  test.each([1, 2])('with modules_needed, scheme %i is an output-queued switch, four slots later', (scheme) => {
    const check = ({ ports, rows }, { places, planes }) => {
      const common = `planes = ${planes}; scheme = ${scheme}; admission = complete_sharing`;
      const modules = figure(lab(ports, `sliding_window { ${common} }`), 'Lab.fabric.modules_needed');
      const room = `buffer = ${2 * ports * planes * places} cells; admission = static_threshold { alpha = 1 / ${2 * ports} }`;
      const play = (fabric, later) =>
        new Rig(lab(ports, fabric))
          .play(rows)
          .map(({ input, arrival, departure }) => `${input} ${arrival} ${departure + later}`)
          .sort();
      expect(play(window(modules, places, common), 0)).toEqual(play(`shared_memory { ${room} }`, 4));
    };
    fc.assert(fc.property(arrivalTraces(), shapes, check), { numRuns: 30 });
  });
});

test.each(['multibuffer', 'sliding_window { scheme = 2 }', 'sliding_window { priorities = 2 }'])(
  '%s carries packets and multicast',
  async (fabric) => {
    const packets = await point(lab(4, fabric) + trial('bursty { load = 0.9; size = [64 B, 1500 B] }', 10_000));
    expect(packets.value('Lab.throughput')).toBeGreaterThan(0.5);
    expect(packets.value('Lab.fragment_loss')).toBeGreaterThan(0);
    const copies = await point(lab(4, fabric) + trial('bernoulli { load = 0.2; pattern = fanout }', 5000));
    expectNear(copies.value('Lab.throughput'), copies.value('Lab.offered'), 0.01);
  },
);

test('in random order no ingress is favoured', async () => {
  const groups = 'for i in 0..1 { group G[i] { from = i; to = 3 } }';
  const rate = async (order) =>
    (
      await point(
        lab(4, `multibuffer { arrival_order = ${order} }`, groups) + trial('constant { group = G; load = 1 }', 10_000),
      )
    ).value('G[1].rate');
  expect(await rate('by_port')).toBe(0);
  expectNear(await rate('random'), 5e9, 0.2e9);
});
