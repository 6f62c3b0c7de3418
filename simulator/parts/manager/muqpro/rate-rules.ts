import { exceeds } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { bestCaseCycles, cycleBudget, movesConnections, worstCaseCycles } from './budget.js';
import { SRAM_MARGIN } from './figures.js';
import {
  clockOf,
  flowControlOf,
  inSoftware,
  MOST_CLOCK,
  MOST_CREDITS,
  type Muqpro,
  type Settings,
} from './properties.js';

/** The clock at which `excess`, a ratio, is 1. A cost that is given as a time does not fall with it. */
export function fasterClock(self: Muqpro, excess: (values: Settings) => number): Fix | undefined {
  const clock = clockOf(self.values) * excess(self.values);
  if (clock > MOST_CLOCK / 2 || exceeds(excess({ ...self.values, clock }), 1)) return undefined;
  return setTo(self, 'clock', formatLiteral(clock, 'frequency', 'up'));
}

function budgetFixes(self: Muqpro, cycles: (values: Settings) => number): Fix[] {
  const excess = (values: Settings): number => cycles(values) / cycleBudget(values);
  const { values } = self;
  const fits = (change: Partial<Settings>): boolean => !exceeds(excess({ ...values, ...change }), 1);
  const variant = inSoftware(values) ? 'muqpro_1' : 'fully_parallel';
  return [
    fasterClock(self, excess),
    fits({ slot_reuse: true }) ? setTo(self, 'slot_reuse', 'true') : undefined,
    fits({ variant }) && !self.gives('program') && !self.gives('bases') && !self.gives('packet_marking')
      ? setTo(self, 'variant', variant)
      : undefined,
  ].filter((fix) => fix !== undefined);
}

/** In a switch, `slow_manager` compares its ceiling with the ports. */
function servesLinks(self: Muqpro): boolean {
  return (
    !self.enclosing(switchRole) && self.values.workload !== 'program' && self.values.workload !== 'random_instructions'
  );
}

function shortfall({ values }: Muqpro, cycles: number): string {
  const { inputs, outputs, workload } = values;
  const links = plural(inputs, 'input') + (workload === 'segmentation' ? '' : ` and ${plural(outputs, 'output')}`);
  const budget = cycleBudget(values);
  const [needed, given] = inSoftware(values)
    ? formatApart(cycles / clockOf(values), budget / clockOf(values), 'time')
    : formatApart(cycles, budget, 'cycles');
  const moves = movesConnections(values) ? ', with the priority queues,' : '';
  return `a cell on each of ${links}${moves} takes ${needed}, and a cell time at ${formatQuantity(values.link_rate, 'rate')} is ${given}`;
}

const budgetExceeded: Rule<Muqpro> = {
  id: 'cycle_budget_exceeded',
  severity: 'error',
  doc: 'Even with every instruction overlapped, a queue manager needs more than a cell time to serve a cell on each of its links.',
  formula: 'best_case_cycles ≤ clock × 424 bit / link_rate',
  cure: 'Raise the `clock`, turn on `slot_reuse`, or choose a faster `variant`.',
  *check(self) {
    const cycles = bestCaseCycles(self.values);
    if (!servesLinks(self) || !exceeds(cycles, cycleBudget(self.values))) return;
    yield {
      at: { part: self, property: 'clock' },
      message: `at best, ${shortfall(self, cycles)}`,
      fixes: budgetFixes(self, bestCaseCycles),
    };
  },
};

const budgetTight: Rule<Muqpro> = {
  id: 'cycle_budget_tight',
  severity: 'warning',
  doc: 'A queue manager keeps up with its links only if its instructions overlap.',
  formula: 'worst_case_cycles ≤ clock × 424 bit / link_rate',
  cure: 'Raise the `clock`, turn on `slot_reuse`, or choose a faster `variant`. A run shows whether it matters.',
  *check(self) {
    const { values } = self;
    const [cycles, budget] = [worstCaseCycles(values), cycleBudget(values)];
    if (!servesLinks(self) || !exceeds(cycles, budget) || exceeds(bestCaseCycles(values), budget)) return;
    yield {
      at: { part: self, property: 'clock' },
      message: `if no instructions overlap, ${shortfall(self, cycles)}`,
      detail: `If all overlap, it takes ${formatQuantity(bestCaseCycles(values), 'cycles')}.`,
      fixes: budgetFixes(self, worstCaseCycles),
    };
  },
};

const slowSram: Rule<Muqpro> = {
  id: 'slow_pointer_sram',
  severity: 'warning',
  doc: 'The SRAM of a queue manager leaves less than about 10 ns of a cycle for the pins and wires.',
  formula: 'access_time ≤ 1 / clock − 10 ns',
  cure: 'Choose a faster SRAM, or lower the `clock`.',
  *check(self) {
    const { values } = self;
    const { access_time: access } = values;
    const period = 1 / clockOf(values);
    if (access === undefined || inSoftware(values) || !exceeds(access + SRAM_MARGIN.least, period)) return;
    const limit = Math.max(0, period - SRAM_MARGIN.least);
    const [taken, left] = formatApart(access, limit, 'time');
    const slower = 1 / (access + SRAM_MARGIN.least);
    yield {
      at: { part: self, property: 'access_time' },
      message: `the SRAM takes ${taken}, and a cycle of ${formatQuantity(period, 'time')} leaves it about ${left}`,
      fixes: [
        ...(limit > 0 ? [setTo(self, 'access_time', formatLiteral(limit, 'time', 'down'))] : []),
        ...(slower >= 1e3 ? [setTo(self, 'clock', formatLiteral(slower, 'frequency', 'down'))] : []),
      ],
    };
  },
};

const poolExhausted: Rule<Muqpro> = {
  id: 'congestion_takes_pool',
  severity: 'warning',
  doc: 'The congested connections can hold all the credits of a link, and so starve the others.',
  formula: 'congested connections × destination_credits < pool_credits',
  cure: 'Use `two_level` credits, with a pool larger than what the congested connections may have.',
  *check(self) {
    const { values, model } = self;
    const { outputs, priorities, destination_credits: each, pool_credits: pool } = values;
    const control = flowControlOf(values);
    const slow = values.congested_rate < (values.drain ?? model.lineRate);
    if (control === 'none' || !slow || self.enclosing(switchRole)) return;
    const byOutput = new Int32Array(outputs);
    for (const connection of new Set(values.congested)) byOutput[Math.floor(connection / priorities) % outputs]++;
    const congested = Math.max(...byOutput);
    const held = congested * each.value;
    if (congested === 0 || (control === 'two_level' && held < pool.value)) return;
    const most =
      control === 'two_level'
        ? `${formatNumber(held)} credits, and the pool has ${formatNumber(pool.value)}`
        : `all ${formatNumber(pool.value)} credits of the one counter`;
    yield {
      at: { part: self, property: control === 'two_level' ? 'pool_credits' : 'flow_control' },
      message: `${plural(congested, 'congested connection')} can hold ${most}, so the others may starve`,
      fixes:
        control === 'two_level' && held + each.value <= MOST_CREDITS
          ? [setTo(self, 'pool_credits', held + each.value)]
          : [],
    };
  },
};

export const rateRules = [budgetExceeded, budgetTight, slowSram, poolExhausted];
