import { exceeds, wholePart } from '../../../description/compare.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { enforcedGuarantee, type Group } from '../../group/group.js';
import { moreLevels } from '../../index/rules.js';
import { switchRole } from '../../switch/role.js';
import { dramProperties, hasDeadlines, maxDelayOf, type Edf } from './properties.js';

/** The groups whose SLAs give the stamps. */
function stampedGroups(self: Edf): Group[] {
  return self.values.stamps === 'from_sla' ? (self.enclosing(switchRole)?.groups.filter(hasDeadlines) ?? []) : [];
}

const optionUnused: Rule<Edf> = {
  id: 'edf_option_unused',
  severity: 'warning',
  doc: '`edf` has a property of the DRAM but no `banks`, or a `distance` but stamps from the SLAs.',
  cure: 'Give `banks` or `stamps`, or remove the property.',
  *check(self) {
    const { banks, stamps } = self.values;
    const unused = [
      ...(banks === undefined ? Object.keys(dramProperties).map((name) => [name, 'without banks']) : []),
      ...(stamps === 'from_sla' ? [['distance', 'on stamps that come from the SLAs']] : []),
    ];
    for (const [property, why] of unused.filter(([name]) => name in self.part.sources)) {
      yield {
        at: { part: self, property },
        message: `${property} has no effect ${why}`,
        fixes: [remove(self, property)],
      };
    }
  },
};

const bufferAboveKeys: Rule<Edf> = {
  id: 'buffer_above_keys',
  severity: 'error',
  doc: 'An egress buffer holds more cells than the index of `edf` has keys. It is a warning if it is more than the half that deadlines get.',
  formula: 'buffer ≤ keys',
  cure: 'Add a level to the index, or make the buffer smaller.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const { index } = self.values;
    const { universe } = index.model;
    if (!host) return;
    const cells =
      host.fabric.model.sharedBuffer?.cells ??
      Math.max(...host.rates.map((_, port) => host.egress.model.bufferCells(port)));
    const shares = stampedGroups(self).length > 0 ? 2 : 1;
    if (cells === Infinity || cells * shares <= universe) return;
    const certain = cells > universe;
    yield {
      at: { part: index, property: 'keys' },
      severity: certain ? 'error' : 'warning',
      message: `a port holds ${plural(cells, 'cell')}, each with a stamp of its own, and ${certain ? 'the index has' : 'deadlines have'} ${plural(certain ? universe : Math.floor(universe / 2), 'key')}`,
      fixes: moreLevels(index, cells * shares),
    };
  },
};

const deadlineBeyondKeys: Rule<Edf> = {
  id: 'deadline_beyond_keys',
  severity: 'warning',
  doc: "A group's deadlines lie further ahead than the half of the keys that `edf` gives them, so they are brought forward.",
  formula: 'keys / 2 > max_delay in slots, and > line rate / guarantee',
  cure: 'Add a level to the index.',
  *check(self) {
    const { index } = self.values;
    const { slot, cell } = self.enclosing(switchRole) ?? { slot: 1, cell: 1 };
    const ahead = (group: Group): number =>
      wholePart((maxDelayOf(group) < Infinity ? maxDelayOf(group) : cell / enforcedGuarantee(group)) / slot);
    const farthest = stampedGroups(self).reduce<Group | undefined>(
      (most, group) => (most && ahead(most) >= ahead(group) ? most : group),
      undefined,
    );
    const reach = Math.floor(index.model.universe / 2);
    if (!farthest || ahead(farthest) < reach) return;
    // Beyond all the keys, a guarantee is `too_few_keys`.
    if (maxDelayOf(farthest) === Infinity && exceeds(ahead(farthest), index.model.universe)) return;
    yield {
      at: { part: index, property: 'keys' },
      message: `${farthest.instance.title}'s packets are due in ${plural(ahead(farthest), 'slot')}, and deadlines have ${formatNumber(reach)} keys`,
      fixes: moreLevels(index, 2 * ahead(farthest) + 2),
    };
  },
};

const stampsRepeat: Rule<Edf> = {
  id: 'stamps_can_repeat',
  severity: 'warning',
  doc: 'In the DRAM of `edf` a stamp is an address, and two packets can ask for the same one. The second takes the next that is free, and may be late.',
  cure: 'Accept it with `allow` and watch `collisions`, or do without `banks`.',
  *check(self) {
    if (self.values.banks === undefined) return;
    const consequence = 'the second packet takes the next free one, and may be late';
    if (self.values.stamps === 'random') {
      yield { at: { part: self, property: 'stamps' }, message: `random stamps can repeat: ${consequence}` };
    }
    const firstAt = new Map<number, Group>();
    for (const group of stampedGroups(self)) {
      const other = firstAt.get(group.to);
      firstAt.set(group.to, group);
      if (!other && (group.from.length === 1 || maxDelayOf(group) === Infinity)) continue;
      const who = other
        ? `${other.instance.title} and ${group.instance.title}`
        : `two ingresses of ${group.instance.title}`;
      yield { at: { part: self, property: 'banks' }, message: `${who} can ask for the same stamp: ${consequence}` };
      return;
    }
  },
};

const unpolicedDeadline: Rule<Edf> = {
  id: 'unpoliced_deadline',
  severity: 'warning',
  doc: 'Under `edf`, a group with a `max_delay` and no rate gets a deadline for all that it sends, and a flood of it breaks the guarantees of its port.',
  cure: 'Give the group a `guarantee`, beyond which its deadlines recede, or a `ceiling`.',
  *check(self) {
    const groups = stampedGroups(self);
    const rates = self.enclosing(switchRole)?.rates ?? [];
    const unsold = [...rates];
    for (const group of groups) unsold[group.to] -= enforcedGuarantee(group);
    const group = groups.find(
      (each) => enforcedGuarantee(each) === 0 && unsold[each.to] < rates[each.to] && each.sla!.ceiling === Infinity,
    );
    if (!group) return;
    const room = formatQuantity(Math.max(0, unsold[group.to]), 'rate');
    yield {
      at: { part: group.sla!.instance, property: 'max_delay' },
      message: `${group.instance.title} has a deadline and no rate, so above ${room} it takes what port ${group.to} has guaranteed to others`,
      fixes: [setTo(self.parent!, 'scheduler', 'wfq', 'use wfq at the egress')],
    };
  },
};

export const stampRules = [optionUnused, bufferAboveKeys, deadlineBeyondKeys, stampsRepeat, unpolicedDeadline];
