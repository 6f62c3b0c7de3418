import type { ByteSource } from '../description/data-file.js';

/** The most that can be looked at in one piece. */
export const WINDOW_BYTES = 2 ** 17;

/** Reads the fields of a binary file through a window of fixed size. Their places count from the cursor. */
export class ByteCursor {
  littleEndian = false;
  /** The place of the cursor in the file. */
  offset = 0;
  private readonly window = new Uint8Array(WINDOW_BYTES);
  private readonly view = new DataView(this.window.buffer);
  private start = 0;
  private end = 0;
  /** What the source has given and the window has not taken. */
  private unread: Uint8Array = new Uint8Array(0);

  constructor(private readonly source: ByteSource) {}

  /** Whether that many bytes follow. If so, they can be read. */
  has(bytes: number): boolean {
    while (this.end - this.start < bytes) if (!this.fill()) return false;
    return true;
  }

  /** False if the file ends first. */
  skip(bytes: number): boolean {
    for (let left = bytes; left > 0;) {
      if (!this.has(1)) return false;
      const taken = Math.min(left, this.end - this.start);
      this.start += taken;
      this.offset += taken;
      left -= taken;
    }
    return true;
  }

  uint8(at: number): number {
    return this.window[this.start + at];
  }

  uint16(at: number, littleEndian = this.littleEndian): number {
    return this.view.getUint16(this.start + at, littleEndian);
  }

  uint32(at: number, littleEndian = this.littleEndian): number {
    return this.view.getUint32(this.start + at, littleEndian);
  }

  int64(at: number): number {
    return Number(this.view.getBigInt64(this.start + at, this.littleEndian));
  }

  private fill(): boolean {
    if (this.unread.length === 0) this.unread = this.source.next();
    this.window.copyWithin(0, this.start, this.end);
    this.end -= this.start;
    this.start = 0;
    const taken = this.unread.subarray(0, WINDOW_BYTES - this.end);
    this.window.set(taken, this.end);
    this.end += taken.length;
    this.unread = this.unread.subarray(taken.length);
    return taken.length > 0;
  }
}
