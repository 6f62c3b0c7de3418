import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { QUEUE_FULL, WRITE_BUFFER_FULL } from '../../../../simulator/parts/memory/virtual-pipeline/banks.js';
import { planOf } from '../../../../simulator/parts/memory/virtual-pipeline/plan.js';
import { CycleRig, partOf } from '../../../support/cycle-rig.js';
import { expectBoundary, expectNear, expectWithin, figure, lab, point, trial } from '../../../support/designs.js';

const pipe = (body) => `memory M: virtual_pipeline { ${body} }\n`;
const alone = (body, traffic, cycles) =>
  point(`${pipe(body)}experiment E on M { traffic T: constant { ${traffic} }; run = ${cycles} cycles; warmup = 0 }`);

/** Runs until the first stall or late reply, and returns the controller's log. */
function untilFailure(part, seed, addressAt, { writes = false, cycles = 20_000 } = {}) {
  const rig = new CycleRig(part, seed);
  const { stalls } = rig.memory;
  while (rig.cycle < cycles && Number.isNaN(stalls.firstFailure)) rig.step(addressAt(rig.cycle), writes);
  return stalls;
}

describe('the time to the first stall (recomputed)', () => {
  const trials = (body, traffic, cycles) => alone(`${body}; on_stall = restart`, `load = 1; ${traffic}`, cycles);
  const median = (result) => result.value('M.first_stall') * 1e9;
  const shareOf = (result, name) =>
    result.metrics[`M.${name}`].events /
    ['queue_stalls', 'row_stalls', 'write_stalls', 'late_replies']
      .map((each) => result.metrics[`M.${each}`].events)
      .reduce((left, right) => left + right);

  test.each([
    [8, 690, 5e5],
    [12, 4.0e3, 3e6],
    [16, 2.7e4, 1e7],
  ])('a queue of %i lasts %i cycles, a few times the estimate', async (queue, reference, cycles) => {
    const result = await trials(`queue = ${queue}; rows = 1000`, '', cycles);
    expectWithin(median(result), reference, 0.25);
    expectNear(result.value('M.first_stall') / result.figures['M.time_to_stall'].value, 3, 1.2);
  });

  test("with the paper's latency, data is late long before a stall", async () => {
    const result = await trials('queue = 24; latency = 480 cycles', '', 1.2e7);
    expectWithin(median(result), 1.4e5, 0.4);
    expectNear(shareOf(result, 'late_replies'), 0.95, 0.05);
  });

  test('with half writes, the write buffer runs out first', async () => {
    const result = await trials('queue = 16; rows = 1000', 'writes = 50%', 4e6);
    expectWithin(median(result), 5.7e3, 0.25);
    expectNear(shareOf(result, 'write_stalls'), 0.93, 0.03);
  });

  test('without queues it is the birthday problem: the seventh request, in cycle 6', async () => {
    const result = await trials('queue = 0', '', 50_000);
    expect([median(result), result.figures['M.time_to_stall'].value * 1e9].map(Math.round)).toEqual([6, 6]);
  });

  test('a bus that wastes no cycle lasts longer', async () => {
    const result = await trials('queue = 8; rows = 1000; bus = work_conserving', '', 500_000);
    expect(median(result)).toBeGreaterThan(3 * 690);
  });

  test('too few rows stall later than the estimate, which takes overlapping windows as independent', async () => {
    const result = await trials('queue = 24; rows = 34', '', 1e6);
    expect(shareOf(result, 'row_stalls')).toBeGreaterThan(0.95);
    const ratio = result.value('M.first_stall') / result.figures['M.time_to_stall'].value;
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(10);
  });
});

