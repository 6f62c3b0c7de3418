import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { simulate } from '../../../../language/library.js';
import { Credits } from '../../../../simulator/parts/scheduler/hsa/credits.js';
import { arrivalTraces, countCells, expectInOrder } from '../../../support/arrivals.js';
import { expectBoundary, expectNear, figure, fixed, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { expectRates, group, hsa, sold, threeCustomers, withRates } from '../../../support/guarantees.js';
import { Rig } from '../../../support/rig.js';

const HSA = 'crossbar { speedup = 2; scheduler = hsa }';

/** The setup of Balakrishnan et al., with the 25th queue cut to what the link has left. */
const geometric = (rate, { fabric = HSA, egress = 'buffer = 100 kB', window = 50, promised = true } = {}) => {
  const sla = (guarantee) => (promised ? `; sla = { guarantee = ${guarantee}; window = ${window} cells }` : '');
  return `switch Lab {
      ports = 24; rate = 10 Gbps; cell = 1000 B; fabric = ${fabric}
      ingress = { buffer = 100 ms }; egress = { ${egress} }
      for i in 0..23 { group Tier[i] { from = i; to = 0${sla('2 Gbps * 0.8 ^ i')} } }
      group Extra { from = 23; to = 0${sla('47.22 Mbps')} }
    }
    experiment Feed on Lab {
      for i in 0..23 { traffic Source[i]: constant { group = Tier[i]; rate = ${rate} } }
      traffic Modest: constant { group = Extra; rate = 47.22 Mbps }
      run = ${promised && fabric.includes('hsa') ? '250_000' : '20_000'} slots
    }`;
};

const worstError = ({ metrics }) =>
  Math.max(...Object.keys(metrics).map((name) => (name.endsWith('.window_error') ? metrics[name].value : 0)));

describe('reference results', () => {
  const floods = trial('constant { group = [A, B, C]; load = 1 }', 30_000);

  test('three floods get 0.8, 0.1 and 0.1 of the link (recomputed)', async () => {
    expectRates(await point(threeCustomers(HSA) + floods), { A: 8, B: 1, C: 1 });
  });

  test("behind CIOQ they get 0.667 (the paper's), 0.167 and 0.167 (recomputed)", async () => {
    const design = threeCustomers('crossbar { speedup = 2 }', 'egress = { scheduler = wfq }');
    expectRates(await point(design + floods), { A: 20 / 3, B: 5 / 3, C: 5 / 3 });
  });

  test.each([
    [50, 0.015],
    [100, 0.01],
  ])(
    'offered their guarantees, over windows of %i cells no queue errs by more than %f (recomputed)',
    async (window, most) => {
      const error = worstError(await point(geometric('2 Gbps * 0.8 ^ i', { window })));
      expect(error).toBeGreaterThan(0);
      expect(error).toBeLessThanOrEqual(most);
    },
  );

  test("with 216 Gbps offered to one port, all 25 queues get their guarantee (the paper's claim)", async () => {
    const result = await point(geometric('9 Gbps', { window: 100 }));
    for (let tier = 0; tier < 24; tier++)
      expect(result.value(`Tier[${tier}].rate`)).toBeGreaterThanOrEqual(0.995 * 2e9 * 0.8 ** tier);
    expect(result.value('Extra.rate')).toBeGreaterThanOrEqual(0.995 * 47.22e6);
    expect(worstError(result)).toBeLessThan(0.01);
    expect([result.value('Extra.loss'), result.value('Lab.sla_misses'), result.value('Lab.egress.loss')]).toEqual([
      0, 0, 0,
    ]);
  });

  test('without the gate the worst error grows (recomputed)', async () => {
    const gated = worstError(await point(geometric('9 Gbps')));
    const ungated = worstError(await point(geometric('9 Gbps', { fabric: hsa('gate = false') })));
    expect(ungated).toBeGreaterThan(2 * gated);
  });

  test.each([
    ['one tier', { promised: false }, 0.415],
    ['CIOQ', { fabric: 'crossbar { speedup = 2 }', egress: 'scheduler = wfq' }, 0.833],
  ])('with %s the first queue gets far less than its 2 Gbps (recomputed)', async (_, options, gbps) => {
    const result = await point(geometric('9 Gbps', options));
    expectRates(result, { 'Tier[0]': gbps }, 0.03);
  });

  const lateFlood = `${lab(24, HSA, `${sold('Early', 0, 0, 8) + sold('Late', 1, 0, 2)} egress = { buffer = 100 cells }`)}
    experiment Step on Lab {
      traffic First: constant { group = Early; load = 1 }
      traffic Second: constant { group = Late; load = 1; start = 10_000 slots }
      run = 12_000 slots; warmup = 10_000 slots
    }`;

  test('a queue that floods late earns no credit for its idle time: 7.85 and 2.15 Gbps (recomputed)', async () => {
    const result = await point(lateFlood);
    expectNear(result.value('Early.rate'), 7.85e9, 0.2e9);
    expectNear(result.value('Late.rate'), 2.15e9, 0.2e9);
  });

  test('if idle time did earn credit, they would get 5 and 5 Gbps (recomputed)', async () => {
    const spies = ['wake', 'limit'].map((method) => vi.spyOn(Credits.prototype, method).mockReturnValue());
    const { experiments } = await simulate({ text: lateFlood }).finally(() =>
      spies.forEach((spy) => spy.mockRestore()),
    );
    expectNear(experiments[0].points[0].metrics['Early.rate'].value, 5e9, 0.2e9);
  });

  const eightByEight = (speedup, tieBreak) => `
    let Shares = [0.6, 0.3, 0.1]
    ${lab(8, hsa(`tie_break = ${tieBreak}`, speedup), 'for i in 0..7 { for k in 0..2 { group G[k][i] { from = i; to = mod(i + k, 8); sla = { guarantee = Shares[k] * 10 Gbps } } } }')}
    experiment Full on Lab {
      for k in 0..2 { traffic T[k]: constant { group = G[k]; load = Shares[k] } }
      run = 30_000 slots
    }`;
  const worstShare = (result) =>
    Math.min(
      ...Object.keys(result.parts)
        .filter((name) => name.startsWith('G['))
        .map((name) => result.value(`${name}.rate`) / result.value(`${name}.offered`)),
    );

  test.each(['least_recent', 'random', 'fixed'])(
    '8 x 8 sold to the full, ties by %s: speedup 2 keeps every guarantee (recomputed)',
    async (tieBreak) => {
      const { slas } = await point(eightByEight(2, tieBreak));
      expect(slas.map(({ outcome }) => outcome)).toEqual(Array(24).fill('kept'));
    },
  );

  test('at speedup 1 the worst of them gets half (recomputed)', async () => {
    expectNear(worstShare(await point(eightByEight(1, 'least_recent'))), 0.5, 0.01);
  });
});

test('many classes of one port pair each get their guarantee, with only the sufficient egress buffer', async () => {
  const classes = 'for k in 1..20 { group G[k] { from = 0; to = 2; class = k; sla = { guarantee = k * 20 Mbps } } }';
  const design = lab(3, HSA, `${classes}\n${sold('Rival', 1, 2, 5.8)} egress = { buffer = 6 cells }`);
  const result = await point(`${design} experiment E on Lab {
    traffic Many: constant { group = G; rate = 0.5 Gbps }; traffic Flood: constant { group = Rival; load = 1 } }`);
  expectRates(result, { 'G[5]': 0.1, 'G[20]': 0.4, Rival: 5.8 });
  expect(result.value('Lab.sla_misses')).toBe(0);
  expect(figure(design, 'Lab.fabric.scheduler.egress_buffer_unstaggered')).toBe(3 * 2 * 20);
});

test.each(['', 'allocator = baa'])('a slow egress is shared by its own rate in hsa { %s }', async (body) => {
  const groups = sold('A', 0, 2, 2) + sold('B', 1, 2, 0.5);
  const design = withRates(lab(3, hsa(body), groups), '10 Gbps, 1 Gbps, 2.5 Gbps');
  expectRates(await point(design + trial('constant { group = [A, B]; load = 1 }', 50_000)), { A: 2, B: 0.5 });
});

test.each(['', 'allocator = baa'])('credit is spent on data, not padding, in hsa { %s }', async (body) => {
  const result = await point(`${lab(3, hsa(body), sold('Padded', 0, 2, 4) + sold('Full', 1, 2, 6))}
    experiment E on Lab {
      traffic Odd: constant { group = Padded; rate = 4.5 Gbps; size = 65 B }
      traffic Even: constant { group = Full; load = 1; size = 128 B }
      run = 50_000 slots
    }`);
  expectRates(result, { Padded: 4, Full: 6 });
});

test.each(['', 'allocator = baa'])('a ceiling caps all ingresses of a group together in hsa { %s }', async (body) => {
  const groups =
    group('Capped', '0..1', 3, 'ceiling = 1.5 Gbps') + group('Alone', 2, 0, 'guarantee = 2 Gbps; ceiling = 2 Gbps');
  const result = await point(
    lab(4, hsa(body), groups) + trial('bernoulli { group = [Capped, Alone]; load = 0.9 }', 30_000),
  );
  expectRates(result, { Capped: 1.5, Alone: 2 });
});

test('a priority class waits less, and the other guarantees still hold', async () => {
  const design = (body) => `${lab(
    16,
    hsa(body),
    `${group('Voice', 0, 0, 'guarantee = 4 Gbps', 'class = 0')}
      for i in 1..15 { group Bulk[i] { from = i; to = 0; sla = { guarantee = 0.4 Gbps } } }
      egress = { buffer = 4 cells }`,
  )}
    experiment E on Lab {
      traffic Calls: constant { group = Voice; rate = 2 Gbps }; traffic Floods: constant { group = Bulk; load = 0.1 }
      run = 20_000 slots
    }`;
  const [plain, tiered] = [await point(design('')), await point(design('priority_classes = 0'))];
  expect(tiered.slots('Voice.delay_max')).toBeLessThan(plain.slots('Voice.delay_max') / 2);
  expect(tiered.value('Lab.sla_misses')).toBe(0);
});

test('with short_queues = last, a lone cell does not wait for the next', async () => {
  const delay = async (body) =>
    (await point(lab(2, hsa(body), sold('G', 0, 1, 1)) + trial('constant { group = G; load = 0.01 }', 10_000))).slots(
      'G.delay_max',
    );
  expectNear(await delay(''), 100, 1e-6);
  expect(await delay('short_queues = last')).toBe(0);
});

test('a group that trickles for long has saved no credit when it floods', async () => {
  const result = await point(`${lab(3, HSA, sold('Steady', 0, 2, 8) + sold('Sly', 1, 2, 2))}
    experiment E on Lab {
      traffic Always: constant { group = Steady; load = 1 }
      traffic Trickle: constant { group = Sly; load = 0.01; stop = 20_000 slots }
      traffic Flood: constant { group = Sly; load = 1; start = 20_000 slots }
      run = 25_000 slots; warmup = 20_000 slots
    }`);
  expectRates(result, { Steady: 8, Sly: 2 });
  expect(result.value('Lab.fabric.scheduler.peak_credit')).toBeLessThan(10);
});

test('each matching is maximal among the hungry requests, and then among all', () => {
  const tieBreaks = fc.constantFrom('least_recent', 'random', 'fixed');
  fc.assert(
    fc.property(arrivalTraces([3, 4]), tieBreaks, ({ ports, rows }, tieBreak) => {
      const groups = `for i in 0..${ports - 1} { ${sold('G[i]', 'i', `mod(i * i, ${ports})`, 3)} }`;
      const rig = new Rig(lab(ports, hsa(`tie_break = ${tieBreak}`), `${groups}; egress = { buffer = 1000 cells }`));
      const { matcher, queues } = rig.pipeline.fabric;
      const match = matcher.match.bind(matcher);
      const meets = (one, other) =>
        queues.input[one] === queues.input[other] || queues.output[one] === queues.output[other];
      matcher.match = (served) => {
        const asking = [...queues.length.keys()].filter((queue) => queues.length[queue] >= 2);
        const credits = asking.map((queue) => matcher.credits.of(queue, rig.datapath.slot));
        const hungry = asking.filter((_, index) => credits[index] > 0);
        match(served);
        const winners = [...new Set(served.items.subarray(0, served.length))];
        const rivalsOf = (queue) => winners.filter((winner) => meets(winner, queue));
        expect(credits.every((credit) => credit > -2)).toBe(true);
        expect(winners.every((queue) => asking.includes(queue) && rivalsOf(queue).length === 1)).toBe(true);
        expect(hungry.every((queue) => rivalsOf(queue).some((rival) => hungry.includes(rival)))).toBe(true);
        expect(asking.every((queue) => rivalsOf(queue).length > 0)).toBe(true);
      };
      for (const row of rows)
        rig.step(row.map((output, input) => (output === (input * input) % ports ? { output, group: input } : output)));
    }),
  );
});

test('a flood beside a guaranteed group on one ingress does not take its buffer', async () => {
  const more = `${sold('Modest', 0, 1, 2) + sold('Rival', 2, 2, 9)} ingress = { buffer = 64 cells }`;
  const result = await point(`${lab(4, HSA, more)}
    experiment E on Lab {
      traffic Fair: constant { group = Modest; rate = 2 Gbps }
      traffic Flood: constant { from = 0; to = 2; rate = 8 Gbps }
      traffic Other: constant { group = Rival; load = 1 }
      run = 20_000 slots
    }`);
  expect(result.value('Modest.loss')).toBe(0);
  expect(result.value('Lab.ingress.peak')).toBeLessThanOrEqual(64);
  expect(result.value('Lab.sla_misses')).toBe(0);
});

test('guarantees that pass the checker are kept under floods', async () => {
  const weights = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 2, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(weights, fc.integer({ min: 2, max: 4 }), async (shares, speedup) => {
      const total = shares.reduce((left, right) => left + right);
      const groups = shares.map(
        (share, port) =>
          `group G[${port}] { from = ${port}; to = 0; sla = { guarantee = 10 Gbps * ${share} / ${total} } }`,
      );
      const design = `${lab(8, `crossbar { speedup = ${speedup}; scheduler = hsa }`, groups.join('\n'))}
        experiment E on Lab { traffic A: bernoulli { group = G; load = 1 }; traffic B: bursty { from = 6..7; load = 1 }; run = 20_000 slots }`;
      expect(rulesOf(design)).toEqual([]);
      expect((await point(design)).value('Lab.sla_misses')).toBe(0);
    }),
    { numRuns: 12 },
  );
});

