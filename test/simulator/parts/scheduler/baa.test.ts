import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allocateIdeally, allocateInHardware } from '../../../../simulator/parts/scheduler/hsa/allocator/allocation.js';
import { endEpoch } from '../../../../simulator/parts/scheduler/hsa/allocator/epochs.js';
import { expectBoundary, expectNear, expectWithin, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { expectRates, group, hsa, sold } from '../../../support/guarantees.js';

const ALLOCATORS = ['baa', 'hardware_baa'];
const contract = (guarantee, weight = 1, output = 0, ceiling = Infinity) => ({ output, guarantee, weight, ceiling });
const claim = (contract, input, arrivals, backlog = 0) => ({ contract, input, arrivals, backlog, demand: 0, rate: 0 });
const total = (claims, field = 'rate') => claims.reduce((all, each) => all + each[field], 0);
const expectAll = (claims, field, values) =>
  claims.forEach((each, index) => expectNear(each[field], values[index], 1e-6));

describe('reference results (all recomputed)', () => {
  test.each([
    [0, [3.75, 1.25, 1, 4]],
    [3, [3.3, 1.1, 3.4, 2.2]],
  ])('one epoch, with a backlog of %i on the second group', (backlog, rates) => {
    const first = contract(4);
    const claims = [
      claim(first, 1, 6),
      claim(first, 2, 2),
      claim(contract(3), 2, 1, backlog),
      claim(contract(1, 3), 3, 9),
    ];
    allocateIdeally(claims, [10, 10, 10, 10]);
    expectAll(claims, 'rate', rates);
  });

  test.each([
    [1, [5.75, 4.25]],
    [0.1, [3, 4]],
  ])('in hardware the spare rate goes by queue length, up to a growth of %f', (growth, demands) => {
    const claims = [claim(contract(0), 0, 2, 300), claim(contract(0), 0, 3, 100)];
    allocateInHardware(claims, [10], growth);
    expectAll(claims, 'demand', demands);
  });

  const groups = sold('G1', '1..2', 0, 4) + sold('G2', 2, 0, 3) + group('G3', 3, 0, 'guarantee = 1 Gbps; weight = 3');
  const cases = ALLOCATORS.flatMap((kind) => [500, 2000, 8000].map((epoch) => [kind, epoch]));

  test.each(cases)('from a cold start, %s with an epoch of %i slots gives 5, 1 and 4 Gbps', async (kind, epoch) => {
    const result = await point(`${lab(4, hsa(`allocator = ${kind} { epoch = ${epoch} slots }`), groups)}
      experiment E on Lab {
        traffic A: constant { group = G1; from = 1; rate = 6 Gbps }
        traffic B: constant { group = G1; from = 2; rate = 2 Gbps }
        traffic C: constant { group = G2; rate = 1 Gbps }
        traffic D: constant { group = G3; rate = 9 Gbps }
      }`);
    expectRates(result, { G1: 5, G2: 1, G3: 4 });
  });

  test.each([
    ['without', 0, [400, 700, 925], 1600],
    ['with', 1, [400, 300, 225], 0],
  ])('a fluid step from 100 to 500, %s the backlog in the demand', (_, counted, first, last) => {
    const only = claim(contract(1e6), 0, 100);
    let [backlog, service] = [0, 100];
    const backlogs = Array.from({ length: 100 }, () => {
      backlog += 500 - service;
      endEpoch(only, 500, counted * backlog, 0.25);
      allocateIdeally([only], [1e6]);
      service = only.rate;
      return backlog;
    });
    expect(backlogs.slice(0, 3)).toEqual(first);
    expectNear(backlogs.at(-1), last, 1e-6);
  });
});

test('max-flow moves a spanning group away from the only ingress of another', () => {
  const wide = contract(8, 1, 1);
  const claims = [claim(contract(8), 0, 0, 20), claim(wide, 0, 0, 20), claim(wide, 1, 0, 6)];
  allocateIdeally(claims, [10, 10]);
  expectAll(claims, 'rate', [8, 2, 6]);
});

test('rates fit every link, demand and ceiling, and meet what has arrived of each guarantee', () => {
  const [port, tenths] = [fc.nat(3), fc.nat(40).map((count) => count / 10)];
  const queues = fc.uniqueArray(fc.tuple(port, tenths, tenths), { minLength: 1, selector: ([input]) => input });
  const groups = fc.array(fc.tuple(tenths, fc.integer({ min: 1, max: 5 }), port, tenths, queues), { maxLength: 8 });
  const links = [10, 10, 5, 2.5];
  fc.assert(
    fc.property(groups, fc.boolean(), (drawn, ideal) => {
      const byGroup = drawn.map(([guarantee, weight, output, more, own]) => {
        const promised = contract(guarantee, weight, output, guarantee + more);
        return own.map((queue) => claim(promised, ...queue));
      });
      const claims = byGroup.flat();
      (ideal ? allocateIdeally : allocateInHardware)(claims, links, 0.1);
      const into = (output) => byGroup.filter(([{ contract }]) => contract.output === output);
      links.forEach((rate, each) => {
        expect(total(claims.filter(({ input }) => input === each))).toBeLessThan(rate + 1e-9);
        expect(total(into(each).flat())).toBeLessThan(rate + 1e-9);
      });
      expect(claims.every(({ rate, demand }) => rate >= 0 && rate < demand + 1e-9)).toBe(true);
      for (const own of byGroup) {
        const { output, guarantee, ceiling } = own[0].contract;
        expect(total(own)).toBeLessThan(ceiling + 1e-9);
        if (
          total(
            into(output).map(([first]) => first.contract),
            'guarantee',
          ) > links[output]
        )
          continue;
        expect(total(own)).toBeGreaterThan(Math.min(guarantee, total(own, 'arrivals')) - 1e-9);
      }
    }),
    { numRuns: 300 },
  );
});

test.each(ALLOCATORS)('%s finds the one busy ingress of a wide group, even with small buffers', async (kind) => {
  const groups = `${sold('Wide', '0..3', 7, 8) + sold('Rivals', '4..6', 7, 2)} ingress = { buffer = 32 cells }`;
  const result = await point(`${lab(8, hsa(`allocator = ${kind}`), groups)} experiment E on Lab {
    traffic One: constant { group = Wide; from = 2; load = 1 }; traffic All: bernoulli { group = Rivals; load = 1 } }`);
  expectRates(result, { Wide: 8, Rivals: 2 });
});

test('floods get their guarantee and their weight of the rest, and best effort weighs 1', async () => {
  const slas = fc.array(fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 5 })), { minLength: 2, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(slas, async (drawn) => {
      const groups = drawn.map(([gbps, weight], index) =>
        group(`G${index}`, `${2 * index}..${2 * index + 1}`, 0, `guarantee = ${gbps} Gbps; weight = ${weight}`),
      );
      const design = lab(7, hsa('allocator = baa'), groups.join('')) + trial('bernoulli { to = 0; load = 1 }', 40_000);
      expect(rulesOf(design)).toEqual([]);
      const result = await point(design);
      const each = (10 - total(drawn, 0)) / (1 + total(drawn, 1));
      drawn.forEach(([gbps, weight], index) => expectRates(result, { [`G${index}`]: gbps + weight * each }));
    }),
    { numRuns: 8 },
  );
});

test('backlog is what waits at the ends of epochs', async () => {
  const design = lab(3, hsa('allocator = baa'), 'ingress = { buffer = 500 cells }');
  const result = await point(design + trial('constant { from = 0..1; to = 2; load = 1 }', 30_000));
  expectWithin(result.value('Lab.fabric.scheduler.allocator.backlog'), 1000 * 512, 0.01);
});

describe('rules', () => {
  const design = (allocator) => lab(4, hsa(`allocator = ${allocator}`), sold('G', '0..1', 2, 1));

  test('low_allocator_gain begins below 0.25', () => {
    expectBoundary('low_allocator_gain', design('baa { gain = 0.25 }'), design('baa { gain = 0.24 }'));
  });

  test('epoch_below_slot', () => {
    expectBoundary('epoch_below_slot', design('baa { epoch = 51.2 ns }'), design('baa { epoch = 51 ns }'));
  });

  test('approximate_allocator', () => {
    expectBoundary('approximate_allocator', design('baa'), design('hardware_baa'));
  });

  test('an allocator that no switch uses is checked without findings', () => {
    expect(rulesOf('allocator A: baa { epoch = 1 ms }\nscheduler S: hsa { allocator = hardware_baa }')).toEqual([]);
  });
});
