import { describe, expect, test } from 'vitest';
import {
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  finding,
  fixed,
  lab,
  point,
  rulesOf,
  trial,
} from '../../../support/designs.js';

const ARRAY_CAUSES = ['full_loss', 'threshold_loss', 'no_module_loss', 'bandwidth_loss'];
const WINDOW_CAUSES = [...ARRAY_CAUSES, 'queue_limit_loss'];
const PLACEMENT_CAUSES = ['placement_failures', 'horizon_drops'];
const narrow = (outputLinks, more = '') =>
  `three_stage { input_modules = 4; middle_modules = 2; output_modules = 4; input_links = 2; output_links = ${outputLinks}; ${more} }`;

describe.each([
  ['multibuffer { places = 6; bandwidth = 1 }', ARRAY_CAUSES],
  ['sliding_window { modules = 8; places = 8; planes = 3; bandwidth = 1 }', WINDOW_CAUSES],
  ['sliding_window { places = 8; priorities = 2; bandwidth = 1 }', WINDOW_CAUSES],
  ['parallel_memory { memories = 14; horizon = 24 slots }', PLACEMENT_CAUSES],
  ['parallel_memory { memories = 6; placement = pipelined { speedup = 2; per_slot = 2 } }', PLACEMENT_CAUSES],
  ['dual_shuffle_exchange { stages = 5 }', ['routing_loss']],
  ['shuffle_exchange { stages = 5; mode = circuit }', ['routing_loss', 'busy_loss']],
  [narrow(1), ['allocation_loss', 'clock_loss']],
])('%s', (fabric, causes) => {
  test.each([
    ['size = 300 B; load = 0.9', ['Lab.fragment_loss']],
    ['pattern = fanout; load = 0.4', []],
  ])('loses %s for causes that add up', async (traffic, more) => {
    const result = await point(
      lab(8, fabric, 'egress = { buffer = 30 cells }') + trial(`bernoulli { ${traffic} }`, 1500),
    );
    const inFabric = [...causes.map((cause) => `Lab.fabric.${cause}`), ...more].reduce(
      (total, cause) => total + result.value(cause),
      0,
    );
    expect(inFabric).toBeGreaterThan(0.001);
    expectNear(
      inFabric + result.value('Lab.egress.loss') + result.value('Lab.ingress.loss'),
      result.value('Lab.loss'),
      1e-12,
    );
  });
});

const contract = (scheduler) => `
  egress = { scheduler = ${scheduler} }
  group Gold { from = 7; to = 3; class = 0; sla = { guarantee = 5 Gbps } }
  group Capped { from = 6; to = 3; class = 1; sla = { ceiling = 1 Gbps } }
  group Bulk { from = 0..5; to = 3; class = 2 }`;
const flood = (size = '') =>
  trial(
    `bernoulli { group = Bulk; load = 0.9; ${size} }`,
    5000,
    `traffic Steady: constant { group = Gold; rate = 5 Gbps; ${size} }
     traffic Greedy: constant { group = Capped; rate = 4 Gbps; ${size} }`,
  );

const REORDERED = 'parallel_memory { emulation = best_effort }';

describe.each(['multibuffer', 'sliding_window', REORDERED])('an egress scheduler reads from %s', (fabric) => {
  test.each([
    ['wfq', ''],
    ['drr', 'size = 512 B'],
    ['priority', ''],
  ])('%s keeps a guarantee and a ceiling in a flood, and the link busy (%s)', async (scheduler, size) => {
    const result = await point(lab(8, fabric, contract(scheduler)) + flood(size));
    expect(result.value('Gold.loss')).toBe(0);
    expectWithin(result.value('Gold.rate'), 5e9, 0.01);
    expectWithin(result.value('Capped.rate'), 1e9, 0.02);
    expectWithin(result.value('Bulk.rate'), 4e9, 0.02);
  });

  test('and the checker knows which of them enforce a guarantee', () => {
    expect(rulesOf(lab(8, fabric, contract('wfq')))).toEqual([]);
    expect(finding(lab(8, fabric, contract('priority')), 'unenforced_sla').message).toContain('priority at the egress');
  });
});

test.each(['multibuffer', 'sliding_window'])('an egress buffer does not bound the queues of %s', (fabric) => {
  expectBoundary('egress_is_shared', lab(8, fabric), lab(8, fabric, 'egress = { buffer = 9 cells }'));
});

test('under a scheduler, a sliding window has no scheme and no longest wait', () => {
  const scheduled = (scheduler) => lab(8, 'sliding_window { scheme = 1 }', `egress = { scheduler = ${scheduler} }`);
  expectBoundary('unused_scheme', scheduled('fifo'), scheduled('wfq'));
  expect(figure(scheduled('wfq'), 'Lab.fabric.longest_wait')).toBeUndefined();
});

test.each(['multibuffer', 'sliding_window', REORDERED])('the cure for a guarantee behind %s is wfq', (fabric) => {
  const design = lab(8, fabric, 'group Gold { from = 7; to = 3; sla = { guarantee = 5 Gbps } }');
  expect(finding(design, 'unenforced_sla').message).toContain('use wfq');
  expect(rulesOf(fixed(design, 'unenforced_sla'))).toEqual([]);
});

