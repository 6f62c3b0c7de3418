import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { applyEdits } from '../../language/check/edits.js';
import { writeWitness } from '../../language/check/witness.js';
import { formatText } from '../../language/format/format.js';
import { simulate } from '../support/bundled.js';
import { analysisOf, expectBoundary, fixed, lab, point, trial } from '../support/designs.js';
import { chain, chip, circuit } from '../support/networks.js';

function witnessOf(text, rule) {
  const analysis = analysisOf(text);
  const found = analysis.diagnostics.find((each) => each.rule === rule);
  expect(found, `${rule} among ${analysis.diagnostics.map(({ message }) => message)}`).toBeDefined();
  return writeWitness(analysis, found);
}

async function failures(text, experiment) {
  const { experiments } = await simulate({ text }, { experiment });
  const { expectations } = experiments[0].points[0];
  expect(expectations.filter(({ undecided }) => undecided)).toEqual([]);
  return expectations.filter(({ holds }) => !holds).length;
}

/** The witness fails in the simulator. Unless told otherwise, the same experiment holds after the first quick fix. */
async function expectWitness(text, rule, { cured = true } = {}) {
  const { name, edit } = witnessOf(text, rule);
  const shown = applyEdits(text, [edit]);
  expect(await failures(shown, name)).toBeGreaterThan(0);
  if (cured) expect(await failures(fixed(shown, rule), name)).toBe(0);
  return edit.text;
}

const group = (name, from, to, guarantee) =>
  `group ${name} { from = ${from}; to = ${to}; sla = { guarantee = ${guarantee} } }\n`;
const EGRESS =
  group('Gold', 0, 3, '8.5 Gbps') + group('Silver', 1, 3, '1 Gbps') + group('Bronze', '[1, 2]', 3, '1 Gbps');
const INGRESS = group('A', 0, 1, '6 Gbps') + group('B', 0, 2, '4.2 Gbps');
const bank = (ports, memories, more = '', around = '') =>
  lab(ports, `parallel_memory { memories = ${memories}; ${more} }`, around);
const SLOW_SRAM = 'sram { clock = 30 MHz; latency = 10 ns; width = 64 B }';

describe('an oversold port', () => {
  test.each(['crossbar { speedup = 2; scheduler = hsa }', 'output_queued'])('fails behind %s', async (fabric) => {
    await expectWitness(lab(4, fabric, EGRESS), 'oversold_egress');
    await expectWitness(lab(4, fabric, INGRESS), 'oversold_ingress');
  });

  test('fails where several ingresses are oversold together', () =>
    expectWitness(
      lab(4, 'output_queued', [1, 2, 3].map((to) => group(`G${to}`, '[0, 1]', to, '7 Gbps')).join('')),
      'oversold_ingress',
    ));

  test('fails by as little as 0.13%, and its groups are written as a loop', async () => {
    const text = readFileSync('examples/faulty/oversold.switch', 'utf8');
    expect(await expectWitness(text, 'oversold_egress', { cured: false })).toContain('for i in 0..23 {');
  });

  test('fails where a group and its SLA have one name', () =>
    expectWitness(
      `sla Gold { guarantee = 11 Gbps }\n${lab(2, 'output_queued', 'group Gold { from = 0..1; to = 0; sla = Gold }')}`,
      'oversold_egress',
    ));
});

describe('too few memories', () => {
  test.each([2, 3, 4, 8])('every count below 3N-1 is defeated on %i ports', async (ports) => {
    for (let memories = 1; memories < 3 * ports - 1; memories++)
      await expectWitness(bank(ports, memories), 'too_few_memories');
  });

  test.each([
    [16, 46, ''],
    [8, 8, 'placement = sequential { accesses = 2 }'],
    [8, 12, 'placement = sequential { reads = 1 }'],
    [8, 15, 'emulation = best_effort'],
  ])('%i ports defeat %i memories (%s)', (ports, memories, more) =>
    expectWitness(bank(ports, memories, more), 'too_few_memories'),
  );
});

test.each(['', 'banks = 8; bank_latency = 4 cycles; queue = 100', 'on_stall = hold', 'on_stall = restart'])(
  'a stride stalls unhashed banks (%s)',
  (more) => expectWitness(`memory Pipe: virtual_pipeline { mapping = modulo; ${more} }`, 'unhashed_banks'),
);

