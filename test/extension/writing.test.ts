import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Workbench } from '../support/workbench.js';

const workbench = new Workbench();
const ROUTER = `import "parts.switch"

let Rate = 40 Gbps / 4

switch Router {
  ports = N
  rate=Rate
  cell = 64 B
  fabric = parallel_memory { memories = 10 }
  egress = { scheduler = fifo }
}
`;
const text = () => workbench.text();
const row = (list, label) => workbench.page.locator(`${list} .monaco-list-row`, { hasText: label }).first();

beforeAll(() => workbench.start({ 'router.switch': ROUTER, 'parts.switch': 'let N = 4\n' }));
afterAll(() => workbench.stop());
afterEach(async ({ task }) => {
  if (task.result?.state === 'fail') await workbench.capture(`failed ${task.name.slice(0, 20)}`);
});

test('hints show, and a design is formatted, renamed across its import and completed', async () => {
  const { page } = workbench;
  await workbench.open('router.switch');
  await expect.poll(text).toMatch(/64 B.*slot 51.2 ns/);
  await workbench.command('Format Document');
  await expect.poll(text).toContain('rate = Rate');

  await workbench.endOfLine(/ports\s=/);
  await page.keyboard.press('F2');
  await page.locator('.rename-input').fill('Ports');
  await page.keyboard.press('Enter');
  await expect.poll(text).toContain('ports = Ports');
  await expect.poll(() => readFileSync(`${workbench.folder}/parts.switch`, 'utf8')).toBe('let Ports = 4\n');

  await workbench.endOfLine(/^\}/);
  await page.keyboard.type('\n\nmemory Table: ');
  await page.keyboard.press('Control+Space');
  await row('.suggest-widget', 'stacked_dram').waitFor();
  await workbench.screenshot('writing-completion');
  await row('.suggest-widget', 'stacked_dram').click();
  await expect.poll(text).toMatch(/vaults = 32/);
  await page.keyboard.press('Escape');
  await expect.poll(text).toMatch(/ceiling 358.4 Mpps/);
  await workbench.screenshot('writing-hints');
});

test('"Show me" writes an experiment and it fails, and the finding links to its explanation', async () => {
  const { page } = workbench;
  await workbench.word('memories').click();
  await page.keyboard.press('Control+.');
  await row('.action-widget', 'Show me').waitFor();
  await workbench.screenshot('writing-actions');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect.poll(async () => (await workbench.inlineResults()).join()).toContain('✗');
  await workbench.screenshot('writing-witness');

  await page.getByRole('tab', { name: /Results/ }).click({ button: 'middle' });
  await page.keyboard.press('Control+Shift+M');
  await page.locator('.markers-panel a', { hasText: 'too_few_memories' }).first().click();
  const preview = page.frameLocator('iframe.webview.ready >> visible=true').frameLocator('#active-frame');
  await preview.getByRole('heading', { name: 'Cure' }).waitFor();
  await workbench.screenshot('writing-explanation');
});

test('the walkthrough opens a template, and "New Design" offers the others', async () => {
  const { page } = workbench;
  await page.getByRole('tab', { name: /Preview/ }).click({ button: 'middle' });
  await page.locator('iframe.webview >> visible=true').waitFor({ state: 'detached' });
  await workbench.word('Adversary').click();
  await page.keyboard.press('Control+J');
  await page.locator('.markers-panel').waitFor({ state: 'hidden' });
  await workbench.command('Crosspoint: Get Started');
  await page
    .frameLocator('iframe.webview.ready >> visible=true')
    .frameLocator('#active-frame')
    .getByText('A design is text')
    .waitFor();
  await workbench.screenshot('writing-guide');
  await page.locator('.getting-started-step .monaco-button', { hasText: 'New Design' }).click();
  await page.locator('.view-line', { hasText: /group\sGold/ }).waitFor();
  await page.locator('.view-line', { hasText: /slot\s800\sns/ }).waitFor();
  await workbench.screenshot('writing-walkthrough');

  await workbench.command('Crosspoint: New Design');
  await row('.quick-input-list', 'shared-buffer').waitFor();
  await workbench.screenshot('writing-templates');
  await row('.quick-input-list', 'shared-buffer').click();
  await page.locator('.view-line', { hasText: /fabric\sPool/ }).waitFor();
});
