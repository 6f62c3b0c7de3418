import { TraceRecord, type TraceReader } from './record.js';

/** A packet finds its place in time if at most so many later ones are stored before it. */
export const REORDER_WINDOW = 8192;

/** The records of a trace in order of time. One without a time stamp has that of the record stored before it. */
export class InOrder {
  /** The records that were further out of place than the window, and so come late. */
  late = 0;
  private readonly held: TraceRecord[] = [];
  private spare?: TraceRecord;
  private lastRead = -Infinity;
  private lastGiven = -Infinity;
  private ended = false;

  /** With a `window` of 0 they keep the order of the file, and only their times are kept from going back. */
  constructor(
    private readonly reader: TraceReader,
    private readonly window: number,
  ) {}

  /** Valid until the next call. Undefined at the end. */
  next(): TraceRecord | undefined {
    while (!this.ended && this.held.length <= this.window) this.read();
    const record = (this.spare = this.held.shift());
    if (record === undefined) return undefined;
    if (record.time < this.lastGiven) this.late++;
    record.time = this.lastGiven = Math.max(record.time, this.lastGiven);
    return record;
  }

  private read(): void {
    const { held } = this;
    const record = this.spare ?? new TraceRecord();
    this.spare = undefined;
    this.ended = !this.reader.next(record);
    if (this.ended) return;
    const time = (this.lastRead = record.time = Number.isNaN(record.time) ? this.lastRead : record.time);
    if (held.length === 0 || held[held.length - 1].time <= time) return void held.push(record);
    let [low, high] = [0, held.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (held[middle].time <= time) low = middle + 1;
      else high = middle;
    }
    held.splice(low, 0, record);
  }
}
