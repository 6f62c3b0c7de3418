import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrivalTraces, countCells, expectInOrder } from '../../../support/arrivals.js';
import { expectBoundary, expectWithin, figure, fixed, lab, point, rulesOf, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const knockout = (ports, body, more) => lab(ports, `knockout { ${body} }`, more);

test('accepting 8 of 64 cells loses 7.7e-7 at load 1, with a memory at 9 times the line rate', () => {
  expectWithin(figure(lab(64, 'knockout'), 'Lab.fabric.expected_loss'), 7.7e-7, 0.005);
  expect(figure(lab(64, 'knockout'), 'Lab.fabric.memory_bandwidth')).toBe(90e9);
  expect(rulesOf(lab(64, 'knockout'))).toEqual([]);
});

test.each([
  [16, 1, 1],
  [16, 2, 0.6],
  [64, 4, 0.9],
])('%i ports that accept %i lose at load %f what the binomial law says', async (ports, accepts, load) => {
  const design = knockout(ports, `accepts = ${accepts}; design_load = ${load}`);
  const result = await point(design + trial(`bernoulli { load = ${load} }`, 30_000));
  expectWithin(result.value('Lab.loss'), figure(design, 'Lab.fabric.expected_loss'), 0.05);
  expect(result.value('Lab.fabric.loss')).toBe(result.value('Lab.loss'));
});

test('it drops just the cells of a slot beyond what each egress accepts', () => {
  fc.assert(
    fc.property(arrivalTraces(), fc.integer({ min: 1, max: 3 }), ({ ports, rows }, accepts) => {
      const rig = new Rig(knockout(ports, `accepts = ${accepts}`));
      const left = rig.play(rows);
      const excess = rows.flatMap((row) =>
        row.filter(
          (output, input) => output !== null && row.slice(0, input).filter((each) => each === output).length >= accepts,
        ),
      );
      expect([left.length, rig.dropped]).toEqual([countCells(rows) - excess.length, excess.length]);
      expectInOrder(left);
    }),
    { numRuns: 40 },
  );
});

test('no ingress is favoured', async () => {
  const design = knockout(4, 'accepts = 1', 'for i in 0..2 { group G[i] { from = i; to = 3 } }');
  const result = await point(design + trial('constant { group = G; load = 1 }', 30_000));
  for (const port of [0, 1, 2]) expectWithin(result.value(`G[${port}].rate`), 10e9 / 3, 0.03);
});

test('a packet that loses a cell is lost whole', async () => {
  const result = await point(knockout(8, 'accepts = 2') + trial('bernoulli { load = 0.7; size = 256 B }', 20_000));
  expect(result.value('Lab.fabric.loss')).toBeGreaterThan(0.01);
  expectWithin(result.value('Lab.throughput'), result.value('Lab.offered') * (1 - result.value('Lab.loss')), 0.005);
});

test('knockout_loss is an error against its own limit, and a warning against an SLA', () => {
  const own = (accepts) => knockout(64, `accepts = ${accepts}; max_loss = 1e-6`);
  expect(expectBoundary('knockout_loss', own(8), own(7)).severity).toBe('error');
  expect(fixed(own(2), 'knockout_loss')).toContain('accepts = 8');
  const sold = (accepts) =>
    knockout(64, `accepts = ${accepts}`, 'group G { from = 0; to = 1; sla = { max_loss = 1e-6 } }');
  expect(expectBoundary('knockout_loss', sold(8), sold(7)).severity).toBe('warning');
});

test('knocked_out_guarantee begins where the senders outnumber accepts, and its fix keeps the guarantee', async () => {
  const groups = `egress = { scheduler = wfq }
    group Gold { from = 0; to = 3; sla = { guarantee = 8 Gbps } }
    group Rest { from = 1..2; to = 3 }`;
  const design = (accepts) => knockout(4, `accepts = ${accepts}`, groups);
  expect(expectBoundary('knocked_out_guarantee', design(3), design(2)).message).toContain('33.33%');
  const gold = async (text) =>
    (await point(text + trial('constant { group = [Gold, Rest]; load = 1 }', 20_000))).value('Gold.rate');
  expectWithin(await gold(design(2)), (2 / 3) * 10e9, 0.02);
  expect(await gold(fixed(design(2), 'knocked_out_guarantee'))).toBeGreaterThan(8e9);
});
