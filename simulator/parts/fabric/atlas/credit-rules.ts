import { exceeds, roundUp, sum } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import { formatApart, formatList, formatLiteral, formatNumber, plural } from '../../../description/format.js';
import { setTo, type Fix } from '../../../description/rule.js';
import { guaranteeOf, type Group } from '../../group/group.js';
import { flowRate, isCredited, rankOf, roundTripOf, type Plan } from './plan.js';
import { MOST_CLASSES } from './properties.js';
import { planRule } from './rule.js';

const titles = (groups: readonly Group[]): string =>
  formatList(
    groups.map(({ instance }) => instance.title),
    'and',
    4,
  );

const tooManyGroups = planRule(
  {
    id: 'too_many_flow_groups',
    severity: 'error',
    doc: 'The switch has more groups than `flow_bits` can name.',
    formula: 'groups ≤ 2^flow_bits',
    cure: 'Raise `flow_bits`, or merge groups by giving one several ingresses.',
  },
  function* ({ self, host }) {
    const { flow_bits: bits } = self.values;
    if (host.groups.length <= 2 ** bits) return;
    yield {
      at: { part: self, property: 'flow_bits' },
      message: `${plural(bits, 'bit')} can name ${formatNumber(2 ** bits)} flow groups, and there are ${formatNumber(host.groups.length)}`,
      fixes: [setTo(self, 'flow_bits', bitsToTell(host.groups.length))],
    };
  },
);

const classBeyondLast = planRule(
  {
    id: 'class_beyond_last',
    severity: 'warning',
    doc: 'A group has a class that `atlas` does not, and is served in the last one.',
    formula: 'class < classes',
    cure: 'Raise `classes`, or leave the `class` of the group out.',
  },
  function* ({ self, host }) {
    const { classes, credited, limits, reserved } = self.values;
    const beyond = host.groups.filter((group) => (group.class ?? 0) >= classes);
    if (beyond.length === 0) return;
    const needed = 1 + beyond.reduce((highest, group) => Math.max(highest, group.class!), 0);
    yield {
      at: { part: beyond[0].instance, property: 'class' },
      message: `the last class is ${classes - 1}, so that is the one of ${titles(beyond)}`,
      fixes: needed <= MOST_CLASSES && !(credited ?? limits ?? reserved) ? [setTo(self, 'classes', needed)] : [],
    };
  },
);

const overbooked = planRule(
  {
    id: 'overbooked_buffer',
    severity: 'error',
    doc: 'The classes have reserved more than the buffer holds, or one has reserved more than its limit.',
    formula: 'sum of reserved ≤ buffer; reserved ≤ limit',
    cure: 'Enlarge the `buffer`, or reserve less.',
  },
  function* ({ self, places, partitions }) {
    const at = { part: self, property: 'reserved' };
    const total = sum(partitions.map(({ reserved }) => reserved));
    if (total > places) {
      const message = `the classes reserve ${plural(total, 'cell')}, and the buffer holds ${formatNumber(places)}`;
      yield { at, message, fixes: [setTo(self, 'buffer', `${total} cells`)] };
      return;
    }
    const rank = partitions.findIndex(({ limit, reserved }) => reserved > limit);
    if (rank < 0) return;
    yield {
      at,
      message: `class ${rank} reserves ${plural(partitions[rank].reserved, 'cell')}, and may hold only ${partitions[rank].limit}`,
      fixes: [setTo(self, 'reserved', listed(partitions.map(({ limit, reserved }) => Math.min(limit, reserved))))],
    };
  },
);

function listed(cells: readonly number[]): string {
  return `[${cells.join(', ')}]`;
}

const beyondCredit = planRule(
  {
    id: 'guarantee_beyond_credit',
    severity: 'error',
    doc: 'A group is guaranteed more than its one credit carries: a cell in each round trip.',
    formula: 'guarantee ≤ cell / round_trip',
    cure: 'Split the group into several, each with a part of the guarantee, or shorten the `round_trip`.',
  },
  function* (plan) {
    for (const group of plan.host.groups) {
      if (!group.sla || !isCredited(plan, group) || plan.host.node?.isLinked('egress', group.to)) continue;
      const most = flowRate(plan, group.to);
      if (most === plan.host.rates[group.to] || !exceeds(guaranteeOf(group), most)) continue;
      const [sold, carried] = formatApart(guaranteeOf(group), most, 'rate');
      const trip = plural(roundTripOf(plan, group.to) / plan.cyclesPerSlot, 'slot');
      yield {
        at: { part: group.sla.instance, property: 'guarantee' },
        message: `${group.instance.title} is guaranteed ${sold}, but one credit in ${trip} carries ${carried}: split it into ${roundUp(guaranteeOf(group) / most)} groups`,
        fixes: [setTo(group.sla.instance, 'guarantee', formatLiteral(most, 'rate', 'down'))],
      };
    }
  },
);

