import { sum } from '../../description/compare.js';
import { Instance } from '../../description/instance.js';
import {
  amount,
  defaulted,
  integer,
  list,
  listOrPart,
  only,
  optional,
  part,
  quantity,
  reference,
  share,
  type Values,
} from '../../description/property.js';
import type { Amount } from '../../description/units.js';
import { groupRole } from '../group/group.js';
import { patternRole } from '../pattern/role.js';
import { packetsFrom } from '../sizes/packet-sizes.js';
import { sizesRole } from '../sizes/role.js';
import { portNumber, portNumbers } from '../switch/port-rule.js';
import { endOfReplays } from './replay/role.js';
import type { Traffic } from './role.js';
import { oneSwitch, takingPackets, withoutCircuits, withoutPorts, withPorts } from './suits.js';

const moment = amount(['time', 'slots', 'cycles'], { min: 0 });

/** The properties of every kind of traffic. */
export const trafficProperties = {
  load: {
    ...optional(
      share({ min: 0, max: 1000 }),
      "What each source offers, as a share of its port's rate or of a memory's nominal rate.",
      '`rate` is given instead',
    ),
    example: '50%',
  },
  rate: optional(amount(['rate', 'event_rate'], { min: 0 }), 'What each source offers.', '`load` is given instead'),
  group: only(
    withPorts,
    optional(
      list(reference(groupRole)),
      'The groups or circuits to feed, with a source at each ingress of each.',
      'a source at each ingress, whose cells join the first matching group or best effort',
    ),
  ),
  from: only(oneSwitch, optional(portNumbers, 'The ingress ports that send.', 'all')),
  to: only(oneSwitch, optional(portNumber, 'The one egress port to send to.', '`pattern` decides')),
  pattern: only(withoutCircuits, defaulted(part(patternRole), 'uniform', patternRole.doc)),
  size: only(
    takingPackets,
    optional(
      listOrPart(integer({ min: 8, max: 2 ** 23 }, 'size'), sizesRole),
      'The size of the packets, the sizes that occur, or `imix`, a `histogram` or a `cdf`. Packets are cut into cells and reassembled.',
      'each packet is one cell',
    ),
  ),
  mix: only(
    takingPackets,
    optional(list(quantity('number', { min: 0 })), 'How often each size occurs, as weights.', 'all equally often'),
  ),
  classes: only(
    oneSwitch,
    optional(
      list(quantity('number', { min: 0 })),
      'How often each `class` from 0 occurs, as weights. A burst joins the group of its class and port pair, or else best effort.',
      'the first group of the port pair',
    ),
  ),
  writes: only(withoutPorts, defaulted(share(), 0, 'On a memory: the share of requests that are writes.')),
  class: only(
    withoutPorts,
    optional(
      integer({ min: 0, max: 255 }),
      'On a `qos_dram`: the class of the requests. On a `muqpro`: it goes only to the connections of that priority.',
      'the last class; all connections',
    ),
  ),
  start: optional(moment, 'When the sources begin.', 'at the start of the run'),
  stop: optional(moment, 'When the sources end.', 'never'),
};

type TrafficValues = Values<typeof trafficProperties>;
type Lacked = 'mix' | 'writes' | 'class';

export type AnyTraffic = Instance<TrafficValues>;

/** Traffic of a kind that may lack the properties of packets and of memories. */
export type AnySource = Instance<Omit<TrafficValues, Lacked> & Partial<Pick<TrafficValues, Lacked>>>;

function sharesOf(weights: readonly number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function packetsOf({ values: { size: sizes, mix } }: AnyTraffic): Traffic['packets'] {
  if (!sizes) return undefined;
  if (sizes instanceof Instance) return packetsFrom(sizes.model);
  const weights = sizes.map((_, index) => mix?.[index] ?? 1);
  const shares = sharesOf(weights);
  return { sizes, shares, meanSize: sum(sizes.map((size, index) => size * shares[index])) };
}

/** Without `packets`. */
export function sourceModel(self: AnySource, process: Traffic['process'], peakFactor = 1): Traffic {
  const { load, rate, group, from, to, pattern, classes, start, stop } = self.values;
  const seconds = (time?: Amount): number | undefined => time && self.convert(time, 'time');
  return {
    instance: self,
    groups: group && [...new Set(group.map((member) => member.refersTo))],
    from: from && [...new Set(from)],
    to,
    pattern: pattern.model,
    start: seconds(start) ?? 0,
    stop: seconds(stop) ?? endOfReplays(self.parent) ?? Infinity,
    classShares: classes && sharesOf(classes),
    writes: self.values.writes ?? 0,
    class: self.values.class,
    peakFactor,
    load: (fullRate, itemSize) => load ?? ((rate?.value ?? 0) * (rate?.dimension === 'rate' ? 1 : itemSize)) / fullRate,
    process,
  };
}

export function trafficModel(self: AnyTraffic, process: Traffic['process'], peakFactor = 1): Traffic {
  return { ...sourceModel(self, process, peakFactor), packets: packetsOf(self) };
}
