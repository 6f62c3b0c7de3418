import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pictureOf } from '../../../../language/diagram/picture.js';
import { kindsOf } from '../../../../simulator/catalogue.js';
import { fabricRole } from '../../../../simulator/parts/fabric/role.js';
import { linkSchedulerRole } from '../../../../simulator/parts/link-scheduler/role.js';
import { runPoint } from '../../../../simulator/run/point.js';
import { analysisOf, expectNear, expectWithin, figure, point, points } from '../../../support/designs.js';
import { part } from '../../../support/generated.js';
import { chain, chip, circuit, run } from '../../../support/networks.js';

const through = (nodes, link, more = '') => chain(nodes, link, circuit('A', [0, 1], [nodes - 1, 1], more));

describe('delay', () => {
  test.each([
    ['0 us', 2],
    ['1 us', 4],
    ['2.2 us', 8],
  ])('over two idle links of %s is %d slots', async (latency, slots) => {
    const design = chip() + through(3, `latency = ${latency}`);
    const result = await point(design + run('bernoulli { load = 0.5 }', 500));
    expect(result.slots('A.delay')).toBeCloseTo(slots);
    expect(result.slots('A.delay_max')).toBeCloseTo(slots);
    expect(figure(design, 'A.fixed_latency')).toBeCloseTo(slots * 1e-6, 12);
  });

  test('in a network of one node is that of an output queue: (N - 1) / N x load / (2 (1 - load))', async () => {
    const mesh = 'for i in 0..3 { for j in 0..3 { circuit C[i][j] { from = Only.ingress[i]; to = Only.egress[j] } } }';
    const result = await point(
      `${chip()}network Net { node Only { switch = Chip }; ${mesh} }\n${run('bernoulli { load = 0.6 }', 60_000)}`,
    );
    expectWithin(result.slots('Net.delay'), 0.5625, 0.03);
    expectWithin(result.value('Net.delay'), result.value('Only.delay'), 1e-9);
    expectWithin(result.value('C[2][1].rate'), 150e6, 0.04);
  });

  test('of a packet includes its own length at each link, and a late one misses its SLA', async () => {
    const design = chip() + through(3, 'credits = 16 cells', 'sla = { max_delay = 7 us }');
    const result = await point(design + run('constant { load = 0.2; size = 500 B }', 1000));
    expect(result.slots('A.packet_delay')).toBeCloseTo(8);
    expect(result.slas).toMatchObject([{ group: 'A', outcome: 'missed' }]);
  });
});

describe('nodes of different rates', () => {
  test.each([
    ['Hop[0]', '400 Mbps'],
    ['Hop[1]', '400 Mbps'],
    ['Hop[1]', '370 Mbps'],
    ['Hop[2]', '622 Mbps'],
  ])('pass what the slowest does: %s at %s', async (hop, rate) => {
    for (const traffic of ['constant { load = 1 }', 'constant { load = 1; size = 450 B }']) {
      const result = await point(
        chip() + through(3, 'credits = 32 cells') + run(traffic, 6000, `set ${hop}.switch.rate = ${rate}`),
      );
      expectWithin(result.value('A.rate'), parseFloat(rate) * 1e6, 0.002);
      expect(result.value('A.loss')).toBe(0);
    }
  });

  test('reach the ceiling that the checker gives', async () => {
    const sweeps =
      'sweep Hop[1].switch.rate in [300 Mbps, 500 Mbps, 2.5 Gbps]; sweep Trunk.latency in [0 us, 0.7 us, 3 us]';
    for (const each of await points(
      chip() + through(2, 'credits = 1 cells', 'credits = 50 cells') + run(undefined, 4000, sweeps),
    )) {
      expectWithin(each.value('A.rate'), each.figures['A.ceiling'].value, 0.005);
    }
  });
});

describe('routes', () => {
  const diamond = (circuits) => `${chip()}network Net {
    node In { switch = Chip }; node Out { switch = Chip }; node Detour { switch = Chip }
    for i in 0..1 {
      node Middle[i] { switch = Chip }
      link Up[i] { from = In.egress[i]; to = Middle[i].ingress[0] }
      link Down[i] { from = Middle[i].egress[0]; to = Out.ingress[i] }
    }
    link Away { from = In.egress[2]; to = Detour.ingress[0] }
    link Back { from = Detour.egress[0]; to = Middle[0].ingress[1] }
    ${circuits}
  }\n`;
  const across = (name, port, more = '') =>
    `circuit ${name} { from = In.ingress[${port}]; to = Out.egress[${port}]; ${more} }\n`;
  const used = async (circuits) => {
    const result = await point(diamond(circuits) + run('constant { load = 0.25 }', 400));
    return ['Up[0]', 'Up[1]', 'Away'].map((link) => Math.round(4 * result.value(`${link}.utilization`)));
  };

  test('are shortest, and spread over those that are', async () => {
    expect(await used([0, 1, 2, 3].map((port) => across(`C${port}`, port)).join(''))).toEqual([2, 2, 0]);
  });

  test('keep clear of guarantees', async () => {
    expect(await used(across('A', 0, 'sla = { guarantee = 900 Mbps }') + across('B', 1) + across('C', 2))).toEqual([
      1, 2, 0,
    ]);
  });

  test('follow `via`, and the others keep clear of those', async () => {
    expect(await used(across('A', 0) + across('B', 1, 'via = [Away, Back, Down[0]]'))).toEqual([0, 1, 1]);
  });
});

