import { formatList, formatNumber, formatQuantity } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { guaranteeOf, type Group } from '../../group/group.js';
import { switchOf, switchRole, type Switch } from '../../switch/role.js';
import { iterative } from '../iterative.js';
import { DEFAULT_FRAME, frameNeeded, LONGEST_FRAME, type WithQuotas } from './description.js';
import { smallestGuarantee } from './shares.js';

function guaranteedGroups(scheduler: Instance): Group[] {
  return scheduler.enclosing(switchRole)?.groups.filter((group) => guaranteeOf(group) > 0) ?? [];
}

function titles(groups: Group[]): string {
  return formatList(
    groups.map((group) => group.instance.title),
    'and',
    4,
  );
}

export const shortFrame: Rule<Instance<{ frame: number }>> = {
  id: 'short_frame',
  severity: 'error',
  doc: "A scheduler's frame is too short to hold one cell of the smallest guarantee.",
  formula: 'frame ≥ frame_needed = 1 ÷ the smallest guaranteed share of a port',
  cure: 'Lengthen the `frame`, or raise the smallest guarantee.',
  *check(self) {
    const needed = frameNeeded.value(self);
    if (needed === undefined || self.values.frame >= needed) return;
    const { group, share } = smallestGuarantee(switchOf(self))!;
    yield {
      at: { part: self, property: 'frame' },
      message: `a frame of ${formatQuantity(self.values.frame, 'slots')} holds only ${formatNumber(share * self.values.frame)} of a cell for ${group.instance.title}, whose ${formatQuantity(guaranteeOf(group), 'rate')} need ${formatQuantity(needed, 'slots')}`,
      fixes: needed <= LONGEST_FRAME ? [setTo(self, 'frame', `${needed} slots`)] : [],
    };
  },
};

const evenSplit: Rule = {
  id: 'guarantee_split_evenly',
  severity: 'warning',
  doc: 'A guaranteed group spans several ingresses, behind a scheduler that reserves a fixed, equal part at each.',
  formula: 'reserved at each ingress = guarantee ÷ ingresses of the group',
  cure: 'Declare a group for each ingress, or use `hsa` with an `allocator`.',
  *check(self) {
    const spanning = guaranteedGroups(self).filter((group) => group.from.length > 1);
    if (spanning.length === 0) return;
    const [first] = spanning;
    const part = formatQuantity(guaranteeOf(first) / first.from.length, 'rate');
    yield {
      at: { part: first.instance, property: 'from' },
      message: `${self.kind.name} reserves ${part} at each of the ${first.from.length} ingresses of ${first.instance.title}, so the guarantee holds only if its traffic is spread evenly: declare a group for each ingress, or use hsa with an allocator`,
      detail: spanning.length > 1 ? `likewise ${titles(spanning.slice(1))}` : undefined,
    };
  },
};

export const reservingRules = [...iterative.rules, evenSplit];

export const unusedMinReservation: Rule<WithQuotas> = {
  id: 'unused_min_reservation',
  severity: 'warning',
  doc: '`min_reservation` is given, but dynamic quotas take the smallest guarantee in its place.',
  cure: 'Remove `min_reservation`, or set `quotas = static`.',
  *check(self) {
    if (self.values.quotas === 'static' || !self.gives('min_reservation') || guaranteedGroups(self).length === 0)
      return;
    yield {
      at: { part: self, property: 'min_reservation' },
      message: 'min_reservation has no effect with quotas = dynamic',
      fixes: [remove(self, 'min_reservation'), setTo(self, 'quotas', 'static')],
    };
  },
};

/** `period` names the time over which the scheduler is fair. */
export function frameFairness<Self extends Instance>(period: (self: Self, host: Switch) => string): Rule<Self> {
  return {
    id: 'frame_fairness',
    severity: 'warning',
    doc: 'Guarantees are left to a scheduler that is fair at best over whole frames.',
    cure: 'Use `icbfs`, which is fair within a frame too.',
    *check(self) {
      const groups = guaranteedGroups(self);
      if (groups.length === 0) return;
      const needed = Math.min(LONGEST_FRAME, frameNeeded.value(self)!);
      const cure = needed > DEFAULT_FRAME ? `icbfs { frame = ${needed} slots }` : 'icbfs';
      yield {
        at: { part: self },
        message: `${self.kind.name} is fair to ${titles(groups)} at best over ${period(self, switchOf(self))}: icbfs is fair within a frame too`,
        fixes: [setTo(self.parent!, 'scheduler', cure, 'use icbfs')],
      };
    },
  };
}

export const wholeFrames = frameFairness<Instance<{ frame: number }>>(
  (self) => `a whole frame of ${formatQuantity(self.values.frame, 'slots')}`,
);
