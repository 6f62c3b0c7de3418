import type { Amount } from '../../../description/units.js';
import { CELL, TRAILER } from './aal5.js';
import { Engine } from './engine.js';
import { parallelTiming, pipelinedTiming, processorTiming, type Timing } from './instructions.js';
import { runLayout } from './layout.js';
import { clockOf, inSoftware, queueSetsOf, type Settings } from './properties.js';
import { INIT_SETUP, PackedBitSet, TailBitSet, WideWordSet } from './queue-sets.js';

/** Two to pick the queues, five for the header, eight for the trailer and one for the length. */
const RANDOM_CALLS = 16;

export function cyclesOf(values: Settings, { value, dimension }: Amount): number {
  return dimension === 'cycles' ? value : value * clockOf(values);
}

export function timingOf(values: Settings): Timing {
  const { variant, cells, queues, slowdown } = values;
  const init = INIT_SETUP + cells.value + 2 * queues;
  if (variant === 'fully_parallel') return parallelTiming(init);
  if (!inSoftware(values)) return pipelinedTiming(variant === 'fully_scalable' ? 7 : 6, init);
  const cost = (time: Amount): number => slowdown * cyclesOf(values, time);
  return processorTiming({
    init: cells.value * cost(values.reset_time),
    enqueue: variant === 'hybrid' ? 0 : cost(values.enqueue_time),
    dequeue: cost(values.dequeue_time),
    freeList: cost(values.free_list_time),
  });
}

/** The cycles that a processor spends in segmentation beside its instructions. Hardware moves only pointers. */
export function segmentationChores(values: Settings): { perPacket: number; perCell: number } {
  const cost = (time: Amount): number => (inSoftware(values) ? values.slowdown * cyclesOf(values, time) : 0);
  const copy = (bits: number): number => (bits / 8) * cost(values.copy_time);
  return {
    perPacket: RANDOM_CALLS * cost(values.random_time) + copy(TRAILER),
    perCell: (values.variant === 'hybrid' ? 0 : copy(CELL)) + cost(values.reset_time),
  };
}

export function startEngine(values: Settings, builtSets = queueSetsOf(values)): Engine {
  const { variant } = values;
  const Set = variant === 'fully_scalable' ? PackedBitSet : variant === 'fully_parallel' ? WideWordSet : TailBitSet;
  return new Engine({ ...runLayout(values), timing: timingOf(values), builtSets, Set });
}
