import { expect, test } from 'vitest';
import { expectBoundary, expectNear, fixed, lab, point, trial } from '../../../support/designs.js';

const throughput = async (design) =>
  (await point(design + trial('bernoulli { load = 0.95 }', 10_000))).value('Lab.throughput');

test('a DRAM lookup is warned of while its misses keep it below the line rate, and the fix carries the load', async () => {
  const design = (clock) => lab(4, 'output_queued', `lookup = { memory = dram { clock = ${clock} MHz } }`);
  expectBoundary('relies_on_row_locality', design(1875), design(1874));
  expectNear(await throughput(design(1250)), 2 / 3, 0.01);
  expectNear(await throughput(fixed(design(1250), 'relies_on_row_locality')), 0.95, 0.01);
});

test('a stacked DRAM buffer is warned of while its banks may conflict, and the fix carries the load', async () => {
  const design = (vaults, room = 4 * vaults) =>
    lab(4, `shared_memory { memory = stacked_dram { vaults = ${vaults}; capacity = ${room} requests } }`);
  expectBoundary('relies_on_even_banks', design(21, 82), design(21, 81));
  expect(await throughput(design(14))).toBeLessThan(0.9);
  expectNear(await throughput(fixed(design(14), 'relies_on_even_banks')), 0.95, 0.01);
});
