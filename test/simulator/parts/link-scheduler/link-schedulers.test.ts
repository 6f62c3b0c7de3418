import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IndexedHeaps } from '../../../../simulator/core/indexed-heaps.js';
import { arrivalTraces, expectInOrder } from '../../../support/arrivals.js';
import { expectBoundary, expectWithin, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { expectRates, group, hsa, sold, withRates } from '../../../support/guarantees.js';
import { Rig } from '../../../support/rig.js';

const WEIGHTED = ['wrr', 'drr', 'wfq'];
const ALL = ['priority', 'round_robin', ...WEIGHTED];

const design = (scheduler, groups, more = '', fabric = 'output_queued') =>
  lab(4, fabric, `${groups}egress = { scheduler = ${scheduler}; ${more} }`);
const floods = trial('constant { from = 0..2; to = 3; load = 1 }', 20_000);

/** The groups in the order in which they leave, when A, B and C get a cell each in every slot. */
function order(scheduler, groups, slots) {
  const rig = new Rig(design(scheduler, groups));
  const row = [0, 1, 2].map((index) => ({ output: 3, group: index }));
  return Array.from({ length: slots }, () => 'ABC'[rig.step(row)[0].group]).join('');
}

describe('order of service', () => {
  const weighted = group('A', 0, 3, 'weight = 4') + group('B', 1, 3, 'weight = 2') + group('C', 2, 3, 'weight = 2');

  test.each([
    ['round_robin', 'ABCABCABC'],
    ['wfq', 'ABACABACA'],
  ])('%s', (scheduler, expected) => {
    expect(order(scheduler, weighted, 9)).toBe(expected);
  });

  test.each([
    ['wrr', 'AAAABBCC'],
    ['drr { quantum = 128 B }', 'AAAAAAAABBBBCCCC'],
  ])('%s sends each turn in one piece', (scheduler, round) => {
    expect(order(scheduler, weighted, 100)).toContain(round.repeat(3));
  });

  test('priority serves the lowest class, and equals in turn', () => {
    const groups =
      group('A', 0, 3, '', 'class = 5') + group('B', 1, 3, '', 'class = 2') + group('C', 2, 3, '', 'class = 2');
    expect(order('priority', groups, 6)).toBe('BCBCBC');
  });
});

test('priority leaves to the next class what a ceiling holds back, and best effort nothing', async () => {
  const groups = group('A', 0, 3, 'ceiling = 3 Gbps', 'class = 0') + group('B', 1, 3, '', 'class = 1');
  expectRates(await point(design('priority', groups) + floods), { A: 3, B: 7 });
});

test.each(WEIGHTED)('%s gives guarantees first and the rest by weight, whatever the buffer', async (scheduler) => {
  const slas = fc.array(fc.tuple(fc.nat(5), fc.integer({ min: 1, max: 9 })), { minLength: 2, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(slas, fc.constantFrom('', 'buffer = 400 cells'), async (drawn, buffer) => {
      const groups = drawn.map(([gbps, weight], index) =>
        group('AB'[index], index, 3, `guarantee = ${gbps} Gbps; weight = ${weight}`),
      );
      const text = design(scheduler, groups.join(''), buffer) + floods;
      expect(rulesOf(text)).toEqual([]);
      const [[first, firstWeight], [second, secondWeight]] = drawn;
      const each = (10 - first - second) / (firstWeight + secondWeight + 1);
      expectRates(await point(text), { A: first + firstWeight * each, B: second + secondWeight * each });
    }),
    { numRuns: 10 },
  );
});

test.each([
  ['round_robin', 2, 8],
  ['wrr', 2, 8],
  ['drr', 5, 5],
  ['wfq', 5, 5],
])('with packets of 100 B against 400 B, %s gives %i and %i Gbps', async (scheduler, A, B) => {
  const result = await point(`${design(scheduler, group('A', 0, 3) + group('B', 1, 3))} experiment E on Lab {
    traffic Short: constant { group = A; load = 1; size = 100 B }; traffic Long: constant { group = B; load = 1; size = 400 B }
    run = 20_000 slots }`);
  expectRates(result, { A, B });
});

test.each(WEIGHTED.flatMap((scheduler) => ['64 B', '[64 B, 576 B, 1500 B]'].map((size) => [scheduler, size])))(
  'behind %s a flood of %s does not lock a guaranteed group out of the buffer',
  async (scheduler, size) => {
    const result = await point(`${design(scheduler, sold('G', 0, 3, 4), 'buffer = 400 cells')} experiment E on Lab {
      traffic Modest: constant { group = G; rate = 3 Gbps; size = ${size} }
      traffic Flood: bernoulli { from = 1..2; to = 3; load = 1; size = ${size} }
      run = 50_000 slots }`);
    expect([result.value('G.loss'), result.value('Lab.sla_misses')]).toEqual([0, 0]);
    expect(result.value('Lab.egress.peak')).toBeLessThanOrEqual(400);
    expect(result.value('Lab.egress.peak')).toBeGreaterThan(200);
    expectWithin(result.value('Lab.throughput'), 0.25, 0.01);
  },
);

test.each(['output_queued', 'crossbar', 'parallel_memory { emulation = best_effort }', hsa()])(
  'a ceiling idles the link behind %s',
  async (fabric) => {
    const text = design('drr', group('G', 0, 3, 'ceiling = 2 Gbps'), '', fabric);
    expect(rulesOf(text)).toEqual([]);
    expectRates(await point(text + trial('bernoulli { group = G; load = 0.5 }', 20_000)), { G: 2 });
  },
);

test('a slow port is shared by its own rate, even behind a crossbar without speedup', async () => {
  const text = design('wfq', sold('A', 0, 3, 1) + group('B', 1, 3, 'weight = 3'), '', 'crossbar');
  const slow = withRates(text, '10 Gbps, 10 Gbps, 10 Gbps, 3 Gbps');
  expect(rulesOf(slow)).toEqual([]);
  expectRates(await point(slow + trial('constant { group = [A, B]; load = 1 }', 20_000)), { A: 1.5, B: 1.5 });
});

test.each(ALL)('%s keeps each group in order, and its links are busy exactly when those of fifo are', (scheduler) => {
  const groups = sold('A', 0, 0, 3) + group('B', 1, 0, 'weight = 2.5', 'class = 1');
  const busy = (cells) => cells.map(({ output, departure }) => `${output} ${departure}`).sort();
  fc.assert(
    fc.property(arrivalTraces([4]), ({ rows }) => {
      const grouped = rows.map((row) =>
        row.map((output, input) => (output === 0 && input < 2 ? { output, group: input } : output)),
      );
      const left = new Rig(design(scheduler, groups)).play(grouped);
      expectInOrder(left);
      expect(busy(left)).toEqual(busy(new Rig(design('fifo', groups)).play(grouped)));
    }),
    { numRuns: 30 },
  );
});

test('indexed heaps keep the least item of each row on top', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(19), fc.option(fc.nat(9), { freq: 3 })), { maxLength: 100, size: 'max' }),
      (steps) => {
        const heaps = new IndexedHeaps(
          new Int32Array(20).map((_, item) => item % 2),
          2,
        );
        const keys = new Map();
        for (const [item, key] of steps) {
          if (key === null) heaps.remove(item);
          else heaps.put(item, key);
          keys.set(item, key);
          const row = [...keys].filter(([other, own]) => own !== null && other % 2 === item % 2);
          expect(heaps.top(item % 2)).toBe(
            row.sort((one, other) => one[1] - other[1] || one[0] - other[0])[0]?.[0] ?? -1,
          );
        }
      },
    ),
  );
});

describe('rules', () => {
  test.each(['crossbar', 'parallel_memory { placement = pipelined }'])(
    'scheduler_without_choice behind %s',
    (fabric) => {
      expectBoundary(
        'scheduler_without_choice',
        design('wfq', '', '', 'crossbar { speedup = 1.1 }'),
        design('wfq', '', '', fabric),
      );
    },
  );

  test('no_room_for_guarantees begins below two cells for each', () => {
    const withRoom = (cells) => design('wfq', sold('A', 0, 3, 1) + sold('B', 1, 3, 1), `buffer = ${cells} cells`);
    expectBoundary('no_room_for_guarantees', withRoom(4), withRoom(3));
  });

  test('quantum_below_cell', () => {
    expectBoundary('quantum_below_cell', design('drr { quantum = 64 B }', ''), design('drr { quantum = 63 B }', ''));
  });

  test('priority_without_classes', () => {
    const groups = (more) => group('A', 0, 3, '', more) + group('B', 1, 3);
    expectBoundary('priority_without_classes', design('priority', groups('class = 0')), design('priority', groups('')));
  });

  test.each(ALL)('%s alone has no finding', (scheduler) => {
    expect(rulesOf(`scheduler S: ${scheduler}`)).toEqual([]);
  });
});
