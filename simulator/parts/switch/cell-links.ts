import { IntegerList, NONE } from '../../core/arrays.js';
import type { CellArrays } from '../../core/cell-pool.js';
import { HotLoop } from '../../core/hot-loop.js';
import type { Datapath } from './datapath.js';
import { IngressLinks, type IngressLink } from './ingress-links.js';
import type { SourcePlan } from './sources.js';

/** The slots that are worked out at a time. */
const WINDOW = 64;

/**
 * Links that carry single unicast cells. Nothing in the switch acts on them, so each link is run through a window of
 * slots on its own, which is quicker than asking every link in every slot.
 */
export class CellLinks extends IngressLinks {
  private readonly arrivals = new IntegerList();
  private readonly arriving = this.arrivals.reserve(this.links.length);
  private readonly width = this.links.length;
  /** The cells of each slot of the window. For each of them, in a row of `width`: ingress x 2^16 + egress, and group. */
  private readonly counts = new Int32Array(WINDOW);
  private readonly ports = new Int32Array(WINDOW * this.width);
  private readonly groups = new Int32Array(WINDOW * this.width);
  private windowStart = -WINDOW;
  private planned = 0;
  private readonly planning: HotLoop<this, IngressLink, number>;
  private readonly creating: HotLoop<{ self: CellLinks; arrays: CellArrays }, number, number>;

  constructor(datapath: Datapath, plans: readonly SourcePlan[]) {
    super(datapath, plans);
    const { cells } = datapath;
    this.planning = new HotLoop(
      (self, link, start) => self.planBlock(link, start),
      () => this,
      WINDOW,
    );
    this.creating = new HotLoop(
      ({ self, arrays }, row, slot) => self.create(arrays, row, slot),
      () => ({ self: this as CellLinks, arrays: cells.arrays() }),
      this.width,
      cells,
    );
  }

  override get exhausted(): boolean {
    return this.planned === 0 && super.exhausted;
  }

  receive(): IntegerList {
    const { cells, slot } = this.datapath;
    if (slot >= this.windowStart + WINDOW) this.planFrom(slot);
    const row = slot - this.windowStart;
    const count = this.counts[row];
    cells.reserve(count);
    this.creating.run(row, slot);
    this.planned -= count;
    this.arrivals.length = count;
    return this.arrivals;
  }

  private planFrom(slot: number): void {
    const { counts, links } = this;
    this.windowStart = slot;
    counts.fill(0);
    for (const link of links) {
      while (link.due < slot + WINDOW) {
        if (link.shared || link.next.stop < Infinity) {
          this.planCell(link, slot);
        } else {
          link.next.drawAhead();
          this.planning.run(link, slot);
        }
      }
    }
    for (let row = 0; row < WINDOW; row++) this.planned += counts[row];
  }

  private planCell(link: IngressLink, start: number): void {
    this.note(link, link.due - start, link.next.emit());
    link.advance(1);
  }

  /** `planCell` for all that a lone source without an end has drawn ahead, with the times in registers. */
  private planBlock(link: IngressLink, start: number): void {
    const { slotsPerCell, next: source } = link;
    const { gaps, targets, ticksPerItem } = source;
    let { due } = link;
    let { position, due: wanted } = source;
    for (; position < gaps.length && due < start + WINDOW; position++) {
      this.note(link, due - start, targets[position]);
      wanted += gaps[position] * ticksPerItem;
      due += slotsPerCell;
      if (wanted > due) due = wanted;
    }
    source.position = position;
    source.due = wanted;
    link.due = due;
  }

  private note({ port, groupByOutput, next: { group } }: IngressLink, time: number, output: number): void {
    const at = (time | 0) * this.width + this.counts[time | 0]++;
    this.ports[at] = (port << 16) | output;
    this.groups[at] = group === NONE ? groupByOutput[output] : group;
  }

  private create({ free, arrival, input, output, group }: CellArrays, row: number, slot: number): void {
    const { ports, groups, arriving } = this;
    const { cells, ledger } = this.datapath;
    const count = this.counts[row];
    const top = free.length - 1 - cells.held;
    for (let index = 0, at = row * this.width; index < count; index++, at++) {
      const cell = (arriving[index] = free[top - index]);
      const pair = ports[at];
      arrival[cell] = slot;
      input[cell] = pair >> 16;
      output[cell] = pair & 0xffff;
      ledger.countOffered((group[cell] = groups[at]));
    }
    cells.held += count;
  }
}