describe('patterns (recomputed)', () => {
  const part = partOf(pipe('queue = 24'));

  test.each([1, 2])('reads that repeat %i addresses make that many accesses', (count) => {
    const stalls = untilFailure(part, 1, (cycle) => cycle % count);
    expect([stalls.firstFailure, stalls.accesses]).toEqual([NaN, count]);
  });

  test('a stride fills one queue at cycle 25, unless it is hashed', () => {
    const stalls = untilFailure(partOf(pipe('queue = 24; mapping = modulo')), 1, (cycle) => 32 * cycle);
    expect([stalls.firstFailure, stalls.count(QUEUE_FULL)]).toEqual([25, 1]);
    expect(untilFailure(part, 1, (cycle) => 32 * cycle).firstFailure).toBeNaN();
  });

  test('writes never merge, so one address stalls at cycle 12', () => {
    const stalls = untilFailure(part, 1, () => 7, { writes: true });
    expectNear(stalls.firstFailure, 12, 1);
    expect(stalls.count(WRITE_BUFFER_FULL)).toBe(1);
  });

  test('a loop just longer than the latency repeats its imbalance', () => {
    expect(untilFailure(part, 1, (cycle) => cycle % 500).firstFailure).toBeNaN();
    const times = Array.from({ length: 61 }, (_, seed) => untilFailure(part, seed, (cycle) => cycle % 608))
      .map(({ firstFailure }) => firstFailure || Infinity)
      .sort((left, right) => left - right);
    expectNear(Math.log2(times[30] / 4e3), 0, 1);
  });

  test('a run without restarts reports its one first stall, though it falls in the warm-up', async () => {
    const result = await point(
      `${pipe('queue = 24; mapping = modulo')}
      experiment E on M { traffic T: constant { load = 1; pattern = stride { distance = 32 } }; run = 50_000 cycles }`,
    );
    expect(result.value('M.first_stall')).toBeCloseTo(25e-9, 12);
    expectNear(result.value('M.loss'), 1 - 1.3 / 32, 0.001);
  });

  test('new keys end the stalls of a loop, at last', async () => {
    const loop = 'load = 1; pattern = stride { count = 2000 }';
    const kept = await alone('queue = 16; bus_ratio = 1.2; rows = 100', loop, 400_000);
    const changed = await alone('queue = 16; bus_ratio = 1.2; rows = 100; rekey_after = 3', loop, 400_000);
    expect(kept.value('M.rekey_rate')).toBe(0);
    expect(changed.value('M.rekey_rate')).toBeGreaterThan(0);
    expect(changed.value('M.queue_stalls')).toBeLessThan(kept.value('M.queue_stalls') / 2);
  });
});

const designs = fc.record({
  banks: fc.integer({ min: 1, max: 9 }),
  bank_latency: fc.integer({ min: 1, max: 12 }).map((cycles) => `${cycles} cycles`),
  bus_ratio: fc.constantFrom(0.7, 1, 1.3, '4 / 3', 2.5),
  queue: fc.integer({ min: 0, max: 5 }),
  rows: fc.integer({ min: 1, max: 8 }),
  write_buffer: fc.integer({ min: 1, max: 4 }),
  counter_bits: fc.integer({ min: 1, max: 8 }),
  bus: fc.constantFrom('round_robin', 'work_conserving'),
  on_stall: fc.constantFrom('drop', 'hold'),
  rekey_after: fc.constantFrom(7, 1e9),
});

test('a read gets the last value written before it, in order, within the limits of every buffer', () => {
  fc.assert(
    fc.property(designs, fc.option(fc.integer({ min: 1, max: 20 })), fc.nat(), (values, latency, seed) => {
      const lines = Object.entries({ ...values, ...(latency && { latency: `${latency} cycles` }) });
      const part = partOf(pipe(lines.map((line) => line.join(' = ')).join('; ')));
      const plan = planOf(part);
      // The model keeps no data, so the test carries it: a write's value is its tag.
      const [dram, data, latest, expected, lastStart] = [new Map(), new Map(), new Map(), [], new Map()];
      const problems = [];
      const check = (holds, problem) => holds || problems.push(problem);
      const rig = new CycleRig(part, seed, {
        completed(tag) {
          const reply = expected.shift();
          check(reply.tag === tag, 'order');
          check(latency ? rig.cycle >= reply.due : rig.cycle === reply.due, 'latency');
          check(reply.write || data.get(reply.row) === reply.value, 'value');
        },
      });
      const { memory } = rig;
      const { banks } = memory;
      const { accesses } = banks;
      const waitingTag = () => memory.tag.of[memory.peek()];
      const writeValues = new Map();
      const [start, enqueue] = [banks.start.bind(banks), banks.enqueue.bind(banks)];
      banks.enqueue = (bank, address, arrival, readers) => {
        if (readers === 0) writeValues.set(address, [...(writeValues.get(address) ?? []), waitingTag()]);
        return enqueue(bank, address, arrival, readers);
      };
      banks.start = (access, bank) => {
        const address = accesses.address.of[access];
        check(banks.bus.cycle - (lastStart.get(bank) ?? -Infinity) >= plan.bankLatency, 'bank busy');
        lastStart.set(bank, banks.bus.cycle);
        if (accesses.readers.of[access] > 0) data.set(access, dram.get(address));
        else dram.set(address, writeValues.get(address).shift());
        start(access, bank);
      };
      for (const method of ['read', 'write']) {
        const original = banks[method].bind(banks);
        banks[method] = (bank, address, arrival) => {
          const [row, tag, write] = [original(bank, address, arrival), waitingTag(), method === 'write'];
          if (row >= 0 && write) latest.set(address, tag);
          if (row >= 0) expected.push({ tag, row, write, value: latest.get(address), due: rig.cycle + plan.latency });
          return row;
        };
      }
      const random = new Random(seed);
      for (let step = 0; step < 400; step++) {
        rig.step(step % 200 < 120 && random.uniform() < 0.9 ? random.below(12) : undefined, random.uniform() < 0.3);
        check(Math.max(...banks.queues.length) <= plan.queue, 'queue');
        check(Math.max(...banks.rowsUsed) <= plan.rows && Math.max(...banks.writesHeld) <= plan.writeBuffer, 'room');
        let readers = 0;
        accesses.forEachHeld((access) => (readers += accesses.readers.of[access]));
        check(readers === expected.filter(({ write }) => !write).length, 'readers');
      }
      rig.drain();
      expect([problems, expected]).toEqual([[], []]);
      if (!latency) expect(memory.stalls.lateReplies).toBe(0);
    }),
    { numRuns: 200 },
  );
});

