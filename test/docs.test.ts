import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePage } from '../language/reference.js';
import { allHold } from '../simulator/run/results.js';
import { simulate } from './support/bundled.js';
import { rulesOf } from './support/designs.js';

const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];

test('the reference is current (npm run reference rewrites it)', async () => {
  await expect(referencePage()).toMatchFileSnapshot('../docs/reference.md');
});

test.each(pages)('the designs in %s are free of findings and hold, and its links lead somewhere', async (page) => {
  const markdown = readFileSync(page, 'utf8');
  for (const [, text] of markdown.matchAll(/```crosspoint\r?\n(.*?)```/gs)) {
    expect(rulesOf(text)).toEqual([]);
    expect(allHold((await simulate({ text })).experiments)).toBe(true);
  }
  const targets = [...markdown.matchAll(/\]\(([^)#:]+)[^):]*\)/g)].map(([, target]) => join(dirname(page), target));
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});
