import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildChain, twoBanks } from '../../../../simulator/parts/memory/stacked-dram/chain.js';
import { stationary } from '../../../../simulator/parts/memory/stacked-dram/stationary.js';
import { expectNear, expectWithin, figure, finding, point } from '../../../support/designs.js';

const ACCESS = 125e-9;
const design = (traffic, body = '', how = 'method = exact') =>
  `memory Table: stacked_dram { ${body} }\nexperiment E on Table { traffic T: ${traffic}; ${how} }`;

async function solved(...parts) {
  const { metrics } = await point(design(...parts));
  return Object.fromEntries(Object.entries(metrics).map(([name, { value }]) => [name.replace('Table.', ''), value]));
}

describe('recomputed references', () => {
  test.each([
    ['one bank', 'poisson { load = 1.2 }', 'banks = 1', 0.166667, 95, 2.96875, 65.54e9],
    ['Poisson', 'poisson { load = 1.2 }', '', 7.427e-5, 50.14, 1.30582, 78.64e9],
    ['bursts of 10', 'bursty { load = 1.2; burst = 10 }', '', 0.0121, 60.279, 1.589, 77.69e9],
  ])('%s', async (_, traffic, body, loss, inside, delay, rate) => {
    const exact = await solved(traffic, body);
    expectWithin(exact.loss, loss, 1e-4);
    expectWithin(exact.occupancy, inside, 1e-4);
    expectWithin(exact.delay / ACCESS, delay, 1e-4);
    expectWithin(exact.bandwidth / 2, rate, 1e-4);
  });

  test('bursts of 1', async () => {
    const exact = await solved('bursty { load = 1.2; burst = 1 }');
    expectWithin(exact.loss, 2.615e-4, 1e-3);
    expectWithin(exact.delay / ACCESS, 1.336, 1e-3);
  });

  test('at half speed interleaving is just worse than none', async () => {
    expectNear((await solved('poisson { load = 1.2 }', 'interleaving = [1, 0.5]')).loss, 0.166671, 5e-7);
  });

  test('at full speed it is just worse than twice the vaults', async () => {
    expectNear((await solved('poisson { load = 1.2 }', 'interleaving = [1, 1]')).loss, 2.1e-12, 0.05e-12);
    expectNear((await solved('poisson { load = 0.6 }', 'vaults = 64; banks = 1')).loss, 4.3e-13, 0.05e-13);
  });

  test('load 2', async () => {
    expectWithin((await solved('poisson { load = 2 }')).request_rate * ACCESS, 44.405, 1e-4);
  });
});

test("the paper's chain has 10,607 states, by formula and by enumeration", () => {
  const poisson = [{ arrivals: [1, 1], back: 0, forward: 0 }];
  expect(figure('memory Table: stacked_dram', 'Table.states')).toBe(10_607);
  expect(buildChain({ vaults: 32, capacity: 100, bankRates: [1, 0.7] }, poisson).states).toHaveLength(10_607);
});

const SMALL = 'vaults = 4; capacity = 16 requests';

test("loss follows the paper's trends", async () => {
  const loss = async (load, burst, off, speed) =>
    (
      await solved(
        `bursty { load = ${load}; burst = ${burst}; off_ratio = ${off} }`,
        `${SMALL}; interleaving = [1, ${speed}]`,
      )
    ).loss;
  const base = await loss(1, 10, 0.5, 0.7);
  for (const worse of [loss(1.1, 10, 0.5, 0.7), loss(1, 20, 0.5, 0.7), loss(1, 10, 1, 0.7), loss(1, 10, 0.5, 0.6)]) {
    expect(await worse).toBeGreaterThan(base);
  }
});

test('ever shorter bursts tend to Poisson', () => {
  const shape = { vaults: 4, capacity: 16, bankRates: [1, 0.7] };
  const poisson = twoBanks(shape, [{ arrivals: [2, 2], back: 0, forward: 0 }]).refused;
  const excess = (burst) =>
    twoBanks(shape, [
      { arrivals: [6, 0], back: 0, forward: 6 / burst },
      { arrivals: [0, 0], back: 6 / burst, forward: 6 / burst },
      { arrivals: [0, 6], back: 6 / burst, forward: 0 },
    ]).refused - poisson;
  // The variance that bursts add is in proportion to their length.
  expectWithin(excess(0.1) / excess(0.05), 2, 0.1);
  expect(excess(0.05)).toBeLessThan(excess(1) / 10);
});

