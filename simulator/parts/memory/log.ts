import type { Histogram } from '../../core/histogram.js';
import type { Counter } from '../../core/meter.js';
import type { MemoryClient, MemorySocket } from './role.js';

/** The steps in which delays are told apart, for each lone access time. */
const DELAY_STEPS = 1000;

/** What a running memory reports of each request. It becomes the metrics of every memory. */
export class MemoryLog {
  private offered = 0;
  private refused = 0;
  private starts = 0;
  private completions = 0;
  private secondsWaited = 0;
  private secondsInside = 0;
  private readonly delays: Histogram;
  private readonly stepsPerSecond: number;
  private readonly client: MemoryClient;

  /** `busySeconds` sums, over time, the share of the banks that are busy. */
  constructor({ self, model, run: { meter }, client }: MemorySocket, now: Counter, busySeconds: Counter) {
    this.client = client;
    const completions: Counter = () => this.completions;
    const [offered, starts] = [(): number => this.offered, (): number => this.starts];
    meter.ratio(self, 'request_rate', completions, now);
    meter.ratio(self, 'bandwidth', () => this.completions * model.width, now);
    meter.ratio(self, 'delay', () => this.secondsInside, completions);
    meter.ratio(self, 'wait', () => this.secondsWaited, starts);
    meter.share(self, 'loss', () => this.refused, offered);
    meter.ratio(self, 'utilization', busySeconds, now);
    this.stepsPerSecond = DELAY_STEPS / model.latency;
    this.delays = meter.quantiles(self, { delay_p99: 0.99 }, 1 / this.stepsPerSecond);
  }

  requested(accepted: boolean): void {
    if (!accepted && this.client.waits) return;
    this.offered++;
    if (!accepted) this.refused++;
  }

  /** A request that had been accepted was given up. */
  lost(): void {
    this.refused++;
  }

  started(wait: number): void {
    this.starts++;
    this.secondsWaited += wait;
  }

  completed(delay: number): void {
    this.completions++;
    this.secondsInside += delay;
    this.delays.record(delay * this.stepsPerSecond);
  }
}