describe('applications', () => {
  test('reassembly makes five accesses for a cell, which waits three latencies in SRAM', async () => {
    const result = await alone('clock = 400 MHz; application = tcp_reassembly', 'rate = 20 Gbps', 200_000);
    const latency = result.figures['M.safe_latency'].value;
    expectWithin(result.value('M.bandwidth'), 5 * result.value('M.application.throughput'), 0.02);
    expectWithin(result.value('M.application.delay'), 4 * latency, 0.01);
    expectWithin(result.value('M.application.peak_fifo'), 3 * latency * 20e9, 0.01);
  });

  test.each([
    ['packet_buffer', 256e9],
    ['tcp_reassembly', 102.4e9],
  ])('an overloaded %s carries its ceiling and loses the rest', async (kind, ceiling) => {
    const result = await alone(`application = ${kind}`, 'load = 0.8', 500_000);
    expect(result.figures['M.application.ceiling'].value).toBe(ceiling);
    expectWithin(result.value('M.application.throughput'), ceiling, 0.02);
    expectNear(result.value('M.application.loss'), 1 - ceiling / (0.8 * 512e9), 0.01);
  });
});

describe.each([
  ['lookup', 'crossbar', 'lookup = { memory = M }', 'slow_lookup', 156.25],
  ['ingress', 'crossbar', 'ingress = { memory = M; buffer = 5000 cells }', 'slow_buffer', 39.0625],
  ['egress', 'crossbar', 'egress = { memory = M; buffer = 5000 cells }', 'slow_buffer', 39.0625],
  ['shared buffer', 'shared_memory { memory = M; buffer = 5000 cells }', '', 'slow_buffer', 156.25],
])('as the %s of a switch', (_, fabric, more, rule, needed) => {
  const design = (megahertz, body = '') => pipe(`clock = ${megahertz} MHz; ${body}`) + lab(4, fabric, more);
  const load = trial('bernoulli { load = 0.8 }', 30_000, 'warmup = 50%');

  test('it carries the load if its clock is fast enough, and otherwise stays under its ceiling', async () => {
    expectBoundary(rule, design(needed), design(needed * 0.99));
    const [fast, slow] = [await point(design(needed) + load), await point(design(needed / 2) + load)];
    expectNear(fast.value('Lab.throughput'), 0.8, 0.01);
    expect(fast.value('Lab.loss')).toBe(0);
    expectWithin(figure(design(needed / 2), 'Lab.ceiling'), 20e9, 1e-9);
    expectNear(slow.value('Lab.throughput'), 0.5, 0.02);
  });

  test('a stall holds the input, so the account stays whole', async () => {
    const result = await point(design(needed, 'queue = 2') + load);
    expect(result.value('M.queue_stalls') + result.value('M.write_stalls')).toBeGreaterThan(0.01);
    expect(result.value('Lab.throughput')).toBeGreaterThan(0.1);
  });
});
