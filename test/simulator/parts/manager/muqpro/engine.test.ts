import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Op } from '../../../../../simulator/parts/manager/muqpro/instructions.js';
import { crc10 } from '../../../../../simulator/parts/manager/muqpro/mapping.js';
import { engineOf, listsIn } from '../../../../support/muqpro.js';

const HARDWARE = ['muqpro_1', 'fully_scalable', 'fully_parallel'];

/** An engine whose queue 0 holds `queued` cells, with `hand` slots on no list. */
function prepared({ queued = 0, hand = 4, ...settings } = {}) {
  const engine = engineOf(settings);
  for (let count = 0; count < queued; count++) engine.aside(Op.enqueue, 0, 0, engine.aside(Op.get_free, 0));
  const slots = Array.from({ length: hand }, () => engine.aside(Op.get_free, 0));
  /** Returns the first cycle and the one after the last. */
  return (name, wanted = 0) => {
    engine.now = wanted;
    if (name === 'enqueue') engine.run(Op.enqueue, 0, 0, slots.pop());
    else engine.run(Op[name], 0, name === 'return_free' ? slots.pop() : 0);
    return [engine.logic.start, engine.logic.end];
  };
}

const spans = (settings, program) => {
  const run = prepared(settings);
  return program.split(' ').map((name) => run(name));
};