test.each([
  ['slow_lookup', lab(4, 'output_queued', `lookup = { memory = ${SLOW_SRAM} }`)],
  ['slow_buffer', lab(4, 'output_queued', `egress = { memory = ${SLOW_SRAM} }`)],
  ['slow_buffer', lab(2, 'crossbar', `ingress = { memory = ${SLOW_SRAM} }`).replace('10 Gbps', '[10 Gbps, 1 Gbps]')],
  ['slow_buffer', lab(4, `shared_memory { memory = ${SLOW_SRAM} }`)],
  ['slow_manager', lab(2, 'output_queued', 'egress = { manager = muqpro }').replace('10 Gbps', '40 Gbps')],
  ['too_few_modules', lab(4, 'sliding_window { modules = 3 }')],
  ['slow_parallel_memories', lab(4, 'parallel_memory { access_time = 60 ns }')],
])('full load shows %s', (rule, text) => expectWitness(text, rule));

test.each([
  [
    'an excess that no run could resolve',
    'oversold_egress',
    lab(2, 'output_queued', group('G', '0..1', 0, '10 Gbps + 1 bps')),
  ],
  [
    'a pipeline a row short of its bound',
    'too_few_memories',
    bank(16, 57, 'placement = pipelined { speedup = 2; per_slot = 2 }'),
  ],
  ['cells that a bounded buffer reorders', 'too_few_memories', bank(4, 10, '', 'egress = { buffer = 100 cells }')],
  ['a horizon nearer than the attack', 'too_few_memories', bank(4, 10, 'horizon = 2 slots')],
  [
    'banks as fast as the clock',
    'unhashed_banks',
    'memory M: virtual_pipeline { mapping = modulo; bank_latency = 1 cycles }',
  ],
  [
    'a memory without a name',
    'unhashed_banks',
    lab(2, 'crossbar', 'lookup = { memory = virtual_pipeline { mapping = modulo } }'),
  ],
  [
    'a memory so small that the reads merge',
    'unhashed_banks',
    'memory M: virtual_pipeline { mapping = modulo; size = 2 kB }',
  ],
  ['a rule without a witness', 'few_iterations', lab(16, 'crossbar { scheduler = islip { iterations = 1 } }')],
  [
    'a fault that only a `set` brings',
    'too_few_memories',
    bank(4, 11) + trial('poisson { load = 1 }', 100, 'set Lab.ports = 5'),
  ],
  ['a design that cannot run', 'too_few_memories', `${bank(4, 10)}sla S { guarantee = 3 }`],
])('there is none for %s', (_, rule, text) => {
  expect(witnessOf(text, rule)).toBeUndefined();
});

test('a witness is formatted, has the line endings of its file, and takes a name that is free', () => {
  const text = formatText(`let Oversold = 1\n${lab(4, 'output_queued', EGRESS)}`).replaceAll('\n', '\r\n');
  const { name, edit } = witnessOf(text, 'oversold_egress');
  const shown = applyEdits(text, [edit]);
  expect([name, formatText(shown)]).toEqual(['Oversold2', shown]);
});

describe('the pattern `sequence`', () => {
  const design = (targets) =>
    lab(2, 'output_queued', 'group G { from = 0; to = 1 }') +
    trial(`constant { load = 1; pattern = sequence { targets = ${targets} } }`, 1000);

  test('is followed in turn, and repeats', async () => {
    const { value } = await point(design('[[0, 1], [1, 0], [0, 1], [0, 1], [1, 0]]'));
    expect([value('Lab.delay'), value('Lab.throughput')]).toEqual([0, 1]);
    expect(value('G.rate')).toBeCloseTo(4e9, -3);
  });

  test('must fit the switch', () => {
    expectBoundary('sequence_misfit', design('[[0, 1], 1]'), design('[[0, 1, 1]]'));
    expectBoundary('sequence_misfit', design('[[0, 1]]'), design('[[0, 2]]'));
  });
});

test.each([
  ['oversold_link', '', '450 Mbps'],
  ['window_too_small', 'credits = 1 cells', '100 Mbps'],
])('%s has a witness on its network', async (rule, link, second) => {
  const sold = (rate) => `sla = { guarantee = ${rate} }`;
  const circuits = circuit('A', [0, 1], [1, 1], sold('600 Mbps')) + circuit('B', [0, 2], [1, 2], sold(second));
  await expectWitness(chip('fabric = output_queued; egress = { scheduler = wfq }') + chain(2, link, circuits), rule);
});
