import type { Instance } from '../../description/instance.js';
import { setTo } from '../../description/rule.js';
import type { RateClause } from '../sla/sla.js';
import { switchOf } from '../switch/role.js';
import type { EnforcementGap } from './role.js';

/** The gap of a fabric that serves each egress in order of arrival, blind to SLAs. */
export function firstComeGap(fabric: Instance, clause: RateClause): EnforcementGap {
  const host = switchOf(fabric).instance;
  const gap = { at: { part: host, property: 'fabric' }, culprit: `${fabric.kind.name}, serving in order of arrival,` };
  if (clause !== 'guarantee') return gap;
  const cure = 'use a crossbar with hsa';
  return { ...gap, cure, fix: setTo(host, 'fabric', 'crossbar { speedup = 2; scheduler = hsa }', cure) };
}
