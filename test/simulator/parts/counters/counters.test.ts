import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { CycleRig, partOf } from '../../../support/cycle-rig.js';
import { expectNear, expectWithin, lab, point, trial } from '../../../support/designs.js';

const array = (body, kind = 'randomized_dram') => `counters C: ${kind} { count = 2^20; ${body} }\n`;
const alone = (text, pattern, cycles = 200_000) =>
  point(`${text}experiment E on C { traffic T: constant { load = 1; pattern = ${pattern} }; run = ${cycles} cycles }`);
const HOT = 'stride { count = 1 }';

describe('randomized_dram (recomputed)', () => {
  test('uniform updates keep the queues short', async () => {
    const result = await alone(array(''), 'uniform', 1e6);
    expect(result.value('C.loss')).toBe(0);
    expectNear(result.value('C.peak_queue'), 13, 5);
    expectWithin(result.value('C.mean_queue'), 0.46, 0.1);
    expectWithin(result.value('C.utilization'), 0.5, 0.01);
  });

  test('queues of 4 lose 0.33%', async () => {
    expectWithin((await alone(array('queue = 4'), 'uniform', 1e6)).value('C.queue_loss'), 0.0033, 0.15);
  });

  test.each(['stride { count = 7000 }', 'zipf', HOT, 'stride { distance = 32 }'])(
    '%s loses nothing',
    async (pattern) => {
      const result = await alone(array(''), pattern);
      expect(result.value('C.loss')).toBe(0);
      expect(result.value('C.peak_queue')).toBeLessThanOrEqual(18);
    },
  );

  test.each([
    ['cache = 0', HOT, 0.9375],
    ['mapping = modulo', 'stride { distance = 32 }', 0.9375],
    ['accumulator_bits = 3', HOT, 0.5],
    ['channels = 1; cache = 0', HOT, 31 / 32],
  ])('with %s, %s loses %f', async (body, pattern, loss) => {
    expectNear((await alone(array(body), pattern)).value('C.loss'), loss, 0.001);
  });

  test('a cache of 64 overflows under most permutations', () => {
    const part = partOf(array('cache = 64'));
    let overflowed = 0;
    for (let seed = 0; seed < 100; seed++) {
      let lost = false;
      const rig = new CycleRig(part, seed, { lost: () => (lost = true) });
      while (rig.cycle < 20_000 && !lost) rig.step(rig.cycle % 64);
      overflowed += lost;
    }
    expectNear(overflowed, 82, 15);
  });
});

test('randomized_dram writes each update that it does not lose to its counter, once', () => {
  const sizes = fc.record({
    banks: fc.integer({ min: 1, max: 9 }),
    bank_cycles: fc.integer({ min: 1, max: 6 }),
    cache: fc.integer({ min: 0, max: 20 }),
    queue: fc.integer({ min: 1, max: 6 }),
    accumulator_bits: fc.constantFrom(1, 2, 10),
  });
  fc.assert(
    fc.property(sizes, fc.nat(), (values, seed) => {
      const body = Object.entries(values).map((line) => line.join(' = '));
      const [updates, owed, dram] = [[], new Array(15).fill(0), new Array(15).fill(0)];
      const [lastWrite, lastLeft, problems] = [new Map(), new Map(), []];
      let writing;
      const rig = new CycleRig(partOf(array(body.join('; '))), seed, {
        completed: (tag) => (dram[writing] += updates[tag].amount),
        lost: (tag) => (owed[updates[tag].counter] -= updates[tag].amount),
      });
      const { memory } = rig;
      const [write, enqueue] = [memory.write.bind(memory), memory.enqueue.bind(memory)];
      const apart = (times, key, least, problem) => {
        if (rig.cycle - times.get(key) < least) problems.push(problem);
        times.set(key, rig.cycle);
      };
      memory.write = (entry) => {
        writing = memory.address.of[entry];
        apart(lastWrite, memory.permutation.of(writing) % values.banks, values.bank_cycles, 'bank busy');
        write(entry);
      };
      memory.enqueue = (entry) => {
        if (values.accumulator_bits === 10) apart(lastLeft, memory.address.of[entry], values.cache, 'left twice');
        enqueue(entry);
      };
      const random = new Random(seed);
      for (let cycle = 0; cycle < 300; cycle++) {
        const update = { counter: random.below(15), amount: (random.below(2001) - 1000) / 4 };
        if (random.uniform() < 0.8) owed[(updates[cycle] = update).counter] += update.amount;
        rig.step(updates[cycle]?.counter);
        if (Math.max(...memory.queues.length) > values.queue) problems.push('queue');
      }
      rig.drain();
      expect([problems, dram]).toEqual([[], owed]);
    }),
  );
});

