import { FileFault, type ByteSource } from '../description/data-file.js';

export const MOST_LINE_CHARACTERS = 2 ** 16;
const LINE_BREAK = /\r\n|\n|\r/;

/** The lines of a text, one at a time. */
export interface Lines {
  /** Undefined at the end. */
  next(): string | undefined;
  /** The number of the line last given, from 1. */
  readonly line: number;
}

export function linesOf(text: string): Lines {
  const breaks = new RegExp(LINE_BREAK, 'g');
  let start = 0;
  const lines = {
    line: 0,
    next(): string | undefined {
      if (start > text.length) return undefined;
      const found = breaks.exec(text);
      const line = text.slice(start, found?.index);
      start = found ? breaks.lastIndex : Infinity;
      lines.line++;
      return line;
    },
  };
  return lines;
}

/** By the byte-order mark, or by the zero byte of a first character that is ASCII. */
export function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : undefined;
}

type Decoder = InstanceType<typeof TextDecoder>;

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}

/** Decodes as it reads: UTF-16, UTF-8 or Windows-1252. It holds one chunk at a time. */
export class StreamedLines implements Lines {
  line = 0;
  private pending: string[] = [];
  private given = 0;
  /** The start of a line whose end has not been read. */
  private rest = '';
  private started = false;
  private ended = false;
  /** Undefined while all has been ASCII, which leaves the encoding open. */
  private decoder?: Decoder;
  private readonly ascii = new TextDecoder();

  constructor(private readonly bytes: ByteSource) {}

  next(): string | undefined {
    while (this.given === this.pending.length) {
      if (this.ended) return undefined;
      this.refill();
    }
    const text = this.pending[this.given++];
    this.line++;
    if (text.length > MOST_LINE_CHARACTERS || text.includes('\0')) throw faultOf(text, this.line);
    return text;
  }

  private refill(): void {
    const chunk = this.bytes.next();
    this.ended = chunk.length === 0;
    const text = this.rest + this.decode(chunk);
    // The other half of a CRLF may be in the next chunk.
    const held = !this.ended && text.endsWith('\r') ? '\r' : '';
    this.pending = text.slice(0, text.length - held.length).split(LINE_BREAK);
    this.given = 0;
    this.rest = this.pending.pop()! + held;
    if (this.rest !== '' && (this.ended || this.rest.length > MOST_LINE_CHARACTERS + 1)) this.pending.push(this.rest);
  }

  private decode(chunk: Uint8Array): string {
    const order = this.started ? undefined : utf16Order(chunk);
    this.started = true;
    if (order) this.decoder = new TextDecoder(order);
    if (!this.decoder) {
      const text = this.ascii.decode(chunk);
      if (text.length === chunk.length && !text.includes('\ufffd')) return text;
      this.decoder = new TextDecoder(isUtf8(chunk) ? 'utf-8' : 'windows-1252');
    }
    return this.decoder.decode(chunk, { stream: !this.ended });
  }
}

function faultOf(text: string, line: number): FileFault {
  const cause = text.includes('\0')
    ? 'this is not text'
    : `the line is beyond the limit of ${MOST_LINE_CHARACTERS} characters`;
  return new FileFault(cause, { line });
}
