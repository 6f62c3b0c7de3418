import { binomialTail } from '../../../core/binomial.js';
import { wholePart } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import { choice, defaulted, integer, optional, quantity, share, type Values } from '../../../description/property.js';
import { MOST_PORTS, type Switch } from '../../switch/role.js';
import { arbitrationTime, speedupAround } from '../arbitration-time.js';

export const properties = {
  design: defaulted(
    choice({
      multiplexers: 'A memory for each virtual output queue, and a multiplexer for each egress.',
      stretched_slot: 'One memory at each ingress. The slot lasts until the busiest ingress has read all its cells.',
    }),
    'multiplexers',
    'How an ingress sends several cells in one slot.',
  ),
  transmitters: optional(
    integer({ min: 1, max: MOST_PORTS }),
    'With `multiplexers`: the cells that an ingress can send at once. An egress that finds none free idles.',
    'one for each egress',
  ),
  read_time: defaulted(quantity('time', { above: 0, max: 1 }), 2e-9, 'With `stretched_slot`: the time to read a cell.'),
  arbitration_time: arbitrationTime,
  design_load: defaulted(share(), 1, 'The uniform Bernoulli load for which `blocking` and `mean_wait` are worked out.'),
  max_blocking: optional(share(), 'The `blocking` that is acceptable.', 'any blocking is a warning'),
};

export type Sra = Instance<Values<typeof properties>>;

/** Seconds from one matching to the next, if none is stretched. */
export function matchingPeriod(self: Sra, host: Switch): number {
  return Math.max(host.slot / speedupAround(self), self.values.arbitration_time);
}

/** The cells that an ingress can send in one matching without holding anything up. */
export function sendLimit(self: Sra, host: Switch): number {
  const { design, transmitters, read_time: readTime } = self.values;
  const limit = design === 'multiplexers' ? transmitters : wholePart(matchingPeriod(self, host) / readTime);
  return Math.min(limit ?? Infinity, host.ports);
}

/** The probability that an ingress gets more than `limit` grants, if the egresses grant independently. */
export function blocking(self: Sra, { ports }: Switch, limit: number): number {
  return binomialTail(ports, self.values.design_load / ports, limit);
}
