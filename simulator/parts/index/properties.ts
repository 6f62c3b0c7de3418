import { bitsToTell, plain } from '../../description/counts.js';
import type { Instance } from '../../description/instance.js';
import {
  choice,
  defaulted,
  flag,
  integer,
  list,
  optional,
  quantity,
  type Type,
  type Values,
} from '../../description/property.js';
import type { Amount } from '../../description/units.js';
import { switchRole } from '../switch/role.js';
import { OPERATIONS, type IndexModel } from './role.js';

export const MOST_KEYS = 2 ** 40;
export const MOST_CLOCK = 1e14;
export const USUAL_LINE_RATE = 40e9;
const USUAL_PACKET = 320;

const wordType: Type<Amount> = { form: 'quantity', dimensions: ['number', 'size'], whole: true, min: 2, max: 1024 };

export const indexProperties = {
  keys: defaulted(
    integer({ min: 2, max: MOST_KEYS }),
    2 ** 24,
    'How many different keys it must hold. It is rounded up to a power of `word`.',
  ),
  word: defaulted(wordType, plain(64), 'The bits in a node of the tree, one for each child.'),
  clock: optional(
    quantity('frequency', { min: 1e3, max: MOST_CLOCK }),
    'A cycle is one step: a word is read, scanned and written.',
    'it takes no time in a switch, and runs at 1 GHz alone',
  ),
  sram: optional(quantity('size'), 'The SRAM that it may use.', 'not checked'),
  line_rate: optional(
    quantity('rate', { min: 1, max: 1e15 }),
    'The link whose packets it must sort. In a switch it is at least the fastest port.',
    "the switch's fastest port",
  ),
  min_packet: optional(
    quantity('size', { min: 8, max: 2 ** 23 }),
    'The shortest packet, which sets the highest rate of operations.',
    "the switch's cell, or 40 B",
  ),
  slowest_flow: optional(
    quantity('rate', { min: 1e-3 }),
    'The lowest rate that the keys must express. Without a line it is judged against 40 Gbps.',
    "the switch's smallest guarantee",
  ),
  operations: defaulted(
    list(choice(OPERATIONS)),
    ['insert', 'insert', 'successor', 'delete', 'extract_min'],
    "Alone: each request is one of these, drawn at random. The traffic's `pattern` picks its key.",
  ),
};

export const pipelineProperties = {
  ...indexProperties,
  level_accesses: defaulted(
    integer({ min: 1, max: 2 }),
    2,
    "The words that one level's SRAM can read in a cycle. A search follows two paths.",
  ),
  banked_nodes: defaulted(
    flag,
    false,
    'Whether the nodes of a level lie in separate banks, so that one access will do.',
  ),
};

export type IndexValues = Values<typeof indexProperties>;
export type IndexPart = Instance<IndexValues, IndexModel>;

/** The size of the tree. */
export interface Geometry {
  word: number;
  levels: number;
  universe: number;
}

export function geometryOf({ keys, word: { value: word } }: IndexValues): Geometry {
  let [levels, universe] = [1, word];
  for (; universe < keys; levels++) universe *= word;
  return { word, levels, universe };
}

/** What tells the three indexes apart on paper. */
export interface Variant {
  counts: boolean;
  pipelined: boolean;
}

/** In bits. `published` has counters as wide as the paper's, and `wide` ones that can count every key below them. */
export function sizesOf(values: IndexValues, variant: Variant): Record<'published' | 'wide' | 'registers', number> {
  const { word, levels, universe } = geometryOf(values);
  let [published, wide] = [universe, universe];
  for (let height = 1, bits = universe / word; height < levels; height++, bits /= word) {
    published += bits * (variant.counts ? 1 + bitsToTell(word) : 1);
    wide += bits * (variant.counts ? 2 + height * bitsToTell(word) : 1);
  }
  const inFlight = variant.pipelined ? levels : Number(variant.counts);
  return { published, wide, registers: inFlight * (bitsToTell(levels) + bitsToTell(word)) };
}

/** The cycles for one packet's insert, successor and delete: when each goes through all levels, and at the worst. */
export function packetCycles({ levels }: Geometry, { pipelined }: Variant): { least: number; most: number } {
  // In a pipeline a search waits for the delete that follows the search before it.
  return pipelined ? { least: 3, most: Math.max(3, levels + 1) } : { least: 3 * levels, most: 4 * levels - 1 };
}

/** The link that the index serves, if it knows of one. */
export function lineOf(self: Instance<IndexValues>): { rate: number; packet: number } | undefined {
  const host = self.enclosing(switchRole);
  const rate = Math.max(self.values.line_rate ?? 0, ...(host?.rates ?? []));
  return rate > 0 ? { rate, packet: self.values.min_packet ?? host?.cell ?? USUAL_PACKET } : undefined;
}