describe('the baselines', () => {
  test.each(['uniform', HOT, 'zipf'])('all_sram and hybrid lose nothing of %s', async (pattern) => {
    const [sram, hybrid] = [await alone(array('', 'all_sram'), pattern), await alone(array('', 'hybrid'), pattern)];
    expect([sram.value('C.loss'), sram.value('C.delay'), hybrid.value('C.loss')]).toEqual([0, 0, 0]);
    expectWithin(hybrid.value('C.utilization'), 0.5, 0.05);
  });

  test('a hybrid with too few low bits loses the counts of the flushes that it drops', async () => {
    const result = await alone(array('low_bits = 3', 'hybrid'), 'uniform');
    expectNear(result.value('C.loss'), 0.5, 0.01);
    expect(result.value('C.peak_queue')).toBe(500);
  });

  test('random first values keep counters that rise together from wrapping together', async () => {
    const result = await alone(array('', 'hybrid'), 'stride { count = 5000 }');
    expect(result.value('C.peak_queue')).toBeLessThan(20);
  });

  test("a hybrid's flushes and low bits add up to its updates", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 9 }), fc.nat(), (bits, seed) => {
        const rig = new CycleRig(partOf(array(`low_bits = ${bits}; queue = 2000`, 'hybrid')), seed);
        const { memory } = rig;
        const counts = [0, 1, 2].map((counter) => memory.lowBits(counter));
        const flushed = [0, 0, 0];
        const pop = memory.flushes.pop.bind(memory.flushes);
        memory.flushes.pop = (queue) => (flushed[memory.address.of[memory.flushes.head[0]]]++, pop(queue));
        const random = new Random(seed);
        for (let cycle = 0; cycle < 1500; cycle++) {
          const counter = random.below(3);
          counts[counter]++;
          rig.step(counter);
        }
        rig.drain();
        expect(flushed.map((times, counter) => times * 2 ** bits + memory.lowBits(counter))).toEqual(counts);
      }),
      { numRuns: 20 },
    );
  });
});

describe('in a switch', () => {
  const counted = (counters, traffic = 'load = 0.8') =>
    point(lab(4, 'crossbar', counters && `counters = ${counters}`) + trial(`bernoulli { ${traffic} }`, 40_000));

  test.each(['randomized_dram', 'hybrid', 'all_sram'])('%s counts every packet and delays none', async (kind) => {
    const [plain, fast, slow] = [
      await counted(''),
      await counted(kind),
      await counted(`${kind} { clock = 31.25 MHz }`),
    ];
    expectWithin(fast.value('Lab.counters.request_rate'), (0.8 * 40e9) / 512, 0.01);
    expect(fast.value('Lab.counters.loss')).toBe(0);
    expectNear(slow.value('Lab.counters.loss'), 0.5, 0.01);
    expect([fast.value('Lab.delay'), slow.value('Lab.delay')]).toEqual(Array(2).fill(plain.value('Lab.delay')));
  });

  test('a packet of many cells makes its updates once', async () => {
    const result = await counted('all_sram { updates_per_packet = 2 }', 'load = 0.5; size = 256 B');
    expectWithin(result.value('Lab.counters.request_rate'), (2 * 20e9) / 2048, 0.03);
  });

  test('the key decides how many updates merge', async () => {
    const hits = async (body) => (await counted(`randomized_dram { ${body} }`)).value('Lab.counters.cache_hits');
    expect(await hits('')).toBeLessThan(0.001);
    expectNear(await hits('key = queue_group'), 15 / 16, 0.001);
    // Each of 16 pairs has 0.05 updates in a cycle.
    expectNear(await hits('key = port_pair; cache = 60'), 3 / 4, 0.02);
  });
});
