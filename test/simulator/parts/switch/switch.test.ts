import { describe, expect, test } from 'vitest';
import { expectBoundary, expectWithin, figure, fixed, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { group, sold, threeCustomers, withRates } from '../../../support/guarantees.js';

const HSA = 'crossbar { speedup = 2; scheduler = hsa }';
const CIOQ = 'crossbar { speedup = 2 }';
const WFQ = 'egress = { scheduler = wfq }';

describe('rules', () => {
  test('no_such_port', () => {
    const design = (to) => lab(4, 'crossbar', `group G { from = 0; to = ${to} }`);
    expect(expectBoundary('no_such_port', design(3), design(4)).message).toBe('there is no port 4: Lab has ports 0..3');
  });

  test('rate_count', () => {
    expectBoundary(
      'rate_count',
      withRates(lab(2, 'crossbar'), '1 Gbps, 2 Gbps'),
      withRates(lab(3, 'crossbar'), '1 Gbps, 2 Gbps'),
    );
  });

  test('shared_queue', () => {
    const design = (other) =>
      lab(4, HSA, `group A { from = 0; to = 1; class = 0 }; group B { from = 0..1; to = 1; class = ${other} }`);
    expectBoundary('shared_queue', design(1), design(0));
  });

  test('buffer_below_cell', () => {
    const design = (size) => lab(4, 'crossbar', `ingress = { buffer = ${size} }`);
    expectBoundary('buffer_below_cell', design('64 B'), design('63 B'));
  });

  test.each([
    'crossbar',
    'crossbar { scheduler = pim; queues = fifo }',
    'output_queued',
    'parallel_memory { placement = pipelined }',
  ])('unenforced_sla behind %s names the cure', (fabric) => {
    for (const clause of ['guarantee = 1 Gbps', 'ceiling = 1 Gbps', 'weight = 2']) {
      const promise = group('G', '0..1', 1, clause);
      const failing = lab(4, fabric, promise);
      expectBoundary('unenforced_sla', lab(4, 'output_queued', promise + WFQ), failing);
      expect(rulesOf(fixed(failing, 'unenforced_sla'))).toEqual([]);
    }
  });

  test('a weight behind hsa needs an allocator', () => {
    const design = (sla) => lab(4, HSA, group('G', 0, 1, sla) + WFQ);
    expect(expectBoundary('unenforced_sla', design('ceiling = 1 Gbps'), design('weight = 2')).message).toContain(
      'allocator',
    );
  });

  test.each(['priority', 'round_robin'])('%s keeps a ceiling but no guarantee', (scheduler) => {
    const design = (sla) => lab(4, 'output_queued', `${group('G', 0, 1, sla)} egress = { scheduler = ${scheduler} }`);
    expectBoundary('unenforced_sla', design('ceiling = 1 Gbps'), design('guarantee = 1 Gbps'));
  });

  test('CIOQ keeps a guarantee up to speedup x rate / flooding ingresses', () => {
    const design = (gbps) => threeCustomers(CIOQ, WFQ, gbps);
    expect(expectBoundary('unenforced_sla', design('20 / 3 * 1'), design(6.67)).message).toBe(
      'wfq behind islip does not enforce the guarantee of A: if 3 ingresses flood port 3, speedup 2 brings A ' +
        '6.667 Gbps of the 6.67 Gbps that it is due; use hsa at speedup 2',
    );
  });

  test('CIOQ keeps more beside a slow ingress, and nothing for a group that shares a flooded queue', () => {
    expect(rulesOf(withRates(threeCustomers(CIOQ, WFQ), '10 Gbps, 10 Gbps, 4 Gbps, 10 Gbps'))).toEqual([]);
    const design = (to) => threeCustomers(CIOQ, group('Neighbour', 1, to) + WFQ, 1);
    expect(expectBoundary('unenforced_sla', design(2), design(3)).message).toContain('B waits behind');
  });

  test('wfq behind a crossbar without speedup keeps a guarantee only on a slower port', () => {
    const design = lab(2, 'crossbar', sold('G', 0, 1, 1) + WFQ);
    expectBoundary('unenforced_sla', withRates(design, '10 Gbps, 5 Gbps'), design);
  });

  test('window_without_guarantee', () => {
    expectBoundary(
      'window_without_guarantee',
      'sla S { guarantee = 1 Gbps; window = 1 ms }',
      'sla S { window = 1 ms }',
    );
  });

  test('ceiling_below_guarantee', () => {
    const sla = (ceiling) => `sla S { guarantee = 2 Gbps; ceiling = ${ceiling} }`;
    expectBoundary('ceiling_below_guarantee', sla('2 Gbps'), sla('1.9 Gbps'));
  });

  test('delay_without_clock', () => {
    const grouped = (delay) =>
      `switch S { ports = 2; rate = 1 Gbps; fabric = output_queued; group G { from = 0; to = 1; sla = { max_delay = ${delay} } } }`;
    expectBoundary('delay_without_clock', grouped('60 slots'), grouped('60 cycles'));
    expectBoundary(
      'delay_without_clock',
      'memory M: qos_dram { classes = [{ max_delay = 60 cycles }] }',
      grouped('60 cycles'),
    );
  });

  test('percentile_without_delay', () => {
    expectBoundary(
      'percentile_without_delay',
      'sla S { max_delay = 1 ms; percentile = 99% }',
      'sla S { percentile = 99% }',
    );
  });
});

test.each([
  ['6400 B', 100],
  ['100 cells', 100],
  ['5.12 us', 100],
  ['100 slots', 100],
  ['6463 B', 100],
])('a buffer of %s holds %i cells', (size, cells) => {
  expect(figure(lab(4, 'crossbar', `ingress = { buffer = ${size} }`), 'Lab.ingress.buffer_cells')).toBe(cells);
});

test.each(['crossbar', HSA, 'output_queued', 'parallel_memory'])(
  'behind %s, a slow port sends and receives at its own rate',
  async (fabric) => {
    const design = withRates(
      lab(3, fabric, 'group Down { from = 0; to = 1 }; group Up { from = 1; to = 2 }'),
      '10 Gbps, 3 Gbps, 10 Gbps',
    );
    const result = await point(design + trial('constant { group = [Down, Up]; load = 1 }', 20_000));
    expectWithin(result.value('Down.rate'), 3e9, 0.001);
    expectWithin(result.value('Up.offered'), 3e9, 0.001);
    expectWithin(result.value('Lab.throughput'), 6 / 23, 0.001);
  },
);

test('cells without a group join the first group of their port pair, or best effort', async () => {
  const groups = 'for i in 0..0 { group First[i] { from = 0..1; to = 2 } }; group Second { from = 0; to = 2 }';
  const result = await point(lab(4, 'output_queued', groups) + trial('bernoulli { load = 0.8 }', 50_000));
  expectWithin(result.value('First[0].rate'), 4e9, 0.02);
  expect([result.value('Second.rate'), result.value('Second.delay')]).toEqual([0, null]);
});

test('an ingress link that is asked for too much shares itself, and a modest source keeps its rate', async () => {
  const result = await point(`${lab(4, 'output_queued', 'for i in 1..3 { group G[i] { from = 0; to = i } }')}
    experiment E on Lab {
      traffic Floods: constant { group = [G[1], G[2]]; load = 1 }
      traffic Modest: constant { group = G[3]; load = 0.1 }
    }`);
  [4.5e9, 4.5e9, 1e9].forEach((rate, index) => expectWithin(result.value(`G[${index + 1}].offered`), rate, 0.01));
  expect(result.notes[0]).toContain('Ingress port 0 is asked for 210% of its rate');
});

describe('service over time', () => {
  const halfTheTime = (sla, more) =>
    point(
      lab(2, 'output_queued', group('G', 0, 1, sla, more)) +
        trial('constant { group = G; load = 1; stop = 5000 slots }', 10_000, 'warmup = 0'),
    );

  test('the default window is 50 cells at the guaranteed rate', () => {
    const design = lab(2, HSA, sold('G', 0, 1, 2));
    expectWithin(figure(design, 'G.error_window'), 250 * figure(design, 'Lab.slot'), 1e-12);
  });

  test('a surplus in one window does not make up for silence in another', async () => {
    expectWithin((await halfTheTime('guarantee = 5 Gbps; window = 125 slots')).value('G.window_error'), 0.5, 0.02);
    expect((await halfTheTime('guarantee = 4 Gbps; window = 9999 slots')).value('G.window_error')).toBe(0);
  });

  test('a trace follows the bits sent, in a bounded number of points', async () => {
    const { points } = (await halfTheTime('', 'trace = true')).curves['G.served'];
    expect(points.length).toBeGreaterThan(100);
    expect(points.length).toBeLessThanOrEqual(513);
    expect(points.filter(([slot, bits]) => Math.abs(bits / 512 - Math.min(slot, 5000)) > 1)).toEqual([]);
  });
});

describe('verdicts', () => {
  const contest = async (sla, traffic = 'constant { group = [G, Rival]; load = 1 }', more = '') => {
    const groups = `group G { from = 0; to = 2; sla = { ${sla} } }; group Rival { from = 1; to = 2 }; ${more}`;
    const result = await point(lab(3, 'crossbar', groups) + trial(traffic, 10_000));
    expect(result.value('Lab.sla_misses')).toBe(Number(result.slas[0].outcome === 'missed'));
    return result.slas[0];
  };

  test.each([
    ['guarantee = 5.05 Gbps', 'kept'],
    ['guarantee = 5.06 Gbps', 'missed'],
    ['ceiling = 4.96 Gbps', 'kept'],
    ['ceiling = 4.94 Gbps', 'missed'],
    ['max_delay = 1 ms', 'kept'],
    ['max_delay = 4500 slots', 'missed'],
    ['max_delay = 4500 slots; percentile = 70%', 'kept'],
    ['max_loss = 0', 'kept'],
    ['max_loss = 1%', 'kept'],
    ['max_loss = 1e-9', 'undecided'],
  ])('with half of a flooded link, %s is %s', async (sla, outcome) => {
    expect((await contest(sla)).outcome).toBe(outcome);
  });

  test('a group that offers less than its guarantee is owed only what it offers', async () => {
    expect(await contest('guarantee = 8 Gbps', 'constant { group = G; rate = 2 Gbps }')).toMatchObject({
      outcome: 'kept',
      clauses: [{ clause: 'guarantee', text: '2 Gbps of 2 Gbps offered' }],
    });
  });

  test('loss beyond max_loss is a miss', async () => {
    expect((await contest('max_loss = 10%', undefined, 'ingress = { buffer = 10 cells }')).outcome).toBe('missed');
  });

  test('a group that is never served misses its max_delay', async () => {
    const more = 'egress = { buffer = 1 cells }; group G { from = 0; to = 1; sla = { max_delay = 10 slots } }';
    const result = await point(lab(2, HSA, more) + trial('constant { group = G; load = 0.5 }', 1000));
    expect([result.value('G.rate'), result.slas[0].outcome]).toEqual([0, 'missed']);
  });
});
