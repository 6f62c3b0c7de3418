import fc from 'fast-check';
import { expect, test } from 'vitest';
import { instantiate } from '../../../../simulator/catalogue.js';
import { Random } from '../../../../simulator/core/random.js';
import { NIL } from '../../../../simulator/parts/manager/out-of-order/blocks.js';
import { planOf } from '../../../../simulator/parts/manager/out-of-order/plan.js';
import { READ, WRITE } from '../../../../simulator/parts/manager/out-of-order/tables.js';
import { newRun } from '../../../../simulator/run/single-run.js';
import { analysisOf } from '../../../support/designs.js';

/** A manager fed by hand, beside plain arrays that hold the same queues. */
class Bench {
  accesses = [];
  enqueuedAt = [];
  dequeuedAt = [];
  /** By flow: the tags inside, and how many of them are written and not yet asked for. */
  queues = [];
  ready = [];
  flowOf = [];
  slot = 0;

  constructor(body, seed = 1) {
    const analysis = analysisOf(`manager M: out_of_order { ${body} }`);
    if (analysis.malformed) throw new Error(analysis.diagnostics[0].message);
    const self = instantiate(analysis.design.parts[0]);
    this.plan = planOf(self);
    this.capacity = self.model.capacity;
    this.engine = self.model.start(newRun(seed), {
      enqueued: (tag) => {
        this.enqueuedAt.push(this.slot);
        this.ready[this.flowOf[tag]]++;
      },
      dequeued: (flow, tag) => {
        this.dequeuedAt.push(this.slot);
        if (tag !== this.queues[flow].shift()) throw new Error(`flow ${flow} gave segment ${tag} out of turn`);
      },
    });
    const { channels } = this.engine;
    const start = channels.start.bind(channels);
    channels.start = (bank) => start(bank) && this.accesses.push({ bank, slot: this.slot }) > 0;
  }

  enqueue(flow) {
    if (!this.engine.accepts(flow, 1)) return false;
    this.ready[flow] ??= 0;
    (this.queues[flow] ??= []).push(this.flowOf.length);
    this.engine.enqueue(flow, this.flowOf.push(flow) - 1);
    return true;
  }

  dequeue(flow) {
    if (this.ready[flow] > 0 && this.engine.dequeue(flow, flow)) this.ready[flow]--;
  }

  step() {
    this.engine.advanceTo((this.slot + 1) * this.plan.slot);
    this.slot++;
  }

  settle() {
    const limit = this.slot + 20_000;
    do this.step();
    while ((this.engine.tables.held > 0 || !this.engine.free.isSettled) && this.slot < limit);
    expect(this.slot).toBeLessThan(limit);
  }

  /** Settles, forgets the accesses so far, and returns the slot from which the next are counted. */
  restart() {
    this.settle();
    for (let slot = 0; slot < 8; slot++) this.step();
    this.accesses = [];
    return this.slot;
  }

  startsSince(slot) {
    this.settle();
    return this.accesses.map((access) => access.slot - slot);
  }
}

const ONE_CHANNEL = 'channels = 1; issue_width = 4; placement = sequential; adjacency = false';
const banks = (count, penalty = 60) =>
  `memory = dram { banks = ${count}; bus = 16 bit; clock = 800 MHz; miss_penalty = ${penalty} ns }`;

test.each([
  ['one_bank', '', [0, 3]],
  ['adjacent_banks', '', [0, 3]],
  ['adjacent_banks', 'adjacency = false', [0, 1]],
  ['adjacent_banks', 'chip_banks = 1', [0, 1]],
  ['one_bank', 'bank_cycle = 121 ns', [0, 4]],
])('two accesses with placement %s and "%s" start in slots %j', (placement, more, starts) => {
  const bench = new Bench(`channels = 1; placement = ${placement}; ${more}`);
  bench.enqueue(0);
  bench.enqueue(1);
  expect(bench.startsSince(0)).toEqual(starts);
  expect(bench.enqueuedAt).toEqual(starts.map((slot) => slot + 2));
});

