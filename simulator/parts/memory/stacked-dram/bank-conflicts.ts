import { exceeds } from '../../../description/compare.js';
import { formatApart, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Rule } from '../../../description/rule.js';
import { bufferDemand } from '../demand.js';
import type { MemoryModel } from '../role.js';
import { addVaults } from './ceilings.js';
import { shapeOf, type StackedDram } from './properties.js';

export const bankConflicts: Rule<StackedDram & Instance<unknown, MemoryModel>> = {
  id: 'relies_on_even_banks',
  severity: 'warning',
  doc: 'A stacked DRAM packet buffer reaches its line rate only if its requests seldom wait for the same bank.',
  formula: 'requests at line rate ≤ B × slowest bank rate × capacity ÷ (capacity + B − 1), where B = vaults × banks',
  cure: 'Add `vaults` or raise the `capacity`, or simulate your traffic and accept the warning with `allow`.',
  *check(self) {
    const demand = bufferDemand(self);
    if (!demand || exceeds(demand.requests, self.model.ceiling)) return;
    const { vaults, banks, capacity, bankRates, errorRate } = shapeOf(self);
    const slowest = Math.min(...bankRates) * (1 - errorRate);
    const places = vaults * banks;
    // K requests that go round N equal queues at random keep each one busy for K / (K + N - 1) of the time.
    const sure = (places * slowest * capacity) / (capacity + places - 1);
    if (!exceeds(demand.requests, sure)) return;
    const [asked, passed] = formatApart(demand.rate, (demand.rate * sure) / demand.requests, 'rate');
    const fix = addVaults(self, (demand.requests * (capacity + places)) / (banks * slowest * capacity));
    yield {
      at: { part: self, property: 'vaults' },
      message: `${asked} relies on evenly used banks: if its ${plural(capacity, 'request')} fall on the ${plural(places, 'bank')} at random, ${self.title} is sure to buffer only ${passed}`,
      fixes: fix && [fix],
    };
  },
};
