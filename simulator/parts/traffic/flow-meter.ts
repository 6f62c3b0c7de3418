import type { Meter } from '../../core/meter.js';
import type { Instance } from '../../description/instance.js';
import type { PacketSizes } from './size-stream.js';
import type { Source } from './source.js';

/** Counts the flows that the sources of one traffic part begin. */
export class FlowMeter {
  private flows = 0;
  private bits = 0;

  constructor(meter: Meter, traffic: Instance, seconds: () => number) {
    meter.ratio(
      traffic,
      'flow_size',
      () => this.bits,
      () => this.flows,
    );
    meter.ratio(traffic, 'flow_rate', () => this.flows, seconds);
  }

  /** The sizes of a source whose process cuts flows into packets. */
  sizesOf(source: Source): PacketSizes {
    // A source without load has no such process, and never sends.
    const { bits, flowBits } = source.process.flows ?? { bits: [], flowBits: [] };
    const drawn = (): number => {
      source.drawAhead();
      return bits[source.position];
    };
    const sizes = {
      next: drawn(),
      advance: (): void => {
        const begun = flowBits[source.position - 1];
        this.flows += Number(begun > 0);
        this.bits += begun;
        sizes.next = drawn();
      },
    };
    return sizes;
  }
}
