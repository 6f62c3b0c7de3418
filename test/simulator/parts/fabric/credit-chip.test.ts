import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Scanner } from '../../../../simulator/parts/link-scheduler/binary-wrr/scanner.js';
import { CAPACITY, chip, CLOCK, weighted } from '../../../support/chips.js';
import { expectNear, expectWithin, figure, lab, point, reportOf, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const flood = (groups = 'G', slots = 3000) => trial(`constant { group = ${groups}; load = 1 }`, slots);
const straight = 'for i in 0..3 { group G[i] { from = i; to = i } }';
const clocks = (result, metric) => result.value(metric) / CLOCK;

describe('figures', () => {
  test.each([
    [4, 0.4, 132],
    [4, 1, 53],
    [4, 5.3, 10],
    [8, 1, 26],
    [8, 2.6, 10],
    [16, 1, 13],
    [16, 4, 3.3],
  ])('%i links of %d Gbps need a RAM cycle of %d ns', (links, rate, cycle) => {
    expectWithin(figure(chip('', '', links, `${rate} Gbps`), 'Lab.fabric.ram_cycle_limit'), cycle * 1e-9, 0.02);
  });

  const { figures } = reportOf(chip());

  test.each(
    Object.entries({
      ram_cells: 576,
      ram_bits: 244_224,
      routing_bits: 11_264,
      scan_bits: 39_936,
      shared_routing_bits: 13_312,
      permits_per_cell: 6,
      shared_permits_per_cell: 54 / 11,
      free_ram_cycles: 19,
      longest_write_wait: 16 * CLOCK,
      cell_time: 1.08e-6,
      link_capacity: CAPACITY,
      circuit_ceiling: CAPACITY / 2,
      refresh_period: 622.08e-6,
      scan_cycles_needed: 16,
      scan_cycles_available: 21,
      link_wires: 5,
      link_pins: 40,
      pin_watts: 0.25,
      external_ram_pins: 32,
      bus_bandwidth: 1.6e9,
      output_fifo_bandwidth: 2e9,
      input_buffer_bandwidth: 0.8e9,
      crosspoints: 16,
      banyan_elements: 4,
    }),
  )('%s is %d', (name, value) => expectWithin(figures[`Lab.fabric.${name}`].value, value, 1e-12));

  test('a kilometre at 1 Gbps takes 1.25 kB of buffer for each circuit', () => {
    expectWithin(figure(chip('round_trip = 10 us', '', 4, '1 Gbps'), 'Lab.fabric.round_trip_buffer'), 10_000, 1e-12);
  });
});

/** The cells that each saturated circuit sends, if a credit spent in one slot is back `roundTrip` slots later. */
function bySlot(weights, window, roundTrip, slots) {
  const entries = weights.map((weight) => ({ port: 0, rank: 0, weight }));
  const scanner = new Scanner(entries, { ports: 1, classes: 1, bits: 3 });
  const [credits, sent] = [weights.map(() => window), []];
  weights.forEach((_, entry) => scanner.join(entry));
  for (let slot = 0; slot < slots; slot++) {
    const back = sent[slot - roundTrip] ?? -1;
    if (back >= 0 && credits[back]++ === 0) scanner.join(back);
    const entry = (sent[slot] = scanner.next(0));
    if (entry < 0) continue;
    scanner.charge(entry);
    if (--credits[entry] === 0) scanner.leave(entry);
  }
  return weights.map((_, entry) => sent.filter((each) => each === entry).length);
}

describe('shares of saturated circuits', () => {
  test.each([
    ['weight_bits = 3; round_trip = 1 slots', [4, 2, 1], [4 / 7, 2 / 7, 1 / 7]],
    ['', [1], [1 / 2]],
    ['round_trip = 3 slots', [1], [1 / 3]],
    ['', [4, 2, 1], [1 / 2, 1 / 3, 1 / 6]],
    ['', [8, 1, 1], [1 / 3, 1 / 3, 1 / 3]],
    ['', [4, 3, 2, 1], [1 / 3, 1 / 3, 2 / 9, 1 / 9]],
    ['window = 2', [8, 1, 1], [0.8, 0.1, 0.1]],
    ['window = 3; round_trip = 5 slots', [1], [3 / 5]],
    ['round_trip = 2.7 us', [1], [1.08 / 2.7]],
    ['window = 2; service = round_robin', [8, 1, 1], [1 / 3, 1 / 3, 1 / 3]],
    ['window = 2; selection = early', [4, 2, 1], [4 / 7, 2 / 7, 1 / 7]],
  ])('with { %s } the weights %j get %j', async (body, weights, shares) => {
    const result = await point(chip(body, weighted(weights)) + flood());
    shares.forEach((share, index) => expectNear(result.value(`G[${index}].rate`) / CAPACITY, share, 0.002));
    expect(result.value('Lab.loss')).toBe(0);
  });

  test.each([
    ['weight_bits = 3', [4, 2, 1], 'ABACABA'],
    ['weight_bits = 4', [5, 3, 1], 'ABAABCABA'],
    ['service = burst_wrr', [4, 2, 1], 'AAAABBC'],
    ['service = round_robin', [4, 2, 1], 'ABC'],
  ])('with { %s } and a round trip of 1, the weights %j send %s', (body, weights, sequence) => {
    const rig = new Rig(chip(`${body}; round_trip = 1 slots; aligned = true`, weighted(weights)));
    const arrivals = weights.map((_, group) => ({ output: 0, group }));
    const sent = Array.from({ length: 40 }).flatMap(() => rig.step(arrivals));
    expect(sent.map(({ group }) => 'ABC'[group]).join('')).toContain(sequence.repeat(Math.floor(28 / sequence.length)));
  });

  test('at other sizes they are those of a scanner that works by the slot', () => {
    const weights = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 5 });
    const small = fc.integer({ min: 1, max: 4 });
    fc.assert(
      fc.property(weights, small, small, (drawn, window, roundTrip) => {
        const body = `clock = 1.25 GHz; weight_bits = 3; window = ${window}; round_trip = ${roundTrip} slots`;
        const rig = new Rig(lab(6, `credit_chip { ${body} }`, weighted(drawn)));
        const arrivals = drawn.map((_, group) => ({ output: 0, group }));
        const sent = Array.from({ length: 650 }).flatMap(() => rig.step(arrivals));
        const wanted = bySlot(drawn, window, roundTrip, 640);
        drawn.forEach((_, index) => expectNear(sent.filter(({ group }) => group === index).length, wanted[index], 4));
      }),
      { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 12) },
    );
  });

  test('a higher class goes first, whatever its weight', async () => {
    const groups = `${weighted([100, 100])}\ngroup Top { from = 3; to = 0; class = 0 }`;
    for (const selection of ['late', 'early']) {
      const result = await point(chip(`selection = ${selection}`, groups) + flood('[G, Top]', 1000));
      expectNear(result.value('Top.rate') / CAPACITY, 1 / 2, 0.002);
      expectNear(clocks(result, 'Top.service_gap'), 108, 1e-9);
    }
  });

  test('in one queue, a stopped circuit holds up the others', async () => {
    const groups = 'group Bulk { from = 0; to = 0 }\ngroup Voice { from = 1; to = 0 }';
    const traffic = trial(
      'constant { group = Bulk; load = 1 }',
      2000,
      'traffic Talk: bernoulli { group = Voice; load = 0.02 }',
    );
    const voiceDelay = async (service) =>
      (await point(chip(`service = ${service}; round_trip = 8 slots`, groups) + traffic)).slots('Voice.delay');
    expect(await voiceDelay('binary_wrr')).toBeLessThan(1.5);
    expect(await voiceDelay('fifo')).toBeGreaterThan(3);
  });

  test('merged circuits have one window, the sum of their weights, and equal turns', async () => {
    const groups = `${weighted([2, 1], 'path = 1')}\ngroup Other { from = 2; to = 0 }`;
    const result = await point(chip('window = 2', groups) + flood('[G, Other]'));
    Object.entries({ 'G[0]': 3 / 8, 'G[1]': 3 / 8, Other: 1 / 4 }).forEach(([name, share]) =>
      expectNear(result.value(`${name}.rate`) / CAPACITY, share, 0.002),
    );
    const alone = await point(chip('', groups) + flood('G'));
    expectNear(alone.value('G[0].rate') / CAPACITY, 1 / 4, 0.002);
  });
});

