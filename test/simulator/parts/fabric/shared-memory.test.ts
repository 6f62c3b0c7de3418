import fc from 'fast-check';
import { expect, test } from 'vitest';
import { queueLoss } from '../../../../simulator/parts/fabric/shared-buffer/loss-bounds.js';
import { arrivalTraces } from '../../../support/arrivals.js';
import {
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  finding,
  findings,
  lab,
  point,
  trial,
} from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

test('unbounded, it is an output-queued switch', () => {
  const check = ({ ports, rows }) => {
    expect(new Rig(lab(ports, 'shared_memory')).play(rows)).toEqual(new Rig(lab(ports, 'output_queued')).play(rows));
  };
  fc.assert(fc.property(arrivalTraces(), check), { numRuns: 20 });
});

test('one port may take the whole buffer, and in random order the last places go to no ingress in particular', async () => {
  const groups = 'for i in 0..2 { group G[i] { from = i; to = 3 } }';
  const result = await point(
    lab(4, 'shared_memory { buffer = 50 cells; arrival_order = random }', groups) +
      trial('constant { group = G; load = 1 }', 30_000),
  );
  for (const port of [0, 1, 2]) expectWithin(result.value(`G[${port}].rate`), 10e9 / 3, 0.03);
  expect(result.value('Lab.fabric.peak')).toBe(50);
  expect(result.value('Lab.fabric.full_loss')).toBe(result.value('Lab.loss'));
  expect(result.value('Lab.fabric.threshold_loss')).toBe(0);
});

test("its occupancy keeps Little's law", async () => {
  const result = await point(lab(8, 'shared_memory') + trial('bernoulli { load = 0.8 }', 20_000));
  expectWithin(
    result.value('Lab.fabric.occupancy'),
    8 * result.value('Lab.throughput') * result.slots('Lab.delay'),
    0.01,
  );
});

test('packets are kept or lost whole, and never overfill it', async () => {
  const fabric = 'shared_memory { buffer = 16 kB; admission = dynamic_threshold { alpha = 8 } }';
  const result = await point(lab(4, fabric) + trial('bursty { load = 0.9; size = [64 B, 1500 B] }', 30_000));
  expect(result.value('Lab.fabric.peak')).toBeLessThanOrEqual(250);
  expect(result.value('Lab.loss')).toBeGreaterThan(0.01);
  expectNear(
    result.value('Lab.fabric.full_loss') + result.value('Lab.fabric.threshold_loss'),
    result.value('Lab.loss'),
    1e-12,
  );
});

test('a memory that is too slow is found by the checker and limits the run', async () => {
  const design = (latency) =>
    lab(4, `shared_memory { memory = sram { latency = ${latency}; width = 64 B; size = 32 kB } }`);
  expectBoundary('slow_buffer', design('6.4 ns'), design('12.8 ns'));
  expect(figure(design('12.8 ns'), 'Lab.fabric.buffer_cells')).toBe(500);
  const result = await point(design('12.8 ns') + trial('bernoulli { load = 0.9 }', 10_000));
  expectWithin(result.value('Lab.throughput'), 0.5, 0.01);
  expect(result.value('Lab.fabric.peak')).toBe(500);
});

test('32 ports of 10 Gbps need a memory of 640 Gbps', () => {
  expect(figure(lab(32, 'shared_memory'), 'Lab.fabric.memory_bandwidth')).toBe(640e9);
});

test.each(['64 kB', '1000 cells', '51.2 us', '1000 slots'])('a buffer of %s holds 1,000 cells', (buffer) => {
  expect(figure(lab(4, `shared_memory { buffer = ${buffer} }`), 'Lab.fabric.buffer_cells')).toBe(1000);
});

test('buffer_below_cell', () => {
  const buffer = (size) => lab(4, `shared_memory { buffer = ${size} }`);
  expectBoundary('buffer_below_cell', buffer('64 B'), buffer('63 B'));
});

test('egress_is_shared', () => {
  const buffer = 'egress = { buffer = 1 MB }';
  expectBoundary('egress_is_shared', lab(4, 'output_queued', buffer), lab(4, 'shared_memory', buffer));
  const memory = 'egress = { memory = sram }';
  expectBoundary(
    'egress_is_shared',
    lab(4, 'shared_memory', memory),
    lab(4, 'shared_memory { memory = sram }', memory),
  );
});

test('the loss that an SLA is checked against is the loss of a run', async () => {
  const design = (loss) =>
    lab(
      8,
      'shared_memory { buffer = 6 cells }',
      `group G { from = 0..7; to = 0; sla = { guarantee = 8 Gbps; max_loss = ${loss} } }`,
    );
  const result = await point(design(1) + trial('bernoulli { group = G; load = 0.1 }', 200_000));
  const loss = queueLoss(8, 0.1, 6);
  expectWithin(result.value('G.loss'), loss, 0.08);
  expect(expectBoundary('loss_beyond_buffer', design(loss * 1.001), design(loss * 0.999)).severity).toBe('warning');
});

test('a bounded buffer cannot promise to lose nothing', () => {
  const lossless = 'group G { from = 0; to = 0; sla = { max_loss = 0 } }';
  expect(findings(lab(4, 'shared_memory', lossless))).toEqual([]);
  const { message } = finding(lab(4, 'shared_memory { buffer = 100 cells }', lossless), 'loss_beyond_buffer');
  expect(message).toContain('in 34 slots');
  const rig = new Rig(lab(4, 'shared_memory { buffer = 100 cells }'));
  for (; rig.dropped === 0;) rig.step([0, 0, 0, 0]);
  expect(rig.datapath.slot).toBe(34);
});
