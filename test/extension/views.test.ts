import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { lab, trial } from '../support/designs.js';
import { Workbench } from '../support/workbench.js';

const workbench = new Workbench();
const THEMES = { light: 'vscode-light', contrast: 'vscode-high-contrast', dark: 'vscode-dark' };

beforeAll(() =>
  workbench.start({
    'edge.switch': readFileSync('examples/rate-guarantees.switch', 'utf8'),
    'growing.switch':
      lab(8, 'crossbar') +
      trial('bernoulli { load = 0.5 }', 4000, 'sweep Load.load in 0.5..0.9 step 0.1\n  expect Lab.delay < 1 slots') +
      'experiment Endless on Lab {\n  traffic Load: bernoulli { load = 0.9 }\n  sweep Slots in [2000, 4000, 1e11]\n  run = Slots * 1 slots\n}\nlet Slots = 1\n',
  }),
);
afterAll(() => workbench.stop());
afterEach(async ({ task }) => {
  if (task.result?.state === 'fail') await workbench.capture(`failed ${task.name.slice(0, 20)}`);
});

async function coloursInEveryTheme(view, text) {
  const colours = [];
  for (const [theme, className] of Object.entries(THEMES)) {
    await workbench.setTheme(theme);
    await expect.poll(() => view.getAttribute('class')).toContain(className);
    colours.push(await text.evaluate((element) => getComputedStyle(element).fill));
  }
  return colours;
}

async function save(view, button, name) {
  const { page, folder } = workbench;
  await view.getByRole('button', { name: button }).click();
  const input = page.locator('.quick-input-box input');
  await expect.poll(() => input.inputValue()).toBe(join(folder, name));
  await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await expect.poll(() => existsSync(join(folder, name))).toBe(true);
  return readFileSync(join(folder, name), 'utf8');
}

const simulate = (nth = 0) =>
  workbench.page.locator('.codelens-decoration a', { hasText: 'Simulate' }).nth(nth).click();
const button = (view, name) => view.getByRole('button', { name, exact: true });

test('the diagram pans, zooms, folds, and is tied to the text both ways', async () => {
  const { page } = workbench;
  await workbench.open('edge.switch');
  await page.getByRole('button', { name: 'Show Diagram' }).click();
  const diagram = workbench.view('diagram');
  const core = diagram.locator('.block[data-part="Edge.fabric"]');
  const fitted = await core.boundingBox();
  const status = page.locator('#status\\.editor\\.selection');

  await button(diagram, 'Zoom in').click();
  const zoomed = await core.boundingBox();
  expect(zoomed.width / fitted.width).toBeCloseTo(1.25, 1);
  await page.mouse.move(zoomed.x + 30, zoomed.y + 30);
  await page.mouse.down();
  await page.mouse.move(zoomed.x - 20, zoomed.y + 130, { steps: 3 });
  await page.mouse.up();
  expect((await core.boundingBox()).y - zoomed.y).toBeCloseTo(100, 0);
  await button(diagram, 'Fit').click();
  expect(await core.boundingBox()).toEqual(fitted);
  expect(await diagram.locator('.lit').count()).toBe(0);

  await diagram.getByText('Arbiter').click();
  await expect.poll(() => status.innerText()).toMatch(/Ln 6, .*7 selected/);
  await workbench.endOfLine(/sla\sBasic/);
  const lit = () => diagram.locator('.lit').evaluateAll((all) => all.map((each) => each.dataset.part));
  await expect.poll(lit).toEqual(['Edge.Silver', 'Edge.Bronze']);

  await core.hover();
  await button(diagram, 'Fold Core').click();
  await diagram.getByText('Arbiter').waitFor({ state: 'detached' });
  await workbench.endOfLine(/scheduler\sArbiter/);
  await expect.poll(lit).toEqual(['Edge.fabric']);
  await workbench.screenshot('folded');
  await button(diagram, 'Open Core').click();
  await expect.poll(lit).toEqual(['Edge.fabric.scheduler']);

  const policy = await diagram.evaluate(() => document.querySelector('meta[http-equiv]').content);
  expect(policy).toMatch(/^default-src 'none';/);
  expect(policy).not.toContain('unsafe');
});

test('a run puts its numbers and its bottleneck on the diagram, which is exported as it is shown', async () => {
  const { page } = workbench;
  await simulate();
  await workbench.view('results').getByText('The bottleneck is').waitFor();
  await page.getByRole('tab', { name: /Diagram: edge/ }).click();
  const diagram = workbench.view('diagram');
  await diagram.locator('.block[data-part="Edge.ports"]').getByText('◆ bottleneck').waitFor();
  await workbench.endOfLine(/speedup/);
  await workbench.screenshot('measured');
  const colours = await coloursInEveryTheme(diagram, diagram.getByText('Core'));
  expect(new Set(colours).size).toBe(3);
  expect(await save(diagram, 'Export SVG', 'edge.svg')).toMatch(/^<svg .*got 8 Gbps/s);
  await diagram.getByLabel('Numbers shown').selectOption('As written');
  await diagram.getByText('got 8 Gbps').waitFor({ state: 'detached' });
});

