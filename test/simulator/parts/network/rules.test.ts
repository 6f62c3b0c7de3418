import { describe, expect, test } from 'vitest';
import {
  expectBoundary,
  expectWithin,
  figure,
  finding,
  findings,
  fixed,
  point,
  rulesOf,
} from '../../../support/designs.js';
import { chain, chip, circuit, ring, run } from '../../../support/networks.js';

const WFQ = chip('fabric = output_queued; egress = { scheduler = wfq }');
const sold = (rate) => `sla = { guarantee = ${rate} }`;
const net = (link, more, element = WFQ) => element + chain(3, link, more);
const voice = (more = '') => circuit('Voice', [0, 1], [2, 1], more);

describe('the stages of a node', () => {
  const egress = (body) => chip(`fabric = output_queued; egress = { ${body} }`);

  test.each([
    ['the DRAM of edf', 'scheduler = edf { banks = 2; queue = 4 }', 2 + 8 + 8, 2 + 3 * 8],
    ['a manager', 'scheduler = wfq; manager = muqpro { clock = 100 MHz }', 2 + 1 + 2, 2 + 3 * 2],
    ['a memory', 'scheduler = wfq; memory = sram { width = 125 B }', 2 + 1 + 2, 2 + 3 * 2],
  ])('with %s lengthen the round trip at both ends of a link', async (_, body, trip, latency) => {
    const design = (rate) => net('credits = 1 cells', voice(sold(rate)), egress(body));
    expectBoundary('window_too_small', design(`1 Gbps / ${trip}`), design(`1.01 Gbps / ${trip}`));
    const result = await point(design('1 Mbps') + run(undefined, 1000));
    expectWithin(result.value('Voice.rate'), 1e9 / trip, 1e-9);
    expectWithin(result.figures['Voice.ceiling'].value, 1e9 / trip, 1e-9);
    expectWithin(result.figures['Voice.fixed_latency'].value, latency * 1e-6, 1e-9);
  });

  test("count edf's DRAM against a max_delay at every hop", () => {
    const design = (delay) =>
      net('', voice(`sla = { max_delay = ${delay} }`), egress('scheduler = edf { banks = 2; queue = 4 }'));
    expectBoundary('delay_below_route', design('26 us'), design('25 us'));
  });
});

test('a window passes only whole packets, each after it has crossed the link', async () => {
  // One packet of 10 cells in 2 + 2 x 4 slots for the credit, and 9 more for the rest of the packet.
  const design = (rate) =>
    net('credits = 19 cells; latency = 4 us', voice(sold(rate))) + run('constant { load = 1; size = 1250 B }', 2000);
  const found = expectBoundary('window_slows_packets', design('10 Gbps / 19'), design('530 Mbps'));
  expect(found.message).toBe(
    'in packets of 1.25 kB, Trunk[0] passes at most 526.3 Mbps of the 530 Mbps guaranteed to Voice',
  );
  expectWithin((await point(design('530 Mbps'))).value('Voice.rate'), 10e9 / 19, 0.01);
});

test('credits are cells, also without the unit', () => {
  const ceiling = (link, source) => figure(net(link, voice(source)), 'Voice.ceiling');
  expectWithin(ceiling('credits = 1', ''), 500e6, 1e-9);
  expectWithin(ceiling('', 'credits = 1'), 500e6, 1e-9);
});

