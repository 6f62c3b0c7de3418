import { NONE } from '../../core/arrays.js';
import { lowestBit } from '../../core/port-sets.js';
import type { FilePlace } from '../../description/data-file.js';
import { formatList } from '../../description/format.js';
import { UNITS } from '../../description/units.js';
import { linesOf, type Lines } from '../lines.js';
import { quoted, TableReader, type TableShape } from '../table.js';
import { addressOf } from './addresses.js';
import {
  DESTINATION,
  Epoch,
  MOST_PACKET_BYTES,
  SOURCE,
  TRACE_FORMS,
  type TimeUnit,
  type TraceReader,
  type TraceRecord,
} from './record.js';

type Name = 'time' | 'from' | 'to' | 'mask' | 'size';

const MOST_PORTS_IN_MASK = 31;
const MOST_ADDRESSES_KEPT = 2 ** 16;
const SOURCE_WORDS = ['source', 'src'];
const DESTINATION_WORDS = ['destination', 'dest', 'dst'];

const SHAPE: TableShape<Name> = {
  columns: {
    time: ['time', 'timestamp', 'time_stamp', 'arrival', 'arrival_time', 'seconds', 'slot', 'slots'],
    from: ['from', 'input', 'ingress', 'in', 'input_port', 'ingress_port', 'in_port', ...SOURCE_WORDS],
    to: ['to', 'output', 'egress', 'out', 'output_port', 'egress_port', 'out_port', ...DESTINATION_WORDS],
    mask: ['mask', 'bitmask', 'fanout', 'destination_mask', 'destination_bitmask', 'dst_mask', 'multicast_mask'],
    size: ['size', 'bytes', 'length', 'len', 'packet_size', 'packet_length'],
  },
  required: [['time'], ['from'], ['to', 'mask']],
  unheaded: ['time', 'from', 'mask', 'size'],
  form: TRACE_FORMS,
};

const DECIMAL = /^\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const SPELLED_UNITS: Record<string, string> = { sec: 's', seconds: 's', '\u03bcs': 'us', bytes: 'B', bits: 'bit' };

/** Whether the line is the header of a table of packets, or the first row of one that has none. */
export function beginsTable(line: string): boolean {
  try {
    new TableReader(linesOf(line), SHAPE);
    return true;
  } catch (fault) {
    // A header with a fault of its own is still the header.
    return !(fault as Error).message.includes(TRACE_FORMS);
  }
}

export function isPartOfHeader(line: string): boolean {
  const words = Object.values(SHAPE.columns).flat();
  return (
    !/^\s*#/.test(line) &&
    line.split(/[,;\t]/).filter((cell) => words.includes(/\w+/.exec(cell.toLowerCase())?.[0] ?? '')).length > 1
  );
}

/** A CSV or TSV table with a row for each packet. */
export class PacketTable implements TraceReader {
  readonly format = 'table';
  readonly item = 'packets';
  readonly unit: TimeUnit;
  private readonly table: TableReader<Name>;
  /** The seconds in one unit of the times, as a fraction, so that decimals convert exactly. */
  private readonly timeScale: [number, number] = [1, 1];
  private readonly bitsPerUnit: number;
  private readonly epoch = new Epoch();
  private readonly addresses = new Map<string, number[]>();
  private lastTime = -Infinity;

  constructor(lines: Lines, hasHeader: boolean) {
    const table = (this.table = new TableReader(lines, SHAPE));
    const { word, unit } = table.columns.time!;
    const inSlots = /^slots?$/i.test(unit ?? word);
    this.unit = !hasHeader ? 'unstated' : inSlots ? 'slots' : 'seconds';
    if (this.unit === 'seconds') this.timeScale = this.scaleOf('time', 'time', 's', ['s', 'ms', 'us', 'ns', 'slots']);
    const [factor, divisor] = this.scaleOf('size', 'size', 'B', ['B', 'bit']);
    this.bitsPerUnit = factor / divisor;
  }

  get place(): FilePlace {
    return { line: this.table.line };
  }