test.each([
  ['', [0, 1, 2, 3, 4]],
  // The last two reads of the flow fill this window, until the first of them starts.
  ['window = 2', [0, 2, 3, 4, 5]],
  ['reordering = false', [0, 2, 4, 5, 6]],
  ['renaming = false', [0, 2, 4, 5, 6]],
])('three reads of one flow and two of others, with "%s", start in slots %j', (more, starts) => {
  const bench = new Bench(`${ONE_CHANNEL}; ${more}`);
  const flows = [0, 0, 0, 1, 2];
  for (const flow of flows) bench.enqueue(flow);
  const from = bench.restart();
  for (const flow of flows) bench.dequeue(flow);
  expect(bench.startsSince(from)).toEqual(starts);
});

test('a tail is usable in the next slot, and a head when the read has returned', () => {
  for (const [pointers, gap] of [
    ['dram', 2],
    ['sram', 1],
  ]) {
    const bench = new Bench(`${ONE_CHANNEL}; pointers = ${pointers}`);
    for (let count = 0; count < 3; count++) bench.enqueue(0);
    expect(bench.startsSince(0)).toEqual([0, 1, 2]);
    const from = bench.restart();
    for (let count = 0; count < 3; count++) bench.dequeue(0);
    expect(bench.startsSince(from)).toEqual([0, gap, 2 * gap]);
  }
});

test.each([
  ['', 2],
  ['bypass = false', 4],
  ['preallocation = false', 4],
  ['preallocation = false; bypass = false', 6],
  ['pointers = sram; preallocation = false; bypass = false', 2],
])('with "%s" a segment in and one out take %i accesses', (body, accesses) => {
  const bench = new Bench(body);
  for (let flow = 0; flow < 8; flow++) bench.enqueue(flow);
  bench.restart();
  for (let pair = 0; pair < 200; pair++) {
    bench.enqueue(pair % 8);
    bench.dequeue((pair + 4) % 8);
    for (let slot = 0; slot < 6; slot++) bench.step();
  }
  bench.settle();
  expect(bench.dequeuedAt).toHaveLength(200);
  expect(bench.accesses).toHaveLength(200 * accesses);
  expect(bench.plan.accessesPerSegment).toBe(accesses);
});

test('an enqueue is issued when its header has been looked up', () => {
  const bench = new Bench('header_delay = 400 ns');
  bench.enqueue(0);
  expect(bench.startsSince(0)).toEqual([10]);
});

function expectEveryBlockOnce({ engine, plan, queues, capacity }) {
  const { blocks, free, tables, lists } = engine;
  const seen = [];
  const walk = (block, count, next) => {
    for (let left = count; left > 0 && block !== NIL; left--, block = next[block]) seen.push(block);
    return block;
  };
  let preallocated = 0;
  queues.forEach((tags, flow) => {
    const before = seen.length;
    const end = walk(tables.ends[READ][flow] || lists.first[flow], tags.length, blocks.pointer.of);
    expect(seen.slice(before).map((block) => blocks.data.of[block])).toEqual(tags);
    if (!plan.preallocates) return;
    expect(end).toBe(tables.ends[WRITE][flow]);
    seen.push(end);
    preallocated++;
  });
  walk(free.onChip.head[0], free.onChip.total, blocks.next);
  for (const top of free.tops) walk(top, blocks.held, blocks.pointer.of);
  expect(seen.sort((left, right) => left - right)).toEqual(Array.from({ length: blocks.held - 1 }, (_, at) => at + 1));
  expect(seen.length - preallocated + free.untouched).toBe(capacity);
}

function breachOfTiming({ accesses, plan: { values, busySlots } }) {
  const { channels, adjacency, chip_banks: perChip, concurrency } = values;
  return accesses.find(({ bank, slot }, index) => {
    const recent = accesses
      .slice(Math.max(0, index - channels * busySlots), index)
      .filter((other) => other.bank % channels === bank % channels && slot - other.slot < busySlots);
    const own = Math.floor(bank / channels);
    const clashes = recent.some((other) => {
      const theirs = Math.floor(other.bank / channels);
      const beside = Math.abs(own - theirs) === 1 && Math.floor(own / perChip) === Math.floor(theirs / perChip);
      return other.slot === slot || own === theirs || (adjacency && beside);
    });
    return clashes || recent.length >= concurrency;
  });
}

