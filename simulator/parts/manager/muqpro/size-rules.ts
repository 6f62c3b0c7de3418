import { leastPassing } from '../../../core/least-passing.js';
import { bitsToTell } from '../../../description/counts.js';
import { formatApart, formatNumber, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { cellsOfPacket } from './aal5.js';
import { totalBits } from './figures.js';
import { flagBits, overlapIn, regionsOf, sharesOneSram, wordsNeeded, type Region } from './layout.js';
import { collidingConnections, connectionsOf, mayCollide } from './mapping.js';
import { inSoftware, MOST_WIDTH, queueSetsOf, type Muqpro } from './properties.js';

function widen(self: Muqpro, width: number): Fix[] {
  return width <= MOST_WIDTH ? [setTo(self, 'width', `${width} bit`)] : [];
}

const overBudget: Rule<Muqpro> = {
  id: 'cells_exceed_budget',
  severity: 'error',
  doc: 'The cells of a queue manager and their pointers take more memory than its `memory_budget`.',
  formula: 'total_bits ≤ memory_budget',
  cure: 'Lower `cells` or `queues`, or raise the budget.',
  *check(self) {
    const { memory_budget: budget = Infinity, cells } = self.values;
    if (totalBits(self) <= budget) return;
    const [needed, given] = formatApart(totalBits(self), budget, 'size');
    const most = leastPassing(1, cells.value, (count) => totalBits(self, count) > budget)! - 1;
    yield {
      at: { part: self, property: 'cells' },
      message: `${plural(cells.value, 'cell')} and their pointers take ${needed}, and the budget is ${given}`,
      fixes: most > 0 ? [setTo(self, 'cells', most)] : [],
    };
  },
};

const narrowWord: Rule<Muqpro> = {
  id: 'pointer_exceeds_word',
  severity: 'error',
  doc: 'A pointer and its flag do not fit a word of the pointer memory. A run uses only the cells that it can point to.',
  formula: 'ceil(log2 cells) + flag bits ≤ width',
  cure: 'Widen the word, or choose `fully_scalable`, which keeps its empty bits elsewhere.',
  *check(self) {
    const { values } = self;
    const { cells, queues, width } = values;
    const linksQueues = queueSetsOf(values) === 2 && queues > cells.value;
    const count = linksQueues ? queues : cells.value;
    const [pointer, flags] = [bitsToTell(count), flagBits(values)];
    if (inSoftware(values) || pointer + flags <= width) return;
    const flag =
      flags === 0 ? '' : `, and ${values.variant === 'muqpro_1' ? 'the empty bit' : 'the end-of-packet bit'} one more`;
    const packs = pointer + flagBits({ ...values, variant: 'fully_scalable' }) <= width && !self.gives('bases');
    yield {
      at: { part: self, property: 'width' },
      message: `a pointer to one of ${plural(count, linksQueues ? 'queue' : 'cell')} takes ${plural(pointer, 'bit')}${flag}, but a word has ${width}`,
      fixes: [...widen(self, pointer + flags), ...(packs ? [setTo(self, 'variant', 'fully_scalable')] : [])],
    };
  },
};

const tooFewWords: Rule<Muqpro> = {
  id: 'lists_exceed_sram',
  severity: 'error',
  doc: 'The pointers and tables of a queue manager reach beyond its SRAM, or beyond what a word can address.',
  formula: 'words ≤ min(sram_words, 2^width)',
  cure: 'Widen the word, choose a larger SRAM, move the `bases`, or lower `cells` or `queues`.',
  *check(self) {
    const { values } = self;
    const { width, sram_words: words = Infinity } = values;
    const needed = wordsNeeded(values);
    if (inSoftware(values) || needed <= Math.min(words, 2 ** width)) return;
    const [short, narrow] = [needed > words, needed > 2 ** width];
    const changes = [
      ...(short ? [setTo(self, 'sram_words', needed)] : []),
      ...(narrow ? widen(self, bitsToTell(needed)) : []),
    ];
    const limit =
      words < 2 ** width
        ? `the SRAM has ${formatNumber(words)}`
        : `${plural(width, 'bit')} address ${formatNumber(2 ** width)}`;
    yield {
      at: { part: self, property: words < 2 ** width ? 'sram_words' : 'width' },
      message: `the lists need ${plural(needed, 'word')}, and ${limit}`,
      fixes: [
        { title: changes.map(({ title }) => title).join(' and '), changes: changes.flatMap((fix) => fix.changes) },
      ],
    };
  },
};

const overlap: Rule<Muqpro> = {
  id: 'regions_overlap',
  severity: 'error',
  doc: 'Two regions of a pointer memory share a word. The hardware does not check that, and would corrupt its lists.',
  formula: 'base + words ≤ the next base',
  cure: 'Move one of the `bases`, or remove them all.',
  *check(self) {
    const pair = sharesOneSram(self.values) && overlapIn(regionsOf(self.values));
    if (!pair) return;
    const span = ({ name, base, words }: Region): string => `${name} (words ${base}..${base + words - 1})`;
    const packed = regionsOf(self.values, []).map(({ base }) => base);
    yield {
      at: { part: self, property: 'bases' },
      message: `${span(pair[0])} and ${span(pair[1])} overlap`,
      fixes: [setTo(self, 'bases', `[${packed.join(', ')}]`), remove(self, 'bases')],
    };
  },
};

const longPacket: Rule<Muqpro> = {
  id: 'packet_exceeds_cells',
  severity: 'error',
  doc: 'A queue manager that reassembles has fewer cells than one `packet` takes.',
  formula: 'cells ≥ ceil((packet + 8 B) / 48 B)',
  cure: 'Raise `cells`.',
  *check(self) {
    const { workload, packet, cells } = self.values;
    const needed = cellsOfPacket(packet);
    if (workload !== 'reassembly' || needed <= cells.value) return;
    yield {
      at: { part: self, property: 'cells' },
      message: `a packet of ${formatNumber(packet / 8)} B takes ${plural(needed, 'cell')} with its trailer, and there are ${formatNumber(cells.value)}`,
      fixes: [setTo(self, 'cells', needed)],
    };
  },
};

const collisions: Rule<Muqpro> = {
  id: 'connections_collide',
  severity: 'warning',
  doc: 'A mapping by bits or by a hash can give two connections one queue. They then share its priority, and reassembly mixes their packets.',
  formula: 'colliding_connections = 0',
  cure: 'Map through a `cam` or a `table`, or give `identifiers` that the mapping keeps apart.',
  *check(self) {
    const { values } = self;
    const connections = connectionsOf(values);
    if (!mayCollide(values) || self.enclosing(switchRole) || connections < 2) return;
    const colliding = collidingConnections(values);
    if (values.identifiers && colliding === 0) return;
    const share = `${formatNumber(colliding)} of ${plural(connections, 'connection')} share a queue`;
    yield {
      at: { part: self, property: 'mapping' },
      message: `${values.mapping} folds 2^24 identifiers onto ${plural(values.queues, 'queue')}: with ${values.identifiers ? 'these' : 'random'} identifiers, ${share}`,
      fixes: [setTo(self, 'mapping', 'cam')],
    };
  },
};

export const sizeRules = [overBudget, narrowWord, tooFewWords, overlap, longPacket, collisions];
