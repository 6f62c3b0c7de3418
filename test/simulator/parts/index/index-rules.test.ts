import { expect, test } from 'vitest';
import { expectBoundary, figure, findings, lab } from '../../../support/designs.js';

const index = (kind, body = '') => `index I: ${kind}_index { ${body} }\n`;
const of = (kind, body, name) => figure(index(kind, body), `I.${name}`);

test('16 million keys take 4 stages, against 5 of a van Emde Boas tree and 24 of a heap', () => {
  const stages = ['stages', 'van_emde_boas_stages', 'heap_stages'].map((name) => of('pipelined', 'keys = 16e6', name));
  expect(stages).toEqual([4, 5, 24]);
});

test.each([
  ['keys = 64', 1, 64],
  ['keys = 2^18', 3, 2 ** 18],
  ['keys = 2^18 + 1', 4, 2 ** 24],
  ['keys = 2^20; word = 32 bit', 4, 2 ** 20],
  ['keys = 125; word = 5', 3, 125],
])('%s takes %i levels', (body, levels, universe) => {
  expect([of('priority', body, 'levels'), of('priority', body, 'universe')]).toEqual([levels, universe]);
});

test('the sizes at 2^24 keys', () => {
  expect(of('priority', '', 'sram_bits')).toBe(17_043_520);
  for (const kind of ['counting', 'pipelined']) {
    expect([of(kind, '', 'sram_bits'), of(kind, '', 'wide_sram_bits')]).toEqual([18_641_344, 18_932_992]);
  }
  expect([of('counting', '', 'register_bits'), of('pipelined', '', 'register_bits')]).toEqual([8, 32]);
});

test('the slowest rate at 40 Gbps', () => {
  expect(of('pipelined', '', 'slowest_rate')).toBeCloseTo(2384.19, 2);
});

test('too few keys for the slowest flow, or for the smallest guarantee', () => {
  const flow = (keys) => index('priority', `slowest_flow = 40 Gbps / ${keys}`);
  expect(expectBoundary('too_few_keys', flow(2 ** 24), flow(2 ** 24 + 1)).fixes[0].title).toContain('5 levels');
  const sold = (keys) =>
    lab(
      2,
      'output_queued',
      `egress = { scheduler = edf { index = counting_index { keys = 4096 } } }
       group G { from = 0; to = 1; sla = { guarantee = 10 Gbps / ${keys} } }`,
    );
  expect(expectBoundary('too_few_keys', sold(4096), sold(4097)).message).toContain("G's guarantee");
});

test.each([
  ['priority', 12, 15],
  ['counting', 12, 15],
  ['pipelined', 3, 5],
])('%s_index needs %i cycles for a packet, and is sure with %i', (kind, least, most) => {
  const clocked = (cycles) => index(kind, `line_rate = 40 Gbps; clock = ${cycles} * 125 MHz`);
  expect(expectBoundary('slow_index', clocked(most), clocked(most - 0.01)).severity).toBe('warning');
  expect([least, least - 0.01].map((cycles) => findings(clocked(cycles))[0].severity)).toEqual(['warning', 'error']);
  expect(figure(clocked(1), 'I.clock_needed')).toBe(most * 125e6);
});

test("an SRAM below the paper's size is an error, and below that with wide counters a warning", () => {
  const sized = (bits) => index('counting', `sram = ${bits} bit`);
  expect(expectBoundary('index_above_sram', sized(18_933_000), sized(18_932_999)).severity).toBe('warning');
  expect([18_641_352, 18_641_351].map((bits) => findings(sized(bits))[0].severity)).toEqual(['warning', 'error']);
});

test('a pipelined search needs two accesses at each level, or banks', () => {
  expectBoundary('single_access_levels', index('pipelined'), index('pipelined', 'level_accesses = 1'));
});
