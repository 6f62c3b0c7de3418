import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectNear, expectWithin, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { expectRates, group } from '../../../support/guarantees.js';
import { Rig } from '../../../support/rig.js';

const design = (body, groups = '', more = '', fabric = 'output_queued') =>
  lab(4, fabric, `${groups}egress = { scheduler = Queue; ${more} }`) + `scheduler Queue: edf { ${body} }\n`;
const floods = (slots = 10_000) => trial('constant { from = 0..2; to = 3; load = 1 }', slots);
const withDelays = (delays) =>
  delays.map((slots, at) => group('ABCD'[at], at, 3, `max_delay = ${slots} slots`)).join('');

/** For each slot, which of the first ingresses send a cell of their group to port 3. */
const traces = (inputs) =>
  fc
    .array(fc.array(fc.nat(2), { minLength: inputs, maxLength: inputs }), { maxLength: 60, size: 'max' })
    .map((rows) => rows.map((row) => row.map((draw, input) => (draw === 0 ? { output: 3, group: input } : null))));

/** The cells of a trace that an ideal scheduler can send on time, taken as they come. */
function feasiblePart(rows, delays) {
  let deadlines = [];
  return rows.map((row, slot) => {
    const kept = row.map((cell, input) => {
      const tried = [...deadlines, slot + delays[input]].sort((left, right) => left - right);
      if (!cell || tried.some((deadline, turn) => deadline < slot + turn)) return null;
      deadlines = tried;
      return cell;
    });
    deadlines.shift();
    return kept;
  });
}

