import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PortSets } from '../../../../simulator/core/port-sets.js';
import { TokenRings } from '../../../../simulator/parts/scheduler/token-ring/rings.js';
import { expectBoundary, figure, lab } from '../../../support/designs.js';
import { compared, crossbar, saturate } from '../../../support/matchers.js';
import { Rig } from '../../../support/rig.js';

/** In the thesis's notation: a row of digits for each input, ports from 1, and 0 for no output. */
function ringsAt(queues, tokens, matching) {
  const rows = queues.split(' ');
  const rings = new TokenRings(rows.length, true);
  const requests = new PortSets(rows.length, rows.length);
  rows.forEach((row, input) => [...row].forEach((digit, output) => digit === '1' && requests.add(output, input)));
  rings.position.set(tokens.map((input) => input - 1));
  matching.forEach((output, input) => output > 0 && rings.take(input, output - 1));
  const iterate = () => (rings.circulate(requests, 1), [...rings.outputOf].map((output) => output + 1));
  return { rings, requests, iterate };
}

describe("the thesis's worked examples", () => {
  test.each([
    [
      '110 011 101',
      [3, 1, 3],
      [
        [2, 0, 3],
        [1, 0, 3],
        [1, 2, 3],
      ],
    ],
    [
      '0110 1001 0100 1000',
      [1, 4, 4, 1],
      [
        [0, 0, 0, 0],
        [3, 4, 0, 0],
        [3, 4, 2, 1],
      ],
    ],
    [
      '0110 1101 0100 1000',
      [2, 1, 3, 4],
      [
        [2, 1, 0, 0],
        [3, 4, 0, 0],
        [3, 4, 2, 1],
      ],
    ],
    [
      '110 011 001',
      [3, 1, 2],
      [
        [2, 3, 0],
        [1, 3, 0],
        [1, 2, 0],
        [1, 2, 3],
      ],
    ],
  ])('%s', (queues, tokens, [start, ...after]) => {
    expect(after.map(ringsAt(queues, tokens, start).iterate)).toEqual(after);
  });

  test('the token request paths of the second', () => {
    const { rings, requests } = ringsAt('0110 1001 0100 1000', [1, 4, 4, 1], []);
    const ports = [0, 1, 2, 3];
    const paths = ports.map((input) =>
      ports.map((output) => Number(rings.wantedFurtherOn(requests, input, output))).join(''),
    );
    expect(paths.join(' ')).toBe('1101 1100 1000 0110');
  });
});

const occupancies = (ports) =>
  fc.array(fc.array(fc.nat(1), { minLength: ports, maxLength: ports }), { minLength: ports, maxLength: ports });

test('a matching never shrinks from one iteration to the next', () => {
  fc.assert(
    fc.property(
      occupancies(6),
      fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 6, maxLength: 6 }),
      (rows, tokens) => {
        const { iterate } = ringsAt(rows.map((row) => row.join('')).join(' '), tokens, []);
        const sizes = Array.from({ length: 8 }, () => iterate().filter((output) => output > 0).length);
        expect(sizes).toEqual(sizes.toSorted());
      },
    ),
  );
});

test.each(['diagonal', 'log_diagonal'])('of %s load 0.99, only the cooperative ring carries 0.975', async (pattern) => {
  const carried = async (name) =>
    (await compared(name, `bernoulli { load = 0.99; pattern = ${pattern} }`, 30_000)).value('Lab.throughput');
  expect(await carried('ctr')).toBeGreaterThanOrEqual(0.975);
  expect(await carried('token_ring')).toBeLessThan(0.94);
});

describe('starvation', () => {
  const sent = (scheduler) =>
    saturate(
      new Rig(lab(2, crossbar(scheduler))),
      [
        [0, 0],
        [0, 1],
        [1, 0],
      ],
      900,
    );

  test('with three full queues of 2 x 2, the first gets nothing', () => {
    expect(sent('ctr')).toEqual([0, 900, 900]);
  });

  test.each([
    'ctr { hold_limit = 8 slots }',
    'ctr { wait_limit = 8 slots }',
    'token_ring { hold_limit = 8 slots }',
    'wctr',
  ])('%s serves it at least every ninth slot', (scheduler) => expect(sent(scheduler)[0]).toBeGreaterThanOrEqual(99));

  test('a hold limit makes the inputs of one output take equal turns', () => {
    const rig = new Rig(lab(4, crossbar('ctr { hold_limit = 5 slots }')));
    const holders = Array.from({ length: 21 }, () => rig.step([0, 0, 0, 0])[0].input);
    expect(holders.join('')).toBe('000001111122222333330');
  });

  test.each(['hold_limit = 3 slots', 'wait_limit = 20 slots'])('with %s no full queue starves', (limit) => {
    fc.assert(
      fc.property(
        occupancies(4),
        fc.constantFrom('ctr', 'token_ring'),
        fc.integer({ min: 1, max: 4 }),
        (rows, name, rounds) => {
          const full = rows.flatMap((row, input) => row.flatMap((isFull, output) => (isFull ? [[input, output]] : [])));
          const rig = new Rig(lab(4, crossbar(`${name} { iterations = ${rounds}; ${limit} }`)));
          expect(saturate(rig, full, 300).filter((cells) => cells < 5)).toEqual([]);
        },
      ),
      { numRuns: 100 },
    );
  });

  test('token_starvation asks for either limit', () => {
    expectBoundary('token_starvation', lab(4, crossbar('ctr { hold_limit = 8 slots }')), lab(4, crossbar('ctr')));
    expectBoundary(
      'token_starvation',
      lab(4, crossbar('token_ring { wait_limit = 8 slots }')),
      lab(4, crossbar('token_ring')),
    );
  });
});

test('the figures of the ring and its circuit', () => {
  const of = (ports, name) =>
    figure(lab(ports, crossbar('ctr { hold_limit = 8 slots }')), `Lab.fabric.scheduler.${name}`);
  expect([of(16, 'token_wait'), of(5, 'circuit_steps'), of(4, 'tree_nodes'), of(4, 'standard_cells')]).toEqual([
    120, 6, 3, 30,
  ]);
});
