import { exceeds } from '../../description/compare.js';
import { formatApart, formatLiteral, formatPorts, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { amount, defaulted, list, optional, part, reference, share, type Values } from '../../description/property.js';
import { remove, setTo, type Finding, type Rule } from '../../description/rule.js';
import type { Amount } from '../../description/units.js';
import { groupRole } from '../group/group.js';
import { patternRole } from '../pattern/role.js';
import { portNumber, portNumbers, portsExist } from '../switch/port-rule.js';
import { switchRole } from '../switch/role.js';
import { planSources } from '../switch/sources.js';
import type { Traffic } from './role.js';

const moment = amount(['time', 'slots'], { min: 0 });

/** The properties of every kind of traffic. */
export const trafficProperties = {
  load: optional(
    share({ min: 0, max: 1000 }),
    "What each source offers, as a share of its port's rate or of a memory's nominal rate.",
    '`rate` is given instead',
  ),
  rate: optional(amount(['rate', 'event_rate'], { min: 0 }), 'What each source offers.', '`load` is given instead'),
  group: optional(
    list(reference(groupRole)),
    'The groups to feed, with a source at each ingress of each.',
    'a source at each ingress, whose cells join the first matching group or best effort',
  ),
  from: optional(portNumbers, 'The ingress ports that send.', 'all'),
  to: optional(portNumber, 'The one egress port to send to.', '`pattern` decides'),
  pattern: defaulted(part(patternRole), 'uniform', patternRole.doc),
  start: optional(moment, 'When the sources begin.', 'at the start of the run'),
  stop: optional(moment, 'When the sources end.', 'never'),
};

type AnyTraffic = Instance<Values<typeof trafficProperties>>;

export function trafficModel(self: AnyTraffic, process: Traffic['process'], peakFactor = 1): Traffic {
  const { load, rate, group, from, to, pattern, start, stop } = self.values;
  const seconds = (time?: Amount): number | undefined => time && self.convert(time, 'time');
  return {
    instance: self,
    groups: group && [...new Set(group.map((member) => member.refersTo))],
    from: from && [...new Set(from)],
    to,
    pattern: pattern.model,
    start: seconds(start) ?? 0,
    stop: seconds(stop) ?? Infinity,
    peakFactor,
    load: (fullRate, itemSize) => load ?? ((rate?.value ?? 0) * (rate?.dimension === 'rate' ? 1 : itemSize)) / fullRate,
    process,
  };
}

/** A finding on a property that cannot apply where the traffic is used. */
export function outOfPlace(self: Instance, property: string, reason: string): Finding {
  return { at: { part: self, property }, message: `${property} ${reason}`, fixes: [remove(self, property)] };
}

const trafficAmount: Rule<AnyTraffic> = {
  id: 'load_or_rate',
  severity: 'malformed',
  doc: 'Traffic must give exactly one of `load` and `rate`.',
  *check(self) {
    if (self.gives('load') && self.gives('rate')) yield outOfPlace(self, 'rate', 'and load are both given: keep one');
    if (self.gives('load') || self.gives('rate')) return;
    yield { at: { part: self }, message: 'this traffic needs a load or a rate', fixes: [setTo(self, 'load', '50%')] };
  },
};

export const trafficMisfit = {
  id: 'traffic_misfit',
  severity: 'malformed',
  doc: "Traffic has a property that contradicts another, or that does not apply to the experiment's subject.",
} as const;

const fitsSubject: Rule<AnyTraffic> = {
  ...trafficMisfit,
  *check(self) {
    const { start, stop } = self.values;
    if (!self.enclosing(switchRole)) {
      for (const property of ['from', 'to'] as const) {
        if (self.gives(property)) yield outOfPlace(self, property, 'names ports, and a memory alone has none');
      }
      for (const property of ['start', 'stop'] as const) {
        if (self.values[property]?.dimension !== 'slots') continue;
        yield outOfPlace(self, property, 'is in slots, and a memory alone has none: give a time');
        return;
      }
    }
    const decider = self.gives('group') ? 'group' : self.gives('to') ? 'to' : undefined;
    for (const property of ['to', 'pattern'] as const) {
      if (!decider || decider === property || !self.gives(property)) continue;
      yield outOfPlace(self, property, `has no effect, because ${decider} already fixes the egress port`);
    }
    if (stop && self.convert(stop, 'time')! <= (start ? self.convert(start, 'time')! : 0)) {
      yield outOfPlace(self, 'stop', 'is not after start, so nothing would be sent');
    }
    const host = self.enclosing(switchRole);
    if (host && self.gives('group') && self.gives('from') && planSources(host, [self]).length === 0) {
      yield outOfPlace(self, 'from', `names port ${formatPorts(self.values.from!)}, where none of these groups enters`);
    }
  },
};

export const trafficRules = [trafficAmount, fitsSubject, portsExist('from', 'to')];

/** For processes that decide slot by slot whether to send, and so cannot exceed load 1. */
export const loadAboveOne: Rule<AnyTraffic> = {
  id: 'load_above_one',
  severity: 'malformed',
  doc: 'Traffic that sends at most one cell in a cell time asks for more than the rate of its port.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const worst = planSources(host, [self]).find(({ load }) => exceeds(load, 1));
    if (!worst) return;
    const portRate = host.rates[worst.input];
    const [asked, carried] = formatApart(worst.load * portRate, portRate, 'rate');
    const property = self.gives('load') ? 'load' : 'rate';
    yield {
      at: { part: self, property },
      message: `${self.kind.name} sends at most one cell at a time, and ${asked} is ${formatQuantity(worst.load, 'share')} of port ${worst.input} (${carried}); to overload an egress, send to it from several ports`,
      fixes: [setTo(self, property, property === 'load' ? '100%' : formatLiteral(portRate, 'rate', 'down'))],
    };
  },
};
