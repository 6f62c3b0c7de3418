import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countBits } from '../../../../simulator/core/port-sets.js';
import { Random } from '../../../../simulator/core/random.js';
import { DecimatedBeliefPropagation } from '../../../../simulator/parts/scheduler/multicast/belief-propagation.js';
import { MaximumWeight } from '../../../../simulator/parts/scheduler/multicast/maximum-weight.js';
import { LocalWeights } from '../../../../simulator/parts/scheduler/multicast/weights.js';
import { expectNear } from '../../../support/designs.js';

const upTo = (count) => [...Array(count).keys()];

/** `lengths[input][set]`, where egress 0 is the lowest bit of a set. */
function decide(lengths, iterations, ports = lengths.length) {
  const table = new Int32Array(ports << ports);
  lengths.forEach((row, input) =>
    Object.entries(row).forEach(([set, length]) => (table[(input << ports) | set] = length)),
  );
  const weights = new LocalWeights(ports);
  weights.update(table);
  const transmit = new Int32Array(ports);
  (iterations === 'optimal' ? new MaximumWeight(ports) : new DecimatedBeliefPropagation(ports, iterations)).decide(
    weights,
    transmit,
  );
  const served = upTo(ports).map((input) => transmit[input] && weights.queue[(input << ports) | transmit[input]]);
  return { transmit: [...transmit], served, weight: weights.total(transmit) };
}

const states = fc.integer({ min: 1, max: 4 }).chain((ports) => {
  const exactly = (length) => ({ minLength: length, maxLength: length });
  const row = fc.array(fc.oneof(fc.constant(0), fc.nat(3), fc.nat(50)), exactly(2 ** ports - 1));
  const idle = fc.constant(Array(2 ** ports - 1).fill(0));
  return fc.array(
    fc.oneof(row, row, idle).map((lengths) => [0, ...lengths]),
    exactly(ports),
  );
});

const weightOf = (row, sent) =>
  Math.max(...upTo(row.length).flatMap((set) => ((set & sent) === sent ? [row[set] - row[set ^ sent]] : [])));

/** The algorithm as it is defined, with no shortcut: one round for every input, and every iteration. */
function byDefinition(lengths, iterations) {
  const ports = upTo(lengths.length);
  const transmit = ports.map(() => 0);
  let inputs = ports;
  for (let round = 0; round < ports.length; round++) {
    const sets = upTo(2 ** ports.length).filter((set) => transmit.every((taken) => (taken & set) === 0));
    const has = (set, output) => (set >> output) & 1;
    let backward = ports.map(() => ports.map(() => 0));
    const belief = (input, set) =>
      ports.reduce((left, output) => left - has(set, output) * backward[input][output], weightOf(lengths[input], set));
    const best = (input, output, member) =>
      Math.max(...sets.filter((set) => has(set, output) === member).map((set) => belief(input, set)));
    for (let iteration = 0; iteration < iterations; iteration++) {
      const forward = ports.map((input) =>
        ports.map((output) => Math.max(0, best(input, output, 1) + backward[input][output] - best(input, output, 0))),
      );
      backward = ports.map((input) =>
        ports.map((output) =>
          Math.max(0, ...inputs.filter((rival) => rival !== input).map((rival) => forward[rival][output])),
        ),
      );
    }
    const [chosen] = inputs
      .flatMap((input) => sets.map((set) => ({ input, set, belief: belief(input, set) })))
      .sort((left, right) => right.belief - left.belief || countBits(right.set) - countBits(left.set));
    transmit[chosen.input] = chosen.belief > 0 ? chosen.set : 0;
    inputs = inputs.filter((input) => input !== chosen.input);
  }
  return transmit;
}

function heaviest([row, ...rest], free) {
  if (!row) return 0;
  const sets = upTo(row.length).filter((set) => (set & free) === set);
  return Math.max(...sets.map((set) => weightOf(row, set) + heaviest(rest, free ^ set)));
}

test.each([1, 2, 3, 'optimal'])(
  'with %s, the two recomputed examples come out right where greed fails',
  (iterations) => {
    const unicast = [{ 0b01: 5, 0b10: 4 }, { 0b01: 3 }];
    expect(decide(unicast, 0).weight).toBe(5);
    expect(decide(unicast, iterations)).toEqual({ transmit: [0b10, 0b01], served: [0b10, 0b01], weight: 7 });
    const split = [
      { 0b001: 2, 0b011: 7, 0b100: 4 },
      { 0b010: 6, 0b110: 3 },
    ];
    expect(decide(split, 0, 3).weight).toBe(7);
    expect(decide(split, iterations, 3)).toEqual({
      transmit: [0b001, 0b010, 0],
      served: [0b011, 0b010, 0],
      weight: 13,
    });
  },
);

test('on random queues, 0 to 4 iterations reach the recomputed shares of the greatest weight', () => {
  const random = new Random(1);
  const samples = upTo(3000).map(() => upTo(4).map(() => upTo(16).map((set) => set && random.below(100))));
  const optima = samples.map((lengths) => decide(lengths, 'optimal').weight);
  [0.65, 0.87, 0.94, 0.97, 0.985].forEach((share, iterations) => {
    const total = samples.reduce((left, lengths, at) => left + decide(lengths, iterations).weight / optima[at], 0);
    expectNear(total / samples.length, share, 0.02);
  });
});

test('belief propagation makes the decisions of its definition', () => {
  fc.assert(
    fc.property(states, fc.nat(5), (lengths, iterations) => {
      expect(decide(lengths, iterations).transmit).toEqual(byDefinition(lengths, iterations));
    }),
    { numRuns: 300 },
  );
});

test('the optimum is that of an exhaustive search', () => {
  fc.assert(
    fc.property(states, (lengths) => {
      expect(decide(lengths, 'optimal').weight).toBe(heaviest(lengths, 2 ** lengths.length - 1));
    }),
  );
});

test('a decision sends disjoint parts of the fanouts of queues that have cells, and never beats the optimum', () => {
  fc.assert(
    fc.property(states, fc.constantFrom(0, 1, 2, 5, 'optimal'), (lengths, iterations) => {
      const { transmit, served, weight } = decide(lengths, iterations);
      expect(transmit.reduce((all, set) => all | set)).toBe(transmit.reduce((all, set) => all + set));
      transmit.forEach((set, input) => {
        expect(set & served[input]).toBe(set);
        expect(lengths[input][served[input]] > 0).toBe(set !== 0);
      });
      expect(weight > 0).toBe(lengths.flat().some((length) => length > 0));
      expect(weight).toBeLessThanOrEqual(decide(lengths, 'optimal').weight);
    }),
    { numRuns: 300 },
  );
});