describe('cut-through', () => {
  const trickle = trial('constant { from = 0; to = 1; load = 0.1 }', 2000);

  test('a lone cell leaves 4 clocks after it came', async () => {
    const result = await point(chip() + trickle);
    expectNear(clocks(result, 'Lab.fabric.transit'), 4, 1e-9);
    expect(result.value('Lab.fabric.cut_through_share')).toBe(1);
    expectNear(figure(chip(), 'Lab.fixed_latency') / CLOCK, 4, 1e-9);
  });

  test.each([
    ['cut_through = false', '400 Mbps'],
    ['', '[400 Mbps, 200 Mbps, 400 Mbps, 400 Mbps]'],
  ])('with { %s } and the rates %s it is assembled first', async (body, rate) => {
    const result = await point(chip(body, '', 4, rate) + trickle);
    expect(result.value('Lab.fabric.cut_through_share')).toBe(0);
    expectNear(clocks(result, 'Lab.fabric.transit'), 59, 1);
  });
});

describe('the RAM', () => {
  const crossed = 'for i in 0..3 { for j in 0..3 { group G[i][j] { from = i; to = j } } }';
  const full = (body) => point(chip(body, crossed) + trial('bernoulli { group = G; load = 0.25 }', 1500));

  test.each(['aligned = true', 'aligned = false'])('keeps all links full with %s', async (body) => {
    const result = await point(chip(`window = 4; cut_through = false; ${body}`, straight) + flood('G', 1500));
    expectNear(result.value('Lab.fabric.utilization'), 1, 0.003);
    expect(result.value('Lab.loss')).toBe(0);
    expect(clocks(result, 'Lab.fabric.write_wait_max')).toBeLessThanOrEqual(19.001);
    expectWithin(result.value('Lab.fabric.refresh_interval'), (4 * 128 * 4 + 64) * 1.08e-6, 0.002);
  });

  test('loses cells at the inputs when it is too slow', async () => {
    const result = await full('window = 4; ram_cycle = 20 cycles');
    expect(result.value('Lab.throughput')).toBeLessThan(0.9);
    expect(result.value('Lab.fabric.overrun_loss')).toBeGreaterThan(0);
    expect(result.value('Lab.fabric.overrun_loss')).toBe(result.value('Lab.loss'));
  });
});

