import { exceeds, roundUp, sum } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { setTo, type Fix } from '../../../description/rule.js';
import { guaranteeOf, type Group } from '../../group/group.js';
import {
  classMayStarve,
  classOutOfRange,
  portName,
  titlesOf,
  weightOutOfRange,
} from '../../link-scheduler/binary-wrr/rules.js';
import { rankIn, rivalsIn } from '../../link-scheduler/binary-wrr/shares.js';
import { asksForPool, mergedOn, type Demand } from './circuits.js';
import { inSwitch, type ChipRule } from './hardware-rules.js';
import { planOf, type Plan } from './plan.js';
import { dedicatedCircuits, type CreditChip } from './properties.js';
import { WORST_ROUND_TRIP } from './timing.js';

const tooManyCircuits: ChipRule = {
  id: 'too_many_circuits',
  severity: 'error',
  doc: 'The groups need more circuit numbers on a link than the chip has. In a run, the last ones go to the pool or are lost.',
  formula: 'on each link: dedicated groups ≤ dedicated, pooled groups ≤ circuits − dedicated, all ≤ circuits',
  cure: 'Raise `circuits` and `dedicated`, make some groups `pooled`, or merge them into a `path`.',
  check: inSwitch(function* ({ host, values, allocation: { demands } }, self) {
    const owners = dedicatedCircuits(values);
    const room: Demand = { dedicated: owners, pooled: values.circuits - owners, incoming: values.circuits };
    const most = (use: keyof Demand): number => Math.max(...demands.map((demand) => demand[use]));
    const use = (['dedicated', 'pooled', 'incoming'] as const).find((each) => most(each) > room[each]);
    if (!use) return;
    const dedicated = Math.max(owners, most('dedicated'));
    const circuits = Math.max(values.circuits, dedicated + most('pooled'), most('incoming'));
    const changes = Object.entries({ circuits, dedicated }).map(([property, to]) => ({
      part: self,
      property,
      to: `${to}`,
    }));
    yield {
      at: { part: self, property: use === 'dedicated' ? 'dedicated' : 'circuits' },
      message: `${portName(
        host,
        demands.findIndex((demand) => demand[use] === most(use)),
      )} has ${plural(most(use), `${use} circuit`)}, and the chip has numbers for ${formatNumber(room[use])}`,
      fixes: [{ title: `set circuits to ${circuits} and dedicated to ${dedicated}`, changes }],
    };
  }),
};

const mergedCircuitsDiffer: ChipRule = {
  id: 'merged_circuits_differ',
  severity: 'error',
  doc: 'Circuits of one `path` differ in class or in whether they are pooled. A run treats all as it does the first.',
  cure: 'Give them one class and one kind of buffer, or paths of their own.',
  check: inSwitch(function* ({ values, allocation }) {
    const policy = (group?: Group): string =>
      `class ${rankIn(values, group)} and ${asksForPool(values, group) ? 'pooled' : 'dedicated'}`;
    for (const [first, ...others] of mergedOn('output', allocation.circuits)) {
      const odd = others.find(({ group }) => policy(group) !== policy(first.group))?.group;
      if (!odd) continue;
      yield {
        at: { part: odd.instance, property: 'path' },
        message: `${odd.instance.title} is of ${policy(odd)}, but ${first.group!.instance.title} in the same path is of ${policy(first.group)}`,
        fixes: [
          { title: 'take it out of the path', changes: [{ part: odd.instance, property: 'path', remove: true }] },
        ],
      };
    }
  }),
};

const oversoldChipLink: ChipRule = {
  id: 'oversold_chip_link',
  severity: 'error',
  doc: 'The guarantees of a port fit its line rate, but not what is left between the delimiters.',
  formula: 'the sum of the guarantees on a link ≤ link_capacity',
  cure: 'Lower a guarantee, or raise the rate of the port.',
  check: inSwitch(function* (plan) {
    const { groups, rates } = plan.host;
    for (const side of ['egress', 'ingress'] as const) {
      const byPort = rates.map((): Group[] => []);
      for (const group of groups.filter((each) => guaranteeOf(each) > 0)) {
        if (side === 'egress' || group.from.length === 1)
          byPort[side === 'egress' ? group.to : group.from[0]].push(group);
      }
      for (const [port, own] of byPort.entries()) {
        const sold = sum(own.map(guaranteeOf));
        if (!exceeds(sold, plan.carried(port)) || exceeds(sold, rates[port])) continue;
        const largest = own.reduce((most, group) => (guaranteeOf(group) > guaranteeOf(most) ? group : most));
        const lowered = guaranteeOf(largest) - sold + plan.carried(port);
        const [promised, carried] = formatApart(sold, plan.carried(port), 'rate');
        yield {
          at: { part: largest.sla!.instance, property: 'guarantee' },
          message: `the ${side} of ${portName(plan.host, port)} is sold ${promised} but carries ${carried} between its delimiters`,
          fixes: lowered > 0 ? [setTo(largest.sla!.instance, 'guarantee', formatLiteral(lowered, 'rate', 'down'))] : [],
        };
      }
    }
  }),
};

// In a network, the rules of the links take the place of the next two.

function widen(self: CreditChip, window: number): Fix[] {
  return [setTo(self, 'window', roundUp(window))];
}

