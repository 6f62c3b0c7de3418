import { NONE } from '../../core/arrays.js';
import type { FilePlace } from '../../description/data-file.js';

export const MOST_PACKET_BYTES = 2 ** 20;

/** An address is four words, as in IPv6. The source comes first in `TraceRecord.addresses`. */
export const ADDRESS_WORDS = 4;
export const [SOURCE, DESTINATION] = [0, ADDRESS_WORDS];

/** One packet or memory request of a trace. Readers fill it in, so that reading allocates nothing. */
export class TraceRecord {
  /** In the trace's unit. NaN without a time stamp. */
  time = NaN;
  /** On the wire. 0 if the trace gives no sizes. */
  bits = 0;
  /** `NONE` unless the trace names ports. */
  ingress = NONE;
  egress = NONE;
  /** The egress ports, one bit each, if they are several. Otherwise 0. */
  mask = 0;
  readonly addresses = new Int32Array(2 * ADDRESS_WORDS);
  hasAddresses = false;
  /** With the addresses, these tell flows apart. */
  protocol = 0;
  transportPorts = 0;
  /** Of a request: its byte address. */
  address = 0;
  write = false;
}

export const TRACE_FORMATS = {
  pcap: 'a pcap capture',
  pcapng: 'a pcapng capture',
  table: 'a table of packets',
  dramsim3: 'a DRAMsim3 memory trace',
  ramulator: 'a Ramulator memory trace',
  ramulator_cpu: 'a Ramulator CPU trace',
};

export const TRACE_FORMS =
  'a pcap or pcapng capture, a DRAMsim3 or Ramulator trace, or a table with the columns time, from, to (or mask) and size';

/** What the times of a trace count. `unstated` is for a table without a header. */
export type TimeUnit = 'seconds' | 'slots' | 'cycles' | 'unstated';

export interface TraceReader {
  readonly format: keyof typeof TRACE_FORMATS;
  readonly item: 'packets' | 'requests';
  readonly unit: TimeUnit;
  /** Of the record last read. */
  readonly place: FilePlace;
  /** False at the end. Throws a `FileFault`. */
  next(record: TraceRecord): boolean;
}

/** Counts time from the first whole second that it sees. A date in seconds has no room left for nanoseconds. */
export class Epoch {
  private origin?: number;

  since(seconds: number, fraction: number): number {
    return seconds - (this.origin ??= seconds) + fraction;
  }
}
