import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { simulate } from '../../../language/library.js';
import { ResultsPage } from '../../../simulator/report/page.js';
import { summarizeExpectations, summarizeSlas } from '../../../simulator/report/summary.js';
import { lab, trial } from '../../support/designs.js';

const run = async (text) => (await simulate({ text })).experiments[0];
const render = (experiment) =>
  new ResultsPage(parseHTML('<html><body></body></html>').document, 600).section(experiment);
const texts = (page, selector) => [...page.querySelectorAll(selector)].map(({ textContent }) => textContent.trim());

const sweep =
  lab(4, 'crossbar') +
  trial(
    'bernoulli { load = 1 }',
    5000,
    'sweep Lab.fabric.queues in [voq, fifo]; sweep Load.load in [0.2, 0.4, 0.9]; expect Lab.delay < 20 slots',
  );

test('a sweep has a row for each point, and a curve for each value of the other sweep', async () => {
  const page = render(await run(sweep));
  expect(page.querySelector('table').querySelectorAll('tbody tr')).toHaveLength(6);
  expect(page.querySelectorAll('[aria-label="line"] path')).toHaveLength(2);
  expect(texts(page, '.legend .key')).toEqual(['● voq', '■ fifo']);
  expect(page.querySelector('figcaption').textContent).toContain('Hollow points had not settled');
});

test('a summary names the point that fails', async () => {
  const [{ outcome, found }] = summarizeExpectations(await run(sweep));
  expect(outcome).toBe('missed');
  expect(found).toMatch(
    /^fails at 1 of 6 points; .* slots \(not settled\) at Lab.fabric.queues = fifo, Load.load = 0.9$/,
  );
});

test('an SLA is summarised at its own line and at that of its groups', async () => {
  const design = `sla Half { guarantee = 4 Gbps }\n${lab(4, 'crossbar', 'for i in 0..2 { group G[i] { from = i; to = 3; sla = Half } }')}`;
  const summaries = summarizeSlas(await run(design + trial('constant { group = G; load = 1 }', 3000)));
  expect(summaries.map(({ line }) => line).sort()).toEqual([1, 7]);
  expect(summaries[0].found).toBe('SLA missed for 3 of 3 groups; G[0]: 3.333 Gbps of 4 Gbps guaranteed');
});

test("users' text stays text", async () => {
  const experiment = await run(
    lab(2, 'output_queued') +
      trial('poisson { load = 0.5 }', 100, 'sweep Lab.fabric in [crossbar { /* <img src=x> */ }, output_queued]'),
  );
  const page = render(experiment);
  expect(page.querySelector('img')).toBeNull();
  expect(page.textContent).toContain('<img src=x>');
});
