import { exceeds, wholePart } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Finding, type Rule } from '../../../description/rule.js';
import { hotCeiling } from './ceilings.js';
import { cubeAround, speedsOf, type StackedDram } from './properties.js';
import { midwayThreshold, type Replication } from './replication-properties.js';
import { lendingUnder, perSecond, targetOf, type Demand } from './target-rules.js';

/** From this share of a partition's ceiling, its queue is so seldom empty that a vault may never be idle. */
const NEAR_CEILING = 0.9;
const NOISE_DEVIATIONS = 3;

const replicationSteps: Rule<Replication> = {
  id: 'replication_steps',
  severity: 'malformed',
  doc: 'The `threshold` and `vaults` of a replication are not rising lists of one length.',
  cure: 'Give `threshold` and `vaults` equally many values, both rising.',
  *check(self) {
    const { threshold = [0], vaults = [1] } = self.values;
    const rises = (steps: readonly number[]): boolean => steps.every((step, at) => at === 0 || step > steps[at - 1]);
    if (threshold.length > 0 && threshold.length === vaults.length && rises(threshold) && rises(vaults)) return;
    yield {
      at: { part: self, property: self.gives('threshold') ? 'threshold' : 'vaults' },
      message: `threshold has ${plural(threshold.length, 'step')} and vaults has ${vaults.length}: give both the same number, rising`,
    };
  },
};

const replicationVaults: Rule<Replication> = {
  id: 'replication_erases_partition',
  severity: 'malformed',
  doc: 'Replication would overwrite the cold partition in every vault, and leave nothing to restore it from.',
  formula: 'vaults of the replication < vaults of the memory',
  cure: 'Replicate in fewer `vaults`.',
  *check(self) {
    const vaults = cubeAround(self)?.values.vaults ?? Infinity;
    const { mostVaults, steps } = self.model;
    if (mostVaults < vaults) return;
    const lowered = steps.map((step, at) => Math.min(step.vaults, vaults - steps.length + at));
    yield {
      at: { part: self, property: 'vaults' },
      message: `replicating in ${mostVaults} of ${plural(vaults, 'vault')} erases the cold partition: at most ${vaults - 1} can lend a bank`,
      fixes: [
        lowered[0] >= 1
          ? setTo(self, 'vaults', steps.length > 1 ? `[${lowered.join(', ')}]` : lowered[0])
          : remove(self.parent!, 'replication'),
      ],
    };
  },
};

const replicationThreshold: Rule<Replication> = {
  id: 'replication_threshold',
  severity: 'warning',
  doc: 'The threshold of a replication is never passed, is passed by an even load, or is within its noise.',
  formula: 'E + 3 × sqrt(E × (1 − 1 ÷ banks)) < threshold < window, where E = window ÷ banks',
  cure: 'Move the `threshold` between those bounds, or lengthen the `window`.',
  *check(self) {
    const banks = cubeAround(self)?.values.banks ?? 1;
    if (banks < 2) return;
    const { window, steps } = self.model;
    const even = window / banks;
    const noise = Math.floor(even + NOISE_DEVIATIONS * Math.sqrt(even * (1 - 1 / banks)));
    const threshold = steps.find((step) => step.threshold <= noise || step.threshold >= window)?.threshold;
    if (threshold === undefined) return;
    const effect =
      threshold >= window
        ? `is never passed in a window of ${formatNumber(window)}`
        : threshold < Math.ceil(even)
          ? `is passed even by a balanced load, which brings each partition ${formatNumber(even)}`
          : `is passed by chance, as a balanced load brings a partition up to ${formatNumber(noise)}, so the copies flap`;
    const better = Math.max(noise + 1, midwayThreshold(window, banks));
    yield {
      at: { part: self, property: 'threshold' },
      message: `a threshold of ${plural(threshold, 'request')} ${effect}`,
      fixes: steps.length === 1 && better < window ? [setTo(self, 'threshold', `${better} requests`)] : [],
    };
  },
};

