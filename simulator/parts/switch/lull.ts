import type { IngressLinks } from './ingress-links.js';

/** Shorter gaps are quicker to step through. */
const LEAST_GAP = 16;
/** The quiet slots that are run before a rest and after it, in which the stages settle and catch up. */
const MARGIN = 2;

/** Finds the slots in which nothing would happen, so that a run can skip them. */
export class Lull {
  /** The first and the last of a row of slots after which all rested. */
  private since = 0;
  private latest = -1;
  private readonly margin: number;

  /** `scale` is the slots in one slot of the slowest switch. */
  constructor(
    private readonly links: IngressLinks,
    private readonly subject: { restsUntil(): number },
    scale = 1,
  ) {
    this.margin = MARGIN * Math.ceil(scale);
  }

  /** How many slots can be skipped from `slot` on, short of `end`. Call it after each slot without arrivals. */
  slotsFrom(slot: number, end: number): number {
    const arrival = Math.min(this.links.quietUntil, end);
    if (arrival < slot + LEAST_GAP) return 0;
    const until = Math.min(arrival, this.subject.restsUntil());
    if (until <= slot) return 0;
    if (slot !== this.latest + 1) this.since = slot;
    this.latest = slot;
    return slot - this.since < this.margin ? 0 : Math.max(0, until - this.margin - slot);
  }
}
