import { sum } from '../../description/compare.js';
import { plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, list, optional, required, share } from '../../description/property.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { memoryRole } from '../memory/role.js';
import { cubeAround } from '../memory/stacked-dram/properties.js';
import type { Replication } from '../memory/stacked-dram/replication-properties.js';
import { outpacing, starvation } from '../memory/stacked-dram/replication-rules.js';
import { demandOf } from '../memory/stacked-dram/target-rules.js';
import { loadOnMemory } from '../memory/testbed.js';
import { switchRole } from '../switch/role.js';
import { trafficRole } from '../traffic/role.js';
import { patternRole, weighted, type Pattern } from './role.js';

const partitionsAround = (self: Instance): number | undefined => self.enclosing(memoryRole)?.partitions;

const patternMisfit = {
  id: 'skew_misfit',
  severity: 'malformed',
  doc: 'The shares or the route of a skewed pattern do not fit the ports or partitions that there are.',
} as const;

const replicationOutpaced: Rule<Instance<{ dwell?: number }, Pattern>> = {
  id: 'replication_outpaced',
  severity: 'note',
  doc: "The traffic keeps a stacked DRAM's vaults too busy for a copy to start, or moves before the copies are made.",
  *check(self) {
    const [cube, memory, traffic] = [cubeAround(self), self.enclosing(memoryRole), self.enclosing(trafficRole)];
    if (!cube?.values.replication || !memory || !traffic) return;
    const rate = loadOnMemory(memory, traffic) * memory.nominalRate;
    if (rate === 0) return;
    const demand = demandOf(rate, self.model.spread(0, memory.partitions).shares);
    const lifetime = (self.values.dwell ?? Infinity) / rate;
    const findings = [
      ...starvation(cube, demand),
      ...outpacing(cube.values.replication as Replication, lifetime, demand),
    ];
    for (const { message } of findings) yield { at: { part: self }, message };
  },
};

export const skewed = defineKind({
  role: patternRole,
  name: 'skewed',
  doc: 'Each egress port or partition draws a share of its own.',
  properties: { shares: required(list(share()), 'One for each target. They are scaled to add up to 1.') },
  rules: [
    {
      ...patternMisfit,
      *check(self) {
        const { shares } = self.values;
        const ports = self.enclosing(switchRole)?.ports;
        const targets = ports ?? partitionsAround(self) ?? shares.length;
        if (shares.length === targets && sum(shares) > 0) return;
        const fitted = Array.from({ length: targets }, (_, index) => shares[index] ?? 0);
        yield {
          at: { part: self, property: 'shares' },
          message:
            shares.length === targets
              ? 'all the shares are 0'
              : `there are ${plural(shares.length, 'share')} for ${plural(targets, ports ? 'port' : 'partition')}`,
          fixes: sum(fitted) > 0 ? [setTo(self, 'shares', `[${fitted.join(', ')}]`)] : [],
        };
      },
    },
    replicationOutpaced as Rule,
  ],
  model: ({ values }) => weighted((index) => values.shares[index]),
});

export const movingHotspot = defineKind({
  role: patternRole,
  name: 'moving_hotspot',
  doc: 'One partition of a memory draws a given share and the others divide the rest, and every so many requests another is hot.',
  properties: {
    share: defaulted(share({ above: 0, max: 1 }), 0.85, 'The share of the requests that go to the hot partition.'),
    dwell: required(integer({ min: 1, max: 1e15 }, 'requests'), 'How long a partition stays hot.'),
    route: optional(list(integer({ min: 0, max: 1e6 })), 'The partitions that are hot in turn.', 'all, from 0 up'),
  },
  rules: [
    {
      ...patternMisfit,
      *check(self) {
        const partitions = partitionsAround(self) ?? Infinity;
        const { route = [0] } = self.values;
        const outside = route.find((partition) => partition >= partitions);
        if (route.length > 0 && outside === undefined) return;
        yield {
          at: { part: self, property: 'route' },
          message: route.length
            ? `there is no partition ${outside}: the memory has 0..${partitions - 1}`
            : 'the route is empty',
          fixes: [remove(self, 'route')],
        };
      },
    },
    replicationOutpaced,
  ],
  model(self): Pattern {
    const { share: hotShare, dwell, route } = self.values;
    return {
      ...weighted((index, targets) => (index === (route?.[0] ?? 0) ? hotShare : (1 - hotShare) / (targets - 1))),
      needs: 'memory',
      addresses(random, space) {
        const partitions = partitionsAround(self) ?? 1;
        const rows = Math.floor(space / partitions);
        let [stay, left] = [0, dwell];
        return () => {
          const hot = route ? route[stay % route.length] : stay % partitions;
          if (--left === 0) {
            left = dwell;
            stay++;
          }
          const partition = random.uniform() < hotShare ? hot : (hot + 1 + random.below(partitions - 1)) % partitions;
          return partition + partitions * random.below(rows);
        };
      },
    };
  },
});
