import { plural } from '../../../description/format.js';
import { setTo, type Explanation, type Finding, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { isLookupTable } from './figures.js';
import type { Dram } from './properties.js';

/** From this batch on, a port that reads single cells waits too long for its turn. */
const STARVING_BATCH = 8;

/** Whether output blocks reach a controller that puts writes between them. */
function batchesBlocks({ parent, values }: Dram): boolean {
  return !parent && !values.cache && values.controller === 'locality';
}

function advice(id: string, explanation: Explanation, check: (self: Dram) => Finding | false): Rule<Dram> {
  return {
    id,
    severity: 'warning',
    ...explanation,
    check: (self) => [check(self)].filter((finding) => finding !== false),
  };
}

const blockExceedsBatch = advice(
  'block_exceeds_batch',
  {
    doc: 'Writes cut into an output block that is longer than a batch.',
    formula: 'output_block ≤ batch',
    cure: 'Lengthen the `batch`, or shorten the `output_block`.',
  },
  (self) => {
    const { output_block: block, batch } = self.values;
    return (
      batchesBlocks(self) &&
      block > batch && {
        at: { part: self, property: 'output_block' },
        message: `the controller turns to the writes after ${plural(batch, 'read')}, so a block of ${block} cells is not read in one piece`,
        fixes: [setTo(self, 'batch', block)],
      }
    );
  },
);

const batchStarvesOutput = advice(
  'batch_starves_output',
  {
    doc: 'Long batches of writes starve ports that read one cell at a time.',
    cure: 'Read several cells at a time with `output_block`, or shorten the `batch`.',
  },
  (self) => {
    const { output_block: block, batch } = self.values;
    return (
      batchesBlocks(self) &&
      block === 1 &&
      batch >= STARVING_BATCH && {
        at: { part: self, property: 'batch' },
        message: `up to ${batch} writes go in a row, while each port reads 1 cell between handshakes`,
        fixes: [setTo(self, 'output_block', `${Math.min(batch, 256)} cells`), setTo(self, 'batch', STARVING_BATCH / 2)],
      }
    );
  },
);

const batchWithoutLocality = advice(
  'batch_without_locality',
  {
    doc: 'Batching gains only if packets that arrive together share rows.',
    cure: 'Use the `piecewise` allocator, or do not batch.',
  },
  (self) => {
    const { allocator, batch, cache } = self.values;
    return (
      batch > 1 &&
      !cache &&
      !isLookupTable(self) &&
      (allocator === 'fixed' || allocator === 'fine') && {
        at: { part: self, property: 'batch' },
        message: `the ${allocator} allocator scatters packets over the rows, so batches of ${batch} end early`,
        fixes: [setTo(self, 'allocator', 'piecewise')],
      }
    );
  },
);

const linearWithSlowPort = advice(
  'linear_with_slow_port',
  {
    doc: 'The packets of a slow port keep their pages, and stall a `linear` frontier for all ports.',
    cure: 'Use the `piecewise` allocator.',
  },
  (self) => {
    const { allocator, cache, handshake } = self.values;
    const rates = self.enclosing(switchRole)?.rates;
    const paces = rates ? rates.map((rate) => 1 / rate) : handshake;
    const slowest = Math.max(...paces);
    // The memory of an egress holds the packets of one port only.
    const mixesPorts = !isLookupTable(self) && self.parent?.kind.role.name !== 'egress';
    return (
      allocator === 'linear' &&
      !cache &&
      mixesPorts &&
      slowest > Math.min(...paces) && {
        at: { part: self, property: 'allocator' },
        message: `port ${paces.indexOf(slowest)} drains more slowly than others, and the frontier cannot pass a page that holds one of its packets`,
        fixes: [setTo(self, 'allocator', 'piecewise')],
      }
    );
  },
);

/** Options that work against each other. */
export const dramAdvice: Rule<Dram>[] = [
  blockExceedsBatch,
  batchStarvesOutput,
  batchWithoutLocality,
  linearWithSlowPort,
];
