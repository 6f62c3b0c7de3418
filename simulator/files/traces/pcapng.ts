import { WINDOW_BYTES } from '../byte-cursor.js';
import { Capture } from './capture.js';
import type { TraceRecord } from './record.js';

const SECTION = 0x0a0d0d0a;
const [INTERFACE, OBSOLETE_PACKET, SIMPLE_PACKET, ENHANCED_PACKET] = [1, 2, 3, 6];
/** The fields that each type has before its data or options, and the two lengths and the type that all have. */
const LEAST_LENGTHS: Record<number, number | undefined> = {
  [SECTION]: 28,
  [INTERFACE]: 20,
  [OBSOLETE_PACKET]: 32,
  [SIMPLE_PACKET]: 16,
  [ENHANCED_PACKET]: 32,
};
const FRAMING = 12;
const BYTE_ORDER_MARK = 0x1a2b3c4d;
const [END_OF_OPTIONS, TIME_RESOLUTION, TIME_OFFSET] = [0, 9, 14];
const MOST_INTERFACES = 2 ** 16;

export function isPcapng(head: DataView): boolean {
  return head.getUint32(0) === SECTION;
}

class Interface {
  perSecond = 1e6;
  offsetSeconds = 0;
  /** The upper half of the last time stamp, as whole seconds and the units left over. */
  high = -1;
  seconds = 0;
  units = 0;

  constructor(
    readonly linkType: number,
    readonly snapLength: number,
  ) {}

  setHigh(high: number): void {
    const [stamp, perSecond] = [BigInt(high) << 32n, BigInt(this.perSecond)];
    [this.high, this.seconds, this.units] = [high, Number(stamp / perSecond), Number(stamp % perSecond)];
  }
}

export class Pcapng extends Capture {
  readonly format = 'pcapng';
  /** Those of the current section. */
  private interfaces: Interface[] = [];

  next(record: TraceRecord): boolean {
    const { bytes } = this;
    for (;;) {
      this.begin = bytes.offset;
      if (!bytes.has(1)) return false;
      if (!bytes.has(FRAMING)) throw this.cutShort('a block header', FRAMING);
      const type = bytes.uint32(0);
      if (type === SECTION) this.takeByteOrder();
      const [length, least] = [bytes.uint32(4), LEAST_LENGTHS[type] ?? FRAMING];
      if (length < least || length % 4 !== 0)
        throw this.fault(`the length of this pcapng block is a multiple of 4 from ${least}; found ${length}`);
      if (!bytes.has(Math.min(length, WINDOW_BYTES))) throw this.cutShort('a block', length);
      const isPacket = this.readBlock(type, length, record);
      if (!bytes.skip(length - 4) || !bytes.has(4)) throw this.cutShort('a block', length);
      if (bytes.uint32(0) !== length)
        throw this.fault(`a pcapng block ends with its length, here ${length}; found ${bytes.uint32(0)}`);
      bytes.skip(4);
      if (isPacket) return true;
    }
  }

  private takeByteOrder(): void {
    const { bytes } = this;
    bytes.littleEndian = bytes.uint32(8, true) === BYTE_ORDER_MARK;
    if (bytes.uint32(8) !== BYTE_ORDER_MARK)
      throw this.fault('a pcapng section has the byte-order mark 1a2b3c4d, and this has none');
  }

  /** Whether the block is a packet. */
  private readBlock(type: number, length: number, record: TraceRecord): boolean {
    const { bytes } = this;
    if (type === SECTION) {
      if (bytes.uint16(12) !== 1) throw this.fault(`expected version 1 of pcapng; found version ${bytes.uint16(12)}`);
      this.interfaces = [];
    } else if (type === INTERFACE) {
      this.readInterface(Math.min(length - 4, WINDOW_BYTES));
    } else if (type === SIMPLE_PACKET) {
      const [{ linkType, snapLength }, onWire] = [this.interfaceOf(0), bytes.uint32(8)];
      record.time = NaN;
      return this.readPacket(record, 12, Math.min(onWire, snapLength || onWire, length - 16), onWire, linkType);
    } else if (type === ENHANCED_PACKET || type === OBSOLETE_PACKET) {
      const link = this.interfaceOf(type === ENHANCED_PACKET ? bytes.uint32(8) : bytes.uint16(8));
      const stored = bytes.uint32(20);
      if (stored > length - 32) throw this.fault(`a pcapng block of ${length} bytes cannot hold a packet of ${stored}`);
      record.time = this.timeOf(link, bytes.uint32(12), bytes.uint32(16));
      return this.readPacket(record, 28, stored, bytes.uint32(24), link.linkType);
    }
    return false;
  }

  private readInterface(end: number): void {
    const { bytes } = this;
    const link = new Interface(bytes.uint16(8), bytes.uint32(12));
    if (this.interfaces.push(link) > MOST_INTERFACES)
      throw this.fault(`the section is beyond the limit of ${MOST_INTERFACES} interfaces`);
    for (let at = 16; at + 4 <= end && bytes.uint16(at) !== END_OF_OPTIONS;) {
      const [code, length] = [bytes.uint16(at), bytes.uint16(at + 2)];
      if (at + 4 + length > end) throw this.fault('an option of this pcapng interface runs past the end of its block');
      if (code === TIME_OFFSET && length === 8) link.offsetSeconds = bytes.int64(at + 4);
      if (code === TIME_RESOLUTION && length === 1) {
        const power = bytes.uint8(at + 4);
        link.perSecond = power < 128 ? Number(`1e${power}`) : 2 ** (power - 128);
      }
      at += 4 + 4 * Math.ceil(length / 4);
    }
  }

  private interfaceOf(index: number): Interface {
    if (index < this.interfaces.length) return this.interfaces[index];
    throw this.fault(`a pcapng packet follows the description of its interface, and interface ${index} has none`);
  }

  private timeOf(link: Interface, high: number, low: number): number {
    if (high !== link.high) link.setHigh(high);
    const { perSecond } = link;
    const units = link.units + low;
    return this.epoch.since(
      link.offsetSeconds + link.seconds + Math.floor(units / perSecond),
      (units % perSecond) / perSecond,
    );
  }
}
