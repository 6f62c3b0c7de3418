import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BYPASS_NAMES } from '../../../../../simulator/parts/fabric/atlas/block/bypasses.js';
import { COMMANDS } from '../../../../../simulator/parts/fabric/atlas/block/commands.js';
import { record } from '../../../../../simulator/run/recording.js';
import { chip } from '../../../../support/atlas-bench.js';
import { analysisOf, expectNear, expectWithin, point, trial } from '../../../../support/designs.js';
import { Rig } from '../../../../support/rig.js';

const LINK = 622.08e6;
const UNCONTROLLED = 'credited = [false, false, false]';
const PERMUTATION = 'constant { load = 1; pattern = permutation }';

async function run(design, traffic, slots, more = '') {
  const result = await point(design + trial(traffic, slots, more));
  return { ...result, fabric: (name) => result.value(`Lab.fabric.${name}`) };
}

describe('at full load', () => {
  test.each([UNCONTROLLED, '', 'model = atomic'])(
    '16 links are kept full, and no cell waits a cell time (%s)',
    async (body) => {
      const result = await run(chip(body), PERMUTATION, 400);
      expect([result.value('Lab.throughput'), result.value('Lab.loss')]).toEqual([1, 0]);
      expect(result.fabric('arrival_wait_max')).toBeLessThan(33);
      expectNear(result.fabric('utilization'), 32 / 33, 1e-12);
    },
  );

  test('under uniform traffic, the longest wait of an arrival is 31 cycles', async () => {
    const result = await run(chip(UNCONTROLLED), 'bernoulli { load = 1 }', 1000);
    expect(result.fabric('arrival_wait_max')).toBe(31);
  });

  test('17 links fall behind for ever, and 35 cycles cure that', async () => {
    const [short, long] = await Promise.all(
      [300, 600].map((slots) => run(chip(UNCONTROLLED, '', 17), PERMUTATION, slots)),
    );
    expectWithin(long.fabric('arrival_wait_max'), 2 * short.fabric('arrival_wait_max'), 0.1);
    expectNear(long.value('Lab.throughput'), 33 / 34, 0.001);
    const cured = await run(chip(`${UNCONTROLLED}; cycles_per_cell = 35; clock = 52 MHz`, '', 17), PERMUTATION, 300);
    expect(cured.fabric('arrival_wait_max')).toBeLessThan(35);
  });

  test.each([
    ['clock = 30 MHz', (30e6 * 424) / LINK / 33, 16],
    [`${UNCONTROLLED}; head_tail_ports = 1`, 33 / 4 / 16, 16],
    ['cycles_per_cell = 81; clock = 120 MHz', 1, 40],
  ])('%s carries %f', async (body, share, ports) => {
    const result = await run(chip(body, '', ports), PERMUTATION, 300);
    expectWithin(result.value('Lab.throughput'), share, 0.01);
    expect(result.fabric('mismatches')).toBe(0);
  });
});

test('the timeline shows what started in each cycle', () => {
  const text = chip('', '', 2) + trial('constant { from = 0; to = 1; load = 1 }', 100);
  const { tracks } = record(analysisOf(text).design.experiments[0].points[0], { stride: 1 });
  const cycles = (name) => {
    const { rows, frames } = tracks.find((track) => track.name === `${name} started`);
    return rows.filter((_, row) => frames[0][row]);
  };
  expect(['arrivals', 'departures', 'credits'].map(cycles)).toEqual([['cycle 0'], ['cycle 2'], ['cycle 3']]);
});

test('without credits, the mean wait is that of output queues', async () => {
  const result = await run(chip(UNCONTROLLED, '', 8), 'bernoulli { load = 0.7 }', 10_000);
  expectWithin(result.slots('Lab.delay'), ((7 / 8) * 0.7) / (2 * 0.3), 0.05);
});

