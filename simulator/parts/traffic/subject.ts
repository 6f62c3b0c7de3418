import type { Instance } from '../../description/instance.js';
import type { MemoryView, Testbed } from '../../description/testbed.js';
import { networkRole } from '../network/role.js';
import { switchRole, type Switch } from '../switch/role.js';
import { trafficRole } from './role.js';

/** How the experiment's subject runs. */
export function testbedOf(traffic: Instance): Testbed {
  const subject = traffic.parent!.parent!;
  return subject.kind.testbed!(subject);
}

/** The switch that the traffic is offered to, or a network as its sources see it. */
export function hostOf(traffic: Instance): Switch | undefined {
  return traffic.enclosing(switchRole) ?? traffic.enclosing(networkRole)?.outside;
}

/** The items that the traffic offers in a second. */
export function offeredRate(traffic: Instance): number {
  const testbed = testbedOf(traffic);
  return testbed.offeredPerTick([traffic], testbed.item) / testbed.tick;
}

/** The memory or counter array under the traffic that has this pattern, if it is such a pattern. */
export function memoryUnder({ parent }: Instance): MemoryView | undefined {
  return parent?.is(trafficRole) ? testbedOf(parent).seenBy?.(parent) : undefined;
}
