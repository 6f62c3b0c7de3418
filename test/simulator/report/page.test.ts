import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { jobsOf } from '../../../language/check/jobs.js';
import { simulate } from '../../../language/library.js';
import { resultsCsv } from '../../../simulator/report/csv.js';
import { Gathering } from '../../../simulator/report/gathering.js';
import { ExperimentSection } from '../../../simulator/report/page.js';
import { summarizeExpectations, summarizeSlas } from '../../../simulator/report/summary.js';
import { experimentText } from '../../../simulator/report/text.js';
import { runExperiments } from '../../../simulator/run/experiments.js';
import { analysisOf, lab, trial } from '../../support/designs.js';

const run = async (text) => (await simulate({ text })).experiments[0];
const render = (experiment) =>
  new ExperimentSection(parseHTML('<html><body></body></html>').document).show({ result: experiment }, 600).element;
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
  expect(page.querySelectorAll('[aria-label="area"] path')).toHaveLength(2);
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

const section = () => new ExperimentSection(parseHTML('<html><body></body></html>').document);
const guaranteed = (rate) =>
  lab(
    4,
    'output_queued',
    `egress = { buffer = 50 cells; scheduler = wfq }
    group Gold { from = 0; to = 3; sla = { guarantee = ${rate} } }; group Rest { from = 1; to = 3 }`,
  ) + trial('bernoulli { group = [Gold, Rest]; load = 0.9 }', 4000, 'expect Gold.rate > 7.5 Gbps');

test('a point has plots of its groups, its delays and its history', async () => {
  const page = render(await run(guaranteed('8 Gbps')));
  expect(texts(page, 'figcaption').map((text) => text.split(' ').slice(0, 4).join(' '))).toEqual([
    'The rate that each',
    'The distribution of the',
    'The occupancy over time,',
    'The cells that came',
    'The rate of each',
  ]);
  expect(page.querySelectorAll('[aria-label="tick"] line')).toHaveLength(1);
  expect(texts(page, '.bottleneck')).toEqual([
    'The bottleneck is Lab.ports: egress port 3 is offered 180% of its rate.',
  ]);
});

test('a sweep fills in from partial results in any order, and has no verdict until it is done', () => {
  const [job] = jobsOf([analysisOf(sweep)]);
  const partials = [];
  const [result] = runExperiments([job], undefined, (partial) => partials.push(JSON.parse(JSON.stringify(partial))));
  const gathering = new Gathering(job);
  const finished = partials.filter((partial) => partial.finished).reverse();
  for (const partial of finished.slice(0, 2)) gathering.add(partial);
  gathering.add({ job: 0, point: 0, history: result.points[0].history });
  const page = section().show(gathering.view('running'), 600).element;
  expect(texts(page, '.badge')).toEqual(['running, 2 of 6 points done']);
  expect(page.querySelectorAll('[aria-label="dot"] path')).toHaveLength(2);
  expect(page.querySelector('.verdicts')).toBeNull();
  expect(page.textContent).toContain('So far at Lab.fabric.queues = voq, Load.load = 0.2');
  for (const partial of finished.slice(2)) gathering.add(partial);
  expect(gathering.view()).toMatchObject({ result: JSON.parse(JSON.stringify(result)), live: undefined });
});

test('a pinned run shows what changed, and tells that from what may be chance', async () => {
  const [pinned, result] = [await run(guaranteed('8 Gbps')), await run(guaranteed('2 Gbps'))];
  const rowsAgainst = (other) => texts(section().show({ result: other, pinned }, 600).element, '.comparison tbody tr');
  const rows = rowsAgainst(result);
  expect(rows[0]).toBe('expect Gold.rate > 7.5 Gbps✓ holds✗ fails');
  expect(rows.find((row) => row.startsWith('Gold.rate'))).toMatch(/▼ [\d.]+%$/);
  expect(rows.find((row) => row.startsWith('Gold.offered'))).toBeUndefined();
  const reseeded = await run(guaranteed('8 Gbps').replace('run =', 'seed = 2; run ='));
  expect(rowsAgainst(reseeded).find((row) => row.startsWith('Gold.offered'))).toMatch(/, intervals overlap$/);
  expect(rowsAgainst(pinned)).toEqual([]);
});

test('CSV has a row for each number, in base units, and no text that a spreadsheet would run', async () => {
  const experiment = await run(sweep);
  const lines = resultsCsv([experiment]).split('\r\n');
  expect(lines[0]).toBe(
    'file,experiment,point,Lab.fabric.queues,Load.load,name,type,value,low,high,unit,events,trials,settled,unstable',
  );
  const { value, low, high } = experiment.points[5].metrics['Lab.delay'];
  expect(lines).toContain(`design.switch,Trial,6,fifo,0.9,Lab.delay,metric,${value},${low},${high},s,,,false,true`);
  const firstField = (path) =>
    resultsCsv([{ ...experiment, path }])
      .split('\r\n')[1]
      .split(',Trial,')[0];
  expect(['=1+1', '+a', '-a', '@a', ' =a', '\ta', 'a;=b', 'a "b", c'].map(firstField)).toEqual([
    "'=1+1",
    "'+a",
    "'-a",
    "'@a",
    "' =a",
    `"'\ta"`,
    '"a;=b"',
    '"a ""b"", c"',
  ]);
});

test("a stage's delay above the switch's comes with its reason, and a settled run has none", async () => {
  const towardsOnePort = (load) => run(lab(4, 'output_queued') + trial(`poisson { load = ${load}; to = 0 }`, 4000));
  const [overloaded, settled] = [await towardsOnePort(0.5), await towardsOnePort(0.1)];
  const { metrics } = overloaded.points[0];
  expect(metrics['Lab.egress.delay'].value).toBeGreaterThan(1.5 * metrics['Lab.delay'].value);
  for (const show of [experimentText, (experiment) => render(experiment).textContent]) {
    expect(show(overloaded)).toContain('Lab.egress.delay is above Lab.delay because');
    expect(show(settled)).not.toContain('is above');
  }
});
