import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NONE } from '../../../simulator/core/arrays.js';
import { DueHeap } from '../../../simulator/core/heap.js';
import { Histogram } from '../../../simulator/core/histogram.js';
import { HotLoop, STEPS_UNTIL_SPECIALIZED } from '../../../simulator/core/hot-loop.js';
import { Pool } from '../../../simulator/core/pool.js';
import { addPort, PortSets } from '../../../simulator/core/port-sets.js';
import { Queues } from '../../../simulator/core/queues.js';
import { Random } from '../../../simulator/core/random.js';
import { estimateShare, studentFactor } from '../../../simulator/core/statistics.js';
import { expectNear, expectWithin } from '../../support/designs.js';

test('queues act as arrays do while their pool grows', () => {
  const pool = new Pool();
  const queues = new Queues(pool, 3);
  const model = [[], [], []];
  const random = new Random(1);
  for (let step = 0; step < 20_000; step++) {
    const queue = random.below(3);
    if (random.uniform() < 0.6 || model[queue].length === 0) {
      queues.push(queue, pool.allocate(step));
      model[queue].push(step);
    } else {
      const handle = queues.pop(queue);
      expect(pool.arrival[handle]).toBe(model[queue].shift());
      pool.release(handle);
    }
  }
  expect([pool.held, queues.total]).toEqual([model.flat().length, model.flat().length]);
});

test('round robin finds the first port at or after the pointer, in any word', () => {
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.nat(99)),
      fc.uniqueArray(fc.nat(99), { size: 'max', maxLength: 100 }),
      fc.nat(99),
      (members, among, start) => {
        const sets = new PortSets(2, 100);
        const mask = new Int32Array(4);
        for (const port of members) sets.add(1, port);
        for (const port of among) addPort(mask, port);
        const both = members.filter((port) => among.includes(port)).sort((left, right) => left - right);
        expect(sets.firstFrom(1, mask, start)).toBe(both.find((port) => port >= start) ?? both[0] ?? NONE);
        expect(both.length > 0 ? both : [NONE]).toContain(sets.pick(1, mask, new Random(start)));
        const byRank = both.map((_, rank) => sets.pick(1, mask, { below: () => rank }));
        expect(byRank).toEqual(both.toSorted((left, right) => left - right));
      },
    ),
  );
});

test('quantiles are exact for small values and within 0.1% for large ones', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.nat(3000), fc.maxSafeNat()), { minLength: 1 }),
      fc.constantFrom(0.5, 0.99, 1),
      (values, share) => {
        const histogram = new Histogram();
        for (const value of values) histogram.record(value);
        const exact = values.toSorted((left, right) => left - right)[Math.ceil(share * values.length) - 1];
        expectNear(histogram.quantile(share), exact, exact < 2048 ? 0 : exact / 1000);
      },
    ),
  );
});

test('the heap gives its items in the order of their times', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(50), { minLength: 1 }), (times) => {
      const heap = new DueHeap(times.map((due) => ({ due })));
      const order = times.map(() => {
        const { due } = heap.top;
        heap.top.due = Infinity;
        heap.topMoved();
        return due;
      });
      expect(order).toEqual(times.toSorted((left, right) => left - right));
    }),
  );
});

test('streams of neighbouring names and seeds are uniform and uncorrelated', () => {
  const draws = (seed, name) => {
    const random = new Random(seed, name);
    return Array.from({ length: 100_000 }, () => random.uniform() - 0.5);
  };
  const covariance = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0) / left.length;
  expectWithin(covariance(draws(1, '@1'), draws(1, '@1')), 1 / 12, 0.01);
  expectNear(covariance(draws(1, '@1'), draws(1, '@2')), 0, 0.001);
  expectNear(covariance(draws(1, '@1'), draws(2, '@1')), 0, 0.001);
});

test.each([
  [11, 2.201],
  [19, 2.093],
  [120, 1.98],
])("Student's factor for %i degrees of freedom is %f", (degrees, tabulated) => {
  expectNear(studentFactor(degrees), tabulated, 0.003);
});

test('no event in n trials bounds the share by 3/n, and one event by 5.57/n', () => {
  const trials = Array(20).fill(5e4);
  expectWithin(estimateShare(Array(20).fill(0), trials).high, 3e-6, 0.002);
  expectWithin(estimateShare([1, ...Array(19).fill(0)], trials).high, 5.572e-6, 0.005);
});

test('exponential draws follow e^-x into the tail', () => {
  const random = new Random(7);
  const draws = Float64Array.from({ length: 2e6 }, () => random.exponential());
  for (const bound of [0.001, 0.03, 0.1, 0.5, 1, 2, 4, 7, 8, 10]) {
    const share = Math.exp(-bound);
    const above = draws.reduce((count, draw) => count + (draw > bound), 0);
    expectNear(above, draws.length * share, 4 * Math.sqrt(draws.length * share * (1 - share)));
  }
});

test('a hot loop sees the present arrays of its pool, before and after it is specialized', () => {
  const pool = new Pool();
  const loop = new HotLoop(
    ({ arrival }, handle) => arrival[handle],
    () => ({ arrival: pool.arrival }),
    STEPS_UNTIL_SPECIALIZED / 100,
    pool,
  );
  const forms = new Set();
  for (let time = 1; time <= 5000; time++) {
    const handle = pool.allocate(time);
    expect(loop.run(handle)).toBe(time);
    forms.add(loop.run);
  }
  // It grows three times, and each time starts over.
  expect(forms.size).toBe(8);
});
