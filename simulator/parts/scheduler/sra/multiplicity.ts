import type { Meter } from '../../../core/meter.js';
import { sum } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';

export const multiplicityMetrics: Record<string, Metric> = {
  multiple_sends: { dimension: 'share', doc: 'How often an ingress sent more than one cell in a matching.' },
  busiest_ingress: { dimension: 'number', doc: 'The cells that the busiest ingress of a matching sent, on average.' },
  multiplicity_max: { dimension: 'number', doc: 'The most cells that an ingress sent in one matching.' },
  blocked: { dimension: 'share', doc: 'The share of the grants that found no free transmitter.' },
  stretch: { dimension: 'share', doc: 'How much longer the mean matching took because of its reads.' },
};

export const multiplicityCurves = {
  multiplicity: { doc: 'How often an ingress sent 0, 1, 2, … cells in a matching.' },
};

/** Counts the cells that each input sends at once. */
export class Multiplicity {
  blockedGrants = 0;
  /** The time added by reads, in matchings. */
  stretched = 0;
  private matchings = 0;
  private busiestTotal = 0;
  private highest = 0;
  /** By number of cells: the times that an input sent that many. */
  private readonly counts: Float64Array;

  constructor(owner: Instance, meter: Meter, ports: number) {
    const counts = (this.counts = new Float64Array(ports + 1));
    const matchings = (): number => this.matchings;
    const grants = (): number => this.blockedGrants + sum(counts.map((count, cells) => count * cells));
    meter.share(
      owner,
      'multiple_sends',
      () => sum(counts.subarray(2)),
      () => this.matchings * ports,
    );
    meter.ratio(owner, 'busiest_ingress', () => this.busiestTotal, matchings);
    meter.ratio(owner, 'stretch', () => this.stretched, matchings);
    meter.share(owner, 'blocked', () => this.blockedGrants, grants);
    meter.peak(owner, 'multiplicity_max', () => {
      const { highest } = this;
      this.highest = 0;
      return highest;
    });
    let inWarmup = counts.slice();
    meter.atWindowStart(() => (inWarmup = counts.slice()));
    meter.curve(owner, 'multiplicity', { x: 'cells sent at once', y: 'probability' }, () => {
      const window = Array.from(counts, (count, cells) => count - inWarmup[cells]);
      const total = sum(window);
      const seen = window.slice(0, window.findLastIndex((count) => count > 0) + 1);
      return seen.map((count, cells) => [cells, count / total]);
    });
  }

  rest(matchings: number, ports: number): void {
    this.matchings += matchings;
    this.counts[0] += matchings * ports;
  }

  /** Takes the cells that each input sends in one matching, and returns the most. */
  record(grants: Int32Array): number {
    let busiest = 0;
    for (let input = 0; input < grants.length; input++) {
      this.counts[grants[input]]++;
      busiest = Math.max(busiest, grants[input]);
    }
    this.matchings++;
    this.busiestTotal += busiest;
    this.highest = Math.max(this.highest, busiest);
    return busiest;
  }
}
