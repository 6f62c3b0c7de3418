import { NONE } from '../../../core/arrays.js';
import type { Metric } from '../../../description/kind.js';
import { switchRole } from '../../switch/role.js';
import type { Allocator, MemorySocket } from '../role.js';
import { Layout, type LayoutPlan } from './layout.js';

/** A stall in which no cell leaves for this many cell times of the slowest port is taken for a deadlock. */
const PATIENCE_IN_CELLS = 1000;
/** More than the cells that a run stores. */
const SPARE_CELLS = 2 ** 23;

export const layoutMetrics: Record<string, Metric> = {
  allocation_stalls: { dimension: 'share', doc: 'As a packet buffer: the share of cells that had to wait for a page.' },
  fragmentation: {
    dimension: 'share',
    doc: 'As a packet buffer: the share of the pages in use that holds no cell, as new cells find it.',
  },
  misplaced: {
    dimension: 'share',
    doc: 'In a switch: the share of cells that were put outside the layout, because waiting for a page would never end.',
  },
};

/**
 * A `Layout` with its metrics. In a switch, a page may be held by cells that cannot leave before later ones are
 * written (half a packet, for one), so a stall that nothing relieves is ended by placing cells past the last page.
 */
export class LayoutAllocator implements Allocator {
  private readonly layout: Layout;
  private readonly spare: Layout;
  private readonly spareStart: number;
  private readonly patience: number;
  private stalled = false;
  private misplacing = false;
  private lastProgress = 0;
  private cells = 0;
  private stalls = 0;
  private misplaced = 0;
  private fragmentation = 0;

  constructor(
    { self, model, run }: MemorySocket,
    plan: LayoutPlan,
    private readonly addressesPerCell: number,
    private readonly clock: { readonly now: number },
  ) {
    const host = self.enclosing(switchRole);
    const random = run.random(self, 'layout');
    this.layout = new Layout(plan, random);
    this.spare = new Layout(
      { ...plan, cells: SPARE_CELLS * plan.pageCells, order: 'stack', halves: false, opens: 'when_full' },
      random,
    );
    this.spareStart = this.layout.places;
    // A memory without a size is unbounded, and never makes a switch wait.
    this.patience = !host ? Infinity : model.size ? (PATIENCE_IN_CELLS * host.cell) / Math.min(...host.rates) : 0;
    const cells = (): number => this.cells;
    run.meter.share(self, 'allocation_stalls', () => this.stalls, cells);
    run.meter.ratio(self, 'fragmentation', () => this.fragmentation, cells);
    if (host && model.size) run.meter.share(self, 'misplaced', () => this.misplaced, cells);
  }

  allocate(flow: number, packetCells: number): number {
    let place = this.layout.allocate(flow, packetCells);
    if (place !== NONE) this.misplacing = false;
    else if (!this.misplacing && this.waits()) return NONE;
    else place = this.misplace(flow);
    this.stalled = false;
    this.cells++;
    this.fragmentation += this.layout.fragmentation;
    return place * this.addressesPerCell;
  }

  free(address: number): void {
    const place = address / this.addressesPerCell;
    if (place < this.spareStart) this.layout.free(place);
    else this.spare.free(place - this.spareStart);
    this.lastProgress = this.clock.now;
  }

  /** The packets that are being placed will get no more cells. */
  cancelReservations(): void {
    this.layout.cancelReservations();
  }

  private waits(): boolean {
    if (!this.stalled && this.patience > 0) {
      this.stalled = true;
      this.stalls++;
      this.lastProgress = this.clock.now;
    }
    if (this.clock.now - this.lastProgress < this.patience) return true;
    this.cancelReservations();
    this.misplacing = true;
    return false;
  }

  private misplace(flow: number): number {
    this.misplaced++;
    return this.spareStart + this.spare.allocate(flow, 1);
  }
}
