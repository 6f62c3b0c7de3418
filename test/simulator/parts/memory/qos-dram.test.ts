import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { nextWeight } from '../../../../simulator/parts/memory/qos-dram/feedback.js';
import { CellHash } from '../../../../simulator/parts/memory/qos-dram/hash.js';
import { expectNear, expectWithin, point } from '../../../support/designs.js';
import { DramRig } from '../../../support/dram-rig.js';

const SLAS = 'sla A { max_delay = 150 ns; percentile = 99.9% }\nsla B { max_delay = 1 us; percentile = 99% }\n';
const alone = (body, traffic, slots, more = '') =>
  point(
    `${SLAS}memory M: qos_dram { ${body} }\nexperiment E on M { traffic T: ${traffic}; run = ${slots} slots; ${more} }`,
  );
const WRITES = 'bernoulli { load = 0.9; writes = 1 }';

/** One group, in which an address is its bank. */
const rig = (body, options) => new DramRig(`memory M: qos_dram { groups = 1; block = 1 cells; ${body} }`, options);
const reads = (banks, more = {}) => banks.map((address) => ({ address, ...more }));

describe('the hash', () => {
  test('puts offset 6 of block 13 at address 107, in group 3 and bank 2', () => {
    const hash = new CellHash(8, 4, 8);
    const place = hash.place(13 * 8 + 6);
    expect([place, hash.groupOf(place), hash.bankOf(place)]).toEqual([107, 3, 2]);
  });

  test('is a bijection', () => {
    fc.assert(
      fc.property(fc.nat(6), fc.nat(1000), (bits, first) => {
        const hash = new CellHash(2 ** bits, 4, 8);
        const addresses = Array.from({ length: 256 }, (_, index) => first * 256 + index);
        expect(addresses.map((address) => hash.place(address)).sort((left, right) => left - right)).toEqual(addresses);
      }),
    );
  });
});

describe('the arbiters', () => {
  test('lqf takes the fullest free bank, llf the oldest, and ties go to the lowest', () => {
    const requests = [...reads([0, 5]), ...reads([3, 3], { at: 2 })];
    expect(rig('').play(requests).order).toEqual([0, 2, 1, 3]);
    expect(rig('arbiter = llf').play(requests).order).toEqual([0, 1, 2, 3]);
  });

  test('reads and writes alternate, and an idle side yields', () => {
    expect(rig('').play([...reads([0, 1, 2, 3]), ...reads([4, 5], { write: true })]).order).toEqual([0, 4, 1, 5, 2, 3]);
  });

  test('classes share a round by weight, and a request without a class is in the last', () => {
    const { order } = rig('banks = 16; classes = [{ weight = 3 }, { weight = 1 }]').play([
      ...reads([0, 1, 2, 3, 4, 5], { class: 0 }),
      ...reads([8, 9, 10]),
    ]);
    expect(order.map((tag) => Number(tag > 5)).join('')).toBe('010010001');
  });

  test('a class without credit gets the slots that the other cannot use', () => {
    const { order, cycles } = rig('classes = [{ weight = 9 }, { weight = 1 }]').play([
      ...reads([0, 0], { class: 0 }),
      ...reads([1, 2, 3]),
    ]);
    expect([order, cycles]).toEqual([
      [0, 2, 3, 4, 1],
      [8, 10, 12, 14, 16],
    ]);
  });

  test('a read waits for the write to its address', () => {
    expect(rig('').play([{ address: 3, write: true }, { address: 3 }]).order).toEqual([0, 1]);
    expect(rig('').play([{ address: 3, write: true }, { address: 11 }]).order).toEqual([1, 0]);
  });

  test('a full FIFO loses a write unless it can spill, and holds a read or a switch', () => {
    const lost = (body, write, mayLose) => {
      const played = rig(`entries = 2; ${body}`, { mayLose }).play(reads([0, 8, 16, 24], { write }));
      expect(played.done.length + played.lost.length).toBe(4);
      return played.lost;
    };
    expect([lost('', true, true), lost('spill = 1', true, true), lost('', false, true), lost('', true, false)]).toEqual(
      [[2, 3], [3], [], []],
    );
  });

  test('one issue in a slot, no bank reused early, each FIFO in order, and no slot wasted', () => {
    const request = fc.record({ bank: fc.constantFrom(0, 1, 2, 31, 32, 63), write: fc.boolean(), class: fc.nat(1) });
    fc.assert(
      fc.property(
        fc.constantFrom('lqf', 'llf'),
        fc.integer({ min: 1, max: 6 }),
        fc.array(request, { maxLength: 40, size: 'max' }),
        (arbiter, busy, chosen) => {
          const requests = chosen.map((each, index) => ({ ...each, address: each.bank + 64 * index }));
          const { done } = rig(
            `banks = 64; entries = 40; arbiter = ${arbiter}; row_cycle = ${2 * busy} cycles; classes = [{ weight = 3 }, { }]`,
          ).play(requests);
          const issues = done.map(({ tag, cycle }) => ({ ...requests[tag], tag, slot: cycle / 2 - busy }));
          expect(new Set(issues.map(({ slot }) => slot)).size).toBe(requests.length);
          const isBusy = (bank, slot) =>
            issues.some((each) => each.bank === bank && each.slot < slot && slot < each.slot + busy);
          for (const issue of issues) {
            expect(isBusy(issue.bank, issue.slot)).toBe(false);
            const sameFifo = issues.filter((each) =>
              ['bank', 'write', 'class'].every((key) => each[key] === issue[key]),
            );
            expect(sameFifo.every((each) => each.tag < issue.tag === each.slot < issue.slot)).toBe(true);
            const idle = [...Array(issue.slot).keys()].filter((slot) => !issues.some((each) => each.slot === slot));
            expect(idle.every((slot) => isBusy(issue.bank, slot))).toBe(true);
          }
        },
      ),
      { numRuns: 50 },
    );
  });
});

