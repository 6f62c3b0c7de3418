import { bitsToTell } from '../../description/counts.js';
import { formatNumber, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type Figure, type Kind, type Metric } from '../../description/kind.js';
import { CountingIndex } from './counting-index.js';
import { treeDrawing } from './draw.js';
import { PipelinedIndex } from './pipelined-index.js';
import { PriorityIndex } from './priority-index.js';
import {
  geometryOf,
  indexProperties,
  lineOf,
  packetCycles,
  pipelineProperties,
  sizesOf,
  USUAL_LINE_RATE,
  type IndexPart,
  type IndexValues,
  type Variant,
} from './properties.js';
import { indexRole, type IndexModel } from './role.js';
import { indexRules, singleAccessLevels } from './rules.js';
import { SerialUnit, type SerialIndex } from './serial-index.js';
import { indexTestbed, LONE_CLOCK } from './testbed.js';
import type { TreeShape } from './word-tree.js';

export const INDEX_PAPER =
  'Wang and Lin, "Succinct Priority Indexing Structures for the Management of Large Priority Queues"';

/** They keep a run's words and counters within the computer's memory. */
const [MOST_SIMULATED_KEYS, MOST_SIMULATED_LEAVES] = [2 ** 30, 2 ** 24];

const PLAIN: Variant = { counts: false, pipelined: false };
const COUNTING: Variant = { counts: true, pipelined: false };
const PIPELINED: Variant = { counts: true, pipelined: true };

const metrics: Record<string, Metric> = {
  steps: { dimension: 'number', doc: 'The mean cycles for which an operation keeps the next one from starting.' },
  utilization: {
    dimension: 'share',
    doc: 'The share of the cycles in which it is in use. In a switch it needs a `clock`.',
  },
  request_rate: { dimension: 'event_rate', doc: 'Alone: the operations that it completes in a second.' },
  delay: { dimension: 'time', doc: 'Alone: the mean time from a request to its answer.', followsBacklog: true },
  loss: { dimension: 'share', doc: 'Alone: the share of the requests that found no room to wait.' },
  peak_in_flight: { dimension: 'number', doc: 'Alone: the most operations that were under way at once.' },
  peak_keys: { dimension: 'number', doc: 'Alone: the most keys that the set held.' },
};

function figuresOf(variant: Variant): Record<string, Figure<IndexPart>> {
  const size = (doc: string, which: keyof ReturnType<typeof sizesOf>): Figure<IndexPart> => ({
    dimension: 'size',
    doc,
    value: ({ values }) => sizesOf(values, variant)[which],
  });
  const count = (doc: string, value: (model: IndexModel) => number): Figure<IndexPart> => ({
    dimension: 'number',
    doc,
    value: (self) => value(self.model),
  });
  const counters = {
    wide_sram_bits: size('The words, with counters that can count every key below them, as those of a run do.', 'wide'),
    register_bits: size('The registers of the searches in flight.', 'registers'),
  };
  return {
    levels: count('The levels of the tree.', ({ levels }) => levels),
    ...(variant.pipelined && {
      stages: count('The stages of the pipeline, one for each level.', ({ levels }) => levels),
    }),
    universe: count('The keys that its levels can tell apart.', ({ universe }) => universe),
    sram_bits: {
      ...size(`The words${variant.counts ? ', with counters as narrow as in the paper' : ''}.`, 'published'),
      bill: 'sram',
    },
    ...(variant.counts && counters),
    slowest_rate: {
      dimension: 'rate',
      doc: 'The rate of one packet in `universe` slots, at the line rate or else at 40 Gbps.',
      value: (self) => (lineOf(self)?.rate ?? USUAL_LINE_RATE) / self.model.universe,
    },
    clock_needed: {
      dimension: 'frequency',
      doc: 'The clock that keeps up with the shortest packets at line rate, whatever their stamps.',
      value(self) {
        const line = lineOf(self);
        return line && (packetCycles(geometryOf(self.values), variant).most * line.rate) / line.packet;
      },
    },
    heap_stages: count(
      'For comparison: the steps of a binary heap of as many keys, and the stages of a pipelined one.',
      ({ universe }) => bitsToTell(universe),
    ),
    van_emde_boas_stages: count('For comparison: the stages of a pipelined van Emde Boas tree.', ({ universe }) =>
      Math.max(1, bitsToTell(Math.log2(universe))),
    ),
  };
}

type Shared = Omit<Kind<typeof indexProperties, IndexModel>, 'name' | 'doc' | 'properties' | 'model'>;

function described(variant: Variant): Shared {
  return {
    role: indexRole,
    source: INDEX_PAPER,
    figures: figuresOf(variant),
    metrics,
    rules: indexRules(variant),
    worth: ({ values }) => ({ cycles: { value: 1 / (values.clock ?? LONE_CLOCK), dimension: 'time' } }),
    testbed: indexTestbed,
    draw(self, sketch) {
      const geometry = geometryOf(self.values);
      const { clock } = self.values;
      const sram = formatQuantity(sizesOf(self.values, variant).published, 'size', 3);
      return sketch.block(self, {
        shape: 'memory',
        drawing: treeDrawing(geometry, variant),
        lines: [
          `${formatNumber(geometry.universe)} keys, words of ${plural(geometry.word, 'bit')}`,
          `${sram} of SRAM${clock ? `, ${formatQuantity(clock, 'frequency')}` : ''}`,
        ],
      });
    },
  };
}

function sized({ values }: Instance<IndexValues>): [Omit<IndexModel, 'start' | 'startUnit'>, TreeShape] {
  const { word, levels, universe } = geometryOf(values);
  const keys = Math.min(universe, MOST_SIMULATED_KEYS, MOST_SIMULATED_LEAVES * word);
  return [
    { universe, simulatedKeys: keys, levels, clock: values.clock },
    { word, levels, keys },
  ];
}

function serialModel(self: Instance<IndexValues>, Tree: new (shape: TreeShape) => SerialIndex): IndexModel {
  const [limits, shape] = sized(self);
  return { ...limits, start: () => new Tree(shape), startUnit: () => new SerialUnit(new Tree(shape)) };
}

export const priorityIndex = defineKind({
  ...described(PLAIN),
  name: 'priority_index',
  doc: 'A tree of words with one bit for each key. It is the smallest index, and cannot be pipelined because it climbs.',
  properties: indexProperties,
  model: (self) => serialModel(self, PriorityIndex),
});

export const countingIndex = defineKind({
  ...described(COUNTING),
  name: 'counting_index',
  doc: 'A tree of words with a counter for each inner bit, so that every operation runs from the root down.',
  properties: indexProperties,
  model: (self) => serialModel(self, CountingIndex),
});

export const pipelinedIndex = defineKind({
  ...described(PIPELINED),
  name: 'pipelined_index',
  doc: 'A counting index with a stage and an SRAM for each level. It starts an operation in every cycle.',
  properties: pipelineProperties,
  rules: [...indexRules(PIPELINED), singleAccessLevels],
  model(self): IndexModel {
    const [limits, shape] = sized(self);
    const start = (): PipelinedIndex =>
      new PipelinedIndex(shape, self.values.level_accesses > 1 || self.values.banked_nodes);
    return { ...limits, start, startUnit: start };
  },
});
