import { roundUp } from '../../../description/compare.js';
import { bitsToTell } from '../../../description/counts.js';
import type { VirtualPipeline } from './properties.js';

/** A controller's sizes, with the defaults that depend on each other worked out. Times are in interface cycles. */
export interface Plan {
  banks: number;
  /** In bus cycles. */
  bankLatency: number;
  busRatio: number;
  workConserving: boolean;
  queue: number;
  rows: number;
  writeBuffer: number;
  latency: number;
  counterBits: number;
}

type Timing = Pick<Plan, 'banks' | 'bankLatency' | 'busRatio' | 'workConserving' | 'queue'>;

/** Banks wait for fixed turns on the bus. Without queues there is nowhere to wait. */
export function takesTurns({ workConserving, queue }: Timing): boolean {
  return !workConserving && queue > 0;
}

/** The longest time from one access of a backlogged bank to its next. */
export function servicePeriod(timing: Timing): number {
  const { banks, bankLatency, busRatio, workConserving } = timing;
  return (workConserving ? bankLatency + banks - 1 : Math.ceil(bankLatency / banks) * banks) / busRatio;
}

/** The share of the banks' or the bus's capacity that one access in each cycle takes. */
export function bankLoad(timing: Timing): number {
  const { banks, bankLatency, busRatio } = timing;
  return (takesTurns(timing) ? Math.ceil(bankLatency / banks) : Math.max(1, bankLatency / banks)) / busRatio;
}

export function accessTime({ bankLatency, busRatio }: Timing): number {
  return roundUp(bankLatency / busRatio);
}

/** The last of a full queue has its data by then. */
export function safeLatency(timing: Timing): number {
  return roundUp(timing.queue * servicePeriod(timing) + timing.bankLatency / timing.busRatio);
}

/** Every read in flight may share one row. */
export function counterBitsNeeded(latency: number): number {
  return bitsToTell(latency + 1);
}

/** `changes` asks what the plan would be with other values, as a quick fix must. */
export function planOf(self: VirtualPipeline, changes: Partial<Timing> = {}): Plan {
  const { values } = self;
  const timing: Timing = {
    banks: values.banks,
    bankLatency: values.bank_latency,
    busRatio: values.bus_ratio,
    workConserving: values.bus === 'work_conserving',
    queue: values.queue.value,
    ...changes,
  };
  const latency = values.latency ? roundUp(self.convert(values.latency, 'cycles')!) : safeLatency(timing);
  return {
    ...timing,
    rows: values.rows ?? 2 * Math.max(1, timing.queue),
    writeBuffer: values.write_buffer?.value ?? Math.max(1, Math.ceil(timing.queue / 2)),
    latency,
    counterBits: values.counter_bits ?? counterBitsNeeded(latency),
  };
}
