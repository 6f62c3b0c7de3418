import { exceeds, sum } from '../../../description/compare.js';
import { formatNumber, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Amount } from '../../../description/units.js';
import { shareAt } from '../../pattern/role.js';
import { trafficModels, type Traffic } from '../../traffic/role.js';
import type { MemoryModel } from '../role.js';
import { loadOnMemory } from '../testbed.js';
import { countStates, singleQueue, twoBanks, type Equilibrium, type Phases } from './chain.js';
import { shapeOf, type StackedDram } from './properties.js';

export const MOST_STATES = 150_000;

/** What makes the memory or its traffic more than a Markov chain of a few counts. */
function obstacle(self: StackedDram, sources: Traffic[]): string | undefined {
  const { replication, update, poll } = self.values;
  if (replication ?? update) return `the chains know no ${replication ? 'replication' : 'table update'}`;
  if (poll > 0) return 'the chains wake a waiting request at once, and this one polls';
  if (sources.length === 0) return 'the traffic offers nothing';
  for (const { instance, pattern, start, stop } of sources) {
    const { name } = instance.kind;
    if (name !== 'poisson' && name !== 'bursty')
      return `${instance.title} is ${name}, and the chains take poisson or bursty`;
    if (name === 'bursty' && sources.length > 1)
      return `${instance.title} is bursty, and must then be the only traffic`;
    if (start > 0 || stop < Infinity) return `${instance.title} starts or stops, and so has no equilibrium`;
    if (pattern.addresses) return `the pattern of ${instance.title} gives addresses, and the chains take fixed shares`;
  }
  return undefined;
}

/** On towards the first partition, off, and on towards the second, without the phases that never occur. */
function burstPhases({ instance }: Traffic, rate: number, [first, second]: number[]): Phases {
  const { burst, off_ratio: offRatio } = instance.values as { burst: Amount; off_ratio: number };
  const peak = rate * (1 + offRatio);
  const ends = peak / burst.value;
  const begins = ends / offRatio;
  const direct = offRatio === 0;
  const phases: Phases = [
    { arrivals: [peak, 0], back: 0, forward: direct ? ends * second : ends },
    ...(direct ? [] : [{ arrivals: [0, 0] as const, back: begins * first, forward: begins * second }]),
    { arrivals: [0, peak], back: direct ? ends * first : ends, forward: 0 },
  ];
  return second > 0 ? phases : phases.slice(0, -1);
}

function metricsOf(
  self: StackedDram,
  { accepted, refused, inside, waiting, interleaved }: Equilibrium,
): Map<string, number> {
  const { vaults, banks, width, error_rate: errorRate } = self.values;
  const completed = accepted * (1 - errorRate);
  const metrics = {
    request_rate: completed,
    bandwidth: completed * width,
    delay: inside / accepted,
    wait: waiting / accepted,
    loss: (refused + accepted * errorRate) / (refused + accepted),
    utilization: (inside - waiting) / (vaults * banks),
    occupancy: inside,
    delay_per_offered: inside / (refused + accepted),
    interleaved: interleaved / (inside - waiting),
    ...(errorRate > 0 ? { errors: errorRate } : {}),
  };
  return new Map(Object.entries(metrics).map(([name, value]) => [`${self.path}.${name}`, value]));
}

/** How to solve the memory under this traffic, or why that cannot be done. */
export function exactSolution(
  self: StackedDram,
  model: MemoryModel,
  traffic: Instance[],
): (() => Map<string, number>) | string {
  const shape = shapeOf(self);
  const rateOf = (source: Traffic): number => loadOnMemory(model, source) * model.nominalRate;
  const sources = trafficModels(traffic).filter((source) => rateOf(source) > 0);
  const reason = obstacle(self, sources);
  if (reason) return reason;
  const rates = Array.from({ length: shape.banks }, (_, partition) =>
    sum(sources.map((source) => rateOf(source) * shareAt(source.pattern.spread(0, shape.banks), partition))),
  ).filter((rate) => rate > 0);
  const [first, second = 0] = rates;
  const total = first + second;
  const bursty = sources[0].instance.kind.name === 'bursty';
  if (rates.length === 1 && !bursty) return () => metricsOf(self, singleQueue(shape, total));
  if (rates.length > 2)
    return `the traffic reaches ${plural(rates.length, 'bank')} of a vault, and the chains cover 1 or 2`;
  if (rates.length === 2 && shape.dispatch !== 'least_busy') {
    return `with ${shape.dispatch} the state would have to list every vault; the chain is for least_busy`;
  }
  if (rates.length === 2 && exceeds(shape.bankRates[0], 2 * shape.bankRates[1])) {
    return 'the chain is for vaults in which 2 busy banks do at least as much as 1';
  }
  const phases: Phases = bursty
    ? burstPhases(sources[0], total, [first / total, second / total])
    : [{ arrivals: [first, second], back: 0, forward: 0 }];
  const states = phases.length * (second > 0 ? countStates(shape.vaults, shape.capacity) : shape.capacity + 1);
  if (states > MOST_STATES) {
    return `its chain has ${plural(states, 'state')}, and the limit is ${formatNumber(MOST_STATES)}`;
  }
  return () => metricsOf(self, twoBanks(shape, phases));
}
