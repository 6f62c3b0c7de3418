import { FileFault, type FilePlace } from '../../description/data-file.js';
import type { Lines } from '../lines.js';
import { quoted } from '../table.js';
import { TRACE_FORMATS, type TraceReader, type TraceRecord } from './record.js';

const HEXADECIMAL = '(?:0x)?([\\da-f]{1,16})';
const NUMBER = '(0x[\\da-f]{1,16}|\\d{1,20})';
const WRITES = /^(?:w|write|st|p_mem_wr|boff)$/;
const OPERATION = '(r|read|p_mem_rd|p_fetch|ifetch|w|write|p_mem_wr|boff)';

/** A number holds 52 bits of an address, which is more than any memory has. */
const fromHexadecimal = (digits: string): number => parseInt(digits.slice(-13), 16);
const fromNumber = (text: string): number => (text.length <= 15 ? Number(text) : Number(BigInt(text) % 2n ** 52n));

interface Request {
  address: number;
  operation: string;
  cycle?: number;
  /** In a CPU trace: the instructions before this one that need no memory, and the line that the read evicts. */
  bubbles?: number;
  writeback?: number;
}

export interface Dialect {
  format: TraceReader['format'];
  example: string;
  pattern: RegExp;
  read(fields: string[]): Request;
}

const DIALECTS: Dialect[] = [
  {
    format: 'dramsim3',
    example: 'an address, READ or WRITE, and a cycle, as in 0x2000D5C0 READ 30',
    pattern: new RegExp(`^${HEXADECIMAL} ${OPERATION} (\\d{1,15})$`),
    read: ([, address, operation, cycle]) => ({ address: fromHexadecimal(address), operation, cycle: Number(cycle) }),
  },
  {
    format: 'ramulator',
    example: 'an address and R or W, as in 0x12345680 R',
    pattern: new RegExp(`^${HEXADECIMAL} ([rw])$`),
    read: ([, address, operation]) => ({ address: fromHexadecimal(address), operation }),
  },
  {
    format: 'ramulator',
    example: 'LD or ST and an address, as in LD 0x12345680',
    pattern: new RegExp(`^(ld|st) ${NUMBER}$`),
    read: ([, operation, address]) => ({ address: fromNumber(address), operation }),
  },
  {
    format: 'ramulator_cpu',
    example: 'a count of instructions, an address to read and perhaps one to write, as in 3 20734016',
    pattern: new RegExp(`^(\\d{1,12}) ${NUMBER}(?: ${NUMBER})?$`),
    read: ([, bubbles, address, writeback]) => ({
      address: fromNumber(address),
      operation: 'r',
      bubbles: Number(bubbles),
      writeback: writeback === undefined ? undefined : fromNumber(writeback),
    }),
  },
];

/** In lower case, with one space between the fields and without a comment. */
function tidied(line: string): string {
  return line
    .replace(/(?:#|\/\/).*/, '')
    .replace(/[\s,;"]+/g, ' ')
    .trim()
    .toLowerCase();
}

export function dialectOf(line: string): Dialect | undefined {
  const text = tidied(line);
  return DIALECTS.find(({ pattern }) => pattern.test(text));
}

/** A text with a line for each memory request. `lines` begins with the first of them. */
export class MemoryTrace implements TraceReader {
  readonly format: TraceReader['format'];
  readonly item = 'requests';
  readonly unit = 'cycles';
  private instructions = 0;
  private writeback?: number;

  constructor(
    private readonly lines: Lines,
    private readonly dialect: Dialect,
  ) {
    this.format = dialect.format;
  }

  get place(): FilePlace {
    return { line: this.lines.line };
  }

  next(record: TraceRecord): boolean {
    if (this.writeback !== undefined) {
      [record.address, record.write, record.time] = [this.writeback, true, this.instructions - 1];
      this.writeback = undefined;
      return true;
    }
    const request = this.nextRequest();
    if (!request) return false;
    record.address = request.address;
    record.write = WRITES.test(request.operation);
    record.time =
      request.bubbles === undefined ? (request.cycle ?? NaN) : (this.instructions += request.bubbles + 1) - 1;
    this.writeback = request.writeback;
    return true;
  }

  private nextRequest(): Request | undefined {
    const { lines, dialect } = this;
    for (let line = lines.next(); line !== undefined; line = lines.next()) {
      const text = tidied(line);
      const fields = dialect.pattern.exec(text);
      if (fields) return dialect.read(fields);
      if (text === '') continue;
      const form = `a line of ${TRACE_FORMATS[dialect.format]} is ${dialect.example}`;
      throw new FileFault(`${form}; found ${quoted(line.trim())}`, this.place);
    }
    return undefined;
  }
}