const replicationGainsNothing: Rule<Replication> = {
  id: 'replication_gains_nothing',
  severity: 'warning',
  doc: 'Two busy banks of a vault are together no faster than one, so a second copy there adds nothing.',
  formula: '2 × speed with two banks busy > speed with one',
  cure: 'Remove the replication, or use a device whose banks interleave.',
  *check(self) {
    const cube = cubeAround(self);
    if (!cube || cube.values.banks < 2 || exceeds(hotCeiling(cube), hotCeiling(cube, 0))) return;
    const [alone, paired] = speedsOf(cube);
    yield {
      at: { part: cube, property: 'replication' },
      message: `two banks at speed ${formatNumber(paired)} do no more than one at ${formatNumber(alone)}, so the hot partition stays at ${perSecond(hotCeiling(cube))}`,
      fixes: [remove(cube, 'replication')],
    };
  },
};

export function* starvation(cube: StackedDram, demand: Demand): Iterable<Finding> {
  const replication = cube.values.replication as Replication;
  const ceiling = hotCeiling(cube, 0);
  if (replication.model.drains || lendingUnder(cube, demand) === 0 || exceeds(NEAR_CEILING * ceiling, demand.hot))
    return;
  yield {
    at: { part: replication, property: 'quiesce' },
    message: `the hot partition draws ${formatQuantity(demand.hot / ceiling, 'share')} of the ${perSecond(ceiling)} that it can serve, so with quiesce = wait no vault may ever be idle to copy into`,
    fixes: [setTo(replication, 'quiesce', 'drain')],
  };
}

/** Without a demand, the time to notice the hot spot is unknown and left out. */
export function* outpacing(replication: Replication, lifetime: number, demand?: Demand): Iterable<Finding> {
  const { window, mostVaults, copySeconds } = replication.model;
  const noticing = demand ? window / demand.rate : 0;
  const following = noticing + mostVaults * copySeconds;
  if (!exceeds(following, lifetime)) return;
  const [takes, lasts] = formatApart(following, lifetime, 'time');
  const copies = wholePart((lifetime - noticing) / copySeconds);
  const quicker = formatLiteral(Math.max(0, lifetime - noticing) / mostVaults, 'time', 'down');
  yield {
    at: { part: replication, property: 'copy_time' },
    message: `a hot spot lasts ${lasts}, and ${demand ? 'noticing it and ' : ''}copying ${plural(mostVaults, 'bank')} takes ${takes}`,
    fixes: [
      ...(copies >= 1 && replication.model.steps.length === 1 ? [setTo(replication, 'vaults', copies)] : []),
      ...(lifetime > noticing ? [setTo(replication, 'copy_time', quicker)] : []),
    ],
  };
}

const copyMayStarve: Rule<Replication> = {
  id: 'copy_may_starve',
  severity: 'warning',
  doc: 'Replication waits for an idle vault, while `target_rate` loads the hot partition to 90% of its ceiling or more.',
  formula: 'load of the hot partition < 90% of its ceiling',
  cure: 'Set `quiesce = drain`.',
  *check(self) {
    const cube = cubeAround(self);
    const target = cube && targetOf(cube);
    if (target) yield* starvation(cube, target);
  },
};

const hotSpotTooBrief: Rule<Replication> = {
  id: 'hot_spot_too_brief',
  severity: 'warning',
  doc: 'A hot spot of `hot_lifetime` is over before one window has passed and the copies are made.',
  formula: 'window ÷ target_rate + vaults × copy_time ≤ hot_lifetime',
  cure: 'Copy into fewer `vaults`, copy faster, or shorten the `window`.',
  *check(self) {
    const cube = cubeAround(self);
    yield* outpacing(self, self.values.hot_lifetime ?? Infinity, cube && targetOf(cube));
  },
};

export const replicationRules = [
  replicationSteps,
  replicationVaults,
  replicationThreshold,
  replicationGainsNothing,
  copyMayStarve,
  hotSpotTooBrief,
];
