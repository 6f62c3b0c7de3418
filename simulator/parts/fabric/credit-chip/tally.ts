import { sum } from '../../../description/compare.js';
import type { Metric } from '../../../description/kind.js';
import { scanMetrics, Scanner } from '../../link-scheduler/binary-wrr/scanner.js';
import { lossMetric } from '../shared-buffer/common.js';
import type { Chip } from './chip.js';
import { ramCells } from './properties.js';
import type { Entry } from './tables.js';
import { HEAD_CROSSING } from './timing.js';

export type Loss = keyof Tally['lost'];

export const metrics: Record<string, Metric> = {
  loss: lossMetric('the chip dropped them, for any of the next four causes'),
  pool_loss: lossMetric('the pool was full'),
  overrun_loss: lossMetric('the RAM had not yet taken the cells before them from the input buffer'),
  unrouted_loss: lossMetric('their circuit had no number or was not open'),
  utilization: {
    dimension: 'share',
    doc: 'The share of the time in which the outgoing links send, delimiters included.',
  },
  pool_occupancy: { dimension: 'cells', doc: 'The mean rows of the pool in use.' },
  pool_peak: { dimension: 'cells', doc: 'The most rows of the pool in use.' },
  cut_through_share: { dimension: 'share', doc: 'The share of the cells that left while they were still arriving.' },
  transit: {
    dimension: 'time',
    doc: 'The mean time from the first bit of a cell coming in to its going out. It leaves out the wait for a permit upstream.',
  },
  permit_delay: {
    dimension: 'time',
    doc: 'In a network: the mean time from the start of a cell until its permit is back in the scanning memory.',
  },
  ...scanMetrics,
  urgent_share: {
    dimension: 'share',
    doc: 'The share of the selections that met their deadline only by taking a circuit regardless of its weight.',
  },
  ram_utilization: { dimension: 'share', doc: 'The share of the RAM cycles that read, write or refresh.' },
  write_wait_max: { dimension: 'time', doc: 'The longest time from the assembly of a cell to the end of its write.' },
  refresh_interval: { dimension: 'time', doc: 'The mean time between two refreshes of a row.' },
  setup_cells: {
    dimension: 'cells',
    doc: 'With in-band set-up: the set-up cells of the whole run, for all chips of a network.',
  },
  setup_time: { dimension: 'time', doc: 'With in-band set-up: when the last circuit was open in all its chips.' },
};

/** What a running chip counts. Times are in clocks. */
export class Tally {
  readonly lost = { pool: 0, overrun: 0, unrouted: 0 };
  busyClocks = 0;
  ramClocks = 0;
  refreshes = 0;
  /** Summed over the slots. */
  poolRows = 0;
  private cells = 0;
  private cutThrough = 0;
  private transit = 0;
  private longestWriteWait = NaN;
  private permits = 0;
  private permitClocks = 0;
  /** For each group and for best effort: when it last sent, and its longest gap since the last sample. */
  private readonly gaps: Float64Array;

  constructor(private readonly chip: Chip) {
    this.gaps = new Float64Array(2 * (chip.datapath.host.groups.length + 1)).fill(NaN);
    this.publishTraffic();
    this.publishMemories();
  }

  sent(group: number, arrival: number, now: number, cutThrough: boolean): void {
    const { gaps } = this;
    const gap = now - gaps[2 * group];
    gaps[2 * group] = now;
    if (!(gap <= gaps[2 * group + 1])) gaps[2 * group + 1] = gap;
    this.cells++;
    this.transit += now - arrival + HEAD_CROSSING;
    if (cutThrough) this.cutThrough++;
  }

  written(wait: number): void {
    if (!(wait <= this.longestWriteWait)) this.longestWriteWait = wait;
  }

  /** Permits are alike, so each is charged the mean start of those owed. The sum comes out exact. */
  permitReturned(entry: Entry, now: number): void {
    const start = entry.owedStarts / entry.owed--;
    entry.owedStarts -= start;
    this.permits++;
    this.permitClocks += now - start;
  }

  private publishTraffic(): void {
    const { chip, gaps } = this;
    const { self, datapath } = chip;
    const { run, ledger, host } = datapath;
    const { meter } = run;
    const { clock } = chip.timing;
    const cells = (): number => this.cells;
    meter.share(self, 'loss', () => sum(Object.values(this.lost)), ledger.totalOffered);
    for (const cause of Object.keys(this.lost) as Loss[]) {
      meter.share(self, `${cause}_loss`, () => this.lost[cause], ledger.totalOffered);
    }
    meter.ratio(
      self,
      'utilization',
      () => this.busyClocks / host.ports,
      () => chip.now,
    );
    meter.ratio(self, 'cut_through_share', () => this.cutThrough, cells);
    meter.ratio(self, 'transit', () => this.transit / clock, cells);
    const permitSeconds = (): number => this.permitClocks / clock;
    if (chip.drivesLinks) meter.ratio(self, 'permit_delay', permitSeconds, () => this.permits);
    for (const [group, { instance, to }] of host.groups.entries()) {
      if (host.node?.isLinked('egress', to)) continue;
      meter.peak(instance, 'service_gap', () => {
        const longest = gaps[2 * group + 1];
        gaps[2 * group + 1] = NaN;
        return longest / clock;
      });
    }
    if (chip.values.setup === 'preloaded') return;
    meter.final(self, 'setup_cells', () => chip.board.manager.cellsSent);
    meter.final(self, 'setup_time', () => chip.board.manager.finishedAt);
  }

  private publishMemories(): void {
    const { chip } = this;
    const { self, datapath, values, tables, multiplexer } = chip;
    const { meter } = datapath.run;
    const { clock } = chip.timing;
    const rows = ramCells(values, datapath.host.ports);
    meter.ratio(
      self,
      'pool_occupancy',
      () => this.poolRows,
      () => datapath.slot,
    );
    meter.peak(self, 'pool_peak', () => {
      const peak = tables.poolPeak;
      tables.poolPeak = tables.poolUsed;
      return peak;
    });
    meter.ratio(
      self,
      'ram_utilization',
      () => this.ramClocks,
      () => chip.now,
    );
    meter.peak(self, 'write_wait_max', () => {
      const longest = this.longestWriteWait;
      this.longestWriteWait = NaN;
      return longest / clock;
    });
    if (values.refresh)
      meter.ratio(
        self,
        'refresh_interval',
        () => (rows * chip.now) / clock,
        () => this.refreshes,
      );
    if (!(multiplexer instanceof Scanner)) return;
    multiplexer.publish(meter, self);
    meter.share(
      self,
      'urgent_share',
      () => multiplexer.urgent,
      () => multiplexer.selections,
    );
  }
}
