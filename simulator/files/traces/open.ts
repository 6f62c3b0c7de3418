import { FileFault, type ByteSource } from '../../description/data-file.js';
import { ByteCursor } from '../byte-cursor.js';
import { gunzipped } from '../gzip.js';
import { StreamedLines, utf16Order, type Lines } from '../lines.js';
import { quoted } from '../table.js';
import { dialectOf, MemoryTrace } from './memory-trace.js';
import { beginsTable, isPartOfHeader, PacketTable } from './packet-table.js';
import { isPcap, Pcap } from './pcap.js';
import { isPcapng, Pcapng } from './pcapng.js';
import { TRACE_FORMS, type TraceReader } from './record.js';

const HEAD_BYTES = 512;
/** The header or the first row of a text is within these. */
const MOST_LEADING_LINES = 200;

/** What people bring in place of a trace, by the first bytes. */
const OTHER_FILES: [signature: string, cause: string][] = [
  ['504b0304', 'this is a zip archive or a spreadsheet; unpack it, or save it as CSV'],
  ['28b52ffd', 'this is packed with zstd; unpack it, or pack it with gzip'],
  ['fd377a58', 'this is packed with xz; unpack it, or pack it with gzip'],
  ['425a68', 'this is packed with bzip2; unpack it, or pack it with gzip'],
  ['04224d18', 'this is packed with lz4; unpack it, or pack it with gzip'],
  ['1f8b', 'this is packed with gzip twice; unpack it once'],
];

/** The first bytes, and the source as if they had not been read. */
function peeked(source: ByteSource): [head: Uint8Array, whole: ByteSource] {
  let first: Uint8Array | undefined = source.next().slice();
  // A short chunk is the whole file, or a short member of a gzip file.
  for (let more = first; first.length < HEAD_BYTES && more.length > 0;) {
    more = source.next().slice();
    first = Uint8Array.from([...first, ...more]);
  }
  const next = (): Uint8Array => {
    const chunk = first ?? source.next();
    first = undefined;
    return chunk;
  };
  return [first.subarray(0, HEAD_BYTES), { next }];
}

function signatureOf(head: Uint8Array): string {
  return Array.from(head.subarray(0, 4), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Goes on with `rest` after those of its first lines, `read`, that follow line `after`. */
function resumed(read: string[], after: number, rest: Lines): Lines {
  const lines = { line: after, next: (): string | undefined => read[lines.line++] ?? rest.next() };
  return lines;
}

const beginsLikeData = (line: string): boolean =>
  /^[\s,;"]*(?:0x[\da-f]|(?:ld|st)\s|[\d.]+(?:[,;\t"]| +(?:\d|read|write)))/i.test(line) ||
  dialectOf(line) !== undefined;

function openText(lines: Lines): TraceReader {
  const read: string[] = [];
  for (let line; read.length < MOST_LEADING_LINES && (line = lines.next()) !== undefined;) read.push(line);
  const header = read.findIndex((line) => !beginsLikeData(line) && beginsTable(line));
  if (header >= 0) return new PacketTable(resumed(read, header, lines), true);
  // The first line that begins like data must be data. Taking a faulty one for a title would lose it.
  const first = read.findIndex(beginsLikeData);
  const dialect = first < 0 ? undefined : dialectOf(read[first]);
  const above = read.slice(0, first < 0 ? undefined : first);
  // Below a header that lacks a column, rows of numbers could pass for another format.
  const partial = dialect && dialect.format !== 'ramulator_cpu' ? -1 : above.findLastIndex(isPartOfHeader);
  if (partial < 0 && dialect) return new MemoryTrace(resumed(read, first, lines), dialect);
  if (partial < 0 && first >= 0 && beginsTable(read[first])) return new PacketTable(resumed(read, first, lines), false);
  const at = [partial, first, read.findIndex((line) => line.trim() !== '')].find((index) => index >= 0);
  if (at === undefined) throw new FileFault(`the file is empty; expected ${TRACE_FORMS}`);
  throw new FileFault(`expected ${TRACE_FORMS}; found ${quoted(read[at].trim())}`, { line: at + 1 });
}

/** Tells the format by what the file holds, whatever its name. `count` is told of the bytes, once they are unpacked. */
export function openTrace(file: ByteSource, count: (bytes: number) => void = () => {}): TraceReader {
  let [head, whole] = peeked(file);
  if (signatureOf(head).startsWith('1f8b')) [head, whole] = peeked(gunzipped(whole));
  const source: ByteSource = {
    next() {
      const chunk = whole.next();
      count(chunk.length);
      return chunk;
    },
  };
  const view = head.length >= 4 ? new DataView(head.buffer, head.byteOffset) : undefined;
  const isBinary = head.includes(0) && !utf16Order(head);
  if (view && isPcap(view)) return new Pcap(new ByteCursor(source));
  // Its magic number is also two empty lines.
  if (view && isPcapng(view) && (isBinary || head.length < 8)) return new Pcapng(new ByteCursor(source));
  const signature = signatureOf(head);
  const other = OTHER_FILES.find(([start]) => signature.startsWith(start))?.[1];
  if (!other && !isBinary) return openText(new StreamedLines(source));
  throw new FileFault(other ?? `expected ${TRACE_FORMS}; found binary data that begins with ${signature}`, {
    offset: 0,
  });
}
