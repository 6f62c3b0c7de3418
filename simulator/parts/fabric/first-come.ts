import type { Instance } from '../../description/instance.js';
import { hsaCure } from '../sla/enforcement.js';
import type { RateClause } from '../sla/sla.js';
import { switchOf } from '../switch/role.js';
import type { EnforcementGap } from './role.js';

/** The gap of a fabric that serves each egress in order of arrival, blind to SLAs. */
export function firstComeGap(fabric: Instance, clause: RateClause): EnforcementGap {
  const host = switchOf(fabric);
  const gap = {
    at: { part: host.instance, property: 'fabric' },
    culprit: `${fabric.kind.name}, serving in order of arrival,`,
  };
  return { ...gap, ...hsaCure(host, clause) };
}
