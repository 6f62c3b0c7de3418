import { describe, expect, test } from 'vitest';
import { expectBoundary, expectNear, expectWithin, figure, fixed, lab, rulesOf } from '../../../support/designs.js';

const design = (body, { ports = 4, rate = '10 Gbps', cell = '64 B', more = '', kind = 'dec_bp' } = {}) =>
  lab(ports, `multicast_crossbar { scheduler = ${kind} { ${body} } }`, more)
    .replace('10 Gbps', rate)
    .replace('64 B', cell);
const of = (text, name) => figure(text, `Lab.fabric.scheduler.${name}`);
const CARD = 'clock = 72.9 MHz; link = register_io; push = 23 us; fetch = 13 us; datapath = 1 us';

describe("the paper's figures", () => {
  test('3 passes take 515 cycles, or 7.06 us', () => {
    const text = design('iterations = 3; passes = 3; clock = 72.9 MHz');
    expect(of(text, 'execution_cycles')).toBe(515);
    expectNear(of(text, 'execution_time'), 7.06e-6, 0.01e-6);
  });

  test.each([
    [0, 3.77e-6, 40.77e-6],
    [1, 5.44e-6, 42.44e-6],
    [2, 7.12e-6, 44.12e-6],
  ])('%i iterations execute in %f s and decide in %f s', (iterations, execution, decision) => {
    const text = design(`iterations = ${iterations}; ${CARD}`);
    expectWithin(of(text, 'execution_time'), execution, 0.01);
    expectNear(of(text, 'decision_time'), decision, 0.1e-6);
  });

  test('61 registers go in and 8 come out, 20 times faster by packet I/O', () => {
    const names = ['input_registers', 'output_registers', 'push_size', 'fetch_size'];
    expect(names.map((name) => of(design(''), name))).toEqual([61, 8, 122 * 8, 4 * 8]);
    const [registers, packets] = ['register_io', 'packet_io'].map((link) => of(design(`link = ${link}`), 'push_time'));
    expectNear(registers, 22e-6, 0.05e-6);
    expect(registers / packets).toBeCloseTo(20, 9);
  });
});

test('a decision for each packet allows 272 Mbps of 1500 B packets, and 11.6 Mbps of 64 B', () => {
  expectWithin(of(design(CARD, { cell: '1500 B' }), 'rate_limit'), 272e6, 0.002);
  expectWithin(of(design(CARD), 'rate_limit'), 11.6e6, 0.002);
  expectWithin(of(design(`${CARD}; period = 10 slots`), 'rate_limit'), 116e6, 0.002);
});

test('each transfer takes the setup time and the time of its bytes', () => {
  expectWithin(of(design('byte_time = 10 ns; setup_time = 1 us'), 'decision_time'), 2e-6 + 126 * 10e-9, 1e-9);
});

test.each(['dec_bp', 'optimal_multicast'])('%s takes no time and has no finding unless told otherwise', (kind) => {
  expect(of(design('', { kind, ports: 8 }), 'decision_time')).toBe(0);
  expect(rulesOf(design('', { kind, ports: 8 }))).toEqual([]);
  expect(rulesOf(`scheduler Alone: ${kind} { link = packet_io; period = 1 us }`)).toEqual([]);
});

test('a scheduler that no switch uses has the figures that need no ports', () => {
  expectNear(figure(`scheduler Alone: dec_bp { ${CARD} }`, 'Alone.decision_time'), 44.06e-6, 0.01e-6);
  expect(figure('scheduler Alone: dec_bp { link = packet_io }', 'Alone.decision_time')).toBeUndefined();
});

test('slow_decision names the largest part, and offers each cure that is enough', () => {
  const at = (rate) => design(CARD, { rate, cell: '1500 B' });
  const { message, severity, fixes } = expectBoundary('slow_decision', at('272 Mbps'), at('273 Mbps'));
  expect([severity, fixes.length]).toEqual(['error', 4]);
  expect(message).toBe('a decision takes 44.06 µs, but one is due every 43.96 µs; the largest part is I/O, at 36 µs');
  expect(fixed(at('273 Mbps'), 'slow_decision')).toContain('iterations = 1');
  expectBoundary('slow_decision', design(`${CARD}; period = 861 slots`), design(`${CARD}; period = 860 slots`));
  expectBoundary('slow_decision', design(`${CARD}; period = 45 us`), design(`${CARD}; period = 44 us`));
  const optimal = (time) => design(`execution = ${time}`, { kind: 'optimal_multicast' });
  expectBoundary('slow_decision', optimal('51.2 ns'), optimal('51.3 ns'));
});

test('narrow_length_register', () => {
  const buffered = (cells, body = '') => design(body, { more: `ingress = { buffer = ${cells} cells }` });
  expectBoundary('narrow_length_register', buffered(65_535), buffered(65_536));
  expectBoundary('narrow_length_register', buffered(255, 'length_bits = 8'), design('length_bits = 8'));
});

test('accelerator_too_large', () => {
  const on = (device) => design(`link = packet_io; scheduler_slices = 20_000; device_slices = ${device}`);
  expectBoundary('accelerator_too_large', on(26_265), on(26_264));
  expect(fixed(on(23_000), 'accelerator_too_large')).toContain('link = register_io');
});

test('uncalibrated_states', () => {
  const states = 'weight_states = 243; forward_states = 99; backward_states = 80; decision_states = 90';
  expectBoundary('uncalibrated_states', design(CARD), design(CARD, { ports: 5 }));
  expect(rulesOf(design(`${CARD}; ${states}; period = 1 ms`, { ports: 5 }))).toEqual([]);
});

test('period_below_slot and unused_link_time', () => {
  expectBoundary('period_below_slot', design('period = 51.2 ns'), design('period = 51 ns'));
  expectBoundary(
    'unused_link_time',
    design('push = 1 ns; setup_time = 1 ns'),
    design('push = 1 ns; fetch = 1 ns; setup_time = 1 ns'),
  );
});