describe('parallel memories under a scheduler', () => {
  const scheduled = (body) => lab(8, `parallel_memory { ${body} }`, 'egress = { scheduler = round_robin }');
  const loaded = (body) => point(scheduled(body) + trial('bernoulli { load = 0.95 }', 20_000));

  test('cannot claim exact emulation', () => {
    expectBoundary('scheduler_voids_emulation', scheduled('emulation = best_effort'), scheduled(''));
  });

  test('carry the load with 3N-1 memories of one access in a slot, but some cells leave late', async () => {
    const result = await loaded('');
    expect(result.value('Lab.loss')).toBe(0);
    expectNear(result.value('Lab.throughput'), 0.95, 0.005);
    expect(result.value('Lab.fabric.peak_accesses')).toBe(1);
    expectNear(result.value('Lab.fabric.mean_accesses'), (2 * 8 * 0.95) / 23, 0.005);
    expect(result.value('Lab.fabric.emulation_misses')).toBeGreaterThan(0.01);
  });

  test('pass only what too few memories can write and read', async () => {
    const result = await loaded('memories = 10');
    expectNear(result.value('Lab.throughput'), 10 / 2 / 8, 0.01);
    expect(result.value('Lab.loss')).toBe(result.value('Lab.fabric.placement_failures'));
  });
});

test.each(['parallel_memory { placement = pipelined }', 'dual_shuffle_exchange { mode = circuit }'])(
  '%s settles contention before wfq, and says so',
  (fabric) => {
    expect(finding(lab(8, fabric, contract('wfq')), 'unenforced_sla').message).toContain('guarantee of Gold');
  },
);

describe.each(['multibuffer', 'sliding_window', 'sliding_window { priorities = 2 }'])('%s', (fabric) => {
  test('keeps the queue of a slow link in its own modules', async () => {
    const result = await point(
      `switch Lab { ports = 2; rate = [10 Gbps, 3 Gbps]; fabric = ${fabric} }\n` +
        trial('constant { from = 0; to = 1; load = 0.6 }', 4000),
    );
    expectNear(result.value('Lab.loss'), 0.5, 0.002);
    expect(result.value('Lab.egress.peak')).toBeLessThanOrEqual(1);
  });

  test('passes a packet that is longer than a queue, if it comes alone', async () => {
    const result = await point(
      lab(2, fabric) + trial('constant { from = 0; to = 1; load = 0.5; size = 9000 B }', 2000),
    );
    expect(result.value('Lab.loss')).toBe(0);
    expect(result.value('Lab.throughput')).toBeGreaterThan(0.2);
  });
});

test.each([
  ['multibuffer { places = 4 }', ''],
  ['sliding_window', ''],
  ['parallel_memory', 'egress = { buffer = 64 cells }'],
  ['parallel_memory', 'egress = { buffer = 64 cells; memory = sram }'],
  [REORDERED, 'egress = { buffer = 64 cells; memory = sram; scheduler = drr }'],
])('a flooded %s spends its link on whole packets', async (fabric, more) => {
  const result = await point(lab(16, fabric, more) + trial('bernoulli { to = 0; load = 0.9; size = 512 B }', 3000));
  expectWithin(16 * result.value('Lab.throughput'), 1, 0.01);
});

test.each([
  ['parallel_memory { memories = 4; access_time = 90 ns }', 'placement_may_break_sla'],
  ['dual_shuffle_exchange { mode = circuit }', 'too_few_stages'],
])('%s is offered no fix that leaves %s standing', (fabric, rule) => {
  const lossless = 'group Voice { from = 0; to = 1; sla = { max_loss = 0 } }';
  expect(finding(lab(8, fabric, lossless), rule).fixes).toEqual([]);
});

describe('guarantee_lost_in_fabric', () => {
  const RULE = 'guarantee_lost_in_fabric';

  test.each([
    [narrow(4), narrow(3), narrow(1)],
    [
      'dual_shuffle_exchange { stages = 6 }',
      'dual_shuffle_exchange { stages = 5 }',
      'dual_shuffle_exchange { stages = 4 }',
    ],
    ['shuffle_exchange { stages = 10 }', 'shuffle_exchange { stages = 9 }', 'shuffle_exchange { stages = 5 }'],
  ])('%s passes a flood of 8 ports, and the fix of a narrower one cures it', async (wide, tight, starved) => {
    const [passing, failing, design] = [wide, tight, starved].map((fabric) => lab(8, fabric, contract('wfq')));
    expectBoundary(RULE, passing, failing);
    expect((await point(design + flood())).value('Lab.sla_misses')).toBe(1);
    expect((await point(fixed(design, RULE) + flood())).value('Lab.sla_misses')).toBe(0);
  });

  test('spares a group that is routed first', async () => {
    const design = lab(8, narrow(2, 'loss_classes = 2'), contract('wfq'));
    expect(rulesOf(design)).not.toContain(RULE);
    expect((await point(design + flood())).value('Gold.loss')).toBe(0);
  });
});