test.each([
  ['poisson { load = 1.3 }', ''],
  ['poisson { load = 1.1; pattern = skewed { shares = [0.2, 0.8] } }', 'error_rate = 10%'],
  ['bursty { load = 1; burst = 6; off_ratio = 2; pattern = hotspot { share = 70% } }', 'interleaving = [1, 0.9]'],
  ['bursty { load = 1.2; burst = 5; off_ratio = 0 }', ''],
  ['bursty { load = 0.8; burst = 8 }', 'banks = 1'],
  ['poisson { load = 1.1; pattern = hotspot { port = 2; share = 100% } }', 'banks = 3; interleaving = [1, 0.8, 0.6]'],
])('simulation agrees with the solution for %s', async (traffic, more) => {
  const exact = await point(design(traffic, `${SMALL}; ${more}`));
  const run = await point(design(traffic, `${SMALL}; ${more}`, 'run = 400_000 requests'));
  expect(Object.keys(exact.metrics).length).toBeGreaterThan(8);
  for (const [name, { value }] of Object.entries(exact.metrics)) {
    // Twice the 95% interval, since some sixty values are compared.
    const { value: measured, low, high } = run.metrics[name];
    expectNear(measured, value, high - low + 1e-12 * value);
    expect(high - low).toBeLessThanOrEqual(0.15 * value);
  }
});

test('the solution balances every state, also for extreme loads and bursts', () => {
  const cases = fc.record({
    vaults: fc.integer({ min: 1, max: 6 }),
    capacity: fc.integer({ min: 1, max: 30 }),
    speed: fc.constantFrom(0.5, 0.7, 1, 3),
    rate: fc.constantFrom(0.01, 1, 4, 8, 1000),
    burst: fc.constantFrom(1, 10, 1e4, 1e9),
    off: fc.constantFrom(1e-6, 0.5, 1e6),
    share: fc.constantFrom(0.5, 0.999),
  });
  fc.assert(
    fc.property(cases, ({ vaults, capacity, speed, rate, burst, off, share }) => {
      const peak = rate * (1 + off);
      const ends = peak / burst;
      const { chain, states } = buildChain({ vaults, capacity, bankRates: [1, speed] }, [
        { arrivals: [peak, 0], back: 0, forward: ends },
        { arrivals: [0, 0], back: (share * ends) / off, forward: ((1 - share) * ends) / off },
        { arrivals: [0, peak], back: ends, forward: 0 },
      ]);
      const mean = (probability, value) =>
        states.reduce((total, state, at) => total + value(state) * probability[at], 0);
      const probability = stationary(chain, (each) => [0, 1, 2].map((field) => mean(each, (state) => state[field])));
      const net = new Float64Array(states.length);
      let total = 0;
      chain.rate.forEach((each, move) => {
        const flow = probability[chain.from[move]] * each;
        net[chain.from[move]] -= flow;
        net[chain.to[move]] += flow;
        total += flow;
      });
      expect(net.reduce((sum, each) => sum + Math.abs(each), 0) / total).toBeLessThan(1e-5);
      expectWithin(
        mean(probability, (state) => Number(state[3] === 0)),
        share / (1 + off),
        1e-9,
      );
    }),
    { numRuns: 150 },
  );
});

test.each([
  ['poisson { load = 1 }', 'banks = 3; interleaving = [1, 0.8, 0.6]', 'reaches 3 banks'],
  ['poisson { load = 1 }', 'dispatch = first_idle', 'least_busy'],
  ['poisson { load = 1 }', 'interleaving = [1, 0.49]', 'at least as much'],
  ['poisson { load = 1 }', 'poll = 10 ns', 'polls'],
  ['poisson { load = 1 }', 'replication = { copy_time = 1 us }', 'no replication'],
  ['poisson { load = 1 }', 'update = { period = 1 ms }', 'no table update'],
  ['poisson { load = 1 }', 'capacity = 1000 requests', '506,957 states'],
  ['constant { load = 1 }', '', 'is constant'],
  ['poisson { load = 1; stop = 1 ms }', '', 'no equilibrium'],
  ['poisson { load = 1; pattern = zipf }', '', 'gives addresses'],
  ['bursty { load = 1 }; traffic U: poisson { load = 0.1 }', '', 'the only traffic'],
])('it says why %s on { %s } has no solution', (traffic, body, reason) => {
  expect(finding(design(traffic, body), 'no_exact_solution').message).toContain(reason);
});