test('the egress never overflows, order is kept, and a lone cell leaves once traffic stops', () => {
  fc.assert(
    fc.property(arrivalTraces(), fc.integer({ min: 1, max: 3 }), fc.nat(4), ({ ports, rows }, speedup, spare) => {
      const rig = new Rig(
        lab(
          ports,
          `crossbar { speedup = ${speedup}; scheduler = hsa }`,
          `egress = { buffer = ${speedup + spare} cells }`,
        ),
      );
      const left = rig.play(rows);
      expect([left.length, rig.dropped]).toEqual([countCells(rows), 0]);
      expectInOrder(left);
    }),
  );
});

test('credit grows only while cells wait, a debt is worked off, and service without credit is free', () => {
  const credits = new Credits(Float64Array.of(0.25));
  credits.wake(0, 100);
  expect(credits.of(0, 100)).toBe(0.25);
  credits.charge(0, 100, 2);
  expect(credits.of(0, 100)).toBe(-1.75);
  credits.charge(0, 101, 2);
  expect(credits.of(0, 101)).toBe(-1.5);
  credits.wake(0, 500);
  expect(credits.of(0, 500)).toBe(0.25);
});

test.each([HSA, 'crossbar { speedup = 2; scheduler = icbfs }'])(
  'packets longer than the default egress buffer do not idle the link: %s',
  async (fabric) => {
    const groups = [4, 3, 2, 1].map((gbps, port) => sold(`G${port}`, port, 0, gbps)).join('\n');
    const floods = 'bernoulli { group = [G0, G1, G2, G3]; load = 0.9; size = 1500 B }';
    const result = await point(lab(4, fabric, groups) + trial(floods, 40_000));
    expectNear(result.value('Lab.throughput'), 1 / 4, 0.001);
    expect(result.value('Lab.sla_misses')).toBe(0);
  },
);

