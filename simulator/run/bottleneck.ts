import { formatQuantity } from '../description/format.js';
import type { Instance } from '../description/instance.js';
import type { Bottleneck, Estimates, Testbed } from '../description/testbed.js';
import type { SingleRun } from './single-run.js';

/** A part that is busy for this share of the time holds the traffic back. */
const SATURATED = 0.95;

/** The part with the highest value of the metric, if that is above 0. Of equals, the one furthest in. */
function highest(parts: Instance[], estimates: Estimates, metric: string): [Instance, number] | undefined {
  return parts
    .map((part): [Instance, number] => [part, estimates.get(`${part.path}.${metric}`)?.value ?? 0])
    .filter(([, value]) => value > 0)
    .sort((left, right) => left[1] - right[1])
    .at(-1);
}

/**
 * Which part of the subject held back a run that saturated one, lost traffic or fell behind. The testbed knows best;
 * otherwise it is the saturated part, or else the one that lost most.
 */
export function bottleneckOf(
  subject: Instance,
  testbed: Testbed,
  traffic: Instance[],
  estimates: Estimates,
  drifting: SingleRun | undefined,
): Bottleneck | undefined {
  // The loss of a group says who suffered, and not where.
  const parts = subject
    .tree()
    .slice(1)
    .filter(({ kind }) => !kind.metrics?.offered || kind.metrics.utilization);
  const share = (value: number): string => formatQuantity(value, 'share', 3);
  const busiest = highest(parts, estimates, 'utilization');
  const saturated = busiest &&
    busiest[1] >= SATURATED && { part: busiest[0].path, reason: `its utilization is ${share(busiest[1])}` };
  const congested = drifting !== undefined || highest([subject], estimates, 'loss') !== undefined;
  const evidence = { estimates, traffic, saturated: saturated || undefined, growing: drifting?.growth.place };
  if (!congested && !saturated) return undefined;
  const found = testbed.bottleneck?.(evidence) ?? evidence.saturated;
  if (found) return found;
  const lossiest = highest(parts, estimates, 'loss');
  return lossiest && { part: lossiest[0].path, reason: `its loss is ${share(lossiest[1])}` };
}