describe('without a DRAM', () => {
  const indexes = fc.constantFrom('priority_index', 'counting_index', 'pipelined_index');

  test('keeps every deadline that an ideal scheduler can keep, also as its stamps wrap', () => {
    const delays = fc.array(fc.nat(12), { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(delays, traces(4), indexes, (allowed, trace, index) => {
        const rows = feasiblePart(
          trace.map((row, slot) => row.map((cell, input) => cell ?? (slot % 2 ? { output: 3, group: input } : null))),
          allowed,
        );
        const left = new Rig(design(`index = ${index} { keys = 32; word = 2 }`, withDelays(allowed))).play(rows);
        expect(left).toHaveLength(rows.flat().filter(Boolean).length);
        expect(left.filter(({ arrival, departure, group }) => departure - arrival > allowed[group])).toEqual([]);
      }),
      { numRuns: 60 },
    );
  });

  test('sends in the order of the deadlines, and cells without one last', () => {
    const groups = withDelays([300, 100, 200]) + group('D', 3, 3, '');
    const row = [0, 1, 2, 3].map((index) => ({ output: 3, group: index }));
    const left = new Rig(design('', groups)).play([row, row]);
    expect(left.map((cell) => 'ABCD'[cell.group]).join('')).toBe('BBCCAADD');
    expect(left.map((cell) => cell.departure)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  test('waits as long as fifo when no group has a deadline', async () => {
    const load = trial('bernoulli { load = 0.9 }', 5000);
    const [own, plain] = await Promise.all([design(''), lab(4, 'output_queued')].map((text) => point(text + load)));
    expect(own.value('Lab.delay')).toBe(plain.value('Lab.delay'));
  });

  test.each([
    'output_queued',
    'shared_memory { buffer = 600 cells }',
    'multibuffer { modules = 16; places = 40 }',
    'parallel_memory { memories = 11 }',
    'crossbar { speedup = 4; scheduler = islip }',
  ])('keeps a deadline and a guarantee beside floods, behind %s', async (fabric) => {
    const groups =
      group('A', 0, 3, 'guarantee = 2 Gbps; max_delay = 20 slots') + group('B', 1, 3, 'guarantee = 7 Gbps');
    const traffic = 'constant { from = 1..2; to = 3; load = 1 }\n traffic Voice: bernoulli { group = A; load = 0.1 }';
    const result = await point(design('', groups, '', fabric) + trial(traffic, 5000));
    expect([result.value('A.late'), result.value('Lab.sla_misses')]).toEqual([0, 0]);
    expect(result.value('Lab.throughput')).toBeGreaterThan(0.249);
  });

  test.each(['', 'buffer = 400 cells'])('divides a flooded link as the guarantees are divided: %s', async (buffer) => {
    const groups = [5, 2, 1].map((gbps, at) => group('ABC'[at], at, 3, `guarantee = ${gbps} Gbps`)).join('');
    const text = design('', groups, buffer) + floods();
    expect(rulesOf(text)).toEqual([]);
    expectRates(await point(text), { A: 6.25, B: 2.5, C: 1.25 });
  });

  test('does not starve a group for having used a free link', async () => {
    const groups = group('A', '0..1', 3, 'guarantee = 2 Gbps') + group('B', 2, 3, 'guarantee = 8 Gbps');
    const late =
      'constant { group = A; load = 1 }\n traffic Late: constant { group = B; load = 1; start = 3000 slots }';
    const text = design('', groups, 'buffer = 400 cells') + trial(late, 8000, 'warmup = 3500 slots');
    expectRates(await point(text), { A: 2, B: 8 });
  });

  test('holds a group to its ceiling, and its backlog takes no guarantee of a later flood', async () => {
    const groups = group('A', 0, 3, 'guarantee = 1 Gbps; ceiling = 5 Gbps') + group('B', 1, 3, 'guarantee = 9 Gbps');
    const early = 'constant { from = [0, 2]; to = 3; load = 1 }';
    expectRates(await point(design('', groups) + trial(early, 8000)), { A: 5 });
    const both = `${early}\n traffic Late: constant { group = B; load = 1; start = 3000 slots }`;
    expectRates(await point(design('', groups) + trial(both, 8000, 'warmup = 3500 slots')), { A: 1, B: 9 });
  });

  test('keeps guarantees in bits, whatever the sizes of the packets', async () => {
    const groups = group('A', 0, 3, 'guarantee = 7 Gbps') + group('B', 1, 3, 'guarantee = 3 Gbps');
    const sized =
      'constant { group = A; load = 1; size = 64 B }\n traffic Long: constant { group = B; load = 1; size = 1500 B }';
    expectRates(await point(design('', groups) + trial(sized, 20_000)), { A: 7, B: 3 });
  });

  test('loses the cells whose stamps lie beyond its keys', async () => {
    const text = design('index = priority_index { keys = 4096 }', group('A', '0..2', 3, 'guarantee = 1 Gbps'));
    const result = await point(text + floods(5000));
    expectNear(result.value('Queue.stamp_loss'), 2 / 3, 0.01);
    expect(result.value('Lab.loss')).toBe(result.value('Queue.loss'));
  });
});

describe('in a network', () => {
  const chain = (circuits, traffic, body = '') =>
    point(`${lab(4, 'output_queued', `egress = { scheduler = edf { ${body} } }`)}
      network Net {
        for i in 0..1 { node Hop[i] { switch = Lab } }
        link Trunk { from = Hop[0].egress[0]; to = Hop[1].ingress[0]; latency = 40 * 51.2 ns; credits = 100 cells }
        ${circuits}
      }
      experiment Trial on Net { ${traffic}; run = 4000 slots }`);
  const circuit = (name, from, to, sla) =>
    `circuit ${name} { from = ${from}; to = Hop[1].egress[${to}]; sla = { ${sla} } }\n`;

  test('a deadline counts from the source, so a cell that has come far goes first', async () => {
    const result = await chain(
      circuit('Far', 'Hop[0].ingress[1]', 3, 'max_delay = 45 slots') +
        [1, 2].map((port) => circuit(`Near${port}`, `Hop[1].ingress[${port}]`, 3, 'max_delay = 30 slots')).join(''),
      'traffic T: bernoulli { group = [Far, Near1, Near2]; load = 0.3 }',
    );
    expect(['Far', 'Near1', 'Near2'].map((name) => result.value(`${name}.late`))).toEqual([0, 0, 0]);
  });

  test('a cell that a write queue loses gives its credit back', async () => {
    const result = await chain(
      circuit('Lossy', 'Hop[0].ingress[1]', 1, ''),
      'traffic T: constant { group = Lossy; load = 1 }',
      'banks = 4; queue = 4; mapping = striped; stamps = strided',
    );
    expectRates(result, { Lossy: 2.5 });
  });

  test('a circuit that lacks credits does not hold up another', async () => {
    const result = await chain(
      circuit('Free', 'Hop[0].ingress[1]', 1, 'guarantee = 5 Gbps') +
        circuit('Jammed', 'Hop[0].ingress[2]', 3, 'guarantee = 1 Gbps') +
        circuit('Rival', 'Hop[1].ingress[2]', 3, 'guarantee = 9 Gbps'),
      'traffic T: constant { group = [Jammed, Rival]; load = 1 }; traffic U: constant { group = Free; load = 0.8 }',
    );
    expectRates(result, { Free: 8, Jammed: 1, Rival: 9 }, 0.02);
  });
});

describe('with a clock', () => {
  const SLOT_RATE = 10e9 / 512;
  const clocked = (index, cycles) =>
    point(
      design(`index = ${index} { clock = ${cycles * SLOT_RATE} Hz }`, '', 'buffer = 100 cells') +
        trial('constant { from = 0; to = 3; load = 1 }', 5000),
    );

  test.each([
    ['pipelined_index', 5],
    ['counting_index', 15],
  ])('%s keeps the line rate with %i cycles in a slot', async (index, cycles) => {
    const result = await clocked(index, cycles);
    expect(result.value('Lab.loss')).toBe(0);
    expect(result.slots('Lab.delay')).toBeLessThan(2);
  });

  test.each([
    ['pipelined_index', 2.5, 0.5],
    ['counting_index', 3, 0.75],
  ])('%s with %d cycles in a slot loses %d of the cells', async (index, cycles, loss) => {
    expectNear((await clocked(index, cycles)).value('Lab.loss'), loss, 0.005);
  });
});

describe('with a DRAM', () => {
  const oneLink = (body, slots, load = 0.9) =>
    point(design(`banks = 16; ${body}`) + trial(`bernoulli { from = 0; to = 3; load = ${load} }`, slots));

  test('random stamps at load 0.9 fill no write queue of 100 in 4 million slots', async () => {
    const result = await oneLink('stamps = random', 4e6);
    expect(result.value('Lab.loss')).toBe(0);
    expect(result.value('Queue.peak_write_queue')).toBeGreaterThanOrEqual(35);
    expect(result.value('Queue.peak_write_queue')).toBeLessThanOrEqual(80);
    expect(result.slots('Lab.delay')).toBeCloseTo(1600, 6);
  }, 120_000);

  test('write queues of 10 lose 1.29%, far less than M/D/1 allows', async () => {
    const result = await oneLink('stamps = random; queue = 10', 200_000);
    expectWithin(result.value('Lab.loss'), 0.0129, 0.15);
    expectWithin(result.figures['Queue.overflow_bound'].value, 0.118, 0.01);
  });

  test('a stride of 16 loses 93.1% in striped banks, and nothing in permuted ones', async () => {
    expectNear((await oneLink('stamps = strided; mapping = striped', 30_000)).value('Lab.loss'), 0.931, 0.01);
    expect((await oneLink('stamps = strided', 30_000)).value('Lab.loss')).toBe(0);
  });

  test('banks that need 32 slots carry a cell in every second slot', async () => {
    const result = await oneLink('stamps = random; queue = 20; access_time = 32 * 51.2 ns', 30_000);
    expectNear(result.value('Lab.loss'), 1 - 0.5 / 0.9, 0.01);
  });

  test('a departure buffer of half the latency halves the rate', async () => {
    const result = await oneLink('queue = 10; departure_buffer = 80', 10_000, 0.8);
    expectWithin(4 * result.value('Lab.throughput'), 80 / 161, 0.02);
  });

  test.each([
    [0, 1],
    [319, 1],
    [320, 0],
    [1000, 0],
  ])('timed, a cell due in %i slots leaves just then, and %i of them bypass the banks', async (slots, bypassed) => {
    const text = design('banks = 16; queue = 10; timed = true', withDelays([slots]));
    const result = await point(text + trial('bernoulli { group = A; load = 0.3 }', 5000));
    expect(result.value('Queue.bypassed')).toBe(bypassed);
    expect([result.slots('A.delay'), result.slots('A.delay_max')].map(Math.round)).toEqual([slots, slots]);
    expect(result.value('Queue.peak_read_queue') > 0).toBe(bypassed === 0);
  });

  test('timed, near and far stamps leave in order, and late only after a collision', async () => {
    const result = await oneLink('timed = true; queue = 20; stamps = random; distance = 2000', 10_000, 0.5);
    expect(result.value('Queue.misordered')).toBe(0);
    expectNear(result.value('Queue.late'), result.value('Queue.collisions'), 0.01);
    expectNear(result.value('Queue.bypassed'), 640 / 2000, 0.02);
  });

  test('a stamp that is taken gives way to the next, and is counted', async () => {
    const text = design('banks = 4; timed = true', withDelays([1000, 1000]));
    const result = await point(text + trial('constant { group = [A, B]; load = 0.25 }', 5000));
    const row = [0, 1].map((index) => ({ output: 3, group: index }));
    expect(new Rig(text).play([row]).map(({ departure }) => departure)).toEqual([1000, 1001]);
    expect(result.value('Queue.collisions')).toBeCloseTo(result.value('Queue.late'), 2);
  });

  test('every cell that it accepts leaves once, in the order of its group, and one in a slot', () => {
    const bodies = fc.tuple(
      fc.integer({ min: 1, max: 5 }),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 40 }),
      fc.boolean(),
      fc.constantFrom('from_sla', 'random', 'strided'),
      fc.constantFrom('', 'clock = 50 MHz'),
    );
    const groups =
      withDelays([3, 40]) + group('C', 2, 3, 'guarantee = 1 Gbps; ceiling = 2 Gbps') + group('D', 3, 3, '');
    fc.assert(
      fc.property(bodies, traces(4), ([banks, queue, entries, timed, stamps, clock], rows) => {
        const index = `index = pipelined_index { keys = 256; word = 4; ${clock} }`;
        const body = `banks = ${banks}; queue = ${queue}; departure_buffer = ${entries}; timed = ${timed}; stamps = ${stamps}`;
        const rig = new Rig(design(`${body}; ${index}`, groups));
        const left = rig.play(rows);
        expect(left.length + rig.dropped).toBe(rows.flat().filter(Boolean).length);
        expect(new Set(left.map(({ departure }) => departure)).size).toBe(left.length);
        const byGroup = left.toSorted((first, second) => first.group - second.group);
        expect(byGroup).toEqual(
          byGroup.toSorted((first, second) => first.group - second.group || first.arrival - second.arrival),
        );
      }),
      { numRuns: 60 },
    );
  });
});