describe('credits', () => {
  test.each([
    [0.5, 1],
    [1, 1],
    [4, 1],
    [7, 1],
    [8, 3],
  ])('a round trip of %f slots lets each of %i groups send a cell in it', async (trip, count) => {
    const groups = `for i in 1..${count} { group G[i] { from = 0; to = 1 } }`;
    const result = await run(
      chip(`round_trip = ${trip} slots`, groups, 2),
      `constant { group = G; load = 1 / ${count} }`,
      2000,
    );
    expectWithin(result.value('G[1].rate'), LINK / Math.max(1, trip), 0.005);
    expect(result.fabric('peak')).toBeLessThanOrEqual(count + 1);
  });

  test('that are withheld stop only the credited cells of that port, and lose none', async () => {
    const groups = `group Stopped { from = 0; to = 1 }
      group Innocent { from = 0; to = 2 }
      group Urgent { from = 2; to = 1; class = 0 }`;
    const traffic = 'constant { group = [Stopped, Innocent, Urgent]; load = 0.25 }';
    const never = await run(chip('withheld = 1', groups, 3), traffic, 1000);
    expect(['Stopped.rate', 'Lab.loss', 'Lab.fabric.pool_occupancy'].map(never.value)).toEqual([0, 0, 1]);
    for (const name of ['Innocent', 'Urgent']) expectWithin(never.value(`${name}.rate`), LINK / 4, 0.005);
    expect(never.value('Lab.ingress.delay')).toBeGreaterThan(100 * never.value('Lab.egress.delay'));
    const later = await run(chip('withheld = 1; withheld_until = 200 slots', groups, 3), traffic, 1000);
    expectNear(later.slots('Stopped.delay_max'), 196, 1);
  });

  test.each([
    ['static', 1],
    ['after_winner', 0.25],
  ])('of four merged ingresses, the %s enforcer gives one a share of %f', async (enforcer, share) => {
    const design = chip(`round_trip = 3 slots; enforcer = ${enforcer}`, 'group Merged { from = 0..3; to = 4 }', 5);
    const result = await run(design, 'constant { group = Merged; load = 1 }', 1000);
    expectNear(result.fabric('largest_credit_share'), share, 0.005);
    expectWithin(result.value('Merged.rate'), LINK / 3, 0.005);
  });

  test('lock two merged multicast cells, which the run reports', async () => {
    const traffic = 'bernoulli { from = 0..1; load = 0.1; pattern = fanout { sets = [[2, 3]] } }';
    const trips = 'round_trip = [0 slots, 0 slots, 1 slots, 5 slots]';
    const merged = await run(chip(trips, 'group Merged { from = 0..1; to = 2 }', 4), traffic, 3000);
    const apart = await run(chip(trips, '', 4), traffic, 3000);
    expect([merged, apart].map((result) => result.fabric('stranded_cells'))).toEqual([2, 0]);
    expect(merged.fabric('mismatches')).toBe(0);
  });
});

describe('classes', () => {
  const groups = 'for i in 0..2 { group Class[i] { from = i; to = 3; class = i } }';

  test('are served in strict priority', async () => {
    const result = await run(chip('', groups, 4), 'constant { group = Class; load = 0.4 }', 1000);
    [0.4, 0.4, 0.2].forEach((share, rank) => expectWithin(result.value(`Class[${rank}].rate`), share * LINK, 0.01));
    expectWithin(result.fabric('low_throughput'), 0.05, 0.01);
    expect(result.fabric('high_delay')).toBeLessThan(result.fabric('low_delay'));
  });

  test.each([
    ['', 'full_loss', 16, true],
    ['limits = [10, 16, 16]', 'threshold_loss', 11, false],
    ['reserved = [0, 1, 0]', 'threshold_loss', 16, false],
  ])('with "%s" a flood of class 0 is a %s', async (body, cause, peak, harmed) => {
    const more = 'group Flood { from = 0..2; to = 0; class = 0 }\ngroup Other { from = 3; to = 1; class = 1 }';
    const result = await run(
      chip(`buffer = 16 cells; ${body}`, more, 4),
      'bernoulli { group = [Flood, Other]; load = 0.9 }',
      1000,
    );
    expect(result.fabric(cause)).toBeGreaterThan(0.3);
    expect([result.fabric('peak'), result.fabric('loss')]).toEqual([peak, result.value('Lab.loss')]);
    expect(result.fabric('medium_loss') > 0).toBe(harmed);
    expect(result.fabric('high_loss')).toBe(result.value('Flood.loss'));
  });
});

test('a multicast cell takes one place, and the control port takes no credit', async () => {
  const copies = await run(
    chip('', '', 4),
    'constant { from = 0; load = 0.5; pattern = fanout { sets = [[1, 2, 3]] } }',
    400,
  );
  expect([copies.value('Lab.throughput'), copies.fabric('peak')]).toEqual([3 / 8, 1]);
  const groups = 'group In { from = 16; to = 0 }\ngroup Out { from = 1; to = 16 }';
  const control = await run(
    chip('control_port = true; withheld = 0..16', groups, 17),
    'constant { group = [In, Out]; load = 1 }',
    200,
  );
  for (const name of ['In', 'Out']) expectWithin(control.value(`${name}.rate`), LINK, 1e-9);
});

test.each([
  ['size = 300 B; load = 0.9', ['Lab.fragment_loss']],
  ['pattern = fanout; load = 0.4', []],
])('it loses %s for causes that add up', async (traffic, more) => {
  const design = chip(
    'buffer = 24 cells; limits = [24, 24, 20]',
    'ingress = { buffer = 30 cells }\ngroup G { from = 0..7; to = 0; class = 0 }',
    8,
  );
  const result = await run(design, `bernoulli { ${traffic} }`, 1000);
  const causes = ['Lab.fabric.full_loss', 'Lab.fabric.threshold_loss', 'Lab.ingress.loss', ...more].map(result.value);
  expect(causes[1]).toBeGreaterThan(0);
  expectNear(
    causes.reduce((total, loss) => total + loss),
    result.value('Lab.loss'),
    1e-12,
  );
});