describe('the deadline of a selection', () => {
  const aligned = (bits) =>
    point(chip(`weight_bits = ${bits}; aligned = true; window = 3; cut_through = false`, straight) + flood('G', 400));

  test('a lone weight 1 takes 13 accesses, and is never urgent', async () => {
    const result = await aligned(12);
    expect(result.value('Lab.fabric.scan_accesses_max')).toBe(13);
    expect(result.value('Lab.fabric.urgent_share')).toBe(0);
  });

  test('with aligned outputs, 17 bits of weight fit and 18 do not, and the links stay full', async () => {
    expect((await aligned(17)).value('Lab.fabric.urgent_share')).toBe(0);
    const result = await aligned(18);
    expect(result.value('Lab.fabric.urgent_share')).toBeGreaterThan(0.05);
    expectNear(result.value('Lab.fabric.utilization'), 1, 0.003);
  });

  test('a slow scanning memory ignores the weights', async () => {
    const result = await point(chip('window = 2; scan_cycle = 16 cycles', weighted([1, 4])) + flood('G', 500));
    expect(result.value('Lab.fabric.urgent_share')).toBe(1);
    expect(result.value('G[0].rate')).toBeGreaterThan(result.value('G[1].rate'));
  });
});

describe('the pool', () => {
  const crowd = (pooled) => `for i in 0..11 { group G[i] { from = mod(i, 3); to = 0; class = 2; pooled = ${pooled} } }
    group Bystander { from = 3; to = 1; pooled = ${pooled} }`;
  const traffic = trial(
    'bernoulli { group = G; load = 0.2 }',
    2000,
    'traffic Aside: bernoulli { group = Bystander; load = 0.3 }',
  );

  test('is hogged by a hot output, at the cost of an unrelated circuit', async () => {
    const result = await point(chip('pool = 8', crowd(true)) + traffic);
    expect(result.value('Lab.fabric.pool_peak')).toBe(8);
    expect(result.value('Bystander.loss')).toBeGreaterThan(0.3);
    expect(result.value('Lab.fabric.pool_loss')).toBe(result.value('Lab.loss'));
  });

  test.each([
    ['pool = 13', true],
    ['pool = 0', false],
  ])('loses nothing with %s and pooled = %s', async (body, pooled) => {
    const result = await point(chip(body, crowd(pooled)) + traffic);
    expect(result.value('Lab.loss')).toBe(0);
    expectWithin(result.value('Bystander.rate'), result.value('Bystander.offered'), 0.01);
  });

  test('alone bounds circuits that obey no credits', async () => {
    const result = await point(chip('pool_credits = false; dedicated = 0', weighted([1, 1])) + flood('G', 1000));
    expect(result.value('Lab.fabric.pool_peak')).toBe(64);
    expectNear(result.value('Lab.loss'), 0.5, 0.01);
  });
});

