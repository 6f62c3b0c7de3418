import { exceeds } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { setTo, type Finding, type Fix, type Rule } from '../../../description/rule.js';
import { ramCycleLimit, refreshPeriod } from './figures.js';
import { Plan, planOf } from './plan.js';
import { dedicatedCircuits, ramCells, type ChipValues, type CreditChip } from './properties.js';
import { accessesPerCellTime, scanCyclesAvailable, scanCyclesNeeded } from './timing.js';

const MOST_LINKS = 256;
const MOST_CLOCKS_PER_SLOT = 100_000;

export type ChipRule = Rule<CreditChip>;

/** A check that needs the switch around the chip. */
export function inSwitch(check: (plan: Plan, self: CreditChip) => Iterable<Finding>): ChipRule['check'] {
  return (self) => {
    const plan = planOf(self);
    return plan ? check(plan, self) : [];
  };
}

/** Those of the changes after which the chip is sound. Each is a property, its value and its text. */
function cures(
  self: CreditChip,
  isSound: (plan: Plan) => boolean,
  changes: { [Name in keyof ChipValues]: [Name, ChipValues[Name], string] }[keyof ChipValues][],
): Fix[] {
  const { host, values } = planOf(self)!;
  return changes
    .filter(([property, value]) => isSound(new Plan(host, { ...values, [property]: value })))
    .map(([property, , text]) => setTo(self, property, text));
}

function inCycles<Name>(property: Name, clocks: number): [Name, ChipValues['ram_cycle'], string] {
  const value = Math.max(1, Math.floor(clocks));
  return [property, { value, dimension: 'cycles' }, `${value} cycles`];
}

/** Those at which a link moves a byte in each cycle, or down to a bit in two. The slowest comes first. */
function fasterClocks({ host, timing }: Plan): ['clock', number, string][] {
  return [1, 2, 4, 8, 16]
    .map((cyclesPerByte) => (cyclesPerByte * Math.max(...host.rates)) / 8)
    .filter((clock) => clock > timing.clock)
    .map((clock) => ['clock', clock, formatLiteral(clock, 'frequency', 'down', 12)]);
}

const chipShape: ChipRule = {
  id: 'chip_shape',
  severity: 'malformed',
  doc: 'A chip has more dedicated circuits than circuits, or is too large to run clock by clock.',
  formula: `dedicated ≤ circuits; ports ≤ ${MOST_LINKS}; clock × slot ≤ ${formatNumber(MOST_CLOCKS_PER_SLOT)}`,
  cure: 'Raise `circuits`, lower `clock`, or build a larger switch as a `network` of chips.',
  *check(self) {
    const { circuits } = self.values;
    const dedicated = dedicatedCircuits(self.values);
    if (dedicated > circuits) {
      yield {
        at: { part: self, property: 'dedicated' },
        message: `a link has ${plural(circuits, 'circuit')}, so ${formatNumber(dedicated)} cannot be dedicated`,
        fixes: [setTo(self, 'circuits', dedicated), setTo(self, 'dedicated', circuits)],
      };
    }
    const plan = planOf(self);
    if (plan && plan.host.ports > MOST_LINKS) {
      yield {
        at: { part: plan.host.instance, property: 'ports' },
        message: `credit_chip has at most ${MOST_LINKS} links, not ${formatNumber(plan.host.ports)}: join smaller chips in a network`,
      };
    }
    if (plan && plan.timing.clocksPerSlot > MOST_CLOCKS_PER_SLOT) {
      yield {
        at: { part: self, property: 'clock' },
        message: `a cell takes ${formatNumber(plan.timing.clocksPerSlot)} clocks, and at most ${formatNumber(MOST_CLOCKS_PER_SLOT)} can be simulated`,
        fixes: [setTo(self, 'clock', formatLiteral(MOST_CLOCKS_PER_SLOT / plan.host.slot, 'frequency', 'down'))],
      };
    }
  },
};

const accessesNeeded = ({ values, timing }: Plan): number =>
  2 * timing.cellTime * timing.cellTimes.reduce((cells, time) => cells + 1 / time, 0) + (values.refresh ? 2 : 0);
const cycleFits = (plan: Plan): boolean => !exceeds(plan.timing.ramCycle / plan.timing.clock, ramCycleLimit(plan));
const ramKeepsUp = (plan: Plan): boolean =>
  cycleFits(plan) && !exceeds(accessesNeeded(plan), accessesPerCellTime(plan.timing));

