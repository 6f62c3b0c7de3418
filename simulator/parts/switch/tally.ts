import type { Counter, Meter } from '../../core/meter.js';
import type { Instance } from '../../description/instance.js';
import type { Metric } from '../../description/kind.js';
import type { Datapath } from './datapath.js';

/** The counts of one group, in cells and slots. Those of packets and bits are kept only if there are packets. */
export class Tally {
  offered = 0;
  delivered = 0;
  dropped = 0;
  waited = 0;
  /** Since the last sample. Negative if nothing was delivered. */
  longestWait = -1;
  late = 0;
  /** Late cells that were still inside when the run ended. */
  overdue = 0;
  bitsOffered = 0;
  bitsDelivered = 0;
  packetsOffered = 0;
  packetsDelivered = 0;
  packetsDropped = 0;
  packetsWaited = 0;

  constructor(readonly allowedWait: number) {}
}

export type Counts = (count: keyof Tally) => Counter;

/** The metrics that a switch and a group both have for each packet. */
export const packetMetrics: Record<string, Metric> = {
  packet_rate: {
    dimension: 'event_rate',
    doc: 'The packets that leave in a second. Without `size`, each cell is one.',
  },
  packet_delay: {
    dimension: 'time',
    doc: 'The mean wait of a delivered packet, from the arrival of its last bit to the sending of its first.',
    followsBacklog: true,
  },
  packet_loss: { dimension: 'share', doc: 'The share of packets that lost a cell.' },
};

/** Counters of the bits offered and delivered. */
export function bitCounters({ packets, host }: Datapath, counts: Counts): [Counter, Counter] {
  const inBits =
    (cells: Counter): Counter =>
    () =>
      cells() * host.cell;
  return packets
    ? [counts('bitsOffered'), counts('bitsDelivered')]
    : [inBits(counts('offered')), inBits(counts('delivered'))];
}

/** Publishes `delay`, `loss` and the `packetMetrics`. */
export function publishFates(datapath: Datapath, meter: Meter, owner: Instance, counts: Counts): void {
  const { slot } = datapath.host;
  const inSeconds =
    (slots: Counter): Counter =>
    () =>
      slots() * slot;
  meter.ratio(owner, 'delay', inSeconds(counts('waited')), counts('delivered'));
  meter.share(owner, 'loss', counts('dropped'), counts('offered'));
  const delivered = counts(datapath.packets ? 'packetsDelivered' : 'delivered');
  meter.ratio(owner, 'packet_rate', delivered, () => datapath.slot * slot);
  if (datapath.packets) {
    meter.ratio(owner, 'packet_delay', inSeconds(counts('packetsWaited')), delivered);
    meter.share(owner, 'packet_loss', counts('packetsDropped'), counts('packetsOffered'));
  } else {
    meter.alias(owner, 'packet_delay', 'delay');
    meter.alias(owner, 'packet_loss', 'loss');
  }
}