describe('as any other fabric', () => {
  test.each([
    ['size = 300 B; load = 0.9', ['Lab.fragment_loss']],
    ['pattern = fanout; load = 0.4', []],
  ])('it loses %s for causes that add up', async (traffic, more) => {
    const design = chip('dedicated = 1; circuits = 3; pool = 2', 'ingress = { buffer = 20 cells }');
    const result = await point(design + trial(`bernoulli { ${traffic} }`, 1000));
    const causes = ['Lab.fabric.pool_loss', 'Lab.fabric.unrouted_loss', 'Lab.ingress.loss', ...more].map(result.value);
    expect(Math.min(...causes)).toBeGreaterThan(0);
    expectNear(
      causes.reduce((total, cause) => total + cause),
      result.value('Lab.loss'),
      1e-12,
    );
  });

  test.each(['', 'size = 530 B'])('it keeps a guarantee and a ceiling behind a lookup (%s)', async (size) => {
    const design = chip(
      'window = 2',
      `lookup = { memory = sram }; ingress = { buffer = 200 cells }
       group Gold { from = 0; to = 3; class = 0; sla = { guarantee = 150 Mbps; ceiling = 160 Mbps } }
       group Capped { from = 1; to = 3; class = 1; sla = { ceiling = 40 Mbps } }
       group Bulk { from = 1..2; to = 3 }`,
    );
    const result = await point(
      design +
        trial(
          `bernoulli { group = Bulk; load = 0.6; ${size} }`,
          4000,
          `traffic Steady: constant { group = [Gold, Capped]; rate = 150 Mbps; ${size} }`,
        ),
    );
    expect(result.value('Lab.sla_misses')).toBe(0);
    expectWithin(result.value('Capped.rate'), 40e6, 0.03);
    expectWithin(result.value('Bulk.rate'), CAPACITY - 190e6, 0.02);
  });
});

test('in-band set-up takes a cell to name the chip and one for each circuit, and loses nothing', async () => {
  const result = await point(
    chip('setup = in_band', weighted([1, 1])) + trial('bernoulli { group = G; load = 0.1 }', 500),
  );
  expect(result.value('Lab.fabric.setup_cells')).toBe(1 + 2 + 16);
  expectNear(clocks(result, 'Lab.fabric.setup_time') / 54, 21, 2);
  expect(result.value('Lab.loss')).toBe(0);
});

