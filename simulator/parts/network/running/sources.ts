import { NONE } from '../../../core/arrays.js';
import { DelayLine } from '../../../core/delay-line.js';
import { Queues } from '../../../core/queues.js';
import { StorageBound } from '../../port/storage-bound.js';
import type { IngressLinks } from '../../switch/ingress-links.js';
import { rateOf } from '../ends.js';
import type { End } from '../role.js';
import { sourceTurnaround } from '../timing.js';
import { CreditQueues } from './credits.js';
import type { Journeys } from './journeys.js';
import { toleranceAt, type Feeder, type Passage } from './passage.js';

/** An ingress at which circuits begin. Cells that have their credit enter in order, at the rate of the port. */
class Entry implements Feeder {
  readonly port: number;
  readonly returning = new DelayLine();
  firstBit = 0;
  private readonly slotsPerBit: number;
  private readonly nodeSlot: number;
  private readonly turnaround: number;
  private enteredAt = -Infinity;

  constructor(
    private readonly sources: Sources,
    private readonly number: number,
    end: End,
  ) {
    const { host } = sources.journeys.outside;
    this.port = end.port;
    this.slotsPerBit = Math.max(...host.rates) / rateOf(end) / host.cell;
    this.nodeSlot = end.node.host.slot / host.slot;
    this.turnaround = sourceTurnaround(end.node) * this.nodeSlot;
  }

  take(now: number): number {
    const { sources, number, returning } = this;
    const { ready, journeys } = sources;
    while (returning.due <= now + toleranceAt(now)) sources.restore(journeys.passages[returning.pop()]);
    if (ready.length[number] === 0) return NONE;
    const due = Math.max(now, this.enteredAt + journeys.outside.bitsOf(ready.head[number]) * this.slotsPerBit);
    if (due + toleranceAt(now) >= now + this.nodeSlot) return NONE;
    this.firstBit = this.enteredAt = due;
    return sources.leave(number);
  }

  /** It counts from the start of the node's slot, in which sources are heard. */
  returnCredit(passage: number, time: number): void {
    this.returning.push(
      passage,
      Math.floor(time / this.nodeSlot + toleranceAt(time)) * this.nodeSlot + this.turnaround,
    );
  }
}

/** Makes the traffic of a network, and keeps at each source what back-pressure holds there. */
export class Sources {
  /** In cells, with those that are counted and not stored. */
  held = 0;
  unstored = 0;
  /** For each entry, the cells that may come in. */
  readonly ready: Queues;
  private readonly waiting: CreditQueues;
  private readonly bound: StorageBound;
  private readonly entries: Entry[] = [];

  /** `firsts` has the first passage of each circuit, which gets its feeder here. */
  constructor(
    readonly journeys: Journeys,
    private readonly traffic: IngressLinks,
    private readonly firsts: readonly Passage[],
  ) {
    const { outside } = journeys;
    this.ready = new Queues(outside.cells, outside.host.ports);
    this.waiting = new CreditQueues(outside);
    this.bound = new StorageBound(outside, firsts.length);
    outside.host.groups.forEach(({ from: [entry] }, circuit) => {
      firsts[circuit].feeder = this.entries[entry] ??= new Entry(this, entry, firsts[circuit].hop.circuit.from);
    });
  }

  /** Cells that wait for credits rest until one is due. */
  get restsUntil(): number {
    if (this.ready.total > 0) return 0;
    return this.entries.reduce((until, { returning }) => Math.min(until, Math.floor(returning.due) - 1), Infinity);
  }

  /** Takes in what the traffic makes in the current slot, and tells whether that is anything. */
  step(): boolean {
    const { outside } = this.journeys;
    const { items, length } = this.traffic.receive();
    if (length === 0) outside.draining ||= this.traffic.exhausted;
    this.held += length;
    for (let index = 0; index < length; index++) {
      if (outside.packets === undefined || outside.packets.gather(items[index])) this.offer(items[index]);
    }
    return length > 0;
  }

  restore({ creditsIn, circuit }: Passage): void {
    creditsIn!.restore();
    while (this.waiting.isReady(circuit, creditsIn!)) this.admit(this.waiting.pop(circuit));
  }

  leave(entry: number): number {
    const { journeys } = this;
    const journey = this.ready.pop(entry);
    this.held -= journeys.outside.placesOf(journey);
    journeys.begin(journey, this.firsts[journeys.outside.cells.group[journey]]);
    return journey;
  }

  private offer(journey: number): void {
    const { outside } = this.journeys;
    const circuit = outside.cells.group[journey];
    const credits = this.firsts[circuit].creditsIn;
    if (credits === undefined) return this.admit(journey);
    if (!this.bound.storesAll && !this.bound.stores(journey, circuit, credits.wanting)) {
      this.unstored += outside.discard(journey);
      return;
    }
    credits.want(outside.placesOf(journey));
    if (this.waiting.passes(circuit, journey, credits)) this.admit(journey);
  }

  private admit(journey: number): void {
    const { outside } = this.journeys;
    this.firsts[outside.cells.group[journey]].creditsIn?.take(outside.placesOf(journey));
    this.ready.push(outside.cells.input[journey], journey);
  }
}