  next(record: TraceRecord): boolean {
    const { table } = this;
    if (!table.next()) return false;
    record.time = this.time();
    record.hasAddresses = false;
    record.ingress = this.end('from', SOURCE_WORDS, SOURCE, record);
    record.mask = table.columns.mask && (table.text('mask') || !table.columns.to) ? this.mask() : 0;
    record.egress = record.mask === 0 ? this.end('to', DESTINATION_WORDS, DESTINATION, record) : NONE;
    if (record.mask !== 0) record.addresses.fill(0, DESTINATION);
    if (record.mask !== 0 && (record.mask & (record.mask - 1)) === 0)
      [record.egress, record.mask] = [lowestBit(record.mask), 0];
    record.bits = table.columns.size ? this.bits() : 0;
    return true;
  }

  private scaleOf(name: Name, dimension: string, usual: string, examples: string[]): [number, number] {
    const written = this.table.columns[name]?.unit ?? usual;
    const lower = written.toLowerCase();
    const unit =
      UNITS.get(Object.hasOwn(SPELLED_UNITS, lower) ? SPELLED_UNITS[lower] : written) ??
      UNITS.get(lower === 'b' ? 'B' : lower);
    if (unit?.dimension === dimension)
      return [unit.factor * 10 ** Math.max(0, unit.power), 10 ** Math.max(0, -unit.power)];
    throw this.table.fault(
      `the unit of ${name} is one such as ${formatList(examples, 'or')}; found ${quoted(written)}`,
    );
  }

  private expected(name: Name, form: string): Error {
    const text = this.table.text(name);
    return this.table.fault(`${name} is ${form}; ${text === '' ? 'this row has none' : `found ${quoted(text)}`}`);
  }

  private time(): number {
    const text = this.table.decimal('time');
    let time = Number(text);
    if (!DECIMAL.test(text) || time === Infinity) throw this.expected('time', 'a number from 0');
    if (this.unit === 'seconds') time = this.seconds(text, time);
    if (time < this.lastTime)
      throw this.table.fault(`the rows are in order of time, and ${text} is before the row above; sort the table`);
    return (this.lastTime = time);
  }

  private seconds(text: string, value: number): number {
    const [factor, divisor] = this.timeScale;
    const digits = factor === 1 && text.length > 15 ? /^(\d+)(\.\d*)?$/.exec(text) : null;
    if (!digits)
      return this.epoch.since(Math.floor((value * factor) / divisor), ((value * factor) % divisor) / divisor);
    // A date with nanoseconds has more digits than a number holds.
    const [whole, perSecond] = [BigInt(digits[1]), BigInt(divisor)];
    return this.epoch.since(
      Number(whole / perSecond),
      (Number(whole % perSecond) + Number(`0${digits[2] ?? ''}`)) / divisor,
    );
  }

  /** The port in that column, or else `NONE` with the address noted. */
  private end(name: Name, addressWords: string[], side: number, record: TraceRecord): number {
    const text = this.table.text(name);
    if (/^\d{1,9}(?:[.,]0{1,2})?$/.test(text)) {
      record.addresses.fill(0, side, side + DESTINATION);
      return parseInt(text);
    }
    if (text === '' || /^-\d+$/.test(text) || !addressWords.includes(this.table.columns[name]!.word))
      throw this.expected(name, 'the number of a port, from 0');
    if (this.addresses.size === MOST_ADDRESSES_KEPT) this.addresses.clear();
    if (!this.addresses.has(text)) this.addresses.set(text, addressOf(text));
    record.addresses.set(this.addresses.get(text)!, side);
    record.hasAddresses = true;
    return NONE;
  }

  private mask(): number {
    const text = this.table.text('mask');
    if (/^0[01]+$/.test(text) && Number(text) > 1)
      throw this.table.fault(
        `mask is ${quoted(text)}, which could be binary or decimal; write 0b${text} or ${Number(text)}`,
      );
    const mask = /^(?:\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? Number(text) : 0;
    if (mask > 0 && mask < 2 ** MOST_PORTS_IN_MASK) return mask;
    throw this.expected(
      'mask',
      `a number such as 5, 0x5 or 0b101, with a bit for each egress port from 0 to ${MOST_PORTS_IN_MASK - 1}`,
    );
  }

  private bits(): number {
    const text = this.table.decimal('size');
    if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(this.table.text('size')) && this.bitsPerUnit <= 8)
      throw this.expected('size', 'a whole number, written without a sign between the thousands');
    const bits = DECIMAL.test(text) ? Number(text) * this.bitsPerUnit : 0;
    if (bits >= 8 && bits <= 8 * MOST_PACKET_BYTES && bits % 8 === 0) return bits;
    throw this.expected('size', 'a whole number of bytes, from 1 to 1 MiB');
  }
}
