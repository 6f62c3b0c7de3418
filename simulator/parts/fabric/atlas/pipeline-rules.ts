import { formatApart, formatList, formatLiteral, formatNumber, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { conflictFreePorts, MEMORIES } from './block/memory-ports.js';
import { accessesOf, busyCycles, MEMORY_TITLES, portsNeeded, portsOf, type Plan } from './plan.js';
import { MOST_CYCLES, type Atlas } from './properties.js';
import { planRule } from './rule.js';

/** More cycles in a cell time, and the clock that they then need. */
function moreCycles({ self, host }: Plan, cycles: number): Fix[] {
  if (cycles > MOST_CYCLES) return [];
  const fix = setTo(self, 'cycles_per_cell', cycles);
  if (cycles <= self.values.clock * host.slot) return [fix];
  const clock = formatLiteral(cycles / host.slot, 'frequency', 'up');
  return [
    { title: `${fix.title} and clock to ${clock}`, changes: [...fix.changes, ...setTo(self, 'clock', clock).changes] },
  ];
}

const slowClock = planRule(
  {
    id: 'atlas_clock_too_slow',
    severity: 'error',
    doc: 'The cycles of a cell time take longer than a cell does on the link, so the links cannot be kept busy.',
    formula: 'cycles_per_cell ≤ clock × cell / rate',
    cure: 'Raise the `clock`.',
  },
  function* ({ self, host, cyclesPerCell, cyclesPerSlot }) {
    if (cyclesPerSlot === cyclesPerCell) return;
    const [has, needs] = formatApart(self.values.clock, cyclesPerCell / host.slot, 'frequency');
    yield {
      at: { part: self, property: 'clock' },
      message: `${has} gives ${formatNumber(cyclesPerSlot)} cycles in a slot, and ${cyclesPerCell} need ${needs}`,
      fixes: [setTo(self, 'clock', formatLiteral(cyclesPerCell / host.slot, 'frequency', 'up'))],
    };
  },
);

const tooFewCycles = planRule(
  {
    id: 'too_few_cycles',
    severity: 'error',
    doc: 'A cell time has fewer cycles than the links bring arrivals and departures, or credits. A pipeline starts one in a cycle.',
    formula: 'cycles_per_cell ≥ max(2, credits_per_cell) × links',
    cure: 'Use fewer ports, or more `cycles_per_cell` and a faster `clock`.',
  },
  function* (plan) {
    const { self, links, cyclesPerCell } = plan;
    const needed = busyCycles(plan);
    if (needed <= cyclesPerCell) return;
    const events = self.values.credits_per_cell > 2 ? 'credits' : 'arrivals and departures';
    yield {
      at: { part: self, property: 'cycles_per_cell' },
      message: `${plural(links, 'link')} can bring ${needed} ${events} in a cell time, which has ${plural(cyclesPerCell, 'cycle')}`,
      fixes: moreCycles(plan, needed + 1),
    };
  },
);

const noSpareCycle = planRule(
  {
    id: 'no_spare_cycle',
    severity: 'warning',
    doc: 'At full load every cycle is taken, which leaves none for control cells, management commands or the skew between clocks.',
    formula: 'cycles_per_cell ≥ max(2, credits_per_cell) × links + 1',
    cure: 'Add one to `cycles_per_cell`.',
  },
  function* (plan) {
    const { self, links, cyclesPerCell } = plan;
    if (busyCycles(plan) !== cyclesPerCell) return;
    yield {
      at: { part: self, property: 'cycles_per_cell' },
      message: `${plural(links, 'link')} can take all ${cyclesPerCell} cycles, so control cells and management may wait for ever`,
      fixes: moreCycles(plan, cyclesPerCell + 1),
    };
  },
);

const tooFewPorts = planRule(
  {
    id: 'too_few_memory_ports',
    severity: 'error',
    doc: 'A memory of `atlas` cannot make the accesses of a cell time at full load.',
    formula: 'ports ≥ accesses / cycles_per_cell',
    cure: 'Give the memory more ports.',
  },
  function* (plan) {
    const { self, cyclesPerCell } = plan;
    // No port helps a pipeline that has too few cycles.
    if (busyCycles(plan) > cyclesPerCell) return;
    for (const memory of MEMORIES) {
      const [ports, needed, property] = [portsOf(self, memory), portsNeeded(plan, memory), `${memory}_ports`];
      if (ports >= needed) continue;
      yield {
        at: { part: self, property },
        message: `${MEMORY_TITLES[memory]} has ${accessesOf(plan, memory)} accesses in ${cyclesPerCell} cycles, and ${plural(ports, 'port')} can make ${ports * cyclesPerCell}`,
        fixes: [setTo(self, property, needed)],
      };
    }
  },
);

const sharedPort = planRule(
  {
    id: 'memory_port_contended',
    severity: 'warning',
    doc: 'Stages that can be active in one cycle share a port of a memory, so operations must wait before they start.',
    formula: 'ports ≥ accesses of a credit + stages in which an arrival or a departure makes one',
    cure: 'Give the memory more ports, or let arrivals write the tail in stage 3, as departures write the head.',
  },
  function* (plan) {
    const { self, accesses } = plan;
    for (const memory of MEMORIES) {
      const [ports, wanted] = [portsOf(self, memory), conflictFreePorts(accesses, memory)];
      if (ports >= wanted || ports < portsNeeded(plan, memory)) continue;
      const aligns = memory === 'head_tail' && self.values.tail_write_stage === 2 && ports === wanted - 1;
      const property = `${memory}_ports`;
      yield {
        at: { part: self, property: aligns ? 'tail_write_stage' : property },
        message: `${wanted} stages can use ${MEMORY_TITLES[memory]} in one cycle, and it has ${plural(ports, 'port')}`,
        fixes: [...(aligns ? [setTo(self, 'tail_write_stage', 3)] : []), setTo(self, property, wanted)],
      };
    }
  },
);

const missingBypass: Rule<Atlas> = {
  id: 'missing_bypass',
  severity: 'error',
  doc: 'A bypass is left out or forwards the wrong cell. The pipelines never stall, so cells or credits are lost.',
  cure: 'Remove `disabled` and `bypass_table`. A run shows the damage in `mismatches` and `stranded_cells`.',
  *check(self) {
    const { model, disabled = [], bypass_table: table } = self.values;
    if (model === 'atomic') return;
    if (disabled.length > 0) {
      yield {
        at: { part: self, property: 'disabled' },
        message: `without ${formatList([...new Set(disabled)], 'and', 4)}, events that overlap can lose cells or credits`,
        fixes: [remove(self, 'disabled')],
      };
    }
    if (table === 'printed') {
      yield {
        at: { part: self, property: 'bypass_table' },
        message: 'the printed table links a credited cell to itself when an arrival joins the same queue',
        fixes: [setTo(self, 'bypass_table', 'corrected')],
      };
    }
  },
};

export const pipelineRules = [slowClock, tooFewCycles, noSpareCycle, tooFewPorts, sharedPort, missingBypass];
