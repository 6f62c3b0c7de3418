import { NONE } from '../../core/arrays.js';
import { FileFault, type FilePlace, type StreamReader } from '../../description/data-file.js';
import { openTrace } from './open.js';
import { TRACE_FORMATS, TraceRecord, type TraceReader } from './record.js';

/** The rules see no more ports and masks than this. No switch has more ports. */
const MOST_LISTED = 4096;

/** The highest port that a trace names on one side, and where it first does. */
export interface HighestPort {
  port: number;
  place: FilePlace;
}

/** What a design knows of a trace. Plain JSON. */
export interface TraceSurvey extends Pick<TraceReader, 'format' | 'item' | 'unit'> {
  count: number;
  /** On the wire. All three are 0 if the trace gives no sizes. */
  bits: number;
  smallest: number;
  largest: number;
  /** The earliest and the latest time stamp. Absent if there is none. */
  times?: { first: number; last: number };
  /** The stamps never go back. */
  ordered: boolean;
  /** Where the first time that is not a whole number is. */
  fractionAt?: FilePlace;
  /** The ports that it names, and the multicast masks, each with its packets. */
  ingresses: [port: number, packets: number][];
  egresses: [port: number, packets: number][];
  masks: [mask: number, packets: number][];
  highestIngress?: HighestPort;
  highestEgress?: HighestPort;
  /** The packets that have addresses, and those with neither addresses nor ports. */
  addressed: number;
  anonymous: number;
}

function tally(counts: Map<number, number>, key: number): void {
  const count = counts.get(key);
  if (count !== undefined || counts.size < MOST_LISTED) counts.set(key, (count ?? 0) + 1);
}

export function highestEgressOf({ egress, mask }: TraceRecord): number {
  return mask === 0 ? egress : 31 - Math.clz32(mask);
}

class Surveyor {
  private readonly found: Omit<TraceSurvey, 'ingresses' | 'egresses' | 'masks'>;
  private readonly ingresses = new Map<number, number>();
  private readonly egresses = new Map<number, number>();
  private readonly masks = new Map<number, number>();

  constructor(private readonly reader: TraceReader) {
    const { format, item, unit } = reader;
    this.found = {
      format,
      item,
      unit,
      count: 0,
      bits: 0,
      smallest: 0,
      largest: 0,
      ordered: true,
      addressed: 0,
      anonymous: 0,
    };
  }

  add(record: TraceRecord): void {
    const { found } = this;
    const { time, bits, ingress, egress, mask } = record;
    if (found.count++ === 0 || bits < found.smallest) found.smallest = bits;
    if (bits > found.largest) found.largest = bits;
    found.bits += bits;
    if (!Number.isNaN(time)) this.addTime(time);
    if (record.hasAddresses) found.addressed++;
    else if (ingress === NONE) found.anonymous++;
    if (ingress !== NONE) tally(this.ingresses, ingress);
    if (egress !== NONE) tally(this.egresses, egress);
    if (mask !== 0) tally(this.masks, mask);
    if (ingress > (found.highestIngress?.port ?? NONE))
      found.highestIngress = { port: ingress, place: this.reader.place };
    const port = highestEgressOf(record);
    if (port > (found.highestEgress?.port ?? NONE)) found.highestEgress = { port, place: this.reader.place };
  }

  result(): TraceSurvey {
    const { found } = this;
    if (found.count === 0) throw new FileFault(`this is ${TRACE_FORMATS[found.format]} with no ${found.item} in it`);
    return { ...found, ingresses: [...this.ingresses], egresses: [...this.egresses], masks: [...this.masks] };
  }

  private addTime(time: number): void {
    const { found } = this;
    if (!Number.isFinite(time)) throw new FileFault('the time is beyond the range of a number', this.reader.place);
    const times = (found.times ??= { first: time, last: time });
    if (time < times.last) found.ordered = false;
    else times.last = time;
    if (time < times.first) times.first = time;
    if (found.fractionAt === undefined && !Number.isInteger(time)) found.fractionAt = this.reader.place;
  }
}

export const traceFile: StreamReader<TraceSurvey> = {
  noun: 'a capture, a table of packets or a memory trace',
  example: 'capture.pcap',
  survey(bytes, mostBytes) {
    let seen = 0;
    const reader = openTrace(bytes, (count) => (seen += count));
    const [surveyor, record] = [new Surveyor(reader), new TraceRecord()];
    while (reader.next(record)) {
      surveyor.add(record);
      if (seen > mostBytes) return { content: surveyor.result(), sampled: true };
    }
    return { content: surveyor.result() };
  },
};
