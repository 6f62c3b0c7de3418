import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { diagram } from '../../dist/library.js';
import { lab, trial } from '../support/designs.js';
import { overlaps } from '../support/diagrams.js';
import { folderWith } from '../support/folder.js';
import { launchBrowser } from '../support/workbench.js';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

const design =
  lab(4, 'crossbar', 'group Gold { from = 0; to = 3; sla = { guarantee = 1 Gbps } }') +
  trial(
    'bernoulli { load = 0.5 }',
    3000,
    `sweep Lab.fabric in [output_queued, crossbar { /* </script><img src=x> */ }]
    sweep Load.load in 0.3..0.9 step 0.2; expect Lab.delay < 50 slots`,
  );

test('the report works alone in a browser, asks for nothing, and reads without scripts too', async () => {
  const folder = folderWith({ 'lab.switch': design });
  const file = join(folder, 'report.html');
  const words = ['simulate', join(folder, 'lab.switch'), '--format', 'csv', '--report', file];
  const csv = String(execFileSync(process.execPath, ['dist/crosspoint.js', ...words], { stdio: 'pipe' }));
  const page = await browser.newPage();
  const [complaints, requests] = [[], []];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);

  for (const text of ['1 expectation held', 'unenforced', 'Lab.slot', 'To repeat this run', '</script><img src=x>'])
    expect(await page.locator('body').innerText()).toContain(text);
  expect(await page.locator('svg.diagram').count()).toBe(2);
  expect(await page.locator('svg.plot [aria-label="area"] path').count()).toBe(2);
  await page.getByLabel('Metric').selectOption('Lab.throughput');
  await page.locator('svg.plot').getByText('Lab.throughput (%)').waitFor();
  await page.locator('tr.choice').last().click();
  await page.getByText('The distribution of the delay').waitFor();
  const backgrounds = new Set();
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    await page.screenshot({ path: `.cache/screenshots/report-${colorScheme}.png`, fullPage: true });
  }
  expect(backgrounds.size).toBe(2);
  expect({ complaints, requests }).toEqual({ complaints: [], requests: [pathToFileURL(file).href] });
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Save results.csv').click()]);
  expect(readFileSync(await download.path(), 'utf8')).toBe(csv);

  const plain = await browser.newPage({ javaScriptEnabled: false });
  await plain.goto(pathToFileURL(file).href);
  expect(await plain.locator('pre.results').innerText()).toContain('holds at all 8 points');
});

function renderedBoxes(elements) {
  const blocks = [...document.querySelectorAll('.block')];
  return elements.map((element) => {
    const { left, top, width, height } = element.getBoundingClientRect();
    const within = blocks.flatMap((block, index) => (block.contains(element) ? index : []));
    const name = element.textContent;
    // A line of text has empty room above and below its letters.
    return element.localName === 'text'
      ? { name, left, top: top + 0.15 * height, width, height: 0.7 * height, within }
      : { name: 'a block', left, top, width, height, within, block: within.at(-1) };
  });
}

test('in a real font, no labels overlap in any example', async () => {
  const page = await browser.newPage();
  for (const name of readdirSync('examples', { recursive: true }).filter((each) => each.endsWith('.switch'))) {
    await page.setContent(await diagram(`examples/${name}`));
    const boxes = await page.locator('text, .block > .halo').evaluateAll(renderedBoxes);
    expect(boxes.length).toBeGreaterThan(2);
    expect(overlaps(boxes), name).toEqual([]);
  }
});