test('any sound chip delivers all cells of dedicated circuits in order, within its windows and its RAM cycles', () => {
  const body = fc
    .record({
      window: fc.integer({ min: 1, max: 3 }),
      round_trip: fc.constantFrom('0 slots', '1 slots', '131 cycles', '4 slots'),
      service: fc.constantFrom('binary_wrr', 'burst_wrr', 'round_robin', 'fifo'),
      selection: fc.constantFrom('late', 'early'),
      setup: fc.constantFrom('preloaded', 'in_band'),
      ram_cycle: fc.constantFrom('1 cycles', '2 cycles', '5 cycles'),
      cut_through: fc.boolean(),
      aligned: fc.boolean(),
    })
    .map((values) =>
      Object.entries(values)
        .map((entry) => entry.join(' = '))
        .join('; '),
    );
  const groups =
    'for i in 0..3 { for j in 0..3 { group G[i][j] { from = i; to = j; class = mod(i + j, 2); sla = { weight = 1 + i } } } }';
  const rows = fc.array(fc.array(fc.option(fc.nat(3)), { minLength: 4, maxLength: 4 }), {
    minLength: 30,
    maxLength: 60,
  });
  fc.assert(
    fc.property(body, rows, (text, outputs) => {
      const rig = new Rig(chip(text, groups));
      const { fabric } = rig.pipeline;
      const faults = watch(fabric);
      const arrivals = outputs.map((row) =>
        row.map((output, input) => (output === null ? null : { output, group: 4 * input + output })),
      );
      const left = rig.play(arrivals);
      expect(left.length).toBe(outputs.flat().filter((output) => output !== null).length);
      const byCircuit = left.toSorted((one, other) => one.group - other.group);
      expect(byCircuit).toEqual(
        byCircuit.toSorted((one, other) => one.group - other.group || one.arrival - other.arrival),
      );
      rig.play(Array.from({ length: 40 }, () => []));
      expect(faults).toEqual([]);
      expect(fabric.tables.entries.filter(({ credits, window }) => credits !== window)).toEqual([]);
      expect([...new Set(fabric.senders.credits)]).toEqual([fabric.values.window.value]);
    }),
    { numRuns: 40 },
  );
});

/** Checks each decision and each cycle of the RAM as the chip runs. */
function watch({ multiplexer, tables, outputs, arbiter, values }) {
  const faults = [];
  for (const output of outputs) {
    const decide = output.decide.bind(output);
    const own = [...new Set(tables.routes.filter((route) => route.output === output.port).map(({ entry }) => entry))];
    output.decide = (now) => {
      const top = Math.min(...own.filter(({ ready }) => ready).map(({ rank }) => rank));
      multiplexer.charged = undefined;
      decide(now);
      const rank = tables.entries[multiplexer.charged]?.rank ?? Infinity;
      if (values.service !== 'fifo' && rank !== top) faults.push(`class ${rank} chosen over ${top} at ${now}`);
      if (own.some(({ credits, window }) => credits < 0 || credits > window)) faults.push(`credits at ${now}`);
    };
  }
  const [charge, tick] = [multiplexer.charge.bind(multiplexer), arbiter.tick.bind(arbiter)];
  multiplexer.charge = (entry) => charge((multiplexer.charged = entry));
  let busyUntil = 0;
  arbiter.tick = (now) => {
    const before = arbiter.reads + arbiter.latched;
    tick(now);
    if (now < busyUntil || before - arbiter.reads - arbiter.latched > 1) faults.push(`two accesses at ${now}`);
    busyUntil = arbiter.due;
    if (outputs.some(({ wants, readAt }) => wants === 'scheduled' && readAt <= now)) faults.push(`late read at ${now}`);
  };
  return faults;
}
