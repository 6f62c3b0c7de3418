import { binomialDistribution } from '../../../core/binomial.js';
import { exceeds } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import type { SharingFabric } from '../../admission/room.js';
import { guaranteeOf, type Group } from '../../group/group.js';
import { switchRole, type Switch } from '../../switch/role.js';

/** A share of the cells that a fabric loses in some case. */
export interface LossBound {
  loss: number;
  /** Completes "it loses 1% …". */
  when: string;
  /** No arrangement of the traffic avoids it. */
  certain?: boolean;
  fixes?: Fix[];
}

export interface LossyFabric extends SharingFabric {
  /** The most cells that the queue of that group can hold. */
  longestQueue(group: Group): number;
  /** What it loses besides the cells that find their queue at its longest. */
  lossBounds(): LossBound[];
}

/** Beyond this the chain takes too long to solve while the user types, and nothing is claimed. */
const MOST_STATES = 100_000;
const NEGLIGIBLE = 1e-40;

/**
 * The exact loss of a queue of `places` that sends a cell in each slot, after `sources` have each brought one with
 * that probability. The queue falls by at most one in a slot, so each state follows from those below it.
 */
export function queueLoss(sources: number, probability: number, places: number): number {
  if (sources === 1 || probability === 0 || places > MOST_STATES) return 0;
  const arrivals = binomialDistribution(sources, probability);
  while (arrivals.at(-1)! < NEGLIGIBLE) arrivals.pop();
  // The chance of at least so many arrivals, and the mean number beyond so many.
  const atLeast = new Float64Array(arrivals.length + 1);
  const beyond = new Float64Array(arrivals.length + 1);
  for (let count = arrivals.length - 1; count >= 0; count--) {
    atLeast[count] = atLeast[count + 1] + arrivals[count];
    beyond[count] = beyond[count + 1] + atLeast[count + 1];
  }
  const weights = [1];
  let [total, lost] = [0, 0];
  for (let length = 0; length < places; length++) {
    total += weights[length];
    lost += weights[length] * (beyond[places - length] ?? 0);
    let upwards = 0;
    for (let from = length; from >= 0 && length + 2 - from < arrivals.length; from--) {
      upwards += weights[from] * atLeast[length + 2 - from];
    }
    if (upwards < NEGLIGIBLE) break;
    weights.push(upwards / arrivals[0]);
  }
  return lost / total / (sources * probability);
}

function* queueBounds(host: Switch, group: Group, places: number, solved: Map<string, number>): Iterable<LossBound> {
  const sources = group.from.length;
  // A guarantee beyond the link is another rule's finding.
  const rate = Math.min(guaranteeOf(group), host.rates[group.to]);
  const key = `${sources} ${rate} ${places}`;
  if (!solved.has(key)) solved.set(key, queueLoss(sources, (rate * host.slot) / host.cell / sources, places));
  yield {
    loss: solved.get(key)!,
    when: `when its ${sources} ingresses send its ${formatQuantity(rate, 'rate')} at random, because its queue holds at most ${plural(places, 'cell')}`,
  };
}

export const lossBeyondBuffer: Rule<Instance<unknown, unknown>> = {
  id: 'loss_beyond_buffer',
  severity: 'warning',
  doc:
    "An SLA's `max_loss` is below what a shared buffer or its modules lose, or is 0 where the buffer can overflow. " +
    'It is an error if the loss is certain at full load.',
  formula: 'loss of the buffer at full load ≤ max_loss',
  cure: 'Enlarge the buffer or the share of it that a queue may take, or allow more loss.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const fabric = self.model as LossyFabric;
    const common = fabric.lossBounds();
    const solved = new Map<string, number>();
    for (const group of host.groups) {
      const { sla } = group;
      if (sla?.maxLoss === undefined) continue;
      const at = { part: sla.instance, property: 'max_loss' };
      const places = fabric.longestQueue(group);
      const bounds = [...common, ...queueBounds(host, group, places, solved)];
      const broken = bounds.find(({ loss }) => exceeds(loss, sla.maxLoss!));
      if (broken) {
        const [lost, allowed] = formatApart(broken.loss, sla.maxLoss, 'share');
        const worst = Math.max(...bounds.map(({ loss }) => loss));
        yield {
          at,
          severity: broken.certain ? 'error' : 'warning',
          message: `${group.instance.title} may lose ${allowed}, but ${self.kind.name} loses ${broken.certain ? 'at least' : 'about'} ${lost} ${broken.when}`,
          fixes: [...(broken.fixes ?? []), setTo(sla.instance, 'max_loss', formatLiteral(worst, 'share', 'up', 2))],
        };
      } else if (sla.maxLoss === 0 && places < Infinity && host.ports > 1) {
        const slots = Math.floor(Math.max(0, places - 1) / (host.ports - 1)) + 1;
        yield {
          at,
          message: `${group.instance.title} may lose nothing, but its queue holds at most ${plural(places, 'cell')}, and bursts from all ${host.ports} ports overflow that in ${plural(slots, 'slot')}`,
        };
      }
    }
  },
};
