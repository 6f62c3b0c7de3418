import { NONE } from '../../../core/arrays.js';
import { DelayLine } from '../../../core/delay-line.js';
import type { Datapath } from '../../switch/datapath.js';
import { rateOf } from '../ends.js';
import type { Link } from '../role.js';
import { toleranceAt, type Feeder } from './passage.js';

/** A link in a run. Times are in the slots of the network. */
export class Wire implements Feeder {
  readonly port: number;
  readonly returning = new DelayLine();
  firstBit = 0;
  /** The cells on it. */
  held = 0;
  /** Its stocks of credits for which a cell waits in vain. */
  blocked = 0;
  /** The receiver takes a cell as soon as it can cut through, rather than with its last bit. */
  cutsThrough = false;
  /** The sender can use a credit at the very time at which it arrives. A slot is decided before it begins. */
  senderIsClocked = false;
  private readonly cells = new DelayLine();
  private readonly latency: number;
  private readonly slotsPerBit: number;
  /** The time of a cell on the port that it enters. */
  private readonly receiving: number;
  private freeAt = 0;
  private busy = 0;
  private stalled = 0;

  /** `outside` is the datapath of the network as one switch, whose handles the wire carries. */
  constructor(
    readonly link: Link,
    private readonly outside: Datapath,
  ) {
    const { host, run } = outside;
    this.port = link.to.port;
    this.latency = link.latency / host.slot;
    const fastest = Math.max(...host.rates);
    this.slotsPerBit = fastest / link.rate / host.cell;
    this.receiving = fastest / rateOf(link.to);
    const elapsed = (): number => outside.slot;
    run.meter.ratio(link.instance, 'utilization', () => this.busy - Math.max(0, this.freeAt - outside.slot), elapsed);
    run.meter.ratio(link.instance, 'credit_stalls', () => this.stalled, elapsed);
  }

  /** Starts a cell or packet at `time`, or when the one before has ended. */
  carry(cell: number, time: number, now: number): void {
    const duration = this.outside.bitsOf(cell) * this.slotsPerBit;
    this.freeAt = (time > this.freeAt ? time : this.freeAt) + duration;
    this.busy += duration;
    this.held += this.outside.placesOf(cell);
    const lastBit = this.freeAt + this.latency;
    this.cells.push(cell, Math.max(this.cutsThrough ? lastBit - this.receiving : lastBit, now + 2 * toleranceAt(now)));
  }

  take(now: number): number {
    const { due } = this.cells;
    if (due > now + toleranceAt(now)) return NONE;
    const cell = this.cells.pop();
    this.held -= this.outside.placesOf(cell);
    this.firstBit = this.cutsThrough ? due : due - this.outside.bitsOf(cell) * this.slotsPerBit;
    return cell;
  }

  returnCredit(passage: number, time: number, now: number): void {
    const arrival = time + this.latency;
    this.returning.push(
      passage,
      this.senderIsClocked ? Math.max(arrival, now + 2 * toleranceAt(now)) : arrival + 2 * toleranceAt(now),
    );
  }

  /** When the next cell or credit is due. */
  get restsUntil(): number {
    return Math.floor(Math.min(this.cells.due, this.returning.due)) - 1;
  }

  /** Called after each step of the sender in which a cell was `blocked`. */
  countStall(start: number, end: number): void {
    if (this.freeAt < end) this.stalled += end - Math.max(start, this.freeAt);
  }
}
