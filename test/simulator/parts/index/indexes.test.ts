import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NONE } from '../../../../simulator/core/arrays.js';
import { Random } from '../../../../simulator/core/random.js';
import { CountingIndex } from '../../../../simulator/parts/index/counting-index.js';
import { PipelinedIndex } from '../../../../simulator/parts/index/pipelined-index.js';
import { PriorityIndex } from '../../../../simulator/parts/index/priority-index.js';
import { OPERATIONS } from '../../../../simulator/parts/index/role.js';
import { SerialUnit } from '../../../../simulator/parts/index/serial-index.js';
import { expectWithin, point } from '../../../support/designs.js';

const NAMES = Object.keys(OPERATIONS);
const shapeOf = (word, levels) => ({ word, levels, keys: word ** levels });
const KINDS = {
  priority_index: (shape) => new PriorityIndex(shape),
  counting_index: (shape) => new CountingIndex(shape),
  pipelined_index: (shape) => new PipelinedIndex(shape, true),
};

/** Applies an operation to a sorted array. */
function plainly(keys, operation, key) {
  const own = keys.includes(key) ? key : undefined;
  if (operation === 'insert') {
    if (own === undefined) keys.splice(keys.findLastIndex((each) => each < key) + 1, 0, key);
    return own === undefined ? key : NONE;
  }
  const answers = {
    test: () => own,
    delete: () => own,
    min: () => keys[0],
    max: () => keys.at(-1),
    successor: () => keys.find((each) => each > key),
    predecessor: () => keys.findLast((each) => each < key),
    at_or_after: () => keys.find((each) => each >= key),
  };
  const answer = answers[operation.replace(/^(find|extract)_/, '')]() ?? NONE;
  if (answer !== NONE && /^(delete|extract)/.test(operation)) keys.splice(keys.indexOf(answer), 1);
  return answer;
}

/** Few keys are drawn, so that operations meet. */
const cases = fc
  .constantFrom([2, 1], [2, 6], [3, 4], [4, 3], [32, 2], [48, 2], [64, 1], [64, 2], [128, 2])
  .chain(([word, levels]) => {
    const shape = shapeOf(word, levels);
    return fc.array(fc.nat(shape.keys - 1), { minLength: 1, maxLength: 16 }).chain((keys) => {
      const operation = fc.oneof(fc.constant('insert'), fc.constantFrom(...NAMES), fc.constantFrom(...NAMES));
      const steps = fc.array(fc.tuple(operation, fc.constantFrom(...keys)), { maxLength: 120, size: 'max' });
      return fc.tuple(fc.constant(shape), steps);
    });
  });

function expectTreeOf(keys, { tree, counters, size }, { word, levels }) {
  expect(size).toBe(keys.length);
  for (let level = 0; level < levels; level++) {
    const below = new Int32Array(word ** (level + 1));
    for (const key of keys) below[Math.floor(key / word ** (levels - 1 - level))]++;
    expect(below.findIndex((count, position) => count > 0 !== tree.has(level, position))).toBe(-1);
    if (counters && level < levels - 1) expect(counters.counts[level]).toEqual(below);
  }
}

/** Starts each operation as soon as the unit takes it. */
function play(unit, steps) {
  const [answers, finishedIn] = [[], []];
  let [next, cycles, mostInFlight] = [0, 0, 0];
  while (next < steps.length || unit.inFlight > 0) {
    if (next < steps.length && unit.start(...steps[next], next)) next++;
    mostInFlight = Math.max(mostInFlight, unit.inFlight);
    cycles++;
    unit.cycle((tag, answer) => ([answers[tag], finishedIn[tag]] = [answer, cycles]));
  }
  return { answers, finishedIn, mostInFlight };
}

test.each(Object.keys(KINDS))('%s answers as a sorted set, and its bits and counters mirror the set', (kind) => {
  fc.assert(
    fc.property(cases, ([shape, steps]) => {
      const [index, keys] = [KINDS[kind](shape), []];
      expect(steps.map((step) => index.apply(...step))).toEqual(steps.map((step) => plainly(keys, ...step)));
      expectTreeOf(keys, index, shape);
    }),
  );
});

