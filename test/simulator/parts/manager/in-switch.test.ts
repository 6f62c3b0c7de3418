import { describe, expect, test } from 'vitest';
import { kindsOf } from '../../../../simulator/catalogue.js';
import { fabricRole } from '../../../../simulator/parts/fabric/role.js';
import {
  expectBoundary,
  expectWithin,
  figure,
  finding,
  fixed,
  lab,
  point,
  rulesOf,
  trial,
} from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

/** A cell of 64 B fills a block, and two channels pass 23.5 million of them each way. */
const FAST = 'out_of_order { block = 68 B }';
/** A cell takes two blocks, so it passes 6.4 Gbps. */
const SLOW = 'out_of_order';
const RAMBUS = 'dram { banks = 256; bus = 16 bit; clock = 800 MHz; miss_penalty = 60 ns; size = 64 MiB }';

const withManager = (side, manager, more = '', fabric = 'output_queued') =>
  lab(4, fabric, `${side} = { manager = ${manager}; ${more} }`);

describe('the checker', () => {
  test('warns of a manager below line rate, names it as the bottleneck, and offers a block that fits the cell', () => {
    const text = withManager('egress', SLOW);
    const found = expectBoundary('slow_manager', withManager('egress', FAST), text);
    expect(found).toMatchObject({
      severity: 'warning',
      message: expect.stringContaining('at most 6.4 Gbps of the 10 Gbps'),
    });
    expect(found.detail).toContain('the bottleneck of Lab is the egress manager');
    expect(fixed(text, 'slow_manager')).toContain('block = 68 B');
    expectWithin(figure(text, 'Lab.ceiling'), 4 * 6.4e9, 1e-12);
    expectWithin(figure(text, 'Lab.egress.ceiling'), 6.4e9, 1e-12);
  });

  test('passes a manager that is exactly as fast as its port', () => {
    const at = (rate) => withManager('ingress', SLOW).replace('10 Gbps', rate);
    expectBoundary('slow_manager', at('6.4 Gbps'), at('6.41 Gbps'));
  });

  test('makes it an error if the guarantees add up to more', () => {
    const sold = lab(
      4,
      'output_queued',
      `egress = { manager = ${SLOW} }\ngroup G { from = 0..3; to = 0; sla = { guarantee = 7 Gbps } }`,
    );
    expect(finding(sold, 'slow_manager').severity).toBe('error');
  });

  test('bounds the buffer by what the manager holds', () => {
    const small = 'out_of_order { block = 68 B; flows = 24; memory = dram { size = 34 KiB } }';
    expect(figure(withManager('egress', small), 'Lab.egress.buffer_cells')).toBe(1000);
    expectBoundary(
      'buffer_exceeds_memory',
      withManager('egress', small, 'buffer = 1000 cells'),
      withManager('egress', small, 'buffer = 1001 cells'),
    );
  });

  test("takes the port's memory as the manager's channel, and not as a stage of its own", () => {
    const text = withManager('egress', FAST, `memory = ${RAMBUS}`);
    expect(rulesOf(text)).toEqual([]);
    expect(figure(text, 'Lab.dram_bits')).toBe(4 * 2 * 8 * 2 ** 26);
    expectWithin(figure(text.replace('800 MHz', '400 MHz'), 'Lab.egress.ceiling'), (6.4e9 * 64) / 68, 1e-12);
  });
});

describe('the memory bill', () => {
  const bill = (text) => ['sram', 'dram'].map((technology) => figure(text, `Lab.${technology}_bits`));

  test('is empty for ideal parts', () =>
    expect(bill(lab(4, 'output_queued', 'egress = { buffer = 1 MB }'))).toEqual([0, 0]));

  test('counts a manager once for each port and side, and its dram once for each channel', () => {
    const text = lab(
      4,
      'output_queued',
      `ingress = { manager = out_of_order }\negress = { manager = out_of_order { channels = 3; memory = ${RAMBUS} } }`,
    );
    expect(bill(text)).toEqual([8 * 4180 * 1024, 4 * 8 * (2 * 2 ** 27 + 3 * 2 ** 26)]);
  });

  test('counts what the ports share once', () => {
    const text = lab(
      4,
      'shared_memory { memory = sram { size = 1 MB } }',
      [
        'lookup = { memory = stacked_dram { size = 4 GB } }',
        'counters = all_sram { count = 1000; width = 64 bit }',
        'ingress = { memory = qos_dram { size = 1 GB } }',
      ].join('\n'),
    );
    const fifos = figure(text, 'Lab.ingress.memory.sram_bits');
    expect(fifos).toBeGreaterThan(0);
    expect(bill(text)).toEqual([8e6 + 64_000 + 4 * fifos, 8 * (4e9 + 4e9)]);
  });
});