describe('timing', () => {
  test('the opcodes are those of the paper', () => {
    const names = ['init', 'enqueue', 'write', 'dequeue', 'return_free', 'read', 'get_free', 'top'];
    expect(names.map((name) => Op[name])).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  // prettier-ignore
  test.each([
    ['1, 2 and 3 EnQ take 6, 10 and 14 cycles', {}, 'enqueue enqueue enqueue', [[0, 6], [4, 10], [8, 14]]],
    ['DeQ issues every 6, and takes 8, 7 or 4', { queued: 3 }, 'dequeue dequeue dequeue dequeue enqueue', [[0, 8], [6, 14], [12, 19], [18, 22], [22, 28]]],
    ['nothing overlaps GetFree', {}, 'get_free get_free enqueue', [[0, 3], [3, 6], [6, 12]]],
    ['an overlapping GetFree takes 4', { queued: 2 }, 'enqueue get_free dequeue get_free', [[0, 6], [4, 8], [8, 16], [14, 18]]],
    ['on an empty free list both take 2', { cells: 4 }, 'get_free return_free get_free', [[0, 2], [2, 4], [5, 8]]],
    ['after RetFree a queue is open at 1 and the free list at 3', {}, 'return_free return_free enqueue', [[0, 3], [3, 6], [4, 10]]],
    ['a third instruction waits for the first', {}, 'enqueue return_free enqueue', [[0, 6], [4, 7], [6, 12]]],
    ['Top, Read, Write and Init', {}, 'top read write init top', [[0, 6], [6, 10], [10, 13], [13, 13 + 5 + 16 + 8], [42, 48]]],
    ['fully_scalable takes a cycle more for EnQ only', { variant: 'fully_scalable' }, 'enqueue enqueue dequeue dequeue', [[0, 7], [5, 12], [10, 18], [16, 23]]],
    ['fully_parallel overlaps nothing', { variant: 'fully_parallel' }, 'get_free enqueue dequeue return_free enqueue', [[0, 2], [2, 4], [4, 7], [7, 9], [9, 11]]],
    ['software takes 0.75 and 0.85 µs at 40 MHz', { variant: 'software' }, 'enqueue dequeue', [[0, 30], [30, 64]]],
  ])('%s', (_, settings, program, expected) => {
    expect(spans(settings, program)).toEqual(expected);
  });

  test.each([
    ['enqueue', [3, 4, 5, 6, 7], [4, 4, 6, 6, 7]],
    ['dequeue', [5, 6, 7, 8, 9], [6, 6, 8, 8, 9]],
  ])('an instruction that misses the one early cycle of %s waits for its end', (first, wanted, issued) => {
    const starts = wanted.map((cycle) => {
      const run = prepared({ queued: 3 });
      run(first);
      return run('enqueue', cycle)[0];
    });
    expect(starts).toEqual(issued);
  });
});

test.each([...HARDWARE, 'software'])('%s agrees with plain arrays on any valid stream of instructions', (variant) => {
  const names = ['get_free', 'get_free', 'enqueue', 'enqueue', 'dequeue', 'return_free', 'top'];
  const step = fc.tuple(
    fc.constantFrom(...names),
    fc.nat(1),
    fc.nat(99),
    fc.constantFrom(0, 0, 0, 1, 5, 7),
    fc.boolean(),
  );
  const sizes = fc.record({
    cells: fc.integer({ min: 1, max: 9 }),
    queues: fc.integer({ min: 1, max: 7 }),
    width: fc.constantFrom(5, 16, 32),
  });
  fc.assert(
    fc.property(sizes, fc.array(step, { minLength: 100, maxLength: 200 }), (size, steps) => {
      const engine = engineOf({ ...size, variant, queue_sets: 2, priorities: 2 });
      const plain = engine.sets.map(({ layout }) => ({
        free: Array.from({ length: layout.elements }, (_, slot) => slot),
        queues: Array.from({ length: layout.queues }, () => []),
        held: [],
        marked: new Set(),
      }));
      const [accesses, flights, got, wanted] = [[], [], [], []];
      engine.memory.watch = (cycle, chip) => accesses.push({ cycle, chip, by: flights.length });
      for (const [name, set, pick, pause, marks] of steps) {
        const { free, queues, held, marked } = plain[set];
        const adds = name === 'enqueue' || name === 'return_free';
        if (!engine.has(Op[name]) || (adds && held.length === 0)) continue;
        const queue = pick % queues.length;
        const list = name.endsWith('free') ? free : queues[queue];
        engine.now = engine.logic.start + pause;
        if (adds) {
          const [slot] = held.splice(pick % held.length, 1);
          if (name === 'enqueue' && marks && list.length > 0) marked.add(list.at(-1));
          engine.run(Op[name], set, name === 'enqueue' ? queue : slot, slot, marks);
          got.push([engine.flag]);
          wanted.push([list.push(slot) === 1]);
        } else {
          const data = engine.run(Op[name], set, queue);
          const head = (name === 'top' ? list[0] : list.shift()) ?? -1;
          const takes = name === 'dequeue' && head >= 0;
          if (name !== 'top' && head >= 0) held.push(head);
          got.push([data, engine.flag, takes && engine.sets[set].marked]);
          wanted.push([head, list.length === 0, takes && marked.delete(head)]);
        }
        flights.push([engine.logic.start, engine.logic.end]);
      }
      expect(got).toEqual(wanted);
      plain.forEach(({ free, queues }, set) => expect(listsIn(engine, set)).toEqual({ free, queues }));
      if (variant === 'software') return;
      expect(flights.filter(([start], index) => index >= 2 && start < flights[index - 2][1])).toEqual([]);
      expect(accesses.filter(({ cycle, by }) => cycle < flights[by][0] || cycle >= flights[by][1])).toEqual([]);
      // One access to a memory in a cycle, and in the order of issue.
      for (const chip of [0, 1]) {
        const cycles = accesses.filter((each) => each.chip === chip).map(({ cycle }) => cycle);
        expect(cycles.filter((cycle, index) => cycle <= cycles[index - 1])).toEqual([]);
      }
    }),
    { numRuns: 60 },
  );
});

test('Read and Write reach the words that the lists are made of', () => {
  const engine = engineOf({ bases: [100, 40, 0, 10] });
  const slots = [0, 1].map(() => engine.run(Op.get_free, 0));
  const read = (address) => engine.run(Op.read, 0, address);
  expect(read(40 + 2 * 3 + 1) >> 15).toBe(1);
  for (const slot of slots.toReversed()) engine.run(Op.enqueue, 0, 3, slot);
  expect([read(40 + 2 * 3), read(40 + 2 * 3 + 1), read(100 + 1)]).toEqual([1, 0, 0]);
  engine.run(Op.write, 0, 40 + 2 * 3, 9);
  expect(engine.run(Op.top, 0, 3)).toBe(9);
  engine.run(Op.init, 0);
  expect(listsIn(engine, 0)).toEqual({ queues: [[], [], [], []], free: [...Array(16).keys()] });
});

test('CRC-10 divides by the polynomial of ATM', () => {
  // A message followed by its CRC leaves no remainder, and x^10 leaves the polynomial.
  expect(crc10(1)).toBe(0x233);
  for (const message of [5, 0x1234, 0x3fff]) expect(crc10(message * 1024 + crc10(message))).toBe(0);
});