test('it works with a lookup, packets, an SLA and a slow link', async () => {
  const design = `switch Lab { ports = 2; rate = [600 Mbps, 250 Mbps]; cell = 64 B; fabric = atlas
    lookup = { memory = sram; accesses = 1 }
    group G { from = 0; to = 1; sla = { max_loss = 0 } } }\n`;
  const result = await run(design, 'constant { group = G; load = 0.6; size = 640 B }', 4000);
  expectWithin(result.value('G.rate'), 250e6, 0.01);
  expect([result.value('Lab.loss'), result.value('Lab.sla_misses'), result.fabric('mismatches')]).toEqual([0, 0, 0]);
});

describe('a missing bypass', () => {
  // Few cycles for many events make every hazard common.
  const crowded = (body) =>
    chip(`cycles_per_cell = 9; round_trip = [3 slots, 3 slots, 3 slots, 1 slots]; ${body}`, '', 4);
  const more = 'traffic Copies: bernoulli { load = 0.06; pattern = fanout }';
  const traffic = 'bernoulli { load = 0.7 }';

  test('is called for in a run that the whole set survives', async () => {
    const result = await run(crowded(''), traffic, 2000, more);
    expect(BYPASS_NAMES.filter((name) => result.fabric(`${name}_uses`) === 0)).toEqual([]);
    expect(['mismatches', 'stranded_cells', 'false_departures', 'lost_credits'].map(result.fabric)).toEqual([
      0, 0, 0, 0,
    ]);
  });

  test.each(BYPASS_NAMES)('%s does damage that the run reports', async (name) => {
    const result = await run(crowded(`disabled = ${name}`), traffic, 2000, more);
    expect(result.fabric('mismatches')).toBeGreaterThan(0);
    expect(
      result.fabric('stranded_cells') + result.fabric('false_departures') + result.fabric('lost_credits'),
    ).toBeGreaterThan(0);
  });
});

describe('management commands', () => {
  const all = Object.keys(COMMANDS).map((command) => `{ command = ${command}; address = 1; every = 10 slots }`);

  test('are all served at full load, and writing words back harms nothing', async () => {
    const result = await run(chip(`management = [${all.join(', ')}]`), PERMUTATION, 200);
    expect(all.map((_, index) => result.fabric(`management[${index}].served`))).toEqual(all.map(() => 20));
    const longest = Math.max(...all.map((_, index) => result.fabric(`management[${index}].wait_max`)));
    expect(longest > 0 && longest <= 32).toBe(true);
    expect([result.value('Lab.throughput'), result.fabric('mismatches')]).toEqual([1, 0]);
  });

  test('starve without a spare cycle', async () => {
    const body = 'cycles_per_cell = 32; management = { command = vp_out_read; start = 50 slots }';
    const result = await run(chip(body), PERMUTATION, 100);
    expect(['management[0].served', 'management[0].wait_max'].map(result.fabric)).toEqual([0, 50 * 32 - 1]);
  });

  test('can empty a queue, which strands its cells', async () => {
    const body = `${UNCONTROLLED}; management = { command = head_tail_write; address = 8; data = 0; start = 20 slots }`;
    const result = await run(chip(body, '', 2), 'constant { to = 0; load = 1; stop = 20 slots }', 100);
    expect(result.fabric('stranded_cells')).toBe(20);
  });
});

test('every cell leaves once and in order, within the buffer and the rate of its link, in both models', () => {
  const rows = fc.array(fc.array(fc.option(fc.nat(2)), { minLength: 3, maxLength: 3 }), {
    minLength: 10,
    maxLength: 40,
  });
  const body = fc
    .tuple(fc.constantFrom('pipelined', 'atomic'), fc.constantFrom(1, 2, 7, 33), fc.nat(5))
    .map(
      ([model, cycles, trip]) =>
        `model = ${model}; cycles_per_cell = ${cycles}; round_trip = ${trip} slots; buffer = 9 cells`,
    );
  fc.assert(
    fc.property(body, rows, (text, arrivals) => {
      const rig = new Rig(chip(text, '', 3));
      const left = rig.play(arrivals);
      expect([left.length, rig.dropped]).toEqual([arrivals.flat().filter((output) => output !== null).length, 0]);
      expect(new Set(left.map(({ output, departure }) => `${output} ${departure}`)).size).toBe(left.length);
      const latest = new Map();
      for (const { input, output, arrival } of left) {
        expect(arrival).toBeGreaterThan(latest.get(input * 3 + output) ?? -1);
        latest.set(input * 3 + output, arrival);
      }
    }),
    { numRuns: 40 },
  );
});
