import { IntegerList, NONE } from '../../core/arrays.js';
import { DueHeap } from '../../core/heap.js';
import { exceeds } from '../../description/compare.js';
import { Source } from '../traffic/source.js';
import type { Datapath } from './datapath.js';
import { slotsPerCell } from './role.js';
import { askedLoads, type SourcePlan } from './sources.js';

/**
 * On a link that is asked for more than it carries, a source falls at most this many cells behind.
 * The sources that are behind then take turns, and the modest ones keep their rate.
 */
const MOST_CELLS_BEHIND = 64;

class IngressLink {
  /** When the next cell can start, in slots. */
  due: number;
  /** The source of that cell. */
  next: Source;
  /** Only if several share the link. */
  private readonly sources?: DueHeap<Source>;

  constructor(
    readonly port: number,
    private readonly slotsPerCell: number,
    private readonly mostSlotsBehind: number,
    sources: Source[],
    /** For each egress, the group that a cell without one joins. */
    readonly groupByOutput: Int32Array,
  ) {
    this.sources = sources.length > 1 ? new DueHeap(sources) : undefined;
    this.next = this.sources?.top ?? sources[0];
    this.due = this.next.due;
  }

  /** Called when `next` has emitted its cell. */
  advance(): void {
    if (this.sources !== undefined) this.chooseSource(this.sources);
    const free = this.due + this.slotsPerCell;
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
export class IngressLinks {
  private readonly links: IngressLink[] = [];
  private readonly arrivals = new IntegerList();

  constructor(
    private readonly datapath: Datapath,
    plans: readonly SourcePlan[],
  ) {
    const { host, run } = datapath;
    const stretch = slotsPerCell(host);
    const asked = askedLoads(host, plans);
    const sources = host.rates.map((): Source[] => []);
    for (const { traffic, input, output, group, load } of plans) {
      const stream = `${group === undefined ? '' : host.groups[group].instance.title}@${input}`;
      const spread = output ?? traffic.pattern.spread(input, host.ports);
      const timing = { load, slotted: true, ticksPerItem: stretch[input], tick: host.slot };
      sources[input].push(new Source(traffic, run.random(traffic.instance, stream), timing, spread, group ?? NONE));
    }
    const joins = this.groupsByPair();
    for (const [port, own] of sources.entries()) {
      if (own.length === 0) continue;
      const behind = exceeds(asked[port], 1) ? MOST_CELLS_BEHIND * stretch[port] : Infinity;
      this.links.push(new IngressLink(port, stretch[port], behind, own, joins[port]));
    }
  }

  get exhausted(): boolean {
    return this.links.every((link) => link.due === Infinity);
  }

  /** The cells of the current slot, in port order. */
  receive(): IntegerList {
    const { arrivals, links } = this;
    const { ledger, slot } = this.datapath;
    const end = slot + 1;
    arrivals.clear();
    for (let index = 0; index < links.length; index++) {
      const link = links[index];
      if (link.due >= end) continue;
      const { group } = link.next;
      const output = link.next.emit();
      arrivals.push(ledger.arrive(slot, link.port, output, group === NONE ? link.groupByOutput[output] : group));
      link.advance();
    }
    return arrivals;
  }

  /** The first declared group of each port pair, or else best effort. Ingresses without groups share a row. */
  private groupsByPair(): Int32Array[] {
    const { groups, ports, rates } = this.datapath.host;
    const bestEffort = new Int32Array(ports).fill(groups.length);
    const rows = rates.map(() => bestEffort);
    for (let index = groups.length - 1; index >= 0; index--) {
      for (const input of groups[index].from) {
        if (rows[input] === bestEffort) rows[input] = bestEffort.slice();
        rows[input][groups[index].to] = index;
      }
    }
    return rows;
  }
}
