import { NONE, type IntegerList } from '../../core/arrays.js';
import { DueHeap } from '../../core/heap.js';
import { exceeds } from '../../description/compare.js';
import { Source } from '../traffic/source.js';
import type { Datapath } from './datapath.js';
import { slotsPerCell } from './role.js';
import { askedLoads, type SourcePlan } from './sources.js';

/**
 * On a link that is asked for more than it carries, a source falls at most this many cells or packets behind.
 * The sources that are behind then take turns, and the modest ones keep their rate.
 */
const MOST_ITEMS_BEHIND = 64;

export class IngressLink {
  /** When the next cell can start, in slots. */
  due: number;
  /** When what it last carried has ended. */
  freeAt = 0;
  /** The source of that cell. */
  next: Source;
  /** Only if several share the link. */
  private readonly sources?: DueHeap<Source>;

  constructor(
    readonly port: number,
    readonly slotsPerCell: number,
    private readonly mostSlotsBehind: number,
    sources: Source[],
    /** For each egress, the group that a cell without one joins. */
    readonly groupByOutput: Int32Array,
  ) {
    this.sources = sources.length > 1 ? new DueHeap(sources) : undefined;
    this.next = this.sources?.top ?? sources[0];
    this.due = this.next.due;
  }

  get shared(): boolean {
    return this.sources !== undefined;
  }

  /** Called when `next` has emitted something that takes that many cell times. */
  advance(cellTimes: number): void {
    if (this.sources !== undefined) this.chooseSource(this.sources);
    const free = (this.freeAt = this.due + this.slotsPerCell * cellTimes);
    const wanted = this.next.due;
    this.due = wanted > free ? wanted : free;
  }

  private chooseSource(sources: DueHeap<Source>): void {
    this.next.skipTo(this.due - this.mostSlotsBehind);
    sources.topMoved();
    this.next = sources.top;
  }
}

/** The links into a switch. Each carries its sources' cells one at a time; a cell arrives when it gets the link. */
export abstract class IngressLinks {
  protected readonly plans = new Map<Source, SourcePlan>();
  protected readonly links: IngressLink[] = [];

  constructor(
    protected readonly datapath: Datapath,
    plans: readonly SourcePlan[],
  ) {
    const { host, run } = datapath;
    const stretch = slotsPerCell(host);
    const asked = askedLoads(host, plans);
    const sources = host.rates.map((): Source[] => []);
    for (const plan of plans) {
      const { traffic, input, output, group, load } = plan;
      const cellTimes = (traffic.packets?.meanSize ?? host.cell) / host.cell;
      const stream = `${group === undefined ? '' : host.groups[group].instance.title}@${input}`;
      const spread = output ?? traffic.pattern.spread(input, host.ports);
      const timing = { load, slotted: true, ticksPerItem: stretch[input] * cellTimes, tick: host.slot };
      const source = new Source(traffic, run.random(traffic.instance, stream), timing, spread, group ?? NONE);
      sources[input].push(source);
      this.plans.set(source, plan);
    }
    for (const [port, own] of sources.entries()) {
      if (own.length === 0) continue;
      const behind = exceeds(asked[port], 1)
        ? MOST_ITEMS_BEHIND * own.reduce((most, { ticksPerItem }) => Math.max(most, ticksPerItem), 0)
        : Infinity;
      this.links.push(new IngressLink(port, stretch[port], behind, own, datapath.ledger.groupByPair[port]));
    }
  }

  get exhausted(): boolean {
    return this.links.every((link) => link.due === Infinity);
  }

  /** No cell arrives before this slot. Only links that know of long gaps tell. */
  get quietUntil(): number {
    return 0;
  }

  /** The cells of the current slot, in port order. */
  abstract receive(): IntegerList;
}
