import { expect, test } from 'vitest';
import { diagram } from '../../../../language/library.js';
import { expectBoundary, expectNear, figure, findings, lab, point, trial } from '../../../support/designs.js';

const window = (body, more) => lab(32, `sliding_window { ${body} }`, more);
const multibuffer = (body, more) => lab(32, `multibuffer { ${body} }`, more);
const HIGH = 'group High { from = 0; to = 0; class = 0 }';

test.each(['shared_memory', 'multibuffer', 'sliding_window'])('%s has no findings by default', (kind) => {
  for (const ports of [1, 32, 4096]) expect(findings(lab(ports, kind))).toEqual([]);
  expect(findings(`fabric Alone: ${kind}\nfabric Sized: ${kind} { buffer = 1 MB }`)).toEqual([]);
});

test.each(['shared_memory', 'multibuffer', 'sliding_window'])('the diagram of %s folds', async (kind) => {
  const shapes = async (ports) => (await diagram({ text: lab(ports, kind) })).match(/<(rect|polyline)/g).length;
  expect(await shapes(1024)).toBe(await shapes(16));
});

test('the figures of a sliding window', () => {
  const of = (body, name) => figure(window(body, HIGH), `Lab.fabric.${name}`);
  expect([1, 2].map((scheme) => of(`scheme = ${scheme}`, 'modules_needed'))).toEqual([64, 95]);
  const ranked = 'modules = 32; places = 16; planes = 16; priorities = 2';
  const names = ['buffer_cells', 'queue_limit', 'largest_share', 'scan_table_entries', 'bandwidth_needed'];
  expect(names.map((name) => of(ranked, name))).toEqual([512, 256, 0.5, 8192, 16]);
  expect(of('buffer = 1024 cells', 'queue_limit')).toBe(32);
});

test('a flooded queue takes exactly longest_wait', async () => {
  const design = window('', 'group G { from = 0..1; to = 0 }');
  const result = await point(design + trial('constant { group = G; load = 1 }', 1000));
  expect(result.slots('G.delay_max')).toBeCloseTo(64 - 1 + 4);
  expect(result.value('G.delay_max')).toBe(figure(design, 'Lab.fabric.longest_wait'));
});

test('array_too_large', () => {
  expectBoundary('array_too_large', multibuffer('places = 65536'), multibuffer('places = 65537'));
  expectBoundary('array_too_large', multibuffer('buffer = 256 MiB'), multibuffer('buffer = 1 GB'));
});

test('buffer_mismatch', () => {
  const buffer = (cells) => multibuffer(`places = 32; buffer = ${cells} cells`);
  expectBoundary('buffer_mismatch', buffer(2048), buffer(2047));
  expectBoundary('buffer_mismatch', window('buffer = 128 cells'), window('buffer = 129 cells'));
});

test.each([multibuffer, window])('too_few_modules %#', async (design) => {
  const { fixes } = expectBoundary('too_few_modules', design('modules = 32'), design('modules = 31'));
  expect(fixes[0].title).toBe('use 64 modules of 16 places');
  const result = await point(design('modules = 8') + trial('bernoulli { load = 1 }', 2000));
  expect(result.value('Lab.throughput')).toBeLessThanOrEqual(figure(design('modules = 8'), 'Lab.ceiling') / 320e9);
});

test('few_modules', () => {
  expectBoundary('few_modules', window('modules = 64'), window('modules = 63'));
});

test.each([
  [1, 64],
  [2, 95],
])('module_search_may_fail with scheme %i below %i modules', (scheme, needed) => {
  const modules = (count) => window(`scheme = ${scheme}; modules = ${count}`);
  expect(expectBoundary('module_search_may_fail', modules(needed), modules(needed - 1)).fixes).toHaveLength(2);
});

test('idle_planes', () => {
  expectBoundary('idle_planes', window('planes = 64'), window('planes = 65'));
});

test('slow_modules', () => {
  expectBoundary('slow_modules', multibuffer('bandwidth = 32'), multibuffer('bandwidth = 31'));
  expectBoundary('slow_modules', window('bandwidth = 1; scheme = 2'), window('bandwidth = 1; scheme = 1'));
  const ranked = (bandwidth) => window(`priorities = 2; places = 16; bandwidth = ${bandwidth}`, HIGH);
  expectBoundary('slow_modules', ranked(16), ranked(15));
});

test('unused_scheme', () => {
  expectBoundary('unused_scheme', window('priorities = 2', HIGH), window('priorities = 2; scheme = 2', HIGH));
});

test('no_high_priority', () => {
  expectBoundary('no_high_priority', window('priorities = 2', HIGH), window('priorities = 2'));
});

const promise = (loss) => `group G { from = 0; to = 0; sla = { max_loss = ${loss} } }`;

test('a max_loss below what too few modules must lose is an error', () => {
  const design = (loss) => multibuffer('modules = 24', promise(loss));
  expect(expectBoundary('loss_beyond_buffer', design('25%'), design('24.9%')).severity).toBe('error');
});

test('a max_loss below what colliding reads lose is a warning', async () => {
  const design = (loss) => multibuffer('bandwidth = 1', promise(loss));
  expect(expectBoundary('loss_beyond_buffer', design('21%'), design('20%')).severity).toBe('warning');
  const result = await point(design(1) + trial('bursty { load = 1; burst = 8 }', 5000));
  expectNear(result.value('Lab.fabric.bandwidth_loss'), 0.2, 0.02);
});