const slowChipRam: ChipRule = {
  id: 'slow_chip_ram',
  severity: 'error',
  doc: "A chip's RAM cannot write for every input, read for every output and refresh a row in each cell time.",
  formula: 'ram_cycle ≤ row / (2 × ports × rate), and 2 × ports + 2 ≤ accesses in a cell time',
  cure: 'Raise `clock`, or use a faster or wider RAM, or fewer links.',
  check: inSwitch(function* (plan, self) {
    if (ramKeepsUp(plan)) return;
    const { host, timing } = plan;
    const [cycle, limit] = formatApart(timing.ramCycle / timing.clock, ramCycleLimit(plan), 'time');
    const longest = Math.min(
      ramCycleLimit(plan) * timing.clock,
      (timing.cellTime * timing.ramCycle) / timing.access / Math.ceil(accessesNeeded(plan)),
    );
    yield {
      at: { part: self, property: 'ram_cycle' },
      message: cycleFits(plan)
        ? `the RAM makes ${plural(accessesPerCellTime(timing), 'access', 'accesses')} in a cell time, and ${plural(host.ports, 'link')}${plan.values.refresh ? ' and the refresh' : ''} need ${formatNumber(accessesNeeded(plan))}`
        : `the RAM's cycle is ${cycle}, and ${plural(host.ports, 'link')} need at most ${limit}`,
      fixes: [
        ...cures(self, ramKeepsUp, [
          inCycles('ram_cycle', longest),
          ['row', host.cell, formatLiteral(host.cell, 'size', 'up', 12)],
        ]),
        ...cures(self, ramKeepsUp, fasterClocks(plan)).slice(0, 1),
      ],
    };
  }),
};

const permitsKeepUp = ({ timing }: Plan): boolean => timing.cellTime >= timing.permitBits;

const slowPermits: ChipRule = {
  id: 'slow_permits',
  severity: 'error',
  doc: 'A permit, at one bit in each clock, takes longer than a cell, so no link can be filled.',
  formula: '1 + log2(circuits) ≤ clocks in a cell time',
  cure: 'Raise `clock`, or use fewer `circuits`.',
  check: inSwitch(function* (plan, self) {
    if (permitsKeepUp(plan)) return;
    yield {
      at: { part: self, property: 'circuits' },
      message: `a permit takes ${plural(plan.timing.permitBits, 'clock')}, and a cell only ${plan.timing.cellTime}`,
      fixes: cures(self, permitsKeepUp, fasterClocks(plan)).slice(0, 1),
    };
  }),
};

const slowRefresh: ChipRule = {
  id: 'slow_refresh',
  severity: 'error',
  doc: "A chip's RAM has so many rows that one of them fades before its next refresh. A run does not corrupt cells.",
  formula: 'ram_cells × cell_time ≤ retention',
  cure: 'Use fewer rows, a RAM of longer `retention`, or a static one with `refresh = false`.',
  check: inSwitch(function* (plan, self) {
    const { values, host } = plan;
    if (!values.refresh || !exceeds(refreshPeriod(plan), values.retention)) return;
    const [period, retention] = formatApart(refreshPeriod(plan), values.retention, 'time');
    yield {
      at: { part: self, property: 'retention' },
      message: `refreshing ${plural(ramCells(values, host.ports), 'row')} takes ${period}, but a row keeps its cell for ${retention}`,
      fixes: [
        setTo(self, 'refresh', 'false', 'use a static RAM'),
        setTo(self, 'retention', formatLiteral(refreshPeriod(plan), 'time', 'up')),
      ],
    };
  }),
};

const selectionFits = ({ values, timing }: Plan): boolean => scanCyclesNeeded(values) <= scanCyclesAvailable(timing);

const slowSelection: ChipRule = {
  id: 'slow_selection',
  severity: 'warning',
  doc: 'A selection may meet its deadline unfinished. The output then sends any ready circuit, which distorts the weights.',
  formula: 'weight_bits + 4 ≤ scan cycles in a cell time − 2 − ports',
  cure: 'Use fewer `weight_bits`, or a faster scanning memory.',
  check: inSwitch(function* (plan, self) {
    const { values, timing } = plan;
    if (values.service === 'fifo' || selectionFits(plan)) return;
    const [needed, available] = [scanCyclesNeeded(values), scanCyclesAvailable(timing)];
    const bits = Math.max(1, values.weight_bits - needed + available);
    yield {
      at: { part: self, property: 'weight_bits' },
      message: `a selection may take ${needed} scan cycles of ${formatQuantity(timing.scan / timing.clock, 'time')}, and has only ${available} when the outputs are aligned`,
      fixes: cures(self, selectionFits, [
        ['weight_bits', bits, `${bits}`],
        inCycles('scan_cycle', (timing.scan * available) / needed),
      ]),
    };
  }),
};

export const hardwareRules = [chipShape, slowChipRam, slowPermits, slowRefresh, slowSelection];
