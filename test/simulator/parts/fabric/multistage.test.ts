import { describe, expect, test } from 'vitest';
import { diagram } from '../../../../language/library.js';
import { expectNear, lab, point, trial } from '../../../support/designs.js';

const CASES = [
  { fabric: 'dual_shuffle_exchange { stages = 7 }', cause: 'routing_loss', drawn: '7 stages of 512 nodes' },
  { fabric: 'shuffle_exchange { stages = 7 }', cause: 'routing_loss', drawn: '2 × 2 crossbar' },
  {
    fabric:
      'three_stage { input_modules = 4; middle_modules = 3; output_modules = 4; input_links = 1; output_links = 1 }',
    cause: 'allocation_loss',
    drawn: '256×3',
  },
];

describe.each(CASES)('$fabric', ({ fabric, cause, drawn }) => {
  test('counts its own loss apart from that of the egress buffer', async () => {
    const { value } = await point(
      lab(16, fabric, 'egress = { buffer = 2 cells }') + trial('bernoulli { load = 0.9 }', 2000),
    );
    const causes = [value(`Lab.fabric.${cause}`), value('Lab.egress.loss')];
    expect(Math.min(...causes)).toBeGreaterThan(0.01);
    expectNear(causes[0] + causes[1], value('Lab.loss'), 1e-12);
  });

  test('shares a full egress buffer evenly between ingresses', async () => {
    const body = 'egress = { buffer = 1 cells }\n for i in 0..1 { group G[i] { from = 13 * i; to = 6 } }';
    const { value } = await point(lab(16, fabric, body) + trial('constant { load = 1; group = G }', 4000));
    expectNear(value('G[0].loss'), 0.5, 0.03);
    expectNear(value('G[1].loss'), 0.5, 0.03);
  });

  test.each(['poisson { load = 0.5; size = 200 B }', 'bernoulli { load = 0.2; pattern = fanout }'])(
    'carries %s behind a lookup',
    async (traffic) => {
      const { value, run } = await point(
        lab(16, fabric, 'lookup = { memory = sram { latency = 1 ns } }') + trial(traffic, 2000),
      );
      expect(value(`Lab.fabric.${cause}`)).toBeGreaterThan(0);
      expect(run.account.delivered).toBeGreaterThan(run.account.offered / 3);
    },
  );

  test('is drawn small at 1,024 ports', async () => {
    const svg = await diagram({ text: lab(1024, fabric) });
    expect(svg).toContain(drawn);
    expect(svg.match(/<(rect|polyline)/g).length).toBeLessThan(150);
  });
});
