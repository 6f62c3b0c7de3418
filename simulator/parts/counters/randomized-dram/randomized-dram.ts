import { bitsToTell } from '../../../description/counts.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { defineKind } from '../../../description/kind.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { bankLanes } from '../../memory/bank-lanes.js';
import { arrayModel, counterMetrics, queueMetrics, runsAlone } from '../array.js';
import { clockOf, counterFigures, counterRules, describeCounters, dramBits, slowDram } from '../common.js';
import { countersRole } from '../role.js';
import { cacheFloor, cacheNeeded, overflowBound } from './bound.js';
import { CachedArray } from './cached-array.js';
import { planOf, properties, type RandomizedDram } from './properties.js';
import { arrayRules } from './rules.js';

const entryBits = ({ values }: RandomizedDram): number => bitsToTell(values.count) + values.accumulator_bits;

function boundOf(self: RandomizedDram): number {
  const plan = planOf(self);
  // Whoever knows the mapping can aim at one bank, which is then as good as the only one.
  return overflowBound(self.values.mapping === 'permuted' ? plan : { ...plan, banks: 1 });
}

function longestDelay(self: RandomizedDram): number {
  const { cache, queue, rotation } = planOf(self);
  return cache + queue * rotation;
}

function draw(self: RandomizedDram, sketch: Sketch): Block {
  const { banks, rotation, cache, queue, horizon } = planOf(self);
  const { mapping, channels = Math.ceil(banks / rotation) } = self.values;
  const bound = boundOf(self);
  return sketch.block(self, {
    shape: 'memory',
    drawing: bankLanes(banks, [
      ...(cache > 0 ? [{ across: 'cache' }] : []),
      { across: mapping === 'permuted' ? 'permute' : 'mod' },
      { heading: `queue ${queue}`, shape: 'queue' },
      { heading: plural(banks, 'bank'), shape: 'bank' },
    ]),
    lines: [
      describeCounters(self),
      `${cache > 0 ? `cache of ${formatNumber(cache)}, ` : ''}${plural(channels, 'channel')} of ${plural(Math.ceil(banks / channels), 'bank')}`,
      bound === 1
        ? 'no guarantee against overflow'
        : `overflow ≤ ${formatQuantity(bound, 'share', 3)} in ${formatQuantity(horizon / clockOf(self), 'time')}`,
    ],
  });
}

export const randomizedDram = defineKind({
  role: countersRole,
  name: 'randomized_dram',
  doc: 'Counters in DRAM banks behind a secret permutation. A small cache merges repeated updates, so no sequence of them is likely to overflow a queue.',
  source: 'Wang, Zhao, Lin and Xu, "DRAM-Based Statistics Counter Array Architecture With Performance Guarantee"',
  properties,
  figures: {
    ...counterFigures,
    overflow_bound: {
      dimension: 'share',
      hint: { after: 'queue' },
      doc: 'A bound on the chance that a queue overflows within `horizon`, for any updates made without knowing the permutation. 100% means no guarantee.',
      value: boundOf,
    },
    cache_floor: {
      dimension: 'share',
      doc: 'What `overflow_bound` stays above with this cache, for any queue of a practical length.',
      value: (self) =>
        self.values.mapping === 'permuted' ? Math.min(boundOf(self), cacheFloor(planOf(self))) : undefined,
    },
    cache_needed: {
      dimension: 'number',
      doc: 'The least cache whose floor meets `target_overflow`.',
      value: (self) => self.values.target_overflow && cacheNeeded(planOf(self), self.values.target_overflow),
    },
    bank_load: {
      dimension: 'share',
      doc: 'The share of what the banks can serve that an update of a new counter in every cycle takes.',
      value: (self) => planOf(self).rotation / self.values.banks,
    },
    longest_delay: {
      dimension: 'time',
      doc: 'The longest time from the cycle of an update until its bank starts on it.',
      value: (self) => longestDelay(self) / clockOf(self),
    },
    cam_bits: {
      dimension: 'size',
      bill: 'sram',
      doc: 'The content-addressable memory of the cache. An entry is an index and an accumulator.',
      value: (self) => self.values.cache.value * entryBits(self),
    },
    sram_bits: {
      dimension: 'size',
      bill: 'sram',
      doc: 'The SRAM of the queues.',
      value: (self) => self.values.banks * self.values.queue.value * entryBits(self),
    },
    dram_bits: dramBits,
  },
  metrics: {
    ...counterMetrics,
    ...queueMetrics,
    cache_hits: { dimension: 'share', doc: 'The share of the updates that joined an entry of the cache.' },
  },
  rules: [...counterRules, slowDram, ...arrayRules],
  ...runsAlone,
  draw,
  model: (self) =>
    arrayModel(
      self,
      { cycles: longestDelay(self), partitions: self.values.banks },
      (...setting) => new CachedArray(self, ...setting),
    ),
});
