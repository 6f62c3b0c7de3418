import { KeyedPermutation, MOST_PERMUTED } from '../../core/keyed-permutation.js';
import { bitsToTell, countOf, plain } from '../../description/counts.js';
import { formatNumber, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, optional, type Values } from '../../description/property.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { bankLanes } from '../memory/bank-lanes.js';
import { ClockedMemory } from '../memory/clocked.js';
import type { MemorySocket } from '../memory/role.js';
import { arrayModel, counterMetrics, queueMetrics, runsAlone } from './array.js';
import {
  counterCount,
  counterFigures,
  counterProperties,
  counterRules,
  describeCounters,
  dramBits,
  dramProperties,
  slowDram,
} from './common.js';
import { countersRole } from './role.js';
import { UpdateQueues } from './update-queues.js';

const properties = {
  ...counterProperties,
  // A run keeps the low bits of every counter.
  count: counterCount(2 ** 27),
  ...dramProperties,
  low_bits: optional(
    integer({ min: 1, max: 16 }),
    'The bits of each counter that are in SRAM. When they wrap, the counter joins the flush queue.',
    'the fewest that count beyond `bank_cycles`',
  ),
  queue: defaulted(countOf('requests', { min: 1, max: 1_000_000 }), plain(500), 'The length of the flush queue.'),
};

type Hybrid = Instance<Values<typeof properties>>;

const enoughBits = ({ values }: Hybrid): number => bitsToTell(values.bank_cycles.value + 1);
const lowBitsOf = (self: Hybrid): number => self.values.low_bits ?? enoughBits(self);

function sramBits(self: Hybrid): number {
  const { count, queue } = self.values;
  return count * lowBitsOf(self) + queue.value * bitsToTell(count);
}

/** An update is done once it is in SRAM, unless it wraps the low bits: then it stands for the flush. */
export class HybridArray extends ClockedMemory {
  readonly flushes: UpdateQueues;
  /** The updates of each counter so far. Its low bits are this plus its random first value. */
  private readonly added: Uint8Array | Uint16Array;
  private readonly firstValues: KeyedPermutation;
  private readonly mask: number;
  private readonly bankCycles: number;
  private busyUntil = 0;

  constructor(self: Hybrid, socket: MemorySocket, period: number, entryDepth: number) {
    super(socket, period, entryDepth);
    const { count, queue, bank_cycles: bankCycles } = self.values;
    this.flushes = new UpdateQueues(socket, this.requests, 1, queue.value, () => this.cycle);
    this.added = new (lowBitsOf(self) > 8 ? Uint16Array : Uint8Array)(count);
    this.firstValues = new KeyedPermutation(MOST_PERMUTED, socket.run.random(self));
    this.mask = 2 ** lowBitsOf(self) - 1;
    this.bankCycles = bankCycles.value;
  }

  lowBits(counter: number): number {
    return (this.added[counter] + this.firstValues.of(counter)) & this.mask;
  }

  protected step(): void {
    const { flushes } = this;
    if (this.hasWaiting) this.increment(this.take());
    if (flushes.total > 0 && this.cycle >= this.busyUntil) {
      this.busyUntil = this.cycle + this.bankCycles;
      this.busyCycles += this.bankCycles;
      this.complete(flushes.pop(0));
    }
    flushes.endCycle();
  }

  private increment(update: number): void {
    const counter = this.address.of[update];
    this.added[counter]++;
    if (this.lowBits(counter) !== 0) return this.complete(update);
    if (this.flushes.offer(0, update)) return;
    this.lose(update);
    // The lost carry stood for a whole round of the low bits.
    for (let others = this.mask; others > 0; others--) this.log.lost();
  }
}

const onlyIncrements: Rule<Hybrid> = {
  id: 'hybrid_only_increments',
  severity: 'error',
  doc: 'A hybrid counter array is asked for amounts other than 1, any of which could wrap its low bits.',
  cure: 'Count only increments, or use `randomized_dram` or `all_sram`.',
  *check(self) {
    if (self.values.amounts === 'increments') return;
    yield {
      at: { part: self, property: 'amounts' },
      message: `${plural(lowBitsOf(self), 'bit')} in SRAM can only count up by 1; ${self.values.amounts} need randomized_dram or all_sram`,
      fixes: [remove(self, 'amounts')],
    };
  },
};

const flushesTooOften: Rule<Hybrid> = {
  id: 'hybrid_flush_load',
  severity: 'warning',
  doc: 'The low bits of a hybrid counter array wrap as often as the DRAM can flush them. It is an error if more often.',
  formula: '2^low_bits > bank_cycles',
  cure: 'Raise `low_bits`.',
  *check(self) {
    const [round, cycles] = [2 ** lowBitsOf(self), self.values.bank_cycles.value];
    if (round > cycles) return;
    yield {
      at: { part: self, property: 'low_bits' },
      severity: round < cycles ? 'error' : 'warning',
      message: `one update in ${formatNumber(round)} wraps its counter and a flush takes ${plural(cycles, 'cycle')}, which loads the flush queue to ${formatQuantity(cycles / round, 'share')}`,
      fixes: [setTo(self, 'low_bits', enoughBits(self))],
    };
  },
};

export const hybrid = defineKind({
  role: countersRole,
  name: 'hybrid',
  doc: 'The low bits of each counter in SRAM, starting at random values, and the whole counter in DRAM. It counts only by 1.',
  source:
    'Zhao and others, as described by Wang, Zhao, Lin and Xu, "DRAM-Based Statistics Counter Array Architecture With Performance Guarantee"',
  properties,
  figures: {
    ...counterFigures,
    bank_load: {
      dimension: 'share',
      doc: 'The share of its time that the DRAM flushes, with an update in every cycle.',
      value: (self) => self.values.bank_cycles.value / 2 ** lowBitsOf(self),
    },
    sram_bits: {
      dimension: 'size',
      bill: 'sram',
      doc: 'The low bits of all counters, and the flush queue.',
      value: sramBits,
    },
    dram_bits: dramBits,
  },
  metrics: { ...counterMetrics, ...queueMetrics },
  rules: [...counterRules, slowDram, onlyIncrements, flushesTooOften],
  ...runsAlone,
  draw: (self, sketch) =>
    sketch.block(self, {
      shape: 'memory',
      drawing: bankLanes(1, [
        { heading: `${lowBitsOf(self)} low bits`, shape: 'table' },
        { heading: `queue ${self.values.queue.value}`, shape: 'queue' },
        { across: 'DRAM' },
      ]),
      lines: [describeCounters(self), `${formatQuantity(sramBits(self), 'size')} of SRAM`],
    }),
  model: (self) =>
    arrayModel(
      self,
      { cycles: self.values.bank_cycles.value, partitions: 1 },
      (...setting) => new HybridArray(self, ...setting),
    ),
});