test('results are exported, stepped through, pinned and compared, and go grey with an edit', async () => {
  const { page } = workbench;
  await page.getByRole('tab', { name: /Results: edge/ }).click();
  const results = workbench.view('results');
  const { metrics } = JSON.parse(await save(results, 'Export JSON', 'edge.json')).experiments[0].points[0];
  expect(await save(results, 'Export CSV', 'edge.csv')).toContain(`Gold.rate,metric,${metrics['Gold.rate'].value},`);
  expect(await save(results, 'Export HTML', 'edge.html')).toContain('crosspoint simulate edge.switch<');
  await workbench.screenshot('plots');

  await button(results, 'Step through this run').click();
  await results.getByText('end of slot 10,000').waitFor();
  const queues = results.locator('svg.grid');
  const before = await queues.textContent();
  await button(results, 'Step forward').click();
  await results.getByText('end of slot 10,001').waitFor();
  expect(await queues.textContent()).not.toBe(before);
  await results.locator('.timeline > p').scrollIntoViewIfNeeded();
  await workbench.screenshot('timeline');
  await button(results, 'Later').click();
  await results.getByText('end of slot 10,064').waitFor();

  await results.getByRole('button', { name: 'Pin this run' }).click();
  await workbench.endOfLine(/sla\sPremium/);
  for (let step = 0; step < ' Gbps }'.length; step++) await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('Backspace');
  await page.keyboard.type('5');
  await page.keyboard.press('End');
  await page.keyboard.press('Enter');
  const expectation = page
    .locator('.view-line', { hasText: /expect\sGold/ })
    .locator('[class*="TextEditorDecorationType"]')
    .last();
  const inline = () => expectation.evaluate((span) => getComputedStyle(span, '::after').content);
  await expect.poll(inline).toBe('"✓ before the edit: 8 Gbps"');
  await workbench.screenshot('grey');
  await button(results, 'Run again').click();
  await results.locator('.comparison tr', { hasText: /^Gold.rate8 Gbps.*▼/ }).waitFor();
  await expect.poll(inline).toBe('"✗ 5 Gbps"');
  await workbench.screenshot('pinned');
  await button(results, 'Show edit').click();
  await page.locator('.monaco-diff-editor .char-insert').first().waitFor();
  await workbench.command('View: Close Editor');
});

test('plots fill in during a run, and a stop or a crash leaves what is done and a working editor', async () => {
  const { page, home } = workbench;
  await workbench.endOfLine(/speedup/);
  await workbench.open('growing.switch');
  await simulate(1);
  const results = workbench.view('results');
  await results.getByText('running, 2 of 3 points done').waitFor();
  await results.getByText('The occupancy over time').waitFor();
  await workbench.screenshot('filling');
  await button(results, 'Stop').click();
  await results.getByText('cancelled, 2 of 3 points done').waitFor();

  const installed = readdirSync(join(home, 'extensions')).find((name) => name.startsWith('crosspoint'));
  const worker = join(home, 'extensions', installed, 'dist/simulation-worker.js');
  const sound = readFileSync(worker);
  onTestFinished(() => writeFileSync(worker, sound));
  writeFileSync(worker, "throw new Error('out of order');");
  await simulate();
  await page.locator('.notification-toast', { hasText: 'The simulation failed: out of order' }).waitFor();
  await results.getByText('failed, 0 of 5 points done').waitFor();
});

test('experiments are in the Testing view, and a failed expect fails at its line', async () => {
  const { page } = workbench;
  await workbench.command('Notifications: Clear All Notifications');
  await workbench.command('Testing: Focus on Test Explorer View');
  const item = (name) => page.locator('.test-explorer').getByRole('treeitem', { name });
  await item(/edge.switch/).waitFor();
  await item(/growing.switch/)
    .locator('.monaco-tl-twistie')
    .click();
  await item(/^Trial/).hover();
  await item(/^Trial/)
    .getByRole('button', { name: 'Run Test' })
    .click();
  await item(/^Trial.*Failed/).waitFor();
  await page
    .getByText(/Lab.delay < 1 slots: fails at \d of 5 points/)
    .first()
    .waitFor();
  const results = workbench.view('results');
  await results.locator('[aria-label="area"] path').first().waitFor();
  await workbench.screenshot('testing');
});
