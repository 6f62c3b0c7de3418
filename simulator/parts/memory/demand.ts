import { exceeds, roundUp } from '../../description/compare.js';
import { formatApart } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { amount, optional, quantity } from '../../description/property.js';
import type { Rule } from '../../description/rule.js';
import type { Amount } from '../../description/units.js';
import { accessesPerCell } from '../port/store.js';
import { bufferMemories } from '../switch/ceilings.js';
import { switchRole } from '../switch/role.js';
import type { MemoryModel } from './role.js';

export const lineRate = optional(
  quantity('rate'),
  'The traffic that it must buffer: all of it is written once and read once.',
  "that of the switch's ports, or not checked",
);

/** A DRAM timing. */
export const cyclesOrTime = amount(['cycles', 'time'], { min: 0, max: 10_000 });

export function wholeCycles({ value, dimension }: Amount, clock: number): number {
  return roundUp(dimension === 'time' ? value * clock : value);
}

type Buffering = Instance<{ readonly line_rate: number | undefined }, MemoryModel>;

/** The bit rate that a memory is to carry, and the requests in a second that this takes. */
export interface Demand {
  rate: number;
  requests: number;
}

/** What a memory is to buffer. */
export function demandOn(self: Buffering): Demand | undefined {
  const { line_rate: declared } = self.values;
  return declared ? { rate: declared, requests: (2 * declared) / self.model.width } : bufferDemand(self);
}

/** What a switch asks of the memory of a packet buffer. */
export function bufferDemand(self: Instance<unknown, MemoryModel>): Demand | undefined {
  const host = self.enclosing(switchRole);
  const buffer = host && bufferMemories(host).find(({ memory }) => memory === self);
  if (!buffer) return undefined;
  const rate = Math.max(...buffer.loads);
  return { rate, requests: (2 * rate * accessesPerCell(self.model, host.cell)) / host.cell };
}

/** What a switch asks of the memory of its lookup. */
export function lookupDemand(self: Instance<unknown, MemoryModel>): Demand | undefined {
  const host = self.enclosing(switchRole);
  if (!host?.lookup || self.parent !== host.lookup) return undefined;
  return { rate: host.capacity, requests: (host.capacity / host.cell) * host.lookup.model.accesses };
}

export const belowLineRate: Rule<Buffering> = {
  id: 'dram_below_line_rate',
  severity: 'error',
  doc: 'A DRAM cannot write and read its `line_rate`, even at its peak.',
  formula: 'line_rate ≤ ceiling × width ÷ 2',
  cure: "Raise the memory's `clock` or widen it, or lower the `line_rate`.",
  *check(self) {
    const { model, values } = self;
    const most = (model.ceiling * model.width) / 2;
    if (!values.line_rate || !exceeds(values.line_rate, most)) return;
    const [asked, passed] = formatApart(values.line_rate, most, 'rate');
    const fix = model.raiseCeiling(demandOn(self)!.requests);
    yield {
      at: { part: self, property: 'line_rate' },
      message: `every cell is written and read, so ${self.title} buffers at most ${passed} of the ${asked}`,
      fixes: fix && [fix],
    };
  },
};