/** By class: its pairs of an ingress and a group that wait for credits, and whether it has cells that do not. */
function demandOf(plan: Plan): { pairs: number; uncontrolled: boolean }[] {
  const demand = plan.partitions.map(() => ({ pairs: 0, uncontrolled: false }));
  for (const group of plan.host.groups) {
    const own = demand[rankOf(plan, group)];
    const pairs = isCredited(plan, group) ? group.from.filter((input) => input < plan.links).length : 0;
    own.pairs += pairs;
    own.uncontrolled ||= pairs < group.from.length;
  }
  return demand;
}

/** Reserves a place for every pair, with the limits and the buffer that this takes. */
function reserveForPairs({ self, places, partitions }: Plan, pairs: readonly number[], uncontrolled: boolean): Fix {
  const reserved = partitions.map((each, rank) => Math.max(each.reserved, pairs[rank]));
  const needed = sum(reserved) + Number(uncontrolled && sum(reserved) >= places);
  const limits = self.values.limits?.map(({ value }, rank) => Math.max(value, reserved[rank]));
  const changes = [
    setTo(self, 'reserved', listed(reserved)),
    ...(limits ? [setTo(self, 'limits', listed(limits))] : []),
    ...(needed > places ? [setTo(self, 'buffer', `${needed} cells`)] : []),
  ].flatMap((fix) => fix.changes);
  return { title: `reserve ${listed(reserved)} cells${needed > places ? ` of ${needed}` : ''}`, changes };
}

const shortOfSpace = planRule(
  {
    id: 'credits_exceed_space',
    severity: 'warning',
    doc: 'A credited class is not sure of a place for every credit that its senders hold, so it can lose cells.',
    formula: 'pairs of an ingress and a group ≤ the space that the other classes cannot take',
    cure: 'Reserve a cell for each pair, and raise the limit of the class and the `buffer` to match.',
  },
  function* (plan) {
    const { self, places, partitions } = plan;
    const demand = demandOf(plan);
    if (self.values.senders === 'blind') {
      const pairs = sum(demand.map((each) => each.pairs));
      if (pairs === 0) return;
      const message = `blind senders hold no credits, so their ${plural(pairs, 'queue')} can overflow any buffer`;
      yield { at: { part: self, property: 'senders' }, message, fixes: [] };
      return;
    }
    const taken = partitions.map(({ limit, reserved }, rank) =>
      Math.max(reserved, demand[rank].uncontrolled ? limit : Math.min(limit, demand[rank].pairs)),
    );
    const space = partitions.map(({ limit, reserved }, rank) =>
      Math.min(limit, Math.max(reserved, places - sum(taken) + taken[rank])),
    );
    const rank = demand.findIndex(({ pairs }, each) => pairs > space[each]);
    if (rank < 0) return;
    const limited = self.gives('limits') && partitions[rank].limit < demand[rank].pairs;
    const pairs = demand.map((each) => each.pairs);
    yield {
      at: { part: self, property: limited ? 'limits' : self.gives('reserved') ? 'reserved' : 'buffer' },
      message: `the senders of class ${rank} hold ${plural(pairs[rank], 'credit')}, and it is sure of ${plural(space[rank], 'place')}`,
      fixes: [
        reserveForPairs(
          plan,
          pairs,
          demand.some(({ uncontrolled }) => uncontrolled),
        ),
      ],
    };
  },
);

const unfairEnforcer = planRule(
  {
    id: 'unfair_enforcer',
    severity: 'warning',
    doc: 'Ingresses merge into a credited group, and the enforcer favours some places of the buffer over others.',
    cure: 'Use the enforcer `after_winner`, which costs two static ones.',
  },
  function* (plan) {
    const { self, host, enforcer } = plan;
    const merged = host.groups.filter((group) => group.from.length > 1 && isCredited(plan, group));
    if (merged.length === 0 || enforcer === 'after_winner') return;
    const favoured = enforcer === 'static' ? 'the lowest place' : 'the first of neighbouring places';
    yield {
      at: { part: self, property: 'enforcer' },
      message: `the ingresses of ${titles(merged)} share a credit, which a ${enforcer} enforcer gives to ${favoured}`,
      fixes: [setTo(self, 'enforcer', 'after_winner')],
    };
  },
);

export const creditRules = [tooManyGroups, classBeyondLast, overbooked, beyondCredit, shortOfSpace, unfairEnforcer];
