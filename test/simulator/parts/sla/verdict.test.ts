import { expect, test } from 'vitest';
import { around } from '../../../../simulator/core/statistics.js';
import { judgeSla } from '../../../../simulator/parts/sla/verdict.js';

test.each([
  [100, 3, 99.1, 'kept'],
  [100, 3, 96.1, 'undecided'],
  [100, 3, 95.9, 'missed'],
  [104, 3, 98, 'missed'],
  [96, 3, 94, 'missed'],
])('guaranteed 100 and offering %d ± %d, a rate of %d is %s', (offered, margin, rate, outcome) => {
  const estimates = new Map([
    ['G.offered', around(offered, margin)],
    ['G.rate', around(rate, 0)],
  ]);
  expect(judgeSla('G', { guarantee: 100, ceiling: Infinity, maxDelay: Infinity }, estimates, 0).outcome).toBe(outcome);
});
