import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check, simulate } from './support/bundled.js';

/** The findings that examples are there to show. All others have none. */
const SHOWN = {
  'faulty/oversold.switch': ['oversold_egress'],
  'faulty/too-few-memories.switch': ['too_few_memories'],
  'lookup-memory.switch': ['slow_lookup'],
};

const examples = readdirSync('examples', { recursive: true })
  .filter((name) => name.endsWith('.switch'))
  .map((name) => name.replaceAll('\\', '/'));

test.each(examples)('%s has only the findings it shows, and all its expectations hold', async (name) => {
  const { files } = await check(`examples/${name}`);
  expect(files.flatMap(({ diagnostics }) => diagnostics.map(({ rule }) => rule))).toEqual(SHOWN[name] ?? []);
  const { experiments } = await simulate(`examples/${name}`);
  const expectations = experiments.flatMap(({ points }) => points.flatMap((point) => point.expectations));
  expect(expectations.filter(({ holds }) => !holds)).toEqual([]);
});
