import { FileFault, type FilePlace } from '../../description/data-file.js';
import { formatNumber } from '../../description/format.js';
import type { ByteCursor } from '../byte-cursor.js';
import { HEADER_BYTES, readHeaders } from './headers.js';
import { Epoch, MOST_PACKET_BYTES, type TraceReader, type TraceRecord } from './record.js';

/** What pcap and pcapng have in common. */
export abstract class Capture implements TraceReader {
  abstract readonly format: 'pcap' | 'pcapng';
  readonly item = 'packets';
  readonly unit = 'seconds';
  protected readonly epoch = new Epoch();
  /** Where the record or block that is being read begins. */
  protected begin = 0;

  constructor(protected readonly bytes: ByteCursor) {}

  abstract next(record: TraceRecord): boolean;

  get place(): FilePlace {
    return { offset: this.begin };
  }

  protected fault(message: string): FileFault {
    return new FileFault(message, this.place);
  }

  protected cutShort(what: string, length: number): FileFault {
    return this.fault(`the file is cut short; ${this.format} has ${what} of ${formatNumber(length, 10)} bytes here`);
  }

  /** Reads a packet whose `stored` bytes begin `at` bytes from the cursor. False if the file ends within its headers. */
  protected readPacket(record: TraceRecord, at: number, stored: number, onWire: number, linkType: number): boolean {
    const length = onWire === 0 ? stored : onWire;
    if (length === 0 || Math.max(length, stored) > MOST_PACKET_BYTES) {
      const found = formatNumber(Math.max(length, stored), 10);
      throw this.fault(`${this.format} has a packet here, of 1 byte to 1 MiB, and its length is given as ${found}`);
    }
    const end = at + Math.min(stored, HEADER_BYTES);
    if (!this.bytes.has(end)) return false;
    record.bits = 8 * length;
    readHeaders(this.bytes, at, end, linkType, record);
    return true;
  }
}