describe('the wiring', () => {
  test('a network needs a node', () => {
    expectBoundary('empty_network', `${WFQ}network Net { node A { switch = Chip } }`, 'network Net { }');
  });

  test.each([
    ['[Trunk[1], Trunk[0]]', 'Voice enters at Hop[0], but Trunk[1] starts at Hop[1]'],
    ['[Trunk[0], Trunk[0]]', 'Trunk[0] ends at Hop[1], but Trunk[0] starts at Hop[0]'],
    ['Trunk[0]', 'Trunk[0] ends at Hop[1], but Voice leaves at Hop[2]'],
  ])('via = %s does not join up', (via, message) => {
    expect(
      expectBoundary('unconnected_hop', net('', voice('via = Trunk')), net('', voice(`via = ${via}`))).message,
    ).toBe(message);
  });

  test('links lead one way', () => {
    const found = expectBoundary('unconnected_hop', net('', voice()), net('', circuit('Voice', [2, 1], [0, 1])));
    expect(found.message).toBe('no links lead from Hop[2] to Hop[0]');
  });

  test('a port has one link, or any number of circuits', () => {
    const extra = (port) => `link Extra { from = Hop[0].egress[${port}]; to = Hop[2].ingress[1] }`;
    const found = expectBoundary('port_used_twice', net('', extra(1)), net('', extra(0)));
    expect(found.message).toBe('Hop[0].egress[0] already has the link Trunk[0], so Extra cannot use it');
    expect(found.fixes).toHaveLength(1);
    expectBoundary(
      'port_used_twice',
      net('', voice() + circuit('B', [0, 1], [2, 1])),
      net('', circuit('B', [1, 0], [2, 1])),
    );
  });

  test('ports exist', () => {
    const found = expectBoundary(
      'no_such_port',
      net('', circuit('A', [0, 3], [2, 3])),
      net('', circuit('A', [0, 3], [2, 4])),
    );
    expect(found.message).toBe('there is no port 4: Hop[2] has ports 0..3');
  });

  test('all cells have one size', () => {
    const other = (cell) =>
      net('', `node Other { switch = { ports = 2; rate = 1 Gbps; cell = ${cell}; fabric = output_queued } }`);
    expectBoundary('cell_mismatch', other('1000 bit'), other('53 B'));
  });

  test.each([
    ['Hop[0].egress[1]', 'from is an ingress port of a node, such as Name.ingress[0]; this is an egress port'],
    ['Hop[0]', 'from is an ingress port of a node, such as Name.ingress[0]; this is a part'],
    ['Hop[0].ingress', 'name one port, as in `ingress[0]`'],
    ['Hop[0].ingres[1]', 'node has no property `ingres`'],
  ])('from = %s is explained and mended', (from, message) => {
    const design = net('', `circuit A { from = ${from}; to = Hop[2].egress[1] }`);
    const [found] = findings(design);
    expect(found.message).toContain(message);
    expect(findings(fixed(design, found.rule))).toEqual([]);
  });

  test('a link stays in its network', () => {
    const other =
      'network Other { node A { switch = Chip }; link L { from = A.egress[0]; to = Net.Hop[0].ingress[3] } }';
    expect(finding(net('', '') + other, 'unknown_name').message).toBe('Hop[0] is not part of this network');
  });

  test('traffic follows circuits', () => {
    expectBoundary(
      'traffic_misfit',
      net('', voice()) + run(),
      net('', voice()) + run('bernoulli { load = 0.5; pattern = hotspot }'),
    );
    expect(finding(net('', '') + run(), 'traffic_misfit').message).toContain('no circuit');
  });
});

describe('guarantees', () => {
  const two = (rate, exit) => net('', voice(sold('600 Mbps')) + circuit('Video', [1, 1], [2, exit], sold(rate)));

  test('oversell a link once, not each of its ports', () => {
    const found = expectBoundary('oversold_link', two('400 Mbps', 2), two('450 Mbps', 2));
    expect(found.message).toBe('Trunk[1] is sold 1.05 Gbps but carries 1 Gbps (50 Mbps over)');
    expect(rulesOf(two('450 Mbps', 2))).toEqual(['oversold_link']);
  });

  test('oversell a link whose far end is slower', () => {
    const design = (rate) =>
      net('', voice(sold('600 Mbps'))) +
      run(undefined, 100, `set Hop[2].switch.rate = [${rate}, 1 Gbps, 1 Gbps, 1 Gbps]`);
    expectBoundary('oversold_link', design('600 Mbps'), design('599 Mbps'));
  });

  test("meet the rules of each node's switch", () => {
    const local = (rate) => net('', voice(sold('600 Mbps')) + circuit('Local', [2, 1], [2, 1], sold(rate)));
    expect(expectBoundary('oversold_egress', local('400 Mbps'), local('401 Mbps')).message).toMatch(
      /^port 1 of Hop\[2\] is sold/,
    );
    expectBoundary('unenforced_sla', net('', voice(sold('1 Mbps'))), net('', voice(sold('1 Mbps')), chip()));
  });

  test('need a window that covers the round trip, and the run agrees on both sides', async () => {
    const design = (rate) => net('latency = 3 us; credits = 2 cells', voice(sold(rate)));
    const found = expectBoundary('window_too_small', design('250 Mbps'), design('251 Mbps'));
    expect(found.message).toBe(
      'Trunk[0] passes 250 Mbps with 2 cells in a round trip of 8 µs; the 251 Mbps guaranteed to Voice need 3 cells',
    );
    const misses = async (text) => (await point(text + run())).value('Net.sla_misses');
    expect(await misses(design('250 Mbps'))).toBe(0);
    expect(await misses(design('370 Mbps'))).toBe(1);
    expect(await misses(fixed(design('370 Mbps'), 'window_too_small'))).toBe(0);
  });

  test('need it at the source too, and in a pool for all together', () => {
    const source = (credits) => net('', voice(`credits = ${credits} cells; ${sold('600 Mbps')}`));
    expect(expectBoundary('window_too_small', source(2), source(1)).message).toMatch(
      /^the source of Voice passes 500 Mbps/,
    );
    const both = voice(sold('300 Mbps')) + circuit('B', [0, 2], [2, 2], sold('300 Mbps'));
    expectBoundary(
      'window_too_small',
      net('credits = 1 cells', both),
      net('credits = 1 cells; sharing = per_link', both),
    );
  });

  test('need more behind hsa, whose egress FIFO adds to the round trip', async () => {
    const element = chip('fabric = crossbar { speedup = 2; scheduler = hsa }');
    const design = (credits) =>
      net(`credits = ${credits} cells`, voice(sold('750 Mbps')) + circuit('B', [0, 2], [2, 2]), element);
    expect(expectBoundary('window_too_small', design(15), design(14)).severity).toBe('warning');
    expect((await point(design(15) + run())).value('Net.sla_misses')).toBe(0);
    expect((await point(design(8) + run())).value('Net.sla_misses')).toBe(1);
  });

  test('are not safe on shared credits', () => {
    const pool = 'credits = 4 cells; sharing = per_link';
    expectBoundary(
      'guarantee_on_shared_credits',
      net(pool, voice(sold('1 Mbps'))),
      net(pool, voice(sold('1 Mbps')) + circuit('B', [0, 2], [2, 2])),
    );
  });

  test('of delay allow for the route', () => {
    const design = (delay) => net('latency = 1 us', voice(`sla = { max_delay = ${delay} }`));
    expectBoundary('delay_below_route', design('4 slots'), design('3.9 us'));
  });
});

