import { NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import { Pages, type PageOrder } from './pages.js';

export interface LayoutPlan {
  /** In cells: the whole memory, and one page. */
  cells: number;
  pageCells: number;
  order: PageOrder;
  /** When a packet opens a page: always, if it does not fit the rest of the last one, or once that is full. */
  opens: 'always' | 'unless_it_fits' | 'when_full';
  /** Pages come alternately from the lower and the upper half. */
  halves: boolean;
  /** Each queue has a frontier and pages of its own. */
  perQueue: boolean;
}

/** A stretch of cells within one page. */
interface Stretch {
  next: number;
  end: number;
}

/** What a flow has reserved for its current packet, and how many of that packet's cells are still to come. */
interface Reservation extends Stretch {
  owed: number;
}

/** Gives each cell of a packet buffer its place, counted in cells. */
export class Layout {
  /** The places are below this. */
  readonly places: number;
  private cellsHeld = 0;
  private turn = 0;
  private readonly pools: Pages[];
  private readonly poolCells: number;
  private readonly frontiers = new Map<number, Stretch>();
  private readonly reservations = new Map<number, Reservation>();
  private readonly shared: Stretch = { next: NONE, end: NONE };

  constructor(
    private readonly plan: LayoutPlan,
    random: Random,
  ) {
    const pages = Math.max(1, Math.floor(plan.cells / plan.pageCells));
    const pools = plan.halves && pages > 1 ? 2 : 1;
    this.pools = Array.from({ length: pools }, () => new Pages(Math.floor(pages / pools), plan.order, random));
    this.poolCells = this.pools[0].count * plan.pageCells;
    this.places = pools * this.poolCells;
  }

  /** The share of the pages in use that holds no cell. */
  get fragmentation(): number {
    const pages = this.pools[0].inUse + (this.pools.length > 1 ? this.pools[1].inUse : 0);
    return pages === 0 ? 0 : 1 - this.cellsHeld / (pages * this.plan.pageCells);
  }

  /** As `Allocator.allocate`. With `perQueue`, the flow is the queue. */
  allocate(flow: number, packetCells: number): number {
    const place = this.plan.perQueue ? this.advance(this.frontierOf(flow), 1) : this.inPacket(flow, packetCells);
    if (place !== NONE) this.cellsHeld++;
    return place;
  }

  free(place: number): void {
    this.cellsHeld--;
    this.release(place, 1);
  }

  /** Gives back what is reserved for cells that have not come. */
  cancelReservations(): void {
    for (const reservation of this.reservations.values()) this.cancel(reservation);
  }

  /** The cells of packets may come interleaved, so the first one reserves room for those after it. */
  private inPacket(flow: number, packetCells: number): number {
    let own = this.reservations.get(flow);
    if (!own) {
      if (packetCells <= 1) return this.advance(this.shared, 1);
      this.reservations.set(flow, (own = { next: 0, end: 0, owed: 0 }));
    }
    if (packetCells > 0) {
      this.cancel(own);
      own.owed = packetCells;
    }
    if (own.next === own.end) {
      const first = this.advance(this.shared, Math.max(1, own.owed));
      if (first === NONE) return NONE;
      own.next = first;
      own.end = this.shared.next;
    }
    own.owed--;
    return own.next++;
  }

  private cancel(reservation: Reservation): void {
    if (reservation.next < reservation.end) this.release(reservation.next, reservation.end - reservation.next);
    reservation.next = reservation.end;
  }

  private frontierOf(queue: number): Stretch {
    let frontier = this.frontiers.get(queue);
    if (!frontier) this.frontiers.set(queue, (frontier = { next: NONE, end: NONE }));
    return frontier;
  }

  /** Moves a frontier over as many of those cells as its page has room for, and returns the first. */
  private advance(frontier: Stretch, cells: number): number {
    const { opens, pageCells } = this.plan;
    if (opens === 'unless_it_fits' && frontier.end - frontier.next < Math.min(cells, pageCells)) this.close(frontier);
    if (frontier.end === NONE && !this.open(frontier)) return NONE;
    const first = frontier.next;
    frontier.next = Math.min(frontier.end, first + cells);
    this.poolOf(first).hold(this.pageOf(first), frontier.next - first);
    if (opens === 'always' || frontier.next === frontier.end) this.close(frontier);
    return first;
  }

  private open(frontier: Stretch): boolean {
    const { pools, plan } = this;
    for (let tried = 0; tried < pools.length; tried++) {
      const half = (this.turn + tried) % pools.length;
      const page = pools[half].take();
      if (page === NONE) continue;
      this.turn = half + 1;
      frontier.next = half * this.poolCells + page * plan.pageCells;
      frontier.end = frontier.next + plan.pageCells;
      return true;
    }
    return false;
  }

  /** A frontier holds its page, so that the page is not handed out again while it is being filled. */
  private close(frontier: Stretch): void {
    if (frontier.end !== NONE) this.release(frontier.end - 1, 1);
    frontier.end = NONE;
  }

  private release(place: number, cells: number): void {
    this.poolOf(place).release(this.pageOf(place), cells);
  }

  private poolOf(place: number): Pages {
    return this.pools[place < this.poolCells ? 0 : 1];
  }

  private pageOf(place: number): number {
    return ((place % this.poolCells) / this.plan.pageCells) | 0;
  }
}
