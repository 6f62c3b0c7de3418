import { exceeds } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule, type Witness } from '../../../description/rule.js';
import { fullLoadWitness } from '../../switch/witnesses.js';
import { adversaryWitness } from './adversary.js';
import { bankOf, inOneSlot, type Bank, type Bound } from './placement.js';
import type { ParallelMemory } from './properties.js';

const quoted = ({ formula, count }: Bound): string => `${formula} = ${formatNumber(count)}`;

function useMemories(self: ParallelMemory, { count }: Bound): Fix {
  return setTo(self, 'memories', count, `use ${count} memories`);
}

function claimBestEffort(self: ParallelMemory): Fix {
  return setTo(self, 'emulation', 'best_effort', 'claim only best effort');
}

/** The bit rate that the memories can pass, if that is less than the ports bring. */
export function ceilingOf({ host, plan, memories }: Bank): number | undefined {
  const ceiling = (plan.cellsPerSlot(memories) * host.cell) / host.slot;
  return exceeds(host.capacity, ceiling) ? ceiling : undefined;
}

function slowWitness(bank: Bank): Witness | undefined {
  const ceiling = ceilingOf(bank);
  return ceiling === undefined ? undefined : fullLoadWitness(bank.host, 'the fabric', bank.host.capacity - ceiling);
}

const tooFewMemories: Rule<ParallelMemory> = {
  id: 'too_few_memories',
  severity: 'error',
  doc:
    'A parallel shared memory claims exact emulation with fewer than `memories_needed`, or has fewer than the line ' +
    'rate takes. For sequential placement in single-access memories these are 3N-1 (impossible below 2.25N) and 2N.',
  formula:
    'exact: memories ≥ memories_needed; sequential, single access: memories_needed = 3 × ports − 1; best effort, single access: memories ≥ 2 × ports',
  cure: 'Use `memories_needed` memories, or faster ones. If a lost cell now and then is acceptable, claim only `emulation = best_effort`.',
  *check(self) {
    const bank = bankOf(self);
    if (!bank) return;
    const { memories, host } = bank;
    const { sufficient, necessary, lineRate } = bank.plan;
    const claimed = self.values.emulation === 'exact' ? sufficient : undefined;
    const needed = claimed ?? lineRate;
    if (memories >= needed.count) return;
    const ports = plural(host.ports, 'port');
    const has = plural(memories, 'memory', 'memories');
    const verdict =
      memories < necessary.count
        ? `with ${has} it is impossible (below ${quoted(necessary)})`
        : `with ${has} it is unproven`;
    yield {
      at: { part: self, property: 'memories' },
      message: claimed
        ? `acting exactly as an output-queued switch of ${ports} takes ${quoted(needed)} memories; ${verdict}`
        : `${has} cannot carry the line rate: the reads and writes of ${ports} take ${quoted(needed)}`,
      fixes: [useMemories(self, needed), ...(claimed && memories >= lineRate.count ? [claimBestEffort(self)] : [])],
      witness: () => (claimed && adversaryWitness(bank, self.values.horizon)) ?? slowWitness(bank),
    };
  },
};

const noProvenBound: Rule<ParallelMemory> = {
  id: 'no_proven_bound',
  severity: 'error',
  doc: 'Exact emulation is claimed for a placement pipeline whose `speedup` and `per_slot` differ. No number of rows is proven for it.',
  formula: 'per_slot = speedup',
  cure: 'Make `per_slot` equal to `speedup`, or claim only `emulation = best_effort`.',
  *check(self) {
    const bank = bankOf(self);
    if (!bank || bank.plan.sufficient || self.values.emulation !== 'exact') return;
    const { placement } = self.values;
    const { speedup } = placement.values as { speedup: number };
    yield {
      at: { part: placement, property: 'per_slot' },
      message: `there is no proven bound on the rows for speedup ${speedup} with per_slot ${bank.plan.perDeparture}: the proof needs them equal`,
      fixes: [setTo(placement, 'per_slot', speedup), claimBestEffort(self)],
    };
  },
};

const schedulerVoidsEmulation: Rule<ParallelMemory> = {
  id: 'scheduler_voids_emulation',
  severity: 'warning',
  doc: 'Exact emulation is claimed under an egress scheduler. The bounds need each departure to be known on arrival.',
  cure: 'Claim only `emulation = best_effort`, or remove the egress scheduler.',
  *check(self) {
    const bank = bankOf(self);
    if (!bank?.scheduled || self.values.emulation !== 'exact') return;
    const { egress } = bank.host;
    yield {
      at: { part: egress, property: 'scheduler' },
      message: `${egress.model.scheduler.kind.name} reorders stored cells, so even with ${plural(bank.memories, 'memory', 'memories')} two reads may meet in one, and a cell leaves late`,
      fixes: [claimBestEffort(self), remove(egress, 'scheduler')],
    };
  },
};

