import { exceeds, roundUp } from '../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Values } from '../../description/property.js';
import { remove, setTo, type Fix, type Rule } from '../../description/rule.js';
import { guaranteeOf } from '../group/group.js';
import { switchRole } from '../switch/role.js';
import {
  geometryOf,
  lineOf,
  MOST_CLOCK,
  MOST_KEYS,
  packetCycles,
  sizesOf,
  USUAL_LINE_RATE,
  type IndexPart,
  type pipelineProperties,
  type Variant,
} from './properties.js';

/** Adds the levels that `keys` take. */
export function moreLevels(index: Instance, keys: number): Fix[] {
  const { word, levels, universe } = geometryOf({ ...(index as IndexPart).values, keys });
  const title = `use ${plural(levels, 'level')}, for ${formatNumber(universe)} keys`;
  return universe > MOST_KEYS ? [] : [setTo(index, 'keys', `${word}^${levels}`, title)];
}

const tooFewKeys: Rule<IndexPart> = {
  id: 'too_few_keys',
  severity: 'error',
  doc: 'Two packets of the slowest flow are more slots apart than the index has keys.',
  formula: 'keys ≥ line rate / slowest flow',
  cure: 'Add a level, by multiplying `keys` by `word`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    let slowest = { name: 'a flow', rate: self.values.slowest_flow ?? Infinity };
    for (const group of host?.groups ?? []) {
      const rate = guaranteeOf(group);
      if (rate > 0 && rate < slowest.rate) slowest = { name: `${group.instance.title}'s guarantee`, rate };
    }
    const line = lineOf(self)?.rate ?? USUAL_LINE_RATE;
    const { universe } = self.model;
    if (!exceeds(line / slowest.rate, universe)) return;
    const needed = roundUp(line / slowest.rate);
    yield {
      at: { part: self, property: 'keys' },
      message: `${slowest.name} of ${formatQuantity(slowest.rate, 'rate')} at a line rate of ${formatQuantity(line, 'rate')} needs ${formatNumber(needed)} keys, and there are ${formatNumber(universe)}`,
      fixes: moreLevels(self, needed),
    };
  },
};

const slowIndex = (variant: Variant): Rule<IndexPart> => ({
  id: 'slow_index',
  severity: 'error',
  doc: 'An index cannot insert, find and delete a stamp in the time of the shortest packet. It is a warning if only the longest searches, or waiting for them, make it so.',
  formula:
    'cycles in a packet ≥ 3 × levels, or 3 in a pipeline; without a warning, 4 × levels − 1, or levels + 1 in a pipeline',
  cure: 'Raise its `clock`, or use `pipelined_index`.',
  *check(self) {
    const [line, { clock }] = [lineOf(self), self.values];
    if (!line || clock === undefined) return;
    const packetRate = line.rate / line.packet;
    const { least, most } = packetCycles(geometryOf(self.values), variant);
    if (!exceeds(most * packetRate, clock)) return;
    const certain = exceeds(least * packetRate, clock);
    const cycles = certain ? least : most;
    const [takes, has] = formatApart(cycles / clock, 1 / packetRate, 'time');
    const faster = formatLiteral(most * packetRate, 'frequency', 'up');
    yield {
      at: { part: self, property: 'clock' },
      severity: certain ? 'error' : 'warning',
      message: `an insert, a successor and a delete take ${certain ? '' : 'up to '}${plural(cycles, 'cycle')}, or ${takes}, and a packet of ${formatQuantity(line.packet, 'size')} at ${formatQuantity(line.rate, 'rate')} lasts ${has}`,
      fixes: [most * packetRate > MOST_CLOCK ? remove(self, 'clock') : setTo(self, 'clock', faster)],
    };
  },
});

const smallSram = (variant: Variant): Rule<IndexPart> => ({
  id: 'index_above_sram',
  severity: 'error',
  doc: "An index does not fit in its `sram`. It is a warning if it fits with the paper's counters, which a full subtree overflows.",
  formula: 'sram ≥ sram_bits + register_bits; without a warning, wide_sram_bits + register_bits',
  cure: 'Raise `sram`, or lower `keys`.',
  *check(self) {
    const { sram = Infinity } = self.values;
    const { published, wide, registers } = sizesOf(self.values, variant);
    if (!exceeds(wide + registers, sram)) return;
    const certain = exceeds(published + registers, sram);
    const [needs, has] = formatApart((certain ? published : wide) + registers, sram, 'size');
    yield {
      at: { part: self, property: 'sram' },
      severity: certain ? 'error' : 'warning',
      message: `${certain ? '' : 'with counters that cannot overflow, '}the index takes ${needs}, and has ${has}`,
      fixes: [setTo(self, 'sram', formatLiteral(wide + registers, 'size', 'up'))],
    };
  },
});

export function indexRules(variant: Variant): Rule<IndexPart>[] {
  return [tooFewKeys, slowIndex(variant), smallSram(variant)];
}

export const singleAccessLevels: Rule<Instance<Values<typeof pipelineProperties>>> = {
  id: 'single_access_levels',
  severity: 'error',
  doc: 'A search in a pipelined index reads two words of a level at once, and the SRAM gives one, so the pipeline stalls.',
  formula: 'level_accesses ≥ 2, or banked_nodes',
  cure: 'Give each level two accesses in a cycle, or its nodes separate banks.',
  *check(self) {
    if (self.values.level_accesses > 1 || self.values.banked_nodes || geometryOf(self.values).levels === 1) return;
    yield {
      at: { part: self, property: 'level_accesses' },
      message: 'a successor reads 2 words of a level in one cycle, and its SRAM gives 1',
      fixes: [setTo(self, 'level_accesses', 2), setTo(self, 'banked_nodes', 'true')],
    };
  },
};
