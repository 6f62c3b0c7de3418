import type { Counter } from '../../../core/meter.js';
import type { Metric } from '../../../description/kind.js';
import type { Run } from '../../../description/testbed.js';
import { managerMetrics } from '../role.js';
import { CELL } from './aal5.js';
import type { Engine } from './engine.js';
import { clockOf, inSoftware, type Muqpro } from './properties.js';

export const metrics: Record<string, Metric> = {
  ...managerMetrics,
  dequeue_delay: {
    ...managerMetrics.dequeue_delay,
    doc: 'Alone: the mean time from the choice of a cell, or in `queues` a packet, until it is out.',
  },
  delay: {
    ...managerMetrics.delay,
    doc: 'Alone: the mean time from the arrival of a cell until its output begins to send it. In `queues`, until its packet is out.',
  },
  packet_loss: {
    dimension: 'share',
    doc: 'Alone: the share of the packets that lost a cell, or were mixed with another.',
  },
  utilization: { dimension: 'share', doc: 'The share of the cycles in which it was at work.' },
  sram_utilization: { dimension: 'share', doc: 'In hardware: the accesses to each pointer memory in a cycle.' },
  cycles_per_cell: { dimension: 'cycles', doc: 'The cycles at work for each cell that it took in.' },
  time_per_cell: { dimension: 'time', doc: 'The same, as a time.' },
  gross_rate: { dimension: 'rate', doc: 'The cells that it took in, at 53 B each. `enqueue_rate` is the net rate.' },
  goodput: { dimension: 'rate', doc: 'Alone: the data of the packets that left intact.' },
  overrun_loss: { dimension: 'share', doc: 'Alone: the share of the cells that found the `entry_queue` full.' },
  full_loss: { dimension: 'share', doc: 'Alone: the share of the cells that found nothing on a free list.' },
  policy_loss: { dimension: 'share', doc: 'Alone: the share of the cells that `admission` refused or discarded.' },
  occupancy: {
    dimension: 'cells',
    doc: 'Alone: the mean of the slots in use, as arrivals find them.',
    followsBacklog: true,
  },
  peak: { dimension: 'cells', doc: 'Alone: the most slots in use.', followsBacklog: true },
  top_rate: { dimension: 'rate', doc: 'Alone: the `dequeue_rate` of priority 0.' },
  top_delay: { dimension: 'time', doc: 'Alone: the `delay` of priority 0.', followsBacklog: true },
  top_loss: { dimension: 'share', doc: 'Alone: the `loss` of priority 0.' },
  uncongested_rate: {
    dimension: 'rate',
    doc: 'Alone: the `dequeue_rate` of the connections that are not `congested`.',
  },
};

export const curves = {
  loss_by_priority: { doc: 'Alone: the `loss` of each priority that had traffic.' },
  delay_by_priority: { doc: 'Alone: the `delay` of each priority that sent a cell, in cell times of a link.' },
};

/** What the engine shows of itself, whoever its master is. `cells` counts those taken in. */
export function publishEngine(self: Muqpro, run: Run, engine: Engine, seconds: Counter, cells: Counter): void {
  const { meter } = run;
  const { logic, memory } = engine;
  const clock = clockOf(self.values);
  const cycles: Counter = () => seconds() * clock;
  // Work is counted when it issues, and some of it may still lie ahead.
  const ahead: Counter = () => Math.max(0, logic.end - cycles());
  const chips = self.values.variant === 'fully_parallel' ? 2 : 1;
  meter.ratio(self, 'utilization', () => Math.max(0, logic.busy - ahead()), cycles);
  if (!inSoftware(self.values)) meter.ratio(self, 'sram_utilization', () => memory.accesses / chips, cycles);
  meter.ratio(self, 'cycles_per_cell', () => logic.busy, cells);
  meter.ratio(self, 'time_per_cell', () => logic.busy / clock, cells);
  meter.ratio(self, 'gross_rate', () => cells() * CELL, seconds);
  run.timeline?.busy(self, 'at work', ['queue manager'], () => ahead() > 0);
}
