import { sum } from '../../../description/compare.js';
import type { Group } from '../../group/group.js';
import { contestOf, type Contest } from '../../link-scheduler/binary-wrr/shares.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { allocate, asksForPool, type Allocation } from './circuits.js';
import type { ChipValues, CreditChip } from './properties.js';
import { carriedRate, timingOf, type Timing } from './timing.js';

/** What follows from a chip's properties and the switch around it. */
export class Plan {
  readonly timing: Timing;
  private allocated?: Allocation;

  constructor(
    readonly host: Switch,
    readonly values: ChipValues,
  ) {
    this.timing = timingOf(host, values);
  }

  get allocation(): Allocation {
    return (this.allocated ??= allocate(this.host, this.values));
  }

  get contest(): Contest {
    const { host, values } = this;
    const plain = contestOf(host, values);
    const weighs = values.service === 'binary_wrr' || values.service === 'burst_wrr';
    return {
      host,
      carried: (port) => this.carried(port),
      rank: values.service === 'fifo' ? () => 0 : plain.rank,
      // Each ingress of a group is a circuit with the whole weight.
      weight: (group) => (weighs ? plain.weight(group) : 1) * group.from.length,
      most: (group) => Math.min(plain.most(group), this.windowRate(group, this.roundTrip(group.to))),
    };
  }

  carried(port: number): number {
    return carriedRate(this.host, this.timing, port);
  }

  /** In cell times of the port. In a network it is the links' business, and taken at its best. */
  roundTrip(port: number): number {
    return this.host.node ? 1 : this.timing.roundTrips[port] / this.timing.cellTimes[port];
  }

  obeysCredits(group: Group): boolean {
    return this.values.pool_credits || !asksForPool(this.values, group);
  }

  /** The most that the group's circuits send at a round trip of so many cell times. */
  windowRate(group: Group, roundTrip: number): number {
    const share = this.obeysCredits(group) ? Math.min(1, this.values.window.value / roundTrip) : 1;
    return sum(group.from.map((input) => Math.min(this.carried(input), share * this.carried(group.to))));
  }
}

const PLANS = new WeakMap<object, Plan>();

/** Undefined for a chip that no switch uses. */
export function planOf(self: CreditChip): Plan | undefined {
  const host = self.enclosing(switchRole);
  if (host && !PLANS.has(self)) PLANS.set(self, new Plan(host, self.values));
  return PLANS.get(self);
}
