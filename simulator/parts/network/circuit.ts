import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { list, optional, portOf, reference, required } from '../../description/property.js';
import { circuitOptionUnused } from '../group/circuit-options.js';
import { errorWindow, group, serviceOf, serviceProperties } from '../group/group.js';
import { endOf, endsExist } from './ends.js';
import { creditCount } from './link.js';
import { circuitRole, linkRole, networkOf, nodeRole, type Circuit, type Hop, type Link } from './role.js';
import { delayBelowRoute, unconnectedHop } from './route-rules.js';
import { routeCeiling, routeLatency } from './timing.js';

const hopsOf = (self: Instance<unknown, Circuit>): readonly Hop[] => networkOf(self).routes.of(self.model);

export const circuit = defineKind({
  role: circuitRole,
  name: 'circuit',
  doc: circuitRole.doc,
  properties: {
    from: required(portOf(nodeRole, 'ingress'), 'Where it enters the network.'),
    to: required(portOf(nodeRole, 'egress'), 'Where it leaves.'),
    via: optional(
      list(reference(linkRole)),
      'The links that it takes, in order.',
      'of the routes with the fewest links, the one least taken by the circuits before it',
    ),
    credits: optional(
      creditCount,
      'How many of its cells the source may have in the first node. The others wait at the source.',
      "the window of the first fabric, or of the first link or, for a route without links, the node's widest incoming one",
    ),
    ...serviceProperties,
  },
  curves: group.curves,
  figures: {
    hops: { dimension: 'number', doc: 'The nodes that it crosses.', value: (self) => hopsOf(self).length },
    ceiling: {
      dimension: 'rate',
      hint: { word: 'at most' },
      doc: 'The most that it can get with the route to itself: the slowest port, or a window over its shortest round trip.',
      value: (self) => routeCeiling(hopsOf(self)),
    },
    fixed_latency: {
      dimension: 'time',
      doc: 'The time that its nodes and links take when nothing else waits.',
      value: (self) => routeLatency(hopsOf(self)),
    },
    error_window: { ...group.figures!.error_window, value: (self) => errorWindow(self.model) },
  },
  metrics: {
    ...group.metrics,
    transit: {
      dimension: 'time',
      doc: 'The part of `delay` after the source: from entering the first node to leaving the last.',
      followsBacklog: true,
    },
  },
  rules: [
    endsExist,
    unconnectedHop,
    delayBelowRoute,
    circuitOptionUnused<Instance<unknown, Circuit>>((self) => hopsOf(self).map(({ node }) => node.host)),
  ],
  model: (self): Circuit => ({
    ...serviceOf(self),
    from: endOf(self, self.values.from),
    to: endOf(self, self.values.to),
    via: self.values.via?.map(({ refersTo }) => networkOf(self).member<Link>(refersTo)),
    credits: self.values.credits?.value,
  }),
});
