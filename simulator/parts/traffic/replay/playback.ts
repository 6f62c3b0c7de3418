import { FileFault, reading } from '../../../description/data-file.js';
import { formatNumber, plural } from '../../../description/format.js';
import type { Player, Run } from '../../../description/testbed.js';
import { InOrder, REORDER_WINDOW } from '../../../files/traces/in-order.js';
import { openTrace } from '../../../files/traces/open.js';
import { TraceRecord } from '../../../files/traces/record.js';
import { highestEgressOf } from '../../../files/traces/survey.js';
import type { Replay } from './role.js';

/** Times are rounded to this part of a tick, lest a stamp of exactly 3 slots fall at the very end of slot 2. */
const GRAIN = 2 ** 16;

/** A trace in a run: its records one by one, each with the tick at which it is due. */
export class Playback implements Player {
  record = new TraceRecord();
  /** Infinity after the last. */
  due = 0;
  /** The ticks from being due to being offered, summed over the records. */
  waited = 0;
  /** The links were so far behind that reading had to wait. */
  heldUp = false;
  private readonly records: InOrder;
  private taken = 0;
  private bitsTaken = 0;
  private count = 0;
  private bits = 0;

  /** `tick` is in seconds, and `itemBits` is the size of a record that has none. */
  constructor(
    private readonly replay: Replay,
    run: Run,
    private readonly tick: number,
    private readonly itemBits: number,
  ) {
    const { file, instance } = replay;
    const { ordered, item } = file.content;
    const reader = reading(file, () => openTrace(run.open(file)));
    this.records = new InOrder(reader, ordered || item === 'requests' ? 0 : REORDER_WINDOW);
    this.advance();
    run.players.push(this);
    run.meter.final(instance, item, () => this.count);
    run.meter.final(instance, 'bits', () => this.bits);
    run.meter.final(instance, 'wait', () => (this.waited * tick) / this.count);
  }

  get ended(): boolean {
    return this.due === Infinity && this.count === this.taken;
  }

  /** Moves on to the next record. */
  advance(): void {
    const { start, stop, origin, perUnit, perBit } = this.replay.pace;
    const record = reading(this.replay.file, this.read);
    // Records before the first stamp have the time minus infinity.
    const time = !record ? Infinity : start + Math.max(0, record.time - origin) * perUnit + this.bitsTaken * perBit;
    this.due = time < stop ? Math.round((time / this.tick) * GRAIN) / GRAIN : Infinity;
    if (this.due === Infinity) return;
    this.record = record!;
    this.taken++;
    this.bitsTaken += record!.bits || this.itemBits;
  }

  /** A record has been handed to the subject. */
  offered(bits: number): void {
    this.count++;
    this.bits += bits;
  }

  remarks(): string[] {
    const { name, content } = this.replay.file;
    const { late } = this.records;
    const remarks = [];
    if (!this.ended)
      remarks.push(
        `The run ended after ${formatNumber(this.count)} of the ${formatNumber(content.count)} ${content.item} in ${name}.`,
      );
    if (late > 0 && content.item === 'packets')
      remarks.push(
        `${name} has ${plural(late, 'packet')} stored more than ${formatNumber(REORDER_WINDOW)} places out of order, and those were sent late. Sort the capture by time.`,
      );
    if (content.anonymous > 0 && content.item === 'packets')
      remarks.push(
        `${name} has ${plural(content.anonymous, 'packet')} without an IP or Ethernet address, and those count as one flow.`,
      );
    if (content.bits === 0 && content.item === 'packets')
      remarks.push(`${name} has no column size, so each packet is one cell.`);
    if (this.heldUp)
      remarks.push(
        `An ingress link fell so far behind ${name} that the packets for the other links had to wait too. Lower the load.`,
      );
    return remarks;
  }

  /** The design was checked against the survey, so a record that the survey rules out must not get in. */
  private readonly read = (): TraceRecord | undefined => {
    const { count, largest, highestIngress, highestEgress } = this.replay.file.content;
    const record = this.records.next();
    const fits = record
      ? this.taken < count &&
        record.bits <= largest &&
        record.ingress <= (highestIngress?.port ?? -1) &&
        highestEgressOf(record) <= (highestEgress?.port ?? -1)
      : this.taken === count;
    if (!fits) throw new FileFault('the file has changed since the design was checked; run it again');
    return record;
  };
}