const slowMemories: Rule<ParallelMemory> = {
  id: 'slow_parallel_memories',
  severity: 'error',
  doc: 'The `access_time` of parallel memories leaves fewer accesses in a slot than their placement makes.',
  formula: 'access_time ≤ slot ÷ accesses of one memory port in a slot',
  cure: 'Use faster memories or larger cells, or ask fewer accesses of each memory and add more of them.',
  *check(self) {
    const bank = bankOf(self);
    const { access_time: accessTime } = self.values;
    if (!bank || !accessTime || inOneSlot(bank.host, accessTime) >= bank.plan.portAccesses) return;
    const { portAccesses } = bank.plan;
    const allowed = bank.host.slot / portAccesses;
    const [takes, may] = formatApart(accessTime, allowed, 'time');
    yield {
      at: { part: self, property: 'access_time' },
      message: `an access takes ${takes}, and ${plural(portAccesses, 'access', 'accesses')} in a slot of ${formatQuantity(bank.host.slot, 'time')} may take ${may} each`,
      fixes: [setTo(self, 'access_time', formatLiteral(allowed, 'time', 'down'))],
      witness: () => slowWitness(bank),
    };
  },
};

/** Why some traffic is sure to lose more than `allowed`. */
function certainLoss(bank: Bank, allowed: number): string | undefined {
  const { host, plan, memories } = bank;
  const floor = 1 - (ceilingOf(bank) ?? host.capacity) / host.capacity;
  if (exceeds(floor, allowed)) return `lose at least ${formatApart(floor, allowed, 'share')[0]} at full load`;
  if (allowed === 0 && memories < plan.necessary.count)
    return `lose cells to some traffic (below ${quoted(plan.necessary)})`;
  return undefined;
}

const placementLoss: Rule<ParallelMemory> = {
  id: 'placement_may_break_sla',
  severity: 'warning',
  doc: 'An SLA has a `max_loss`, and the parallel memories are too few to rule out placement failures. It is an error if they are sure to lose more.',
  formula: 'memories ≥ memories_needed',
  cure: 'Use `memories_needed` memories, or simulate to see whether `placement_failures` stays within the SLA.',
  *check(self) {
    const bank = bankOf(self);
    const [strictest] = (bank?.host.groups ?? [])
      .filter(({ sla }) => (sla?.maxLoss ?? 1) < 1)
      .sort((left, right) => left.sla!.maxLoss! - right.sla!.maxLoss!);
    if (!bank || !strictest) return;
    const { sufficient } = bank.plan;
    const allowed = strictest.sla!.maxLoss!;
    const certain = certainLoss(bank, allowed);
    const enough = sufficient && bank.memories >= sufficient.count;
    if (enough && !certain) return;
    const unproven = sufficient
      ? `do not bound the placement failures, as ${quoted(sufficient)} would`
      : 'have no proven bound on placement failures';
    yield {
      at: { part: self, property: 'memories' },
      severity: certain ? 'error' : 'warning',
      message: `${strictest.instance.title} may lose ${formatQuantity(allowed, 'share')}, and ${plural(bank.memories, 'memory', 'memories')} ${certain ?? unproven}`,
      fixes:
        sufficient && !certainLoss({ ...bank, memories: sufficient.count }, allowed)
          ? [useMemories(self, sufficient)]
          : [],
    };
  },
};

const headerWithoutHorizon: Rule<ParallelMemory> = {
  id: 'header_without_horizon',
  severity: 'warning',
  doc: 'A parallel memory has a `header` to size its storage by, and no `horizon`, so the storage is unbounded.',
  cure: 'Add a `horizon`, or remove the `header`.',
  *check(self) {
    if (!self.gives('header') || self.gives('horizon')) return;
    yield {
      at: { part: self, property: 'header' },
      message: 'header has no effect without horizon',
      fixes: [setTo(self, 'horizon', '64 slots')],
    };
  },
};

export const rules = [
  tooFewMemories,
  noProvenBound,
  schedulerVoidsEmulation,
  slowMemories,
  placementLoss,
  headerWithoutHorizon,
];
