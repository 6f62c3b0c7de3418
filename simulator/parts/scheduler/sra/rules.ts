import { exceeds } from '../../../description/compare.js';
import { formatLiteral, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Place, type Rule } from '../../../description/rule.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { blocking, matchingPeriod, sendLimit, type Sra } from './properties.js';

const share = (value: number): string => formatQuantity(value, 'share');

function limitPlace(self: Sra): Place {
  return { part: self, property: self.values.design === 'multiplexers' ? 'transmitters' : 'read_time' };
}

function describeLimit(self: Sra, host: Switch): string {
  const limit = sendLimit(self, host);
  if (self.values.design === 'multiplexers') return `an ingress has ${plural(limit, 'transmitter')}`;
  const [read, period] = [self.values.read_time, matchingPeriod(self, host)].map((time) =>
    formatQuantity(time, 'time'),
  );
  return `an ingress completes ${plural(limit, 'read')} of ${read} in ${period}`;
}

/** Raises the limit to the least that meets `max_blocking`, or that never blocks. */
function limitFixes(self: Sra, host: Switch): Fix[] {
  const target = self.values.max_blocking ?? 0;
  let needed = target === 0 ? host.ports : 2;
  while (needed < host.ports && exceeds(blocking(self, host, needed), target)) needed++;
  if (self.values.design === 'multiplexers') return [setTo(self, 'transmitters', needed)];
  const multiplexers = setTo(self, 'design', 'multiplexers');
  if (self.gives('read_time')) multiplexers.changes.push(...remove(self, 'read_time').changes);
  return [setTo(self, 'read_time', formatLiteral(matchingPeriod(self, host) / needed, 'time', 'down')), multiplexers];
}

export const designMisfit: Rule<Sra> = {
  id: 'sra_design_misfit',
  severity: 'malformed',
  doc: '`sra` is given a property that belongs to its other `design`.',
  cure: 'Remove the property, or change the `design`.',
  *check(self) {
    const { design } = self.values;
    const [property, owner] =
      design === 'multiplexers'
        ? (['read_time', 'stretched_slot'] as const)
        : (['transmitters', 'multiplexers'] as const);
    if (!self.gives(property)) return;
    yield {
      at: { part: self, property },
      message: `${property} applies only with design = ${owner}, and the design is ${design}`,
      fixes: [remove(self, property)],
    };
  },
};

export const singleCellIngress: Rule<Sra> = {
  id: 'sra_single_cell_ingress',
  severity: 'error',
  doc: '`sra` grants an ingress several cells in a slot, but the ingress can send at most one.',
  formula: 'cells_at_once > 1',
  cure: 'Use virtual output queues, and give an ingress more `transmitters` or a shorter `read_time`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || host.ports === 1) return;
    const needs = `sra may grant it up to ${host.ports} cells at once`;
    if ((host.fabric.values as { queues?: string }).queues === 'fifo') {
      yield {
        at: { part: host.fabric, property: 'queues' },
        message: `a fifo ingress offers only 1 cell, and ${needs}`,
        fixes: [setTo(host.fabric, 'queues', 'voq')],
      };
    } else if (sendLimit(self, host) <= 1) {
      yield {
        at: limitPlace(self),
        message: `${describeLimit(self, host)}, and ${needs}`,
        fixes: limitFixes(self, host),
      };
    }
  },
};

export const ingressBlocking: Rule<Sra> = {
  id: 'sra_blocking',
  severity: 'warning',
  doc: 'Under `sra`, an ingress can send fewer cells in a slot than there are ports, and blocks more often than `max_blocking` allows.',
  formula: 'P(X > cells_at_once) ≤ max_blocking, where X is binomial(ports, design_load ÷ ports)',
  cure: 'Give an ingress more `transmitters` or a shorter `read_time`, or state the `max_blocking` that you accept.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host) return;
    const { max_blocking: target, design_load: load } = self.values;
    const limit = sendLimit(self, host);
    if (limit <= 1 || limit === host.ports) return;
    const probability = blocking(self, host, limit);
    if (target !== undefined && !exceeds(probability, target)) return;
    const verdict = target === undefined ? 'give max_blocking to accept that' : `max_blocking is ${share(target)}`;
    yield {
      at: limitPlace(self),
      message: `${describeLimit(self, host)}, and at load ${share(load)} is granted more with probability ${share(probability)}; ${verdict}`,
      fixes: limitFixes(self, host),
    };
  },
};
