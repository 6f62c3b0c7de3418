import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { lab, trial } from '../support/designs.js';
import { Workbench } from '../support/workbench.js';

const example = (name) => readFileSync(`examples/${name}.switch`, 'utf8');
const workbench = new Workbench();

beforeAll(() =>
  workbench.start({
    'edge.switch': example('rate-guarantees'),
    'schedulers.switch': example('schedulers'),
    'chain.switch': example('innocent-circuit'),
    'endless.switch': lab(16, 'crossbar') + trial('bernoulli { load = 0.5 }', 1e10, 'expect Lab.delay < 1 slots'),
  }),
);
afterAll(() => workbench.stop());
afterEach(async ({ task }) => {
  if (task.result?.state === 'fail') await workbench.capture(`failed ${task.name.slice(0, 20)}`);
});

test('oversell a port, mend it, complete a property, see the diagram, simulate and read the result', async () => {
  const { page } = workbench;
  const { keyboard } = page;
  const squiggles = page.locator('.squiggly-error');
  await workbench.open('edge.switch');
  expect(await squiggles.count()).toBe(0);

  await workbench.endOfLine(/sla\sPremium/);
  for (let step = 0; step < ' Gbps }'.length; step++) await keyboard.press('ArrowLeft');
  await keyboard.type('.5');
  await squiggles.waitFor();
  await workbench.command('Show or Focus Hover');
  await page
    .locator('.monaco-hover', { hasText: 'port 3 is sold 10.5 Gbps but carries 10 Gbps (500 Mbps over)' })
    .waitFor();
  await workbench.screenshot('finding');

  await page.getByRole('button', { name: 'Show Diagram' }).click();
  const diagram = workbench.view('diagram');
  await diagram.getByText('✗ oversold_egress').waitFor();
  await workbench.word('guarantee').click();
  await keyboard.press('Control+.');
  const fix = page.locator('.action-widget .monaco-list-row', { hasText: 'Lower Gold to 8 Gbps' });
  await fix.waitFor();
  await workbench.screenshot('quick-fix');
  await keyboard.press('Enter');
  await squiggles.waitFor({ state: 'detached' });
  expect(await workbench.text()).toContain('sla Premium { guarantee = 8 Gbps }');
  await diagram.getByText('✗ oversold_egress').waitFor({ state: 'detached' });

  await workbench.endOfLine(/sla\sBasic/);
  await keyboard.press('ArrowLeft');
  await keyboard.press('ArrowLeft');
  await keyboard.type('; ');
  await keyboard.press('Control+Space');
  const suggestion = page.locator('.suggest-widget .monaco-list-row', { hasText: 'max_delay' });
  await suggestion.waitFor();
  await workbench.screenshot('completion');
  await suggestion.click();
  await diagram.getByText('Showing the last good diagram').waitFor();
  await workbench.screenshot('broken');
  await keyboard.type('20 ms ');
  await expect.poll(() => workbench.text()).toContain('guarantee = 1 Gbps; max_delay = 20 ms');
  await diagram.locator('#banner').waitFor({ state: 'hidden' });

  await page.locator('.codelens-decoration a', { hasText: 'Simulate' }).click();
  await expect
    .poll(() => workbench.inlineResults())
    .toEqual(expect.arrayContaining(['"✓ 8 Gbps"', '"✓ SLA kept: 8 Gbps of 8 Gbps guaranteed"', '"✗ 2"']));
  await workbench.view('results').getByText('Gold.rate == 8 Gbps within 1%').waitFor();
  await workbench.screenshot('results');
  expect(readFileSync(join(workbench.folder, 'edge.switch'), 'utf8')).toBe(example('rate-guarantees'));

  await workbench.endOfLine(/ports\s=/);
  await keyboard.type('0');
  await expect.poll(() => workbench.inlineResults()).toContain('"✓ before the edit: 8 Gbps"');
  await workbench.view('results').getByText('The design has changed').waitFor();
});

test('hover shows figures, and the title-bar button runs a sweep and plots it', async () => {
  const { page } = workbench;
  await workbench.open('schedulers.switch');
  await workbench.word(/^\s*cell\s*$/).hover();
  await page.locator('.monaco-hover', { hasText: /51.2\sns/ }).waitFor();
  await workbench.screenshot('hover');

  await page.locator('.editor-actions').getByRole('button', { name: 'Simulate' }).click();
  const results = workbench.view('results');
  await results.getByText('HeadOfLineBlocking').waitFor();
  await expect.poll(() => results.locator('svg.plot').first().locator('[aria-label="line"] path').count()).toBe(2);
  await expect
    .poll(async () => (await workbench.inlineResults()).join())
    .toMatch(/holds at all 18 points.*unstable|unstable.*holds at all 18 points/);
  await workbench.screenshot('sweep');
  const section = results.getByRole('region').first();
  await section.getByLabel('Metric').selectOption('Lab.throughput');
  await section.locator('svg.plot').getByText('Lab.throughput (%)').waitFor();
});

test('a network has hints, opens its nodes in the diagram, and shows results on its circuits and in a timeline', async () => {
  const { page } = workbench;
  await workbench.open('chain.switch');
  await expect.poll(() => workbench.text()).toMatch(/latency = 1 us.*round trip/);
  await workbench.screenshot('network-hints');
  await page.locator('.codelens-decoration a', { hasText: 'Simulate' }).first().click();
  await expect.poll(async () => (await workbench.inlineResults()).join()).toContain('SLA kept: 200 Mbps of 200 Mbps');
  const results = workbench.view('results');
  await results.getByText('OwnCredits').waitFor();
  await workbench.screenshot('network-results');
  await results.getByRole('button', { name: 'Step through this run' }).click();
  await results.getByText('end of slot 2,000').scrollIntoViewIfNeeded();
  await workbench.screenshot('network-timeline');

  await page.locator('.codelens-decoration a', { hasText: 'Diagram' }).nth(1).click();
  const diagram = workbench.view('diagram');
  await diagram.getByRole('button', { name: 'Open Hop[2]' }).click();
  const node = diagram.locator('.block[data-part="Chain.Hop[2]"]').first();
  const shareOfWidth = async () => (await node.boundingBox())?.width / (await diagram.boundingBox()).width;
  await expect.poll(shareOfWidth).toBeGreaterThan(0.9);
  await workbench.screenshot('network-diagram');
  await diagram.getByRole('button', { name: 'Fold Hop[2]' }).click();
  await expect.poll(shareOfWidth).toBeLessThan(0.2);
});

test('a long run shows progress, leaves the editor working, and can be cancelled', async () => {
  const { page } = workbench;
  await workbench.open('endless.switch');
  await page.locator('.codelens-decoration a', { hasText: 'Simulate' }).click();
  const progress = page.locator('.notification-toast', { hasText: 'Simulating: Trial' });
  await progress.waitFor();
  await workbench.endOfLine(/rate\s=/);
  await page.keyboard.type('x ');
  await page.locator('.squiggly-error').waitFor();
  await workbench.screenshot('progress');
  await progress.getByRole('button', { name: 'Cancel' }).click();
  await progress.waitFor({ state: 'detached' });
  expect(await workbench.inlineResults()).toEqual([]);
});