describe('the weights', () => {
  const law = (method) => ({ method, slots: 20_000 });

  test('rise with the excess of late cells, and fall by one', () => {
    expect([75, 21, 20, 19].map((late) => nextWeight(law('exact'), 5, 20_000, late, 0.001))).toEqual([8, 6, 5, 4]);
    // The table's last range stands for 19,000 cells, so 19 may be late, and the shift is by 4.
    expect([74, 20, 19, 18].map((late) => nextWeight(law('shift'), 5, 20_000, late, 0.001))).toEqual([8, 5, 5, 4]);
  });

  test('stay between 1 and 255, and never fall by more than 1', () => {
    fc.assert(
      fc.property(
        fc.constantFrom('exact', 'shift'),
        fc.integer({ min: 1, max: 255 }),
        fc.nat(20_000),
        fc.nat(20_000),
        (method, weight, late, timely) => {
          const next = nextWeight(law(method), weight, late + timely, late, 0.01);
          expect(next).toBeGreaterThanOrEqual(Math.max(1, weight - 1));
          expect(next).toBeLessThanOrEqual(255);
        },
      ),
    );
  });
});

describe('the results of Lee and Chung', () => {
  test('occupancy, its tail, and the longest wait under lqf and llf', async () => {
    const [lqf, llf] = [await alone('', WRITES, 4e5), await alone('arbiter = llf', WRITES, 4e5)];
    expectWithin(lqf.value('M.occupancy'), 0.54, 0.1);
    expectWithin(llf.value('M.occupancy'), 0.56, 0.1);
    expectNear(lqf.value('M.peak_occupancy'), 12.5, 3.5);
    expectNear(llf.value('M.peak_occupancy'), 14.5, 4.5);
    expect(llf.value('M.peak_wait')).toBeLessThan(lqf.value('M.peak_wait'));
    const shares = new Map(lqf.curves['M.occupancy_distribution'].points);
    expectNear(5 / Math.log10(shares.get(3) / shares.get(8)), 1.5, 0.25);
  });

  test('4 banks are too few, and more than 8 gain little', async () => {
    const queued = async (banks) =>
      banks * (await alone(`banks = ${banks}; entries = 200`, WRITES, 1e5)).value('M.occupancy');
    const [four, eight, sixteen] = [await queued(4), await queued(8), await queued(16)];
    expectWithin(four / 4, 4.05, 0.1);
    expect(eight - sixteen).toBeLessThan((four - eight) / 5);
  });

  test('with the same parts, a shorter cell burst shortens the FIFOs, and so do bursts to one queue', async () => {
    const occupancy = async (body, burst) =>
      (
        await alone(
          body,
          `bernoulli { load = 0.9; writes = 1; pattern = queue_blocks { burst = ${burst} cells } }`,
          1e5,
        )
      ).value('M.occupancy');
    expect(await occupancy('groups = 1; banks = 16', 1)).toBeLessThan(
      await occupancy('groups = 4; banks = 4; cell_burst = 4', 1),
    );
    expect(await occupancy('', 16)).toBeLessThan(0.7 * (await occupancy('', 1)));
  });

  const mix = (ratio, more = '') => `class_mix { load = 0.9; writes = 1; ratio = ${ratio}; ${more} }`;
  const swing = (every) => `alternate = [5, 5]; every = ${every}`;

  // The paper's late cells of class 0, in percent. The weights take about 0.5 ms to settle.
  const settled = (traffic) => alone('classes = [A, B]', traffic, 6e5, 'warmup = 1 ms');

  test.each([
    ['[1, 9]', 0.0002],
    ['[3, 7]', 0.021],
    ['[5, 5]', 0.094],
    ['[7, 3]', 0.098],
    ['[9, 1]', 0.13],
  ])('at %s', async (ratio, late) => {
    expectNear(100 * (await settled(mix(ratio))).value('M.late'), late, 0.04);
  });

  test.each([
    ['1 us', 0.11, 10, 25],
    ['100 us', 0.12, 15, 30],
  ])('swinging every %s', async (every, late, least, most) => {
    const result = await settled(mix('[9, 1]', swing(every)));
    expectNear(100 * result.value('M.late'), late, 0.04);
    expectNear(result.value('M.class_weight'), (least + most) / 2, (most - least) / 2);
  });

  test('frozen weights miss the SLA of class 0, and only that', async () => {
    const result = await alone('classes = [A, B]; feedback = none', mix('[9, 1]'), 2e5);
    expectWithin(result.value('M.late'), 0.008, 0.2);
    expect(result.slas.map(({ outcome }) => outcome)).toEqual(['missed', 'kept']);
    expect([result.value('M.sla_misses'), result.value('M.class_weight')]).toEqual([1, 1]);
  });
});

test('a stride that stays in one bank gets one access for each row cycle, and overflows', async () => {
  const result = await alone('', 'bernoulli { load = 0.5; writes = 1; pattern = stride { distance = 64 } }', 20_000);
  expectWithin(result.value('M.request_rate'), 50e6, 0.001);
  expectNear(result.value('M.loss'), 0.875, 0.005);
  expect([result.value('M.peak_occupancy'), result.value('M.overflow')]).toEqual([24, expect.closeTo(0.875, 2)]);
});
