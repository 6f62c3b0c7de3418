import { NONE } from '../../../core/arrays.js';
import type { InputQueues } from '../../fabric/crossbar/input-queues.js';
import { guaranteeOf, type Group } from '../../group/group.js';
import type { Switch } from '../../switch/role.js';

/** Of what an egress has not sold, the part reserved for queues without a guarantee. The rest is slack for the matching. */
const BEST_EFFORT_PART = 0.5;
/** What they get of an egress that is sold out: never nothing, and well inside the 1% by which a guarantee is judged. */
const BEST_EFFORT_FLOOR = 0.001;

/** In cells per slot. All are above 0. */
export interface Reservations {
  ofQueue: Float64Array;
  ofPair: Float64Array;
}

/** The cells per slot that the group is guaranteed at each of its ingresses. */
export function guaranteedShare(host: Switch, group: Group): number {
  return (guaranteeOf(group) * host.slot) / host.cell / group.from.length;
}

/** The same for every queue: 0 where there is no guarantee. */
export function guaranteedShares(host: Switch, queues: InputQueues): Float64Array {
  return Float64Array.from(queues.group, (group) => (group === NONE ? 0 : guaranteedShare(host, host.groups[group])));
}

/** A queue reserves its group's guarantee. Those without one get equal parts of what their egress has not sold. */
export function reservationsOf(host: Switch, queues: InputQueues): Reservations {
  const ofQueue = guaranteedShares(host, queues);
  const ofPair = new Float64Array(queues.pairs);
  const sold = new Float64Array(queues.ports);
  const unguaranteed = new Int32Array(queues.ports);
  ofQueue.forEach((share, queue) => {
    sold[queues.output[queue]] += share;
    if (share === 0) unguaranteed[queues.output[queue]]++;
  });
  const bestEffort = host.rates.map((rate, output) => {
    const link = (rate * host.slot) / host.cell;
    return Math.max(BEST_EFFORT_PART * (link - sold[output]), BEST_EFFORT_FLOOR * link) / unguaranteed[output];
  });
  queues.output.forEach((output, queue) => {
    ofQueue[queue] ||= bestEffort[output];
    ofPair[queues.pair(queues.input[queue], output)] += ofQueue[queue];
  });
  return { ofQueue, ofPair };
}

/** The group with the least guaranteed share, if any has a guarantee. */
export function smallestGuarantee(host: Switch): { group: Group; share: number } | undefined {
  let smallest;
  for (const group of host.groups) {
    const share = guaranteedShare(host, group);
    if (share > 0 && share < (smallest?.share ?? Infinity)) smallest = { group, share };
  }
  return smallest;
}
