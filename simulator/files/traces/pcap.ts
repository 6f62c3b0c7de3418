import type { ByteCursor } from '../byte-cursor.js';
import { Capture } from './capture.js';
import type { TraceRecord } from './record.js';

const FILE_HEADER = 24;

/** By magic number. The last is the modified form that some Linux tools write. */
const VARIANTS = new Map([
  [0xa1b2c3d4, { perSecond: 1e6, header: 16 }],
  [0xa1b23c4d, { perSecond: 1e9, header: 16 }],
  [0xa1b2cd34, { perSecond: 1e6, header: 24 }],
]);

export function isPcap(head: DataView): boolean {
  return VARIANTS.has(head.getUint32(0, true)) || VARIANTS.has(head.getUint32(0, false));
}

export class Pcap extends Capture {
  readonly format = 'pcap';
  private readonly variant: { perSecond: number; header: number };
  private readonly linkType: number;

  constructor(bytes: ByteCursor) {
    super(bytes);
    if (!bytes.has(FILE_HEADER)) throw this.cutShort('a file header', FILE_HEADER);
    bytes.littleEndian = VARIANTS.has(bytes.uint32(0, true));
    if (bytes.uint16(4) !== 2) throw this.fault(`expected version 2 of pcap; found version ${bytes.uint16(4)}`);
    this.variant = VARIANTS.get(bytes.uint32(0))!;
    this.linkType = bytes.uint32(20) & 0xffff;
    bytes.skip(FILE_HEADER);
  }

  next(record: TraceRecord): boolean {
    const { bytes } = this;
    const { header, perSecond } = this.variant;
    this.begin = bytes.offset;
    if (!bytes.has(1)) return false;
    if (!bytes.has(header)) throw this.cutShort('a record header', header);
    const stored = bytes.uint32(8);
    record.time = this.epoch.since(bytes.uint32(0), bytes.uint32(4) / perSecond);
    if (this.readPacket(record, header, stored, bytes.uint32(12), this.linkType) && bytes.skip(header + stored))
      return true;
    throw this.cutShort('a packet record', header + stored);
  }
}