describe('rules', () => {
  const withEgress = (cells) => lab(24, HSA, `egress = { buffer = ${cells} cells }`);

  test('the egress buffer defaults to twice the sufficient size', () => {
    expect(figure(lab(24, HSA), 'Lab.egress.buffer_cells')).toBe(96);
  });

  test('small_egress_buffer begins below ports x speedup', () => {
    expect(expectBoundary('small_egress_buffer', withEgress(48), withEgress(47)).message).toContain('24 x 2 = 48');
  });

  test('egress_below_transfer begins below the speedup', () => {
    expect(expectBoundary('egress_below_transfer', withEgress(2), withEgress(1)).severity).toBe('error');
  });

  const withIngress = (cells, fabric = HSA, more = '') =>
    lab(8, fabric, `ingress = { buffer = ${cells} cells }\n${more}`);

  test('small_ingress_buffer begins where short queues can fill the buffer', () => {
    const rule = 'small_ingress_buffer';
    expect(expectBoundary(rule, withIngress(9), withIngress(8)).severity).toBe('warning');
    expect(expectBoundary(rule, withIngress(9), withIngress(1)).severity).toBe('error');
    const gold = sold('Gold', 0, 1, 2);
    expectBoundary(rule, withIngress(20, HSA, gold), withIngress(19, HSA, gold));
  });

  test('such a buffer jams, and either fix keeps it flowing', async () => {
    const carried = async (design) =>
      (await point(design + trial('bernoulli { load = 0.3 }', 5000))).value('Lab.throughput');
    expect(await carried(withIngress(4))).toBe(0);
    for (const choice of [0, 1])
      expectNear(await carried(fixed(withIngress(4), 'small_ingress_buffer', choice)), 0.3, 0.02);
  });

  const voice = (sla) => lab(4, HSA, group('Voice', 0, 1, `guarantee = 10 Mbps; ${sla}`));

  test('delay_below_transfer begins below the time between two cells', () => {
    expectBoundary('delay_below_transfer', voice('max_delay = 51.2 us'), voice('max_delay = 51 us'));
    const share = (percentile) => voice(`max_delay = 5 us; percentile = ${percentile}`);
    expectBoundary('delay_below_transfer', share('50%'), share('51%'));
  });

  test('such a delay is missed, and kept after either fix', async () => {
    const design = voice('max_delay = 5 us');
    const late = async (text) =>
      (await point(text + trial('constant { group = Voice; rate = 10 Mbps }', 40_000))).value('Voice.late');
    expectNear(await late(design), 0.5, 0.03);
    for (const choice of [0, 1]) expect(await late(fixed(design, 'delay_below_transfer', choice))).toBe(0);
  });

  test('low_speedup begins below 2', () => {
    expect(expectBoundary('low_speedup', lab(4, HSA), lab(4, 'crossbar { scheduler = hsa }')).severity).toBe('warning');
  });

  test('fractional_speedup', () => {
    expectBoundary('fractional_speedup', lab(4, HSA), lab(4, HSA.replace('2', '2.5')));
  });

  test('scheduler_needs_voq', () => {
    expectBoundary('scheduler_needs_voq', lab(4, HSA), lab(4, HSA.replace('hsa', 'hsa; queues = fifo')));
  });

  test('needs_allocator begins with a second ingress', () => {
    const design = (from) => lab(4, HSA, sold('G', from, 0, 2));
    expect(expectBoundary('needs_allocator', design('[1]'), design('[1, 2]')).fixes[0].title).toContain('allocator');
  });

  test('ungated_egress', () => {
    expectBoundary('ungated_egress', lab(4, hsa('gate = true')), lab(4, hsa('gate = false')));
  });

  test.each(['[1, 2]', '2'])('empty_priority_class in %s', (classes) => {
    const design = (named) =>
      lab(4, hsa(`priority_classes = ${named}`), group('G', 0, 1, 'guarantee = 1 Gbps', 'class = 1'));
    expectBoundary('empty_priority_class', design('1'), design(classes));
  });
});