test('a sweep reaches a constant, a link, a circuit and the switch of one node', async () => {
  const design = `let Far = 1\n${chip()}network Net {
    for i in 0..Far { node Hop[i] { switch = Chip } }
    for i in 1..Far { link Trunk[i] { from = Hop[i - 1].egress[0]; to = Hop[i].ingress[0] } }
    circuit A { from = Hop[0].ingress[1]; to = Hop[Far].egress[Hop[Far].switch.ports - 1]; via = Trunk }
  }\n`;
  const more = `sweep Far in [1, 3]; set Net.Trunk[1].latency = 5 slots; set A.from = Hop[0].ingress[2]; set Hop[1].switch.ports = 8
    expect A.delay == (Far + 5) * 1 slots; expect Trunk.utilization == 50% within 1%; expect Net.Hop[1].switch.egress.loss == 0`;
  const results = await points(design + run('constant { group = A; load = 0.5 }', 400, more));
  expect(results.flatMap(({ expectations }) => expectations.map(({ holds }) => holds))).toEqual(Array(6).fill(true));
  expectNear(results[1].value('Hop[1].throughput'), 0.5 / 8, 1e-3);
});

test('with any fabric and scheduler the account balances, and all that is not dropped arrives', () => {
  const link = fc.constantFrom(
    '',
    'credits = 8 cells',
    'credits = 6 cells; sharing = per_link',
    'latency = 2.5 us; credits = 6 cells',
  );
  const schedulers = fc.constantFrom(...kindsOf(linkSchedulerRole).map(({ name }) => name));
  const traffic = fc.constantFrom(
    'bernoulli { load = 0.8',
    'bursty { load = 0.5; burst = 6',
    'poisson { load = 0.6; size = [60 B, 400 B]',
  );
  const circuits =
    circuit('A', [0, 1], [2, 1]) +
    circuit('B', [0, 2], [2, 2]) +
    circuit('C', [1, 1], [2, 1]) +
    circuit('D', [2, 3], [2, 1]);
  const seen = new Set();
  fc.assert(
    fc.property(
      part(kindsOf(fabricRole)),
      link,
      schedulers,
      traffic,
      fc.constantFrom('1 Gbps', '700 Mbps'),
      (fabric, link, scheduler, source, rate) => {
        const analysis = analysisOf(
          chip(`fabric = ${fabric}; egress = { scheduler = ${scheduler} }`) +
            chain(3, link, circuits) +
            run(`${source}; stop = 50 slots }`, 700, `warmup = 0%; set Hop[1].switch.rate = ${rate}`),
        );
        expect(analysis.diagnostics.map(({ message }) => message).join()).not.toMatch(/undefined|NaN|Infinity/);
        if (analysis.malformed) return;
        const { run: summary, metrics } = runPoint(analysis.design.experiments[0].points[0]);
        expect(metrics['Net.deadlocks'].value).toBe(0);
        expect(summary.account.inFlight).toBe(0);
        seen.add(fabric.split(' ')[0]);
      },
    ),
    { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 50) },
  );
  expect(seen.size).toBeGreaterThan(6);
});

test('an overload beyond what a run stores leaves the rates right, in the nodes and at the sources', async () => {
  const floods = `for i in 1..31 {
    circuit Free[i] { from = Hop[0].ingress[i]; to = Hop[1].egress[1] }
    circuit Held[i] { from = Hop[1].ingress[i]; to = Hop[1].egress[2]; credits = 2 cells }
  }`;
  const design = chip('fabric = output_queued', 32) + chain(2, '', floods);
  const result = await point(design + run('constant { load = 1 }', 72_000, 'warmup = 95%'));
  expect(result.notes.at(-1)).toContain('without being stored');
  expectNear(result.value('Net.throughput'), 1, 0.001);
  expectWithin(result.value('Held[7].rate'), 1e9 / 31, 0.01);
  expect(result.value('Net.loss')).toBe(0);
});

describe('the diagram', () => {
  const titles = (graph) => graph.blocks.map(({ title }) => title);

  test('shows each node and link, and opens a node into its switch', () => {
    const analysis = analysisOf(chip() + through(3, 'latency = 1 us; credits = 2 cells'));
    const [panel] = pictureOf(analysis);
    expect(titles(panel)).toEqual(['Hop[0]', 'Hop[1]', 'Hop[2]', 'In', 'Out']);
    expect(panel.wires[0].label).toBe('Trunk[0], 1 Gbps, 1 µs, 2 credits');
    const [opened] = pictureOf(analysis, { toggled: [panel.blocks[1].key] });
    expect(opened.blocks[1].inside.blocks.flatMap(({ queues = [] }) => queues)[0]).toMatchObject({
      label: 'A',
      detail: '0 → 0',
    });
  });

  test('folds the nodes of a loop when they are many, and opens into them', () => {
    const analysis = analysisOf(chip() + through(20, ''));
    const [panel] = pictureOf(analysis);
    expect(titles(panel)).toEqual(['Hop', 'In', 'Out']);
    const { inside } = pictureOf(analysis, { toggled: [panel.blocks[0].key] })[0].blocks[0];
    expect([inside.blocks.length, inside.wires.length]).toEqual([20, 19]);
  });
});
