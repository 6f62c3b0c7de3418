import { exceeds } from '../../../description/compare.js';
import { formatList, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { setTo, type Rule } from '../../../description/rule.js';
import type { Group } from '../../group/group.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { MOST_CLASSES, rivalsIn, storedWeight, type Contest, type ScanValues } from './shares.js';

type ScanRule = Rule<Instance<ScanValues>>;

export function titlesOf(groups: readonly Group[]): string {
  return formatList(
    groups.map(({ instance }) => instance.title),
    'and',
    4,
  );
}

export function portName({ node }: Switch, port: number): string {
  return node ? `port ${port} of ${node.instance.title}` : `port ${port}`;
}

export const weightOutOfRange: ScanRule = {
  id: 'weight_out_of_range',
  severity: 'error',
  doc: 'A weight is not a whole number that fits the scanning memory. A run uses the nearest one that does.',
  formula: '1 ≤ weight ≤ 2^weight_bits − 1, and whole',
  cure: 'Scale the weights to whole numbers, or raise `weight_bits`.',
  *check(self) {
    const misfits = (self.enclosing(switchRole)?.groups ?? []).filter(
      ({ sla }) => sla && storedWeight(self.values, sla.weight) !== sla.weight,
    );
    for (const { sla } of new Map(misfits.map((group) => [group.sla!.weight, group])).values()) {
      const { weight, instance } = sla!;
      const { weight_bits: bits } = self.values;
      const stored = storedWeight(self.values, weight);
      yield {
        at: { part: instance, property: 'weight' },
        message: `${self.kind.name} holds whole weights from 1 to ${formatNumber(2 ** bits - 1)} in ${plural(bits, 'bit')}, so ${formatNumber(weight)} acts as ${formatNumber(stored)}`,
        fixes: [
          Number.isInteger(weight)
            ? setTo(self, 'weight_bits', Math.floor(Math.log2(weight)) + 1)
            : setTo(instance, 'weight', stored),
        ],
      };
    }
  },
};

export const classOutOfRange: ScanRule = {
  id: 'class_out_of_range',
  severity: 'error',
  doc: 'A group has a class that the scanning memory does not have. A run serves it in the last.',
  formula: 'class < classes',
  cure: 'Raise `classes`, or number the classes from 0 without gaps.',
  *check(self) {
    const { classes } = self.values;
    const misfits = (self.enclosing(switchRole)?.groups ?? []).filter((group) => (group.class ?? 0) >= classes);
    if (misfits.length === 0) return;
    const needed = misfits.reduce((highest, group) => Math.max(highest, group.class!), 0) + 1;
    yield {
      at: { part: misfits[0].instance, property: 'class' },
      message: `${self.kind.name} has the classes 0..${classes - 1}, so it serves ${titlesOf(misfits)} in class ${classes - 1}`,
      fixes: needed <= MOST_CLASSES ? [setTo(self, 'classes', needed)] : [],
    };
  },
};

export function classMayStarve<Self extends Instance>(contestIn: (host: Switch, self: Self) => Contest): Rule<Self> {
  return {
    id: 'class_may_starve',
    severity: 'warning',
    doc: 'The groups of higher classes can fill a link, and then a lower class gets nothing.',
    formula: 'the most that the higher classes can send < the rate that the link carries',
    cure: 'Give the higher groups a `ceiling`, or put the groups in one class and divide the link by weight.',
    *check(self) {
      const host = self.enclosing(switchRole);
      if (!host) return;
      const contest = contestIn(host, self);
      const starved = rivalsIn(contest).find(({ groups, above }) => !exceeds(contest.carried(groups[0].to), above));
      if (!starved) return;
      const [{ instance, to }] = starved.groups;
      yield {
        at: { part: instance, property: 'class' },
        message: `higher classes can send ${formatQuantity(starved.above, 'rate')} to ${portName(host, to)}, which carries ${formatQuantity(contest.carried(to), 'rate')}, and leave nothing for ${titlesOf(starved.groups)}`,
      };
    },
  };
}