function tablesAreSound({ engine: { tables }, plan }) {
  const live = new Set();
  tables.forEachHeld((entry) => live.add(entry));
  const names = (table) => (end, flow) =>
    end >= 0 || (live.has(~end) && tables.flow.of[~end] === flow && tables.table.of[~end] === table);
  return (
    tables.ends.every((ends, table) => ends.every(names(table))) &&
    tables.used[WRITE] <= plan.writeEntries &&
    tables.used[READ] <= plan.values.read_table
  );
}

const managers = fc.record({
  flows: fc.integer({ min: 1, max: 6 }),
  channels: fc.integer({ min: 1, max: 4 }),
  write_table: fc.constantFrom(1, 5, 32),
  read_table: fc.constantFrom(1, 5, 32),
  reordering: fc.boolean(),
  renaming: fc.boolean(),
  preallocation: fc.boolean(),
  bypass: fc.boolean(),
  adjacency: fc.boolean(),
  pointers: fc.constantFrom('dram', 'dram', 'sram'),
  // Five bits reach 32 blocks, so the memory fills up.
  pointer: fc.constantFrom('5 bit', '32 bit'),
  window: fc.constantFrom(2, 100),
  chip_banks: fc.constantFrom(2, 3, 16),
  concurrency: fc.constantFrom(1, 4),
  free_lists: fc.constantFrom(1, 3, 24),
  free_pool: fc.constantFrom(4, 9, 96),
  placement: fc.constantFrom('shuffled', 'shuffled', 'sequential', 'one_bank', 'adjacent_banks'),
  header_jitter: fc.constantFrom('0 ns', '200 ns'),
});

test('any manager keeps the queues that plain arrays do, every block in one place, and the banks’ timing', () => {
  const memories = fc.tuple(fc.constantFrom(1, 4, 16), fc.constantFrom(0, 60, 150));
  fc.assert(
    fc.property(managers, memories, fc.nat(), (values, memory, seed) => {
      const body = Object.entries(values).map(([name, value]) => `${name} = ${value}`);
      const bench = new Bench([...body, banks(...memory)].join('; '), seed);
      const random = new Random(seed);
      for (const [arrivals, departures] of [
        [0.9, 0],
        [0.5, 0.5],
        [0.1, 0.9],
        [0.9, 0.9],
      ]) {
        for (let slot = 0; slot < 80; slot++) {
          if (random.uniform() < arrivals) bench.enqueue(random.below(values.flows));
          if (random.uniform() < departures) bench.dequeue(random.below(values.flows));
          bench.step();
          if (!tablesAreSound(bench)) throw new Error(`the tables are unsound in slot ${bench.slot}`);
        }
        bench.settle();
        expectEveryBlockOnce(bench);
      }
      expect(breachOfTiming(bench)).toBeUndefined();
      expect(bench.enqueuedAt).toHaveLength(bench.flowOf.length);
      expect(bench.engine.held).toBe(bench.queues.flat().length);
      expect(bench.dequeuedAt.length).toBeGreaterThan(0);
    }),
    { numRuns: 120 },
  );
});

test('a full memory takes exactly its blocks less the preallocated ones, again and again', () => {
  const bench = new Bench('flows = 3; pointer = 5 bit; bypass = false');
  for (let round = 0; round < 3; round++) {
    for (let slot = 0; slot < 200; slot++, bench.step()) bench.enqueue(slot % 3);
    bench.settle();
    expect(bench.engine.held).toBe(32 - 3);
    for (let slot = 0; slot < 200; slot++, bench.step()) bench.dequeue(slot % 3);
    bench.settle();
    expect(bench.engine.held).toBe(0);
  }
});
