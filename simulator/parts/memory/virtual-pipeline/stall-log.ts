import type { Histogram } from '../../../core/histogram.js';
import type { Counter } from '../../../core/meter.js';
import type { Metric } from '../../../description/kind.js';
import type { MemorySocket } from '../role.js';
import { NO_ROW, QUEUE_FULL, WRITE_BUFFER_FULL, type BankControllers } from './banks.js';
import type { Plan } from './plan.js';

export const stallMetrics: Record<string, Metric> = {
  first_stall: {
    dimension: 'time',
    doc: 'The time from empty to the first stall or late reply, warm-up included. With `on_stall = restart`, the median of many.',
  },
  queue_stalls: { dimension: 'share', doc: "The share of requests that found their bank's queue full." },
  row_stalls: { dimension: 'share', doc: 'The share of requests that found no free row of delay storage.' },
  write_stalls: { dimension: 'share', doc: "The share of requests that found their bank's write buffer full." },
  late_replies: { dimension: 'share', doc: 'The share of reads whose data was not there when `latency` was up.' },
  merges: { dimension: 'share', doc: "The share of reads that shared an earlier read's row, and made no access." },
  mean_queue: { dimension: 'number', doc: "The mean length of a bank's queue." },
  peak_queue: { dimension: 'number', doc: 'The longest queue of any bank.' },
  peak_rows: { dimension: 'number', doc: 'The most rows that any bank had in use.' },
  peak_writes: { dimension: 'number', doc: 'The most writes that waited for any bank.' },
  bus_utilization: { dimension: 'share', doc: 'The share of the bus cycles that started an access.' },
  rekey_rate: { dimension: 'frequency', doc: 'How often `rekey_after` changed the key.' },
};

/** What a running controller reports besides the metrics of every memory. */
export class StallLog {
  presented = 0;
  reads = 0;
  accesses = 0;
  rekeys = 0;
  lateReplies = 0;
  /** The lengths of the queues, summed over the cycles. */
  queuedCycles = 0;
  /** The cycles from the start of the present trial to its first failure. */
  firstFailure = NaN;
  private trialStart = 0;
  private readonly byCause = new Float64Array(4);
  private readonly trials: Histogram;

  constructor({ self, model, run: { meter } }: MemorySocket, plan: Plan, banks: BankControllers, cycles: Counter) {
    const period = 1 / model.nominalRate;
    const causes = { queue_stalls: QUEUE_FULL, row_stalls: NO_ROW, write_stalls: WRITE_BUFFER_FULL };
    const [presented, reads] = [(): number => this.presented, (): number => this.reads];
    const scaled =
      (factor: number): Counter =>
      () =>
        cycles() * factor;
    for (const [metric, cause] of Object.entries(causes)) meter.share(self, metric, () => this.count(cause), presented);
    meter.share(self, 'late_replies', () => this.lateReplies, reads);
    meter.ratio(self, 'merges', () => banks.merges, reads);
    meter.ratio(self, 'mean_queue', () => this.queuedCycles, scaled(plan.banks));
    meter.ratio(self, 'bus_utilization', () => this.accesses, scaled(plan.busRatio));
    meter.ratio(self, 'rekey_rate', () => this.rekeys, scaled(period));
    for (const [place, fullest] of Object.entries(banks.fullest)) meter.peak(self, `peak_${place}`, fullest.take);
    this.trials = meter.quantiles(self, { first_stall: 0.5 }, period);
    // A run that does not restart has one trial, which may well end within the warm-up.
    meter.atWindowStart(() => {
      if (!Number.isNaN(this.firstFailure)) this.trials.record(this.firstFailure);
    });
  }

  count(cause: number): number {
    return this.byCause[-cause];
  }

  stalled(cause: number, cycle: number): void {
    this.byCause[-cause]++;
    this.failed(cycle);
  }

  late(cycle: number): void {
    this.lateReplies++;
    this.failed(cycle);
  }

  beginTrial(cycle: number): void {
    this.trialStart = cycle;
    this.firstFailure = NaN;
  }

  private failed(cycle: number): void {
    if (!Number.isNaN(this.firstFailure)) return;
    this.firstFailure = cycle - this.trialStart;
    this.trials.record(this.firstFailure);
  }
}