describe('a run', () => {
  test.each(['ingress', 'egress'])(
    'delays a lone cell at the %s by the fixed latency, and the wait for a slot of the manager',
    (side) => {
      const text = withManager(side, FAST);
      const [{ departure }] = new Rig(text).play([[1]]);
      // The write takes 85 ns, or 2 slots. The read is asked for at 102.4 ns, starts at 127.5 and is done at 212.5.
      expectWithin(figure(text, 'Lab.fixed_latency'), 4 * 51.2e-9, 1e-12);
      expect(departure).toBe(5);
    },
  );

  test.each([
    ['ingress', 'crossbar { scheduler = islip }'],
    ['egress', 'output_queued'],
  ])('is capped by a slow manager at the %s, whose buffer then loses cells', async (side, fabric) => {
    const text =
      withManager(side, SLOW, 'buffer = 300 cells', fabric) + trial('bernoulli { load = 0.9 }', 5000, 'warmup = 40%');
    const { value } = await point(text);
    expect(value('Lab.throughput')).toBeLessThan(0.64);
    expect(value('Lab.throughput')).toBeGreaterThan(0.5);
    expectWithin(value(`Lab.${side}.loss`), 1 - value('Lab.throughput') / 0.9, 0.1);
    expectWithin(value(`Lab.${side}.manager.dequeue_rate`), value('Lab.throughput') * 10e9, 0.01);
  });

  test('names the manager as the place where the backlog grows', async () => {
    const result = await point(withManager('egress', SLOW) + trial('bernoulli { load = 0.9 }', 2000));
    expect(JSON.stringify(result)).toContain('backlog in the egress manager');
  });

  test('keeps a multicast cell once at the ingress, and each copy at its egress', async () => {
    const sides = `ingress = { manager = ${FAST} }\negress = { manager = ${FAST} }`;
    const traffic = trial('constant { load = 0.1; pattern = fanout }', 2000);
    const { value } = await point(lab(4, 'multicast_crossbar { scheduler = dec_bp }', sides) + traffic);
    expectWithin(value('Lab.ingress.manager.enqueue_rate'), 1e9, 0.02);
    expectWithin(value('Lab.egress.manager.enqueue_rate'), value('Lab.throughput') * 10e9, 0.02);
    expect(value('Lab.throughput')).toBeGreaterThan(0.15);
  });

  test('drains a single flow no faster than its pointers allow', async () => {
    const { value } = await point(
      withManager('egress', FAST, 'buffer = 200 cells') + trial('constant { load = 1; pattern = permutation }', 3000),
    );
    expectWithin(value('Lab.throughput'), 512 / 85e-9 / 10e9, 0.02);
  });

  test('dequeues the cells that are dropped after their enqueue, so no block is lost', async () => {
    const small =
      'out_of_order { block = 68 B; channels = 8; flows = 8; pointer = 8 bit; memory = dram { size = 2176 B; banks = 32; bus = 16 bit; clock = 800 MHz } }';
    const text = withManager('egress', small, 'admission = dynamic_threshold { alpha = 0.1 }');
    const { value } = await point(text + trial('bernoulli { load = 0.35; to = 0 }', 4000));
    expect(value('Lab.egress.admission.loss')).toBeGreaterThan(0.2);
    expectWithin(value('Lab.throughput'), 0.25, 0.02);
    expectWithin(value('Lab.egress.manager.dequeue_rate'), 3.5e9, 0.05);
  });

  const NEEDS = {
    crossbar: '{ scheduler = islip }',
    parallel_memory: '{ memories = 11 }',
    knockout: '{ accepts = 4 }',
  };
  const fabrics = kindsOf(fabricRole).map(({ name }) => `${name} ${NEEDS[name] ?? ''}`);

  test.each(fabrics)('passes every cell through the managers on both sides of %s', async (fabric) => {
    const manager = '{ manager = out_of_order { block = 68 B; flows = 3 } }';
    // Some fabrics are chips with a clock of their own, made for slower links.
    const design = lab(4, fabric, `ingress = ${manager}\negress = ${manager}`).replace('10 Gbps', '400 Mbps');
    const traffic = 'bernoulli { load = 0.15; size = [64 B, 200 B]; stop = 400 slots }';
    const { value, run } = await point(design + trial(traffic, 1000, 'warmup = 0%'));
    expect(run.account).toMatchObject({ inFlight: 0, dropped: 0 });
    const cells = (metric) => Math.round((value(metric) * 4 * 1000 * run.slot) / 512);
    for (const side of ['ingress', 'egress']) {
      for (const end of ['enqueue', 'dequeue'])
        expect(cells(`Lab.${side}.manager.${end}_rate`)).toBe(run.account.delivered);
    }
  });
});
