import { formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defaulted, optional, share, type Values } from '../../description/property.js';
import type { Place } from '../../description/rule.js';
import type { Group } from '../group/group.js';
import { switchRole } from '../switch/role.js';

/** The properties of a fabric that loses cells by design. */
export const lossProperties = {
  target_loss: optional(
    share(),
    'The share of cells that the fabric may lose at `design_load`. The `max_loss` of each SLA is checked too.',
    'not checked',
  ),
  design_load: defaulted(
    share({ min: 0.001, max: 1 }),
    1,
    'The uniform load that the figures and rules assume. It does not set the traffic of a run.',
  ),
};

export interface LossTarget {
  loss: number;
  at: Place;
  /** For messages: "Gold's max_loss of 1e-6". */
  text: string;
}

/** The lowest of the fabric's own target and the `max_loss` of the groups that are `exposed` to its loss. */
export function strictestTarget(
  fabric: Instance<Values<typeof lossProperties>>,
  exposed: (group: Group) => boolean = () => true,
): LossTarget | undefined {
  let strictest: LossTarget | undefined;
  const consider = (loss: number | undefined, part: Instance, property: string, owner: string): void => {
    if (loss === undefined || (strictest && strictest.loss <= loss)) return;
    const text = `${owner} ${property} of ${loss === 0 ? '0' : formatQuantity(loss, 'share')}`;
    strictest = { loss, at: { part, property }, text };
  };
  consider(fabric.values.target_loss, fabric, 'target_loss', 'the');
  for (const group of fabric.enclosing(switchRole)?.groups ?? []) {
    if (group.sla && exposed(group))
      consider(group.sla.maxLoss, group.sla.instance, 'max_loss', `${group.instance.title}'s`);
  }
  return strictest;
}
