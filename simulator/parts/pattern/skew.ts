import { sum } from '../../description/compare.js';
import { plural } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, list, optional, required, share } from '../../description/property.js';
import { remove, setTo } from '../../description/rule.js';
import { switchRole } from '../switch/role.js';
import { memoryUnder } from '../traffic/subject.js';
import { replicationOutpaced } from './outpacing.js';
import { withoutPorts } from '../traffic/suits.js';
import { patternRole, weighted, type Pattern } from './role.js';

const patternMisfit = {
  id: 'skew_misfit',
  severity: 'malformed',
  doc: 'The shares or the route of a skewed pattern do not fit the ports or partitions that there are.',
  cure: 'Give one share for each port or partition, and name only those that exist.',
} as const;

export const skewed = defineKind({
  role: patternRole,
  name: 'skewed',
  doc: 'Each egress port or partition draws a share of its own.',
  properties: { shares: required(list(share()), 'One for each target. They are scaled to add up to 1.', '[0.7, 0.3]') },
  rules: [
    {
      ...patternMisfit,
      *check(self) {
        const { shares } = self.values;
        const ports = self.enclosing(switchRole)?.ports;
        const { count: targets, noun } = memoryUnder(self)?.targets ?? { count: ports ?? shares.length, noun: 'port' };
        if (shares.length === targets && sum(shares) > 0) return;
        const fitted = Array.from({ length: targets }, (_, index) => shares[index] ?? 0);
        yield {
          at: { part: self, property: 'shares' },
          message:
            shares.length === targets
              ? 'all the shares are 0'
              : `there are ${plural(shares.length, 'share')} for ${plural(targets, noun)}`,
          fixes: sum(fitted) > 0 ? [setTo(self, 'shares', `[${fitted.join(', ')}]`)] : [],
        };
      },
    },
    replicationOutpaced,
  ],
  model: ({ values }) => weighted((index) => values.shares[index]),
});

export const movingHotspot = defineKind({
  role: patternRole,
  name: 'moving_hotspot',
  suits: withoutPorts,
  doc: 'One partition of a memory draws a given share and the others divide the rest, and every so many requests another is hot.',
  properties: {
    share: defaulted(share({ above: 0, max: 1 }), 0.85, 'The share of the requests that go to the hot partition.'),
    dwell: required(integer({ min: 1, max: 1e15 }, 'requests'), 'How long a partition stays hot.', '10_000 requests'),
    route: optional(list(integer({ min: 0, max: 1e6 })), 'The partitions that are hot in turn.', 'all, from 0 up'),
  },
  rules: [
    {
      ...patternMisfit,
      *check(self) {
        const partitions = memoryUnder(self)?.targets.count ?? Infinity;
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
      movesAmongPartitions: true,
      addresses(random, space) {
        const partitions = memoryUnder(self)?.targets.count ?? 1;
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