const guaranteeAboveWindow: ChipRule = {
  id: 'guarantee_above_window',
  severity: 'error',
  doc: `A guarantee is more than a circuit can send with its window. It is a warning if only the worst round trip between two chips, ${WORST_ROUND_TRIP} cell times, makes it so.`,
  formula: 'guarantee ≤ link_capacity × window / round_trip, for each ingress of the group',
  cure: 'Enlarge `window`, or split the group into several.',
  check: inSwitch(function* (plan, self) {
    const { host, values } = plan;
    if (host.node) return;
    const worst = (group: Group): number => Math.max(WORST_ROUND_TRIP, plan.roundTrip(group.to));
    const stopped = (group: Group, roundTrip: number): boolean =>
      exceeds(Math.min(guaranteeOf(group), plan.windowRate(group, 0)), plan.windowRate(group, roundTrip));
    const unsafe = host.groups.filter((group) => stopped(group, worst(group)));
    if (unsafe.length === 0) return;
    const failing = unsafe.find((group) => stopped(group, plan.roundTrip(group.to)));
    const group = failing ?? unsafe[0];
    const roundTrip = failing ? plan.roundTrip(group.to) : worst(group);
    const most = plan.windowRate(group, roundTrip);
    const [promised, allowed] = formatApart(guaranteeOf(group), most, 'rate');
    const needed = (each: Group): number => worst(each) * Math.min(1, guaranteeOf(each) / plan.windowRate(each, 0));
    yield {
      at: { part: self, property: 'window' },
      severity: failing ? 'error' : 'warning',
      message: `${group.instance.title} is guaranteed ${promised}, but a window of ${plural(values.window.value, 'cell')} allows ${allowed} at ${failing ? 'a' : 'the worst'} round trip of ${plural(roundTrip, 'cell time')}`,
      detail: `enlarge the window, or split it into ${roundUp(guaranteeOf(group) / most)} groups`,
      fixes: widen(
        self,
        unsafe.reduce((window, each) => Math.max(window, needed(each)), 0),
      ),
    };
  }),
};

const weightsNeedWindow: ChipRule = {
  id: 'weights_need_window',
  severity: 'warning',
  doc: 'A circuit that waits for its permit forfeits its turn, so with a window below the round trip the shares do not follow the weights.',
  formula: 'window ≥ round_trip, in cell times',
  cure: 'Enlarge `window`, or simulate to see the shares.',
  check: inSwitch(function* (plan, self) {
    const { contest, values, host } = plan;
    if (host.node) return;
    const roundTrip = ({ to }: Group): number => plan.roundTrip(to);
    const unequal = rivalsIn(contest)
      .map(({ groups }) => groups)
      .filter((groups) => new Set(groups.map((group) => contest.weight(group) / group.from.length)).size > 1)
      .filter((groups) =>
        groups.some((group) => plan.obeysCredits(group) && exceeds(roundTrip(group), values.window.value)),
      );
    if (unequal.length === 0) return;
    yield {
      at: { part: self, property: 'window' },
      message: `a window of ${plural(values.window.value, 'cell')} is below the round trip of ${plural(roundTrip(unequal[0][0]), 'cell time')}, so the shares of ${titlesOf(unequal[0])} may not follow their weights`,
      fixes: widen(self, Math.max(...unequal.map(([group]) => roundTrip(group)))),
    };
  }),
};

/** The pooled groups of a class that, with those above it, can fill their link. */
function congested(
  plan: Plan,
  pooled: ReadonlySet<Group | undefined>,
): { groups: Group[]; offered: number } | undefined {
  const { contest } = plan;
  return rivalsIn(contest)
    .map(({ groups, above }) => ({
      groups: groups.filter((group) => pooled.has(group)),
      offered: above + sum(groups.map(contest.most)),
    }))
    .find(({ groups, offered }) => groups.length > 0 && !exceeds(plan.carried(groups[0].to), offered));
}

const poolMayOverflow: ChipRule = {
  id: 'pool_may_overflow',
  severity: 'warning',
  doc: 'The pooled circuits can hold more cells than the pool has rows, and their link can be congested.',
  formula: 'pooled circuits × window ≤ pool, or their class and those above can send less than link_capacity',
  cure: 'Enlarge `pool`, give the groups dedicated rows, or keep them below the link with a `ceiling`.',
  check: inSwitch(function* (plan, self) {
    const { values, host } = plan;
    const inPool = plan.allocation.channels.filter(({ pooled }) => pooled).flatMap(({ members }) => members);
    // Best effort is weighed only where there is nothing else.
    const circuits = host.groups.length > 0 || host.node ? inPool.filter(({ group }) => group) : inPool;
    const needed = values.pool_credits ? circuits.length * values.window.value : Infinity;
    if (circuits.length === 0 || needed <= values.pool.value) return;
    const flood = congested(plan, new Set(circuits.map(({ group }) => group)));
    if (!flood && host.groups.length > 0 && values.pool.value > 0) return;
    const held = needed < Infinity ? `can hold ${plural(needed, 'cell')}` : 'obey no credits';
    yield {
      at: { part: self, property: 'pool' },
      message: `${plural(circuits.length, 'pooled circuit')} ${held}, and the pool has ${plural(values.pool.value, 'row')}`,
      detail:
        flood &&
        `the class of ${titlesOf(flood.groups)} and those above can send ${formatQuantity(flood.offered, 'rate')} to ${portName(host, flood.groups[0].to)}`,
      fixes: [
        needed < Infinity
          ? setTo(self, 'pool', needed)
          : {
              title: 'give the pool credits and a row for each',
              changes: [
                { part: self, property: 'pool_credits', to: 'true' },
                {
                  part: self,
                  property: 'pool',
                  to: `${Math.max(values.pool.value, circuits.length * values.window.value)}`,
                },
              ],
            },
      ],
    };
  }),
};

export const circuitRules: ChipRule[] = [
  tooManyCircuits,
  weightOutOfRange,
  classOutOfRange,
  mergedCircuitsDiffer,
  oversoldChipLink,
  guaranteeAboveWindow,
  weightsNeedWindow,
  poolMayOverflow,
  classMayStarve<CreditChip>((_, self) => planOf(self)!.contest),
];
