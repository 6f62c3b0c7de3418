import { NONE } from '../../../../core/arrays.js';
import { Pool, type Column } from '../../../../core/pool.js';
import { lowestBit } from '../../../../core/port-sets.js';
import { Queues } from '../../../../core/queues.js';
import type { BlockShape, QueueBlock } from './block.js';
import { PriorityEnforcer } from './enforcer.js';
import { ALL_CREDITS, bitOf, type FlowTable } from './flow-table.js';
import { FreeList } from './free-list.js';
import { ReadyMasks } from './ready-masks.js';

/**
 * The same queues with no pipeline and no hazard: each event is done at once. Cells join their queues in the order
 * in which the pipelines read the tail, so a credited cell does two cycles after its credit, ahead of that cycle's arrival.
 */
export class AtomicBlock implements QueueBlock {
  readonly freeList: FreeList;
  readonly ready: ReadyMasks;
  readonly creditLatency = 2;
  creditless = 0;
  private cycle = 0;
  private readonly cells = new Pool();
  private readonly place = this.cells.column();
  private readonly flow = this.cells.column();
  private readonly outputs = this.cells.column();
  /** The outputs for which it has no credit yet. */
  private readonly lacking = this.cells.column();
  private readonly queues: Queues;
  private readonly enforcer: PriorityEnforcer;
  private readonly creditTable: Column;
  /** By flow group: the first of its creditless cells, which are chained. */
  private readonly firstWaiting: Column;
  /** The cells that were credited in this cycle and in the one before. */
  private credited = NONE;
  private creditedBefore = NONE;

  constructor(
    shape: BlockShape,
    private readonly flows: FlowTable,
  ) {
    this.freeList = new FreeList(shape.places, shape.partitions);
    this.ready = new ReadyMasks(shape.links, shape.partitions.length);
    this.queues = new Queues(this.cells, this.ready.queues);
    this.enforcer = new PriorityEnforcer(shape.enforcer, shape.places);
    this.creditTable = flows.column(ALL_CREDITS);
    this.firstWaiting = flows.column(NONE);
  }

  tick(cycle: number): void {
    this.cycle = cycle;
    if (this.creditedBefore !== NONE) this.enqueue(this.creditedBefore);
    this.creditedBefore = this.credited;
    this.credited = NONE;
  }

  mayDepart(queue: number): boolean {
    return this.queues.length[queue] > 0;
  }

  depart(queue: number, output: number): number {
    const { queues, outputs } = this;
    if (queues.length[queue] === 0) return NONE;
    const cell = queues.head[queue];
    const place = this.place.of[cell];
    let shown = (outputs.of[cell] &= ~bitOf(output));
    if (shown === 0) {
      this.cells.release(queues.pop(queue));
      this.freeList.release(place);
      if (queues.length[queue] > 0) shown = bitOf(lowestBit(outputs.of[queues.head[queue]]));
    }
    this.ready.show(queue, shown);
    return place;
  }

  arrive(flow: number): number {
    const { flows, creditTable } = this;
    const place = this.freeList.take(flows.rank.of[flow]);
    if (place < 0) return place;
    const cell = this.cells.allocate(this.cycle);
    const needed = flows.credited.of[flow];
    this.place.of[cell] = place;
    this.flow.of[cell] = flow;
    this.outputs.of[cell] = flows.outputs.of[flow];
    this.lacking.of[cell] = needed & ~creditTable.of[flow];
    creditTable.of[flow] &= ~needed;
    if (this.lacking.of[cell] === 0) {
      this.enqueue(cell);
    } else {
      this.cells.next[cell] = this.firstWaiting.of[flow];
      this.firstWaiting.of[flow] = cell;
      this.creditless++;
    }
    return place;
  }

  credit(flow: number, link: number): number {
    const bit = bitOf(link);
    const cell = this.claimant(flow, bit);
    if (cell === NONE) {
      this.creditTable.of[flow] |= bit;
      return NONE;
    }
    if ((this.lacking.of[cell] &= ~bit) === 0) {
      this.leavePool(flow, cell);
      // Credit first: a cell of this very cycle finds it in the table.
      if (this.cells.arrival[cell] === this.cycle) this.enqueue(cell);
      else this.credited = cell;
    }
    return this.place.of[cell];
  }

  listOf(queue: number): number[] {
    const places: number[] = [];
    for (let cell = this.queues.head[queue]; places.length < this.queues.length[queue]; cell = this.cells.next[cell]) {
      places.push(this.place.of[cell]);
    }
    return places;
  }

  /** A cell of this cycle or the last has first claim, as in the chip. The enforcer chooses among older ones. */
  private claimant(flow: number, bit: number): number {
    const { cells, cycle } = this;
    let winner = NONE;
    let nearest = Infinity;
    for (let cell = this.firstWaiting.of[flow]; cell !== NONE; cell = cells.next[cell]) {
      if ((this.lacking.of[cell] & bit) === 0) continue;
      if (cycle - cells.arrival[cell] <= 1) return cell;
      const distance = this.enforcer.distanceTo(this.place.of[cell], cycle);
      if (distance >= nearest) continue;
      nearest = distance;
      winner = cell;
    }
    if (winner !== NONE) this.enforcer.won(this.place.of[winner]);
    return winner;
  }

  private leavePool(flow: number, cell: number): void {
    const { next } = this.cells;
    let earlier = this.firstWaiting.of[flow];
    this.creditless--;
    if (earlier === cell) {
      this.firstWaiting.of[flow] = next[cell];
      return;
    }
    while (next[earlier] !== cell) earlier = next[earlier];
    next[earlier] = next[cell];
  }

  private enqueue(cell: number): void {
    const queue = this.flows.queue.of[this.flow.of[cell]];
    this.queues.push(queue, cell);
    if (this.queues.length[queue] === 1) this.ready.show(queue, this.outputs.of[cell]);
  }
}
