import { bitsToTell } from '../../../description/counts.js';
import type { Figure } from '../../../description/kind.js';
import { bankLoad, counterBitsNeeded, planOf, safeLatency, type Plan } from './plan.js';
import type { VirtualPipeline } from './properties.js';
import { timeToQueueStall, timeToRowStall, timeToRowStallBound, timeToStall } from './stall-time.js';

function time(doc: string, cycles: (plan: Plan) => number | undefined): Figure<VirtualPipeline> {
  return { dimension: 'time', doc, value: (self) => (cycles(planOf(self)) ?? NaN) / self.values.clock };
}

/** An entry of the queue or of the delay buffer is a flag and the number of a row. */
const entryBits = ({ rows }: Plan): number => 1 + bitsToTell(rows);

function storageBits(self: VirtualPipeline): number {
  const plan = planOf(self);
  const word = self.values.address_bits + self.values.width;
  const rows = plan.rows * (word + 1 + plan.counterBits);
  return plan.banks * (rows + plan.writeBuffer * word + (plan.queue + plan.latency) * entryBits(plan));
}

export const pipelineFigures: Record<string, Figure<VirtualPipeline>> = {
  safe_latency: {
    ...time('The `latency` at which data is never late, even behind a full queue.', safeLatency),
    hint: { after: 'latency', word: 'safe from' },
  },
  paper_latency: time(
    '`queue` x `bank_latency`, the latency that the paper chooses. It leaves out the wait for the bus.',
    ({ queue, bankLatency }) => queue * bankLatency,
  ),
  time_to_stall: {
    ...time(
      'The estimated median time from empty to the first full queue or delay storage, with a read of a fresh random address in every cycle.',
      timeToStall,
    ),
    hint: { after: 'queue' },
  },
  time_to_queue_stall: time('`time_to_stall` for the queues alone, from a Markov chain of one bank.', timeToQueueStall),
  time_to_row_stall: time('`time_to_stall` for the delay storage alone, from a binomial tail.', timeToRowStall),
  time_to_row_stall_bound: time("The paper's far more pessimistic bound for the delay storage.", timeToRowStallBound),
  bank_load: {
    dimension: 'share',
    doc: 'The share of what the banks can serve that an access in every cycle takes.',
    value: (self) => bankLoad(planOf(self)),
  },
  idle_bus_share: {
    dimension: 'share',
    doc: 'The share of the bus cycles that stay idle even with an access in every cycle.',
    value: (self) => Math.max(0, 1 - 1 / self.values.bus_ratio),
  },
  counter_bits_needed: {
    dimension: 'number',
    doc: 'The width of a count that lets all reads in flight share one row.',
    value: (self) => counterBitsNeeded(planOf(self).latency),
  },
  delay_buffer_bits: {
    dimension: 'size',
    doc: "The size of one bank's circular delay buffer.",
    value: (self) => planOf(self).latency * entryBits(planOf(self)),
  },
  queue_bits: {
    dimension: 'size',
    doc: "The size of one bank's queue.",
    value: (self) => self.values.queue.value * entryBits(planOf(self)),
  },
  storage_bits: {
    dimension: 'size',
    bill: 'sram',
    doc: 'The rows, queues, write buffers and delay buffers of all banks.',
    value: storageBits,
  },
};
