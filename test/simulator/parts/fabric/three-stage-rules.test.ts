import { describe, expect, test } from 'vitest';
import { expectBoundary, expectWithin, figure, finding, lab, reportOf, rulesOf } from '../../../support/designs.js';

const exchange = (more, ports = 3072, body = '') =>
  `switch Lab {\n  ports = ${ports}\n  rate = 155.52 Mbps\n  cell = 53 B\n  fabric = three_stage { ${more} }\n  ${body}\n}\n`;
const figures = (text, ...names) => names.map((name) => figure(text, `Lab.fabric.${name}`));
const promise = (loss, more = '') => `group Gold { from = 0; to = 1; ${more}\n sla = { max_loss = ${loss} } }`;

describe('figures', () => {
  test("the paper's example has modules of 128 x 128, 128 x 256 and 256 x 96, and 1,024 processors", () => {
    const sizes = ['input', 'middle', 'output'].flatMap((stage) => [
      `${stage}_module_inputs`,
      `${stage}_module_outputs`,
    ]);
    expect(figures(exchange(''), ...sizes)).toEqual([128, 128, 128, 256, 256, 96]);
    expect(figures(exchange(''), 'processors', 'delay_registers', 'nonblocking_modules')).toEqual([1024, 0, 35]);
  });

  test.each([
    ['', 8, 325, 119.2e6],
    ['loss_classes = 2', 8, 613, 224.8e6],
    ['tokens = full', 14, 491, 180.1e6],
  ])('with "%s", tokens of %i bits and %i cycles', (more, bits, cycles, clock) => {
    expect(figures(exchange(more), 'token_bits', 'allocation_cycles')).toEqual([bits, cycles]);
    expectWithin(figures(exchange(more), 'clock_needed')[0], clock, 0.001);
  });

  test('registers fill the array where stages differ', () => {
    const design = exchange('input_modules = 2; middle_modules = 5; output_modules = 3', 12);
    expect(figures(design, 'processors', 'delay_registers')).toEqual([6, 3 * 3 + 2 * 2]);
  });

  test.each([
    [96, 2.24e-5],
    [104, 3.54e-4],
    [112, 2.76e-3],
    [128, 3.47e-2],
  ])('the floor for %i ports a module is %f (recomputed)', (ports, floor) => {
    expectWithin(figures(exchange('output_links = 4', 32 * ports), 'loss_floor')[0], floor, 0.005);
  });

  test('the defaults have no finding, in a switch or outside one', () => {
    for (const ports of [1, 7, 16, 100, 1024, 4096]) expect(rulesOf(lab(ports, 'three_stage'))).toEqual([]);
    expect(rulesOf('fabric Loose: three_stage { clock = 1 MHz; target_loss = 0 }')).toEqual([]);
  });
});

describe('rules', () => {
  test('ports divide among the modules', () => {
    expectBoundary('uneven_modules', exchange('input_modules = 48'), exchange('input_modules = 47'));
    expectBoundary('uneven_modules', exchange('output_modules = 8', 8), exchange('output_modules = 9', 8));
  });

  test('the allocator finishes within a slot', () => {
    const found = expectBoundary('allocator_too_slow', exchange('clock = 119.21 MHz'), exchange('clock = 119.2 MHz'));
    expect([found.severity, found.message]).toEqual(['error', expect.stringMatching(/325 cycles.*31 of 32/)]);
  });

  test('a token fits an iteration', () => {
    expectBoundary(
      'long_tokens',
      exchange('tokens = full; cycles_per_iteration = 14'),
      exchange('tokens = full; cycles_per_iteration = 13'),
    );
    expectBoundary('long_tokens', exchange('cycles_per_iteration = 8'), exchange('cycles_per_iteration = 7'));
  });

  test('each module has the links for its load', () => {
    expectBoundary('narrow_middle_stage', exchange('middle_modules = 24'), exchange('middle_modules = 23'));
    expectBoundary('narrow_middle_stage', exchange('output_links = 3'), exchange('output_links = 2'));
    const design = (load) => exchange(`middle_modules = 12; design_load = ${load}`);
    expectBoundary('narrow_middle_stage', design('50%'), design('51%'));
  });

  test('and for the rates that are sold through it', () => {
    const design = (sold) =>
      exchange(
        'input_modules = 1; output_modules = 1; middle_modules = 1; output_links = 1; design_load = 25%',
        4,
        `for i in 0..1 { group G[i] { from = i; to = i; sla = { guarantee = ${sold} } } }`,
      );
    expectBoundary('narrow_middle_stage', design('77.76 Mbps'), design('78 Mbps'));
  });

  test('a target is above the floor', () => {
    const design = (loss) => exchange(`output_links = 4; target_loss = ${loss}`);
    const found = expectBoundary('target_below_loss_floor', design(2.25e-5), design(2.23e-5));
    expect([found.severity, found.message]).toEqual(['error', expect.stringContaining('2.24e-5')]);
  });

  test("so is an SLA's max_loss, unless its cells are routed first", () => {
    const design = (classes) =>
      exchange(`output_links = 4; loss_classes = ${classes}`, 3072, promise(1e-8, 'class = 0'));
    expect(expectBoundary('target_below_loss_floor', design(2), design(1)).message).toContain(
      "Gold's max_loss of 1e-8",
    );
    expect(finding(design(1), 'target_below_loss_floor').fixes).toEqual([
      expect.objectContaining({ title: 'set output_links to 5' }),
    ]);
  });

  test("no loss at all takes Clos's number of middle modules", () => {
    const design = (modules) => exchange(`middle_modules = ${modules}`, 3072, promise(0));
    expectBoundary('blocking_middle_stage', design(35), design(34));
  });

  test('links are better spent after the middle stage', () => {
    const notes = (before, after) =>
      reportOf(exchange(`input_links = ${before}; output_links = ${after}`)).notes.map(({ rule }) => rule);
    expect([notes(4, 4), notes(5, 4), notes(5, 2)]).toEqual([[], ['links_reversed'], []]);
  });
});
