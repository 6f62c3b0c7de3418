import { exceeds, sum } from '../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatPorts, formatQuantity } from '../../description/format.js';
import { Instance } from '../../description/instance.js';
import { remove, setTo, type Finding, type Rule } from '../../description/rule.js';
import type { Amount } from '../../description/units.js';
import { picksAddresses } from '../pattern/role.js';
import { MOST_PACKET_BYTES } from '../sizes/packet-sizes.js';
import { mostBytes } from '../sizes/role.js';
import { portsExist } from '../switch/port-rule.js';
import { planSources } from '../switch/sources.js';
import type { AnySource, AnyTraffic } from './common.js';
import { hostOf, testbedOf } from './subject.js';

/** A finding on a property that cannot apply where the traffic is used. */
export function outOfPlace(self: Instance, property: string, reason: string): Finding {
  return { at: { part: self, property }, message: `${property} ${reason}`, fixes: [remove(self, property)] };
}

export const trafficAmount: Rule<AnySource> = {
  id: 'load_or_rate',
  severity: 'malformed',
  doc: 'Traffic must give exactly one of `load` and `rate`, unless a `matrix` of rates says what it sends.',
  cure: 'Give either `load` or `rate`.',
  *check(self) {
    if (self.gives('load') && self.gives('rate')) yield outOfPlace(self, 'rate', 'and load are both given: keep one');
    if (self.gives('load') || self.gives('rate') || self.values.pattern.model.demand?.inRates) return;
    yield { at: { part: self }, message: 'this traffic needs a load or a rate', fixes: [setTo(self, 'load', '50%')] };
  },
};

/** Of the properties that are times, one in a count that the subject lacks, or else a `stop` that is not after `start`. */
export function* misplacedTimes(self: Instance, properties: string[]): Iterable<Finding> {
  const times = self.values as Record<string, Amount | undefined>;
  const seconds = (name: string): number | undefined => times[name] && self.convert(times[name], 'time');
  const foreign = properties.find((name) => times[name] && seconds(name) === undefined);
  if (foreign)
    yield outOfPlace(self, foreign, `is in ${times[foreign]!.dimension}, and the subject has none: give a time`);
  else if ((seconds('stop') ?? Infinity) <= (seconds('start') ?? 0))
    yield outOfPlace(self, 'stop', 'is not after start, so nothing would be sent');
}

export const trafficMisfit = {
  id: 'traffic_misfit',
  severity: 'malformed',
  doc: "Traffic has a property that contradicts another, or that does not apply to the experiment's subject.",
  cure: 'Remove or correct the property that the finding names.',
} as const;

const fitsSubject: Rule<AnySource> = {
  ...trafficMisfit,
  *check(self) {
    const reach = hostOf(self)?.reach;
    if (reach) {
      if (reach.from.length === 0)
        return yield { at: { part: self }, message: 'the network has no circuit to carry this traffic' };
      const routed = ['from', 'to', 'pattern', 'classes'].find((name) => name in self.part.sources);
      if (routed)
        return yield outOfPlace(
          self,
          routed,
          'does not apply on a network, where cells follow circuits: name them in `group`',
        );
    }
    const onSwitch = hostOf(self) !== undefined;
    const foreign = onSwitch
      ? ['writes', 'class']
      : ['from', 'to', 'classes', ...(testbedOf(self).takesPackets ? [] : ['size'])];
    for (const property of foreign.filter((name) => name in self.part.sources)) {
      yield outOfPlace(self, property, `applies only on a ${onSwitch ? 'memory' : 'switch'}`);
    }
    const { pattern } = self.values;
    if (pattern.kind.suits?.(self.parent!.parent!) === false) {
      yield outOfPlace(
        self,
        'pattern',
        `is ${pattern.kind.name}, which applies only on a ${onSwitch ? 'memory' : 'switch'}`,
      );
    }
    const { classes } = self.values;
    if (classes && onSwitch && (self.gives('group') || pattern.model.multicast)) {
      yield outOfPlace(self, 'classes', 'has no effect, because the group or the fanout already decides the queue');
    } else if (classes && sum(classes) === 0) {
      yield outOfPlace(self, 'classes', 'needs a weight above 0');
    }
    yield* misplacedTimes(self, ['start', 'stop']);
    const decider = self.gives('group') ? 'group' : self.gives('to') ? 'to' : undefined;
    for (const property of ['to', 'pattern'] as const) {
      if (!decider || decider === property || !self.gives(property)) continue;
      yield outOfPlace(self, property, `has no effect, because ${decider} already fixes the egress port`);
    }
    const host = hostOf(self);
    if (host && self.gives('group') && self.gives('from') && planSources(host, [self]).length === 0) {
      yield outOfPlace(self, 'from', `names port ${formatPorts(self.values.from!)}, where none of these groups enters`);
    }
  },
};

