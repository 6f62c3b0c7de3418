import type { Counter, Meter } from '../../../core/meter.js';
import type { Metric } from '../../../description/kind.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Edf } from './properties.js';

export const metrics: Record<string, Metric> = {
  loss: { dimension: 'share', doc: 'The share of the packets that it lost, for either of the next two causes.' },
  stamp_loss: { dimension: 'share', doc: 'The share of the packets for which no stamp within its keys was free.' },
  queue_loss: { dimension: 'share', doc: 'With `banks`: the share of the packets that found their write queue full.' },
  collisions: { dimension: 'share', doc: 'The share of the packets whose stamp was taken, and that got another.' },
  jumps: { dimension: 'share', doc: 'The share of the packets that were selected before their stamp had come.' },
  late: { dimension: 'share', doc: 'The share of the departures that came after the stamp that the packet asked for.' },
  misordered: {
    dimension: 'share',
    doc: 'The share of the departures that came just after one with a later stamp, although the packet was there when that one was selected.',
  },
  bypassed: { dimension: 'share', doc: 'With `banks`: the share of the packets put straight in the departure buffer.' },
  forwarded: { dimension: 'share', doc: 'With `banks`: the share of the packets that were read from a write queue.' },
  peak_write_queue: { dimension: 'number', doc: 'With `banks`: the longest that a write queue was.' },
  peak_read_queue: { dimension: 'number', doc: 'With `banks`: the longest that a read queue was.' },
  peak_departure_buffer: { dimension: 'number', doc: 'With `banks`: the most entries that one port had in use.' },
};

/** What all ports count together. The peaks are those of the measured window. */
export class Tally {
  arrivals = 0;
  stampsRefused = 0;
  writesRefused = 0;
  collisions = 0;
  bypassed = 0;
  selections = 0;
  jumps = 0;
  forwarded = 0;
  departures = 0;
  late = 0;
  misordered = 0;
  operations = 0;
  steps = 0;
  writeQueue = 0;
  readQueue = 0;
  departureBuffer = 0;

  publish(self: Edf, datapath: Datapath): void {
    const { host, run } = datapath;
    const { meter } = run;
    const { index, banks } = self.values;
    const { clock } = index.model;
    meter.share(self, 'loss', () => this.stampsRefused + this.writesRefused, this.reader('arrivals'));
    meter.share(self, 'stamp_loss', this.reader('stampsRefused'), this.reader('arrivals'));
    meter.share(self, 'collisions', this.reader('collisions'), this.reader('arrivals'));
    meter.share(self, 'jumps', this.reader('jumps'), this.reader('selections'));
    meter.share(self, 'late', this.reader('late'), this.reader('departures'));
    meter.share(self, 'misordered', this.reader('misordered'), this.reader('departures'));
    meter.ratio(index, 'steps', this.reader('steps'), this.reader('operations'));
    if (clock)
      meter.ratio(index, 'utilization', this.reader('steps'), () => datapath.slot * host.slot * clock * host.ports);
    if (banks !== undefined) this.publishDram(self, meter);
  }

  private publishDram(self: Edf, meter: Meter): void {
    meter.share(self, 'queue_loss', this.reader('writesRefused'), this.reader('arrivals'));
    meter.share(self, 'bypassed', this.reader('bypassed'), this.reader('arrivals'));
    meter.share(self, 'forwarded', this.reader('forwarded'), this.reader('selections'));
    meter.peak(self, 'peak_write_queue', this.reader('writeQueue'));
    meter.peak(self, 'peak_read_queue', this.reader('readQueue'));
    meter.peak(self, 'peak_departure_buffer', this.reader('departureBuffer'));
    meter.atWindowStart(() => (this.writeQueue = this.readQueue = this.departureBuffer = 0));
  }

  private reader(count: Exclude<keyof Tally, 'publish'>): Counter {
    return () => this[count];
  }
}
