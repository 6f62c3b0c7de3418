import { formatPorts } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Finding, Rule } from '../../../description/rule.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { Group } from '../../group/group.js';
import { switchRole } from '../../switch/role.js';
import { trafficModels } from '../../traffic/role.js';
import { isCredited, planOf, rankOf, type Plan } from './plan.js';
import { ATLAS_SOURCE, type Atlas } from './properties.js';

/** The multicast cells that one traffic part sends from one ingress. */
interface Multicast {
  traffic: Instance;
  input: number;
  sets: number[];
  /** By output: the group that a copy counts for. */
  groups: (Group | undefined)[];
}

const portsIn = (set: number): number[] =>
  Array.from({ length: 31 }, (_, port) => port).filter((port) => (set >> port) & 1);

function multicastsOf({ host }: Plan, experiment: Instance): Multicast[] {
  return trafficModels(experiment.members).flatMap(({ instance, pattern, from, to, groups: named }) => {
    if (!pattern.multicast || named || to !== undefined) return [];
    const { sets: all, shares } = pattern.spread(0, host.ports);
    const sets = all!.filter((set, index) => shares[index] > 0 && (set & (set - 1)) !== 0);
    return (from ?? [...host.rates.keys()]).map((input) => {
      const groups: Multicast['groups'] = [];
      for (const group of host.groups) if (group.from.includes(input)) groups[group.to] ??= group;
      return { traffic: instance, input, sets, groups };
    });
  });
}

/** A rule of an experiment, which reports only the first multicast that breaks it. */
function multicastRule(
  rule: Omit<Rule, 'check'>,
  start: (plan: Plan) => (multicast: Multicast, set: number) => string | undefined,
): Rule {
  return {
    ...rule,
    source: ATLAS_SOURCE,
    check(experiment): Finding[] {
      const fabric = experiment.enclosing(switchRole)?.fabric;
      if (fabric?.kind.name !== 'atlas') return [];
      const plan = planOf(fabric as Instance as Atlas)!;
      const fault = start(plan);
      for (const multicast of multicastsOf(plan, experiment)) {
        for (const set of multicast.sets) {
          const message = fault(multicast, set);
          if (message) return [{ at: { part: multicast.traffic, property: 'pattern' }, message }];
        }
      }
      return [];
    },
  };
}

const needsSplit = multicastRule(
  {
    id: 'multicast_needs_split',
    severity: 'error',
    doc: 'A multicast through `atlas` includes the control port, or its copies belong to different classes. It is stored once, with one flow group and one class.',
    cure: 'Split the set, and send each part as traffic of its own.',
  },
  (plan) =>
    ({ input, groups }, set) => {
      if (plan.links < 31 && set >> plan.links !== 0) {
        return `the set ${formatPorts(portsIn(set))} includes the control port, which takes only unicast cells`;
      }
      const first = rankOf(plan, groups[lowestBit(set)]);
      for (let left = set; left !== 0 && groups.length > 0; left &= left - 1) {
        const rank = rankOf(plan, groups[lowestBit(left)]);
        if (rank === first) continue;
        return `from ingress ${input}, the set ${formatPorts(portsIn(set))} has copies of the classes ${first} and ${rank}; all are sent in class ${first}`;
      }
      return undefined;
    },
);

const mergedMulticast = multicastRule(
  {
    id: 'merged_multicast',
    severity: 'warning',
    doc: 'Several multicast cells of one credited flow group can be in the buffer of `atlas`. Two can each hold a part of the credits for ever.',
    cure: 'Give each ingress a group of its own, or use a class without credits.',
  },
  (plan) => {
    const firstSender = new Map<Group, Map<number, number>>();
    return ({ input, groups }, set) => {
      const group = groups[lowestBit(set)];
      if (plan.self.values.senders === 'blind' && plan.credited[rankOf(plan, group)]) {
        return `blind senders bring several cells for ${formatPorts(portsIn(set))} at once, and two can each hold a part of the credits for ever`;
      }
      if (!group || group.from.length === 1 || !isCredited(plan, group)) return undefined;
      const senders = firstSender.get(group) ?? firstSender.set(group, new Map()).get(group)!;
      const other = senders.get(set) ?? senders.set(set, input).get(set)!;
      if (other === input) return undefined;
      return `ingresses ${other} and ${input} merge in ${group.instance.title}, so two cells for ${formatPorts(portsIn(set))} can each hold a part of the credits for ever`;
    };
  },
);

export const atlasMulticastRules = [needsSplit, mergedMulticast];