describe('the pipeline', () => {
  test('answers as a sorted set with operations in flight, and never holds more than it has stages', () => {
    fc.assert(
      fc.property(cases, fc.boolean(), ([shape, steps], doubleAccess) => {
        const [index, keys] = [new PipelinedIndex(shape, doubleAccess), []];
        const { answers, mostInFlight } = play(index, steps);
        expect(answers).toEqual(steps.map((step) => plainly(keys, ...step)));
        expect(mostInFlight).toBeLessThanOrEqual(shape.levels);
        expectTreeOf(keys, index, shape);
      }),
    );
  });

  test('finds the successor on two paths in 200,000 random steps', () => {
    const [random, keys] = [new Random(1), []];
    const mix = ['insert', 'successor', 'successor', 'predecessor', 'extract_successor', 'extract_min'];
    const steps = Array.from({ length: 200_000 }, () => [mix[random.below(6)], random.below(2 ** 18)]);
    for (const step of steps) if (random.below(8) === 0) step[0] = 'insert';
    const { answers } = play(new PipelinedIndex(shapeOf(64, 3), true), steps);
    expect(steps.findIndex((step, at) => plainly(keys, ...step) !== answers[at])).toBe(-1);
  });

  const filled = [1, 70_000, 2 ** 24 - 1].map((key) => ['insert', key]);
  const finishes = (steps, doubleAccess = true) =>
    play(new PipelinedIndex(shapeOf(64, 4), doubleAccess), [...filled, ...steps]).finishedIn;

  test('starts an operation in every cycle, and ends it 4 cycles later', () => {
    expect(
      finishes([
        ['successor', 1],
        ['delete', 1],
        ['extract_max', 0],
      ]),
    ).toEqual([4, 5, 6, 7, 8, 9]);
  });

  test('extracts a successor in two passes, and the next operation waits for the delete', () => {
    expect(
      finishes([
        ['extract_successor', 1],
        ['test', 70_000],
      ]).slice(3),
    ).toEqual([11, 12]);
  });

  test('stalls at each level that both paths read, if that has one access', () => {
    expect(finishes([['successor', 1]], false).at(-1)).toBe(7 + 3);
  });
});

test.each([
  ['priority_index', 'insert', 5, 4],
  ['priority_index', 'test', 0, 1],
  ['priority_index', 'find_max', 0, 4],
  ['priority_index', 'successor', 0, 1],
  ['priority_index', 'successor', 1, 7],
  ['priority_index', 'delete', 1, 1],
  ['priority_index', 'delete', 2 ** 23, 4],
  ['counting_index', 'delete', 1, 4],
  ['counting_index', 'extract_min', 0, 4],
  ['counting_index', 'successor', 0, 4],
  ['counting_index', 'successor', 1, 7],
])('%s of 4 levels does %s of %i in %i steps', (kind, operation, key, steps) => {
  const index = KINDS[kind](shapeOf(64, 4));
  for (const each of [0, 1, 2 ** 23]) index.apply('insert', each);
  expect(play(new SerialUnit(index), [[operation, key]]).finishedIn).toEqual([steps]);
});

describe('alone', () => {
  const alone = (index, load = 1) =>
    point(`index I: ${index}\nexperiment E on I { traffic T: constant { load = ${load} }; run = 5000 cycles }`);

  test.each([
    ['priority_index', 2 ** 24, 4],
    ['counting_index', 2 ** 18, 3],
    ['counting_index', 2 ** 36, 6],
    ['pipelined_index', 2 ** 24, 1],
  ])('%s of %i keys inserts one in %i cycles, and loses the other requests', async (kind, keys, cycles) => {
    const result = await alone(`${kind} { keys = ${keys}; clock = 500 MHz; operations = insert }`);
    expectWithin(result.value('I.steps'), cycles, 0.01);
    expectWithin(result.value('I.request_rate'), 500e6 / cycles, 0.01);
    expect(result.value('I.loss')).toBeCloseTo(1 - 1 / cycles, 2);
  });

  test('an operation takes a cycle for each stage', async () => {
    const result = await alone('pipelined_index { operations = [insert, successor] }');
    expect(result.value('I.delay')).toBeCloseTo(4e-9, 15);
    expect(result.value('I.peak_in_flight')).toBe(4);
  });
});
