import { defineKind } from '../../description/kind.js';
import { defaulted, integer, quantity, share } from '../../description/property.js';
import { setTo } from '../../description/rule.js';
import { portNumber, portsExist } from '../switch/port-rule.js';
import { memoryUnder } from '../traffic/subject.js';
import { replicationOutpaced } from './outpacing.js';
import { patternRole, weighted } from './role.js';

const ownPort = (input: number): number => input;

export const uniform = defineKind({
  role: patternRole,
  name: 'uniform',
  doc: "Every target is equally likely, the source's own port included.",
  properties: {},
  model: () => weighted(() => 1),
});

export const diagonal = defineKind({
  role: patternRole,
  name: 'diagonal',
  doc: 'Ingress i sends two thirds to egress i and one third to egress i + 1.',
  properties: {},
  rules: [replicationOutpaced],
  model: () => weighted((index) => Math.max(0, 2 - index), ownPort),
});

export const logDiagonal = defineKind({
  role: patternRole,
  name: 'log_diagonal',
  doc: 'Ingress i sends most to egress i, and to each next egress half as much.',
  properties: {},
  rules: [replicationOutpaced],
  model: () => weighted((index) => 2 ** -index, ownPort),
});

export const permutation = defineKind({
  role: patternRole,
  name: 'permutation',
  doc: 'Ingress i sends everything to egress i + `shift`, so nothing contends.',
  properties: { shift: defaulted(integer({ min: 0, max: 1e9 }), 1, 'How many ports further the egress is.') },
  rules: [replicationOutpaced],
  model: (self) =>
    weighted(
      (index) => Number(index === 0),
      (input) => input + self.values.shift,
    ),
});

export const unbalanced = defineKind({
  role: patternRole,
  name: 'unbalanced',
  doc: 'The lower half of the targets is hot.',
  properties: { ratio: defaulted(quantity('number'), 4, 'How many times as likely a hot target is as a cold one.') },
  rules: [replicationOutpaced],
  model: (self) => weighted((index, targets) => (index < targets / 2 ? self.values.ratio : 1)),
});

export const hotspot = defineKind({
  role: patternRole,
  name: 'hotspot',
  doc: 'One target draws a given share, and the others divide the rest evenly.',
  properties: {
    port: defaulted(portNumber, 0, 'The hot egress port or, on a memory, the hot partition.'),
    share: defaulted(share({ above: 0, max: 1 }), 0.5, 'The share of the traffic that goes there.'),
  },
  rules: [
    portsExist('port'),
    {
      id: 'no_such_partition',
      severity: 'malformed',
      doc: 'A hot spot is outside the partitions of the memory or counter array, the output ports of a `dram`, or the flows of a manager.',
      formula: '0 ≤ port < partitions',
      cure: 'Name a partition or port that exists.',
      *check(self) {
        const { count = Infinity, noun } = memoryUnder(self)?.targets ?? {};
        if (self.values.port < count) return;
        yield {
          at: { part: self, property: 'port' },
          message: `there is no ${noun} ${self.values.port}: the ${noun === 'flow' ? 'manager' : 'memory'} has 0..${count - 1}`,
          fixes: [setTo(self, 'port', count - 1)],
        };
      },
    },
    replicationOutpaced,
  ],
  model: ({ values }) =>
    weighted((index, targets) => (index === values.port ? values.share : (1 - values.share) / (targets - 1))),
});
