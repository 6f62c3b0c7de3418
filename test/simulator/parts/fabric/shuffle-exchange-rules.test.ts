import { describe, expect, test } from 'vitest';
import { expectBoundary, figure, finding, lab, rulesOf } from '../../../support/designs.js';

const dual = (more, ports = 1024, body = '') => lab(ports, `dual_shuffle_exchange { ${more} }`, body);
const plain = (more, ports = 1024) => lab(ports, `shuffle_exchange { ${more} }`);
const figures = (text, ...names) => names.map((name) => figure(text, `Lab.fabric.${name}`));
const promise = (loss) => `group Gold { from = 0; to = 1; sla = { max_loss = ${loss} } }`;

describe('figures', () => {
  test('1,024 ports need 70 stages by the closed bound and 58 by the walk (recomputed)', () => {
    expect(figures(dual(''), 'stages_needed', 'stages_by_walk')).toEqual([70, 58]);
  });

  test('the double configuration needs 222 (recomputed)', () => {
    expect(figures(dual('configuration = double'), 'stages_needed')).toEqual([222]);
  });

  test('one plane of 2 ports succeeds with 3/4 in each stage, so 5 stages leave 1/1024', () => {
    expect(figures(plain('target_loss = 1 / 1024', 2), 'stages_needed')).toEqual([5]);
  });

  test('a penalty of 2 on one node fails with 0.1724 every 4 stages', () => {
    const needed = (loss) => figures(dual(`walk = penalty; penalty = 2; target_loss = ${loss}`, 2), 'stages_needed')[0];
    expect([0.18, 0.17, 0.03, 0.029].map(needed)).toEqual([1, 5, 5, 9]);
  });

  test('count the hardware', () => {
    const hardware = (text) => figures(text, 'crosspoints', 'bypass_stages', 'tag_bits');
    expect(hardware(dual('stages = 30'))).toEqual([30 * 512 * 16, 21, 20]);
    expect(hardware(dual('stages = 30; nodes = banyan; configuration = double'))).toEqual([30 * 256 * 4, 22, 18]);
    expect(hardware(dual('stages = 30; walk = penalty; penalty = 2'))).toEqual([30 * 512 * 16, 6, 26]);
    expect(hardware(plain('stages = 30'))).toEqual([30 * 512 * 4, 21, 10]);
  });

  test('the defaults have no finding, in a switch or outside one', () => {
    const loose = 'fabric Dual: dual_shuffle_exchange\nfabric Plain: shuffle_exchange { target_loss = 1e-3 }';
    for (const text of [dual(''), plain(''), dual('', 2), plain('', 4096), dual('', 64, promise(1e-9)), loose])
      expect(rulesOf(text)).toEqual([]);
  });
});

describe('rules', () => {
  test('ports are a power of 2', () => {
    expectBoundary('shuffle_ports', dual('', 16), dual('', 12));
    expectBoundary('shuffle_ports', plain('', 2), plain('', 1));
    expectBoundary('shuffle_ports', dual('configuration = double', 4), dual('configuration = double', 2));
  });

  test('there is a stage for each bit of an address', () => {
    expect(expectBoundary('stages_below_route', dual('stages = 10'), dual('stages = 9')).severity).toBe('error');
    expectBoundary('stages_below_route', dual('stages = 9; configuration = double'), plain('stages = 9'));
  });

  test('a target is checked against the bound', () => {
    const design = (stages) => dual(`stages = ${stages}; target_loss = 1e-6`);
    const { message, severity } = expectBoundary('too_few_stages', design(70), design(69));
    expect([severity, message]).toEqual(['warning', expect.stringMatching(/70 stages; with 69/)]);
    expect(rulesOf(dual('stages = 12'))).toEqual([]);
    expect(rulesOf(dual('stages = 40; target_loss = 1e-6; design_load = 20%'))).toEqual([]);
  });

  test("so is an SLA's max_loss, where it is the stricter", () => {
    const design = (stages) => dual(`stages = ${stages}; target_loss = 1e-3`, 1024, promise(1e-6));
    expect(expectBoundary('too_few_stages', design(70), design(69)).message).toContain("Gold's max_loss of 1e-6");
  });

  test('no bound covers zero loss or circuits', () => {
    expect(finding(dual('', 16, promise(0)), 'too_few_stages').message).toContain('no number of stages');
    expectBoundary('too_few_stages', dual('mode = circuit'), dual('mode = circuit; target_loss = 1e-3'));
  });

  test('the tag fits the header', () => {
    expectBoundary('tag_exceeds_header', dual('header = 20 bit'), dual('header = 19 bit'));
    const design = (bits) => dual(`walk = penalty; penalty = 2; header = ${bits} bit`);
    expectBoundary('tag_exceeds_header', design(26), design(25));
  });

  test('contention must let cells make progress', () => {
    expectBoundary('circulating_cells', dual('contention = random'), dual('contention = fixed_order'));
    expectBoundary('circulating_cells', plain('contention = closest_first'), plain('contention = farthest_first'));
  });

  test('tags are bounded', () => {
    expectBoundary('unbounded_tag', dual('walk = penalty'), dual('walk = unbounded'));
  });

  test('the last stage has bypass lines', () => {
    const design = (stages) => dual(`walk = penalty; penalty = 2; stages = ${stages}`);
    expect(expectBoundary('wasted_stages', design(30), design(31)).message).toContain('no more than 30');
  });

  test('no option is ignored', () => {
    expectBoundary('unused_routing_option', dual('walk = penalty; penalty = 2'), dual('penalty = 2'));
    expectBoundary('unused_routing_option', dual('contention = random'), dual('contention = random; mode = circuit'));
  });
});
