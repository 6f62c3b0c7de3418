import { exceeds } from '../../description/compare.js';
import { formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Bottleneck, Congestion } from '../../description/testbed.js';
import type { Switch } from './role.js';
import { offeredRates, planSources } from './sources.js';

const share = (value: number): string => formatQuantity(value, 'share', 3);

/** The path that stands for the egress links, which are no part of their own. */
export function egressLinksOf({ instance }: Switch): string {
  return `${instance.path}.ports`;
}

function overloadedLink(host: Switch, traffic: Instance[]): Bottleneck | undefined {
  const loads = offeredRates(host, planSources(host, traffic)).map((rate, port) => rate / host.rates[port]);
  const port = loads.reduce((worst, load, each) => (load > loads[worst] ? each : worst), 0);
  if (!exceeds(loads[port], 1)) return undefined;
  return { part: egressLinksOf(host), reason: `egress port ${port} is offered ${share(loads[port])} of its rate` };
}

/** Queues fill in front of what is slow, so the stage that loses cells is often not the one to blame. */
export function switchBottleneck(host: Switch, { estimates, traffic, saturated, growing }: Congestion): Bottleneck {
  const { instance, lookup, ingress, fabric, egress } = host;
  const lossAt = (part?: Instance): number => (part && estimates.get(`${part.path}.loss`)?.value) || 0;
  const link = overloadedLink(host, traffic);
  // Without a memory or a manager, the utilization of a side is that of its links.
  const ofLinks = [ingress, egress].some(({ path, model }) => path === saturated?.part && !model.stores);
  const known = ofLinks ? link : (saturated ?? link);
  if (known) return known;
  if (!growing && lossAt(instance) === 0) return { part: egressLinksOf(host), reason: 'the links are nearly full' };

  const egressMemory = fabric.model.sharedBuffer?.memory ?? egress.model.memory;
  const holder = (part: Instance | undefined, reason: string): Bottleneck => ({ part: (part ?? fabric).path, reason });
  if (growing) {
    const holders: Record<string, Instance | undefined> = {
      'the lookup': lookup,
      'the ingress memory': ingress.model.memory,
      'the ingress manager': ingress.model.manager,
      'the egress memory': egressMemory,
      'the egress manager': egress.model.manager,
      'the egress queues': egress,
    };
    return holder(holders[growing], `the backlog grows in ${growing}`);
  }
  const inFabric = lossAt(instance) - lossAt(lookup) - lossAt(ingress) - lossAt(egress);
  const losses: [number, Instance | undefined, string][] = [
    [lossAt(lookup), lookup, 'at the lookup'],
    [lossAt(ingress), ingress.model.stores ? ingress : fabric, 'in the ingress buffers'],
    [inFabric, fabric, 'in the fabric'],
    fabric.model.sharedBuffer
      ? [lossAt(egress), fabric, 'in the shared buffer']
      : [lossAt(egress), egress, 'in the egress buffers'],
  ];
  const [[loss, part, where]] = losses.sort((left, right) => right[0] - left[0]);
  return holder(part, `${share(loss)} of the cells are lost ${where}`);
}