const withoutEffect: Rule<AnySource> = {
  id: 'traffic_option_unused',
  severity: 'warning',
  doc: 'Traffic has a `writes`, `class` or `pattern` that cannot act on this memory or counter array.',
  cure: 'Remove the property, or run the traffic on a memory where it acts.',
  *check(self) {
    const view = testbedOf(self).seenBy?.(self);
    if (!view) return;
    const { pattern } = self.values;
    const unused = { ...view.unused };
    if (view.targets.count === 1 && pattern.kind.name !== 'uniform' && !picksAddresses(pattern.model)) {
      unused.pattern = `${pattern.kind.name} chooses among ${view.targets.noun}s, and traffic sees only one here`;
    }
    for (const [property, reason] of Object.entries(unused)) {
      if (property in self.part.sources) yield outOfPlace(self, property, `has no effect: ${reason}`);
    }
  },
};

const sizesFit: Rule<AnyTraffic> = {
  ...trafficMisfit,
  *check(self) {
    const { size = [], mix } = self.values;
    const drawn = size instanceof Instance;
    const longest = drawn ? 8 * mostBytes(size.model) : size.reduce((most, bits) => Math.max(most, bits), 0);
    const bounds = [
      testbedOf(self).longestPacket,
      drawn ? { bits: 8 * MOST_PACKET_BYTES, limit: 'a packet' } : undefined,
    ];
    const broken = bounds.find((bound) => bound && longest > bound.bits);
    if (broken) {
      const [asked, most] = [longest, broken.bits].map((bits) => `${formatNumber(bits / 8)} B`);
      const hint = drawn ? '; sizes of flows go with the traffic `flows`' : '';
      yield outOfPlace(
        self,
        'size',
        `${drawn ? 'reaches' : 'is'} ${asked}, and ${broken.limit} takes at most ${most}${hint}`,
      );
    }
    if (mix && drawn) {
      yield outOfPlace(self, 'mix', `has no effect, because ${size.kind.name} says how often each size occurs`);
    } else if (mix && !drawn && (mix.length !== size.length || sum(mix) === 0)) {
      yield outOfPlace(self, 'mix', `needs a weight for each of the ${size.length} sizes, and not all 0`);
    }
  },
};

export const sourceRules = [trafficAmount, fitsSubject, withoutEffect, portsExist('from', 'to')];
export const trafficRules = [...sourceRules, sizesFit];

/** For processes that decide slot by slot whether to send, and so cannot exceed load 1. */
export const loadAboveOne: Rule<AnyTraffic> = {
  id: 'load_above_one',
  severity: 'malformed',
  doc: 'Traffic that sends at most one cell or request at a time asks for more than load 1.',
  formula: 'load of each source ≤ 100%',
  cure: 'Lower the load. To overload an egress, send to it from several ports; to overload a memory, use `poisson`.',
  *check(self) {
    const host = hostOf(self);
    if (!host) {
      const testbed = testbedOf(self);
      const load = testbed.linkLoad?.(self) ?? (testbed.slotted ? testbed.offeredPerTick([self], testbed.item) : 0);
      if (!exceeds(load, 1)) return;
      const most = testbed.linkLoad ? 'sends at most one packet at a time' : 'makes at most one request in a cycle';
      const message = `${self.kind.name} ${most}, and this is ${formatQuantity(load, 'share')} of that; use poisson`;
      yield {
        at: { part: self, property: self.gives('load') ? 'load' : 'rate' },
        message,
        fixes: self.gives('load') ? [setTo(self, 'load', '100%')] : [],
      };
      return;
    }
    const worst = planSources(host, [self]).find(({ load }) => exceeds(load, 1));
    if (!worst) return;
    const portRate = host.rates[worst.input];
    const [asked, carried] = formatApart(worst.load * portRate, portRate, 'rate');
    const property = self.gives('rate') ? 'rate' : 'load';
    yield {
      at: { part: self, property },
      message: `${self.kind.name} sends at most one cell at a time, and ${asked} is ${formatQuantity(worst.load, 'share')} of ${host.reach ? 'its port' : `port ${worst.input}`} (${carried}); to overload an egress, send to it from several ports`,
      fixes: [setTo(self, property, property === 'load' ? '100%' : formatLiteral(portRate, 'rate', 'down'))],
    };
  },
};