describe('credits', () => {
  test('below the round trip distort weights', () => {
    const design = (credits) =>
      net(`latency = 1 us; credits = ${credits} cells`, voice('sla = { weight = 8 }') + circuit('B', [0, 2], [2, 2]));
    expectBoundary('window_distorts_weights', design(4), design(3));
  });

  test.each([
    (cells) => `fabric = output_queued; egress = { buffer = ${cells} cells }`,
    (cells) => `fabric = shared_memory { buffer = ${cells} cells }`,
  ])('must fit the buffer, and then nothing is lost (%#)', async (body) => {
    const design = (cells) =>
      net(
        'credits = 4 cells',
        voice() + circuit('B', [0, 2], [2, 1]) + circuit('C', [2, 2], [2, 1]),
        chip(body(cells)),
      );
    expectBoundary('credits_exceed_buffer', design(12), design(11));
    expect((await point(design(12) + run())).value('Net.loss')).toBe(0);
    expect((await point(design(8) + run())).value('Net.loss')).toBeGreaterThan(0);
  });

  test('must let a whole transfer into hsa', async () => {
    const design = (link) =>
      net(link, voice() + circuit('B', [0, 2], [2, 2]), chip('fabric = crossbar { speedup = 2; scheduler = hsa }'));
    expect(
      expectBoundary('window_below_transfer', design('credits = 2 cells'), design('credits = 1 cells')).severity,
    ).toBe('error');
    expect((await point(design('credits = 1 cells') + run(undefined, 200))).value('Net.throughput')).toBe(0);
    const pool = (credits) => design(`credits = ${credits} cells; sharing = per_link`);
    expect(expectBoundary('window_below_transfer', pool(3), pool(2)).severity).toBe('warning');
  });

  test('must cover a packet', () => {
    const design = (size) => net('credits = 4 cells', voice()) + run(`poisson { load = 0.5; size = ${size} }`);
    expectBoundary('credits_below_packet', design('500 B'), design('501 B'));
  });

  test('can be shared only where there are some', () => {
    expectBoundary(
      'sharing_misfit',
      WFQ + chain(2, 'credits = 1 cells; sharing = per_link', ''),
      WFQ + chain(2, 'sharing = per_link', ''),
    );
  });

  test('in pools around a circle can deadlock', () => {
    const found = expectBoundary(
      'credit_cycle',
      WFQ + ring('credits = 2 cells'),
      WFQ + ring('credits = 2 cells; sharing = per_link'),
    );
    expect(found.message).toContain('Trunk[0] → Trunk[1] → Trunk[2] → Trunk[0]');
  });
});
