import { formatQuantity } from '../../../description/format.js';
import { setTo } from '../../../description/rule.js';
import { shortOfGuarantee } from '../../link-scheduler/binary-wrr/shares.js';
import { promises } from '../../sla/enforcement.js';
import type { RateClause } from '../../sla/sla.js';
import type { EnforcementGap } from '../role.js';
import { planOf } from './plan.js';
import type { CreditChip } from './properties.js';

/** The senders keep the ceilings. The chip knows classes and weights, and a guarantee holds as far as those reach. */
export function chipGap(self: CreditChip, clause: RateClause): EnforcementGap | undefined {
  if (clause === 'ceiling') return undefined;
  const { host, contest, values } = planOf(self)!;
  const promised = host.groups.filter((group) => promises(group, clause));
  const culprit = `credit_chip with ${values.service}`;
  if (values.service === 'fifo' || (values.service === 'round_robin' && clause === 'weight')) {
    const cure = 'serve by binary_wrr';
    return {
      at: { part: self, property: 'service' },
      culprit,
      cure,
      fix: setTo(self, 'service', 'binary_wrr', cure),
      groups: promised,
    };
  }
  if (clause === 'weight') {
    const groups = promised.filter(({ from }) => from.length > 1);
    const cure = 'a circuit has one source, so each ingress gets the whole weight; give each a group';
    return groups.length > 0
      ? { at: { part: groups[0].instance, property: 'from' }, culprit, cure, groups }
      : undefined;
  }
  const short = shortOfGuarantee(contest);
  if (short.length === 0) return undefined;
  const [{ group, assured }] = short;
  return {
    at: { part: group.sla!.instance, property: 'guarantee' },
    culprit,
    cure: `if the others flood, its class and weight assure ${group.instance.title} only ${formatQuantity(assured, 'rate')}; raise either`,
    groups: short.map((each) => each.group),
  };
}
