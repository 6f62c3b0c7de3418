import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { Layout } from '../../../../simulator/parts/memory/layout/layout.js';

const layout = (plan) =>
  new Layout(
    { cells: 32, pageCells: 8, order: 'stack', opens: 'when_full', halves: false, perQueue: false, ...plan },
    new Random(1),
  );
const packet = (own, cells, flow = 0) =>
  Array.from({ length: cells }, (_, index) => own.allocate(flow, index === 0 ? cells : 0));
const starts = (own, lengths) => lengths.map((cells) => packet(own, cells)[0]);

test('fixed gives each packet a page, from the two halves in turn if asked', () => {
  expect(starts(layout({ opens: 'always' }), [1, 3, 1, 1, 1])).toEqual([0, 8, 16, 24, -1]);
  expect(starts(layout({ opens: 'always', halves: true }), [1, 3, 1, 1])).toEqual([0, 16, 8, 24]);
});

test('piecewise opens a page for a packet that does not fit, and takes an emptied page at once', () => {
  const own = layout({ opens: 'unless_it_fits' });
  expect(starts(own, [3, 3, 3, 5])).toEqual([0, 3, 8, 11]);
  for (let place = 0; place < 6; place++) own.free(place);
  expect(starts(own, [2])).toEqual([0]);
});

test('linear crosses pages, wraps, and waits for the next page rather than skip it', () => {
  const own = layout({ order: 'ring' });
  expect(packet(own, 32)).toEqual([...Array(32).keys()]);
  for (let place = 1; place < 32; place++) own.free(place);
  expect(own.allocate(0, 1)).toBe(-1);
  own.free(0);
  expect(own.allocate(0, 1)).toBe(0);
});

test('packets whose cells come interleaved stay contiguous', () => {
  const own = layout({ opens: 'unless_it_fits' });
  expect(
    [
      [0, 2],
      [1, 2],
      [0, 0],
      [1, 0],
    ].map(([flow, cells]) => own.allocate(flow, cells)),
  ).toEqual([0, 2, 1, 3]);
});

test('no place is given out twice, and everything comes back', () => {
  const plan = fc.record({
    order: fc.constantFrom('stack', 'random', 'ring'),
    opens: fc.constantFrom('always', 'unless_it_fits', 'when_full'),
    pageCells: fc.integer({ min: 1, max: 9 }),
    halves: fc.boolean(),
    perQueue: fc.boolean(),
  });
  const step = fc.record({ flow: fc.nat(2), cells: fc.nat(12), frees: fc.option(fc.nat(40), { freq: 2 }) });
  fc.assert(
    fc.property(plan, fc.array(step, { maxLength: 200, size: 'max' }), (chosen, steps) => {
      const own = layout({ ...chosen, cells: 90 });
      const held = [];
      for (const { flow, cells, frees } of steps) {
        const place = own.allocate(flow, cells);
        expect(held.includes(place) || place >= 90).toBe(false);
        if (place >= 0) held.push(place);
        if (frees !== null && held.length > 0) own.free(held.splice(frees % held.length, 1)[0]);
      }
      held.forEach((place) => own.free(place));
      own.cancelReservations();
      expect(own.pools.reduce((total, { inUse }) => total + inUse, 0)).toBeLessThanOrEqual(chosen.perQueue ? 3 : 1);
    }),
  );
});
