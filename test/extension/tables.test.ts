import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Workbench } from '../support/workbench.js';

const workbench = new Workbench();
const example = (name) => [name, readFileSync(`examples/customers/${name}`)];

beforeAll(() => workbench.start(Object.fromEntries(readdirSync('examples/customers').map(example))));
afterAll(() => workbench.stop());
afterEach(async ({ task }) => {
  if (task.result?.state === 'fail') await workbench.capture(`failed ${task.name.slice(0, 20)}`);
});

test('an unsaved change in a table is marked on its row, and mended there', async () => {
  const { page } = workbench;
  await workbench.open('provider.switch');
  await workbench.command('View: New Editor Group Below');
  await page.keyboard.press('Control+P');
  await page.locator('.quick-input-box input').fill('customers.csv');
  await page.locator('.quick-input-list .monaco-list-row', { hasText: 'customers.csv' }).first().click();
  const table = page.locator('.monaco-editor[data-uri$="customers.csv"]');
  await table.locator('.view-line').first().waitFor();
  await page.keyboard.press('Control+End');
  // At once, or the first mark could be that of half a row.
  await page.keyboard.insertText('Metro Transit,6,7,1,3500\n');
  await table.locator('.squiggly-error').first().waitFor();
  await page.keyboard.press('Alt+F8');
  await table.locator('.marker-widget', { hasText: 'port 7 is sold 11.5 Gbps' }).waitFor();
  await workbench.screenshot('table-finding');
  await page.keyboard.press('Escape');

  await page.keyboard.press('Control+.');
  await page.locator('.action-widget', { hasText: 'Lower Metro Transit to 2 Gbps' }).waitFor();
  await page.keyboard.press('Enter');
  await expect.poll(() => table.locator('.view-lines').innerText()).toContain('Transit,6,7,1,2000');
  await expect.poll(() => page.locator('.squiggly-error').count()).toBe(0);
});
