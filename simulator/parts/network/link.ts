import { roundUp } from '../../description/compare.js';
import { countOf } from '../../description/counts.js';
import { defineKind } from '../../description/kind.js';
import { amount, choice, defaulted, optional, portOf, required } from '../../description/property.js';
import { sharingMisfit } from './pool-rules.js';
import { endOf, endsExist, rateOf } from './ends.js';
import { linkRole, nodeRole, type Link } from './role.js';
import { roundTripOf } from './timing.js';

export const creditCount = countOf('cells', { min: 1, max: 1e9 });

export const link = defineKind({
  role: linkRole,
  name: 'link',
  doc: linkRole.doc,
  properties: {
    from: required(portOf(nodeRole, 'egress'), 'Where its cells come from.'),
    to: required(portOf(nodeRole, 'ingress'), 'Where they go.'),
    latency: defaulted(
      amount(['time', 'slots'], { min: 0 }),
      { value: 0, dimension: 'time' },
      'The time that a bit takes along it, and a credit back.',
    ),
    credits: optional(
      creditCount,
      'The window: how many cells may be on the link or in the next node. The sender then waits for a credit.',
      'no back-pressure, unless the next fabric has a window of its own',
    ),
    sharing: defaulted(
      choice({
        per_circuit: 'Each circuit has that many credits, and waits apart from the others.',
        per_link: 'All circuits draw on one pool, so one that is congested downstream stops them all.',
      }),
      'per_circuit',
      'Whose the credits are.',
    ),
  },
  figures: {
    capacity: { dimension: 'rate', doc: 'The rate of the slower of its two ports.', value: (self) => self.model.rate },
    round_trip: {
      dimension: 'time',
      hint: { after: 'latency', word: 'round trip' },
      doc: 'The time from using a credit to having it back, when nothing waits in the next node. Into a `credit_chip` it is the usual one, which a circuit alone can beat.',
      value: (self) => roundTripOf(self.model),
    },
    credits_needed: {
      dimension: 'cells',
      hint: { after: 'credits', word: 'full rate at' },
      doc: 'The window at which one circuit can fill it: the capacity times the round trip.',
      value: ({ model }) => roundUp((model.rate * roundTripOf(model)) / model.to.node.host.cell),
    },
  },
  metrics: {
    utilization: { dimension: 'share', doc: 'The share of the time in which it was sending.' },
    credit_stalls: {
      dimension: 'share',
      doc: 'The share of the time in which it was idle while a cell for it lacked a credit.',
    },
  },
  rules: [endsExist, sharingMisfit],
  model(self): Link {
    const { latency, credits, sharing } = self.values;
    const [from, to] = [endOf(self, self.values.from), endOf(self, self.values.to)];
    return {
      instance: self,
      from,
      to,
      rate: Math.min(rateOf(from), rateOf(to)),
      latency: self.convert(latency, 'time')!,
      // Lazy, because the model of a fabric may ask for its circuits, and so for the links.
      get window() {
        return credits?.value ?? to.node.host.fabric.model.credits?.window ?? Infinity;
      },
      shared: sharing === 'per_link',
    };
  },
});
