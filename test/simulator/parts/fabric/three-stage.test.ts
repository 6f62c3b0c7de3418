import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IntegerList, NONE } from '../../../../simulator/core/arrays.js';
import { Router } from '../../../../simulator/parts/fabric/three-stage/router.js';
import { arrivalTraces, countCells, expectInOrder } from '../../../support/arrivals.js';
import { expectNear, expectWithin, lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const FULL = 'bernoulli { load = 1 }';
const fabric = (more) => `three_stage { ${more} }`;
const SMALL = 'input_modules = 4; middle_modules = 4; output_modules = 4';

/** Routes `requests[input module][output module]` cells, and returns the last tokens of each pair, lowest place first. */
function route(router, requests) {
  const pairs = requests.flat().flatMap((count, pair) => Array(count).fill(pair));
  const cells = new IntegerList();
  pairs.forEach((_, cell) => cells.push(cell));
  router.beginSlot();
  router.pass(cells, Int32Array.from(pairs));
  const { tokens, first, control } = router.sorters;
  return requests.flat().map((_, pair) => [...tokens.subarray(first[pair], control[pair])]);
}

test("the paper's worked example of allocation and tag assignment", () => {
  const router = new Router({ inputModules: 4, middleModules: 4, outputModules: 4, inputLinks: 3, outputLinks: 3 }, 12);
  const left = [];
  const iterate = router.allocator.iterate.bind(router.allocator);
  router.allocator.iterate = (...values) => {
    iterate(...values);
    left.push([...router.allocator.requests.subarray(0, 4)]);
  };
  const tokens = route(router, [
    [4, 7, 0, 1],
    [0, 0, 0, 0],
    [0, 2, 0, 0],
    [3, 0, 0, 0],
  ]);
  const { first, control } = router.sorters;
  expect([0, 1, 2, 3].map((pair) => [first[pair], control[pair] - 1])).toEqual([
    [0, 3],
    [5, 11],
    [13, 12],
    [14, 14],
  ]);
  expect(left).toEqual([
    [1, 4, 0, 0],
    [1, 4, 0, 0],
    [0, 3, 0, 0],
    [0, 1, 0, 0],
  ]);
  expect(tokens.slice(0, 4)).toEqual([[2, 0, 0, 0], [NONE, 2, 2, 3, 1, 1, 1], [], [3]]);
});

describe('loss at full load with 32 modules in each stage (recomputed)', () => {
  const loss = async (modulePorts, before, after, slots) => {
    const design = lab(32 * modulePorts, fabric(`input_links = ${before}; output_links = ${after}`));
    return (await point(design + trial(FULL, slots, 'warmup = 0%'))).metrics['Lab.fabric.allocation_loss'];
  };

  test.each([
    [96, 4, 4, 8.9e-5, 2400],
    [96, 8, 4, 2.4e-5, 10_000],
    [104, 4, 4, 1.24e-3, 800],
    [104, 8, 4, 3.8e-4, 800],
    [112, 4, 4, 7.9e-3, 200],
    [112, 8, 4, 2.8e-3, 500],
    [128, 4, 4, 5.9e-2, 50],
    [128, 8, 4, 3.5e-2, 50],
    [128, 4, 8, 5.3e-4, 400],
  ])('%i ports a module and %i, %i links lose %f', async (modulePorts, before, after, reference, slots) => {
    const { value, events } = await loss(modulePorts, before, after, slots);
    expect(events).toBeGreaterThanOrEqual(500);
    expectWithin(value, reference, reference > 1e-3 ? 0.1 : 0.25);
  });

  test.each([96, 104, 112])('%i ports a module and 4, 8 links lose none in a million', async (modulePorts) => {
    expect((await loss(modulePorts, 4, 8, 330)).events).toBe(0);
  });
});

test('no group of links is overfilled, and a cell is lost only if no middle module has room on both sides', () => {
  const size = fc.integer({ min: 1, max: 5 });
  const shapes = fc.record({
    inputModules: size,
    middleModules: size,
    outputModules: size,
    inputLinks: size,
    outputLinks: size,
  });
  const counts = fc.array(fc.nat(6), { minLength: 25, maxLength: 25 });
  fc.assert(
    fc.property(shapes, counts, (stages, drawn) => {
      const { inputModules, middleModules, outputModules, inputLinks, outputLinks } = stages;
      const requests = Array.from({ length: inputModules }, (_, row) => drawn.slice(5 * row, 5 * row + outputModules));
      const cells = route(new Router(stages, 30), requests).flatMap((tokens, pair) =>
        tokens.map((middle) => ({ from: Math.floor(pair / outputModules), to: pair % outputModules, middle })),
      );
      expect(cells).toHaveLength(requests.flat().reduce((total, count) => total + count));
      const room = ({ from, to }, middle) =>
        Math.min(
          inputLinks - cells.filter((cell) => cell.middle === middle && cell.from === from).length,
          outputLinks - cells.filter((cell) => cell.middle === middle && cell.to === to).length,
        );
      const middles = [...Array(middleModules).keys()];
      const sound = (cell) =>
        cell.middle === NONE
          ? middles.every((middle) => room(cell, middle) === 0)
          : middles.includes(cell.middle) && room(cell, cell.middle) >= 0;
      expect(cells.filter((cell) => !sound(cell))).toEqual([]);
    }),
  );
});

const NARROW = 'input_modules = 2; middle_modules = 3; output_modules = 4; input_links = 1; output_links = 1';

test('cells wait only at the egress, keep their order, and are delivered or dropped', () => {
  fc.assert(
    fc.property(arrivalTraces([4, 8, 12]), ({ ports, rows }) => {
      const rig = new Rig(lab(ports, fabric(NARROW)));
      const left = rows.flatMap((row) => {
        const leaving = rig.step(row);
        expect(rig.pipeline.backlogs()['the fabric']).toBe(0);
        return leaving;
      });
      left.push(...rig.play([]));
      expectInOrder(left);
      expect(left.length + rig.dropped).toBe(countCells(rows));
      expect(left.filter(({ input, output, arrival }) => rows[arrival][input] !== output)).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

test("Clos's number of middle modules routes every permutation", () => {
  const design = lab(
    24,
    fabric('input_modules = 4; output_modules = 3; middle_modules = 5; input_links = 2; output_links = 3'),
  );
  const rig = new Rig(design);
  fc.assert(
    fc.property(fc.shuffledSubarray([...Array(24).keys()], { minLength: 24 }), (row) => {
      expect(rig.step(row)).toHaveLength(24);
    }),
    { numRuns: 500 },
  );
});

test('loss does not favour a port of a module', () => {
  const rig = new Rig(lab(4, fabric('input_modules = 1; middle_modules = 1; output_modules = 1; input_links = 2')));
  const left = rig.play(Array(2000).fill([0, 1, 2, 3]));
  for (const port of [0, 1, 2, 3]) expectNear(left.filter(({ input }) => input === port).length, 1000, 100);
});

describe('loss priorities', () => {
  test('the same cells of class 0 get through, whatever else is sent', () => {
    const design = lab(12, fabric(`${NARROW}; loss_classes = 2`), 'group Voice { from = 0; to = 0; class = 0 }');
    const voice = (left) =>
      left
        .filter(({ group }) => group === 0)
        .map(({ input, arrival }) => `${input} ${arrival}`)
        .sort();
    fc.assert(
      fc.property(arrivalTraces([12]), ({ rows }) => {
        const traffic = (others) =>
          rows.map((row) =>
            row.map((output, input) => (output !== null && input % 3 ? { output, group: 0 } : others ? output : null)),
          );
        expect(voice(new Rig(design).play(traffic(true)))).toEqual(voice(new Rig(design).play(traffic(false))));
      }),
      { numRuns: 30 },
    );
  });

  test('a group of class 0 keeps its max_loss only with a pass of its own', async () => {
    const groups = `group Voice { from = 0; to = 15; class = 0; sla = { max_loss = 1% } }
      group Data { from = 1..3; to = 14; class = 1 }`;
    const run = (classes) =>
      point(
        lab(
          16,
          fabric(
            `input_modules = 4; middle_modules = 2; output_modules = 4; input_links = 1; loss_classes = ${classes}`,
          ),
          groups,
        ) + trial('constant { load = 1; group = [Voice, Data] }', 2000),
      );
    const [one, two] = [await run(1), await run(2)];
    expect([one.value('Lab.sla_misses'), two.value('Lab.sla_misses')]).toEqual([1, 0]);
    expect(two.value('Lab.fabric.high_priority_loss')).toBe(0);
    expectNear(two.value('Lab.fabric.low_priority_loss'), 2 / 3, 1e-9);
    expect(two.curves['Lab.fabric.loss_by_module_pair'].points).toEqual([[3, 0.5]]);
    expect([two.value('Lab.fabric.input_link_load'), two.value('Lab.fabric.output_link_load')]).toEqual([
      2 / 8,
      2 / 64,
    ]);
  });
});

test('a slow clock loses the cells that the missing iterations would have routed', async () => {
  // Counting takes 7 cycles, each of the 4 iterations 9, and the last token 10.
  const run = async (cycles) => {
    const design = lab(16, fabric(`${SMALL}; input_links = 1; output_links = 1; clock = ${cycles} / 51.2 ns`));
    const { value } = await point(design + trial('constant { load = 1; pattern = permutation { shift = 4 } }', 100));
    return [value('Lab.fabric.clock_loss'), value('Lab.fabric.allocation_loss'), value('Lab.loss')];
  };
  expect(await run(53)).toEqual([0, 0, 0]);
  expect(await run(52)).toEqual([0.25, 0, 0.25]);
  expect(await run(26)).toEqual([0.75, 0, 0.75]);
  expect(await run(1)).toEqual([1, 0, 1]);
});
