import { NONE } from '../../../../core/arrays.js';
import type { Column } from '../../../../core/pool.js';
import { lowestBit } from '../../../../core/port-sets.js';
import { LONGEST_PIPELINE, type BlockShape, type QueueBlock } from './block.js';
import { Bypass, BypassPaths, type BypassName } from './bypasses.js';
import { CellMemories } from './cell-memories.js';
import { ALL_CREDITS, bitOf, type FlowTable } from './flow-table.js';
import { FreeList } from './free-list.js';
import { ARRIVAL, CellLatch, CreditLatch, DEPARTURE, IDLE } from './latches.js';
import { MEMORIES, Memory } from './memory-ports.js';
import { HEAD, NEXT, PointerMemory, PRIMARY, TAIL, VALID } from './pointer-memory.js';
import { ReadyMasks } from './ready-masks.js';

export interface Wiring {
  disabled: readonly BypassName[];
  /** Credit stage 3 is forwarded its own cell as the tail, as the report's table of bypasses has it. */
  printedTable: boolean;
  tailWriteStage: number;
}

/** The cell pipeline and the credit pipeline, stage by stage. In a cycle the later stages go first, so writes precede reads. */
export class Pipelines implements QueueBlock {
  readonly freeList: FreeList;
  readonly ready: ReadyMasks;
  readonly creditLatency = LONGEST_PIPELINE - 1;
  readonly paths: BypassPaths;
  readonly cells: CellMemories;
  readonly headTail: PointerMemory;
  readonly linkList: PointerMemory;
  readonly creditTable: Column;
  /** By memory. */
  readonly accesses = new Float64Array(MEMORIES.length);
  creditless = 0;
  /** Credits given to a cell or a table entry that had one. */
  lostCredits = 0;
  cycle = 0;
  cell1 = new CellLatch();
  cell2 = new CellLatch();
  cell3 = new CellLatch();
  credit1 = new CreditLatch();
  credit2 = new CreditLatch();
  credit3 = new CreditLatch();
  credit4 = new CreditLatch();
  private readonly inPool: Uint8Array;

  constructor(
    readonly shape: BlockShape,
    readonly flows: FlowTable,
    private readonly wiring: Wiring,
  ) {
    this.freeList = new FreeList(shape.places, shape.partitions);
    this.ready = new ReadyMasks(shape.links, shape.partitions.length);
    this.paths = new BypassPaths(wiring.disabled);
    this.cells = new CellMemories(shape, flows, this.paths);
    this.headTail = new PointerMemory(this.ready.queues, 3, this.paths, Bypass.head_tail_write_through);
    this.linkList = new PointerMemory(shape.places, 2, this.paths, Bypass.link_list_write_through);
    this.creditTable = flows.column(ALL_CREDITS);
    this.inPool = new Uint8Array(shape.places);
  }

  tick(cycle: number): void {
    const { cell1, cell2, cell3, credit1, credit2, credit3, credit4 } = this;
    this.cycle = cycle;
    this.cell3 = cell2;
    this.cell2 = cell1;
    this.cell1 = cell3;
    this.credit4 = credit3;
    this.credit3 = credit2;
    this.credit2 = credit1;
    this.credit1 = credit4;
    cell3.kind = IDLE;
    credit4.active = false;
    if (cell2.kind === ARRIVAL ? !cell2.ready : !cell2.dequeues) cell2.kind = IDLE;
    if (credit2.place === NONE) credit2.active = false;

    if (this.credit4.active) this.linkCredited(this.credit4);
    if (this.cell3.kind === DEPARTURE) this.dequeue(this.cell3);
    else if (this.cell3.kind === ARRIVAL && this.wiring.tailWriteStage === 3) this.enqueue(this.cell3);
    if (this.cell2.kind === DEPARTURE) this.send(this.cell2);
    else if (this.cell2.kind === ARRIVAL) this.store(this.cell2);
    if (this.credit3.active) this.readTailForCredit(this.credit3);
    if (this.credit2.active) this.handOver(this.credit2);
  }

  /** The head has no bypass, so a queue rests for a cycle after it has lost a cell. */
  mayDepart(queue: number): boolean {
    return this.headTail.stored[VALID][queue] === 1 && !this.dequeuesFrom(queue);
  }

  /** Departure stage 1. */
  depart(queue: number, output: number): number {
    const departure = this.cell1;
    const word = this.readHeadTail(queue);
    departure.kind = DEPARTURE;
    departure.queue = queue;
    departure.bit = bitOf(output);
    departure.place = word[HEAD][queue];
    departure.last = departure.place === this.newestTail(queue, word[TAIL][queue]);
    this.ready.started(queue, output);
    return departure.place;
  }

  /** Arrival stage 1. */
  arrive(flow: number): number {
    const { flows, cell1: arrival } = this;
    const place = this.freeList.take(flows.rank.of[flow]);
    if (place < 0) return place;
    const queue = flows.queue.of[flow];
    const word = this.readHeadTail(queue);
    arrival.kind = ARRIVAL;
    arrival.queue = queue;
    arrival.place = place;
    arrival.flow = flow;
    arrival.credits = this.takeCredits(flow);
    arrival.tail = this.newestTail(queue, word[TAIL][queue]);
    arrival.valid = this.newestValid(queue, word[VALID][queue] === 1);
    arrival.writesTail = true;
    return place;
  }

  /** Credit stage 1. */
  credit(flow: number, link: number): number {
    const { cell1, cell2, credit1: credit, paths } = this;
    const bit = bitOf(link);
    this.accesses[Memory.vp_out]++;
    this.accesses[Memory.out_mask]++;
    if (this.races(cell1, flow, bit) && paths.take(Bypass.credit_to_arriving_cell)) {
      cell1.credits |= bit;
      return cell1.place;
    }
    credit.active = true;
    credit.flow = flow;
    credit.bit = bit;
    credit.place =
      this.races(cell2, flow, bit) && paths.take(Bypass.credit_to_stored_cell)
        ? cell2.place
        : this.cells.search(flow, bit, cell2.kind === ARRIVAL ? cell2.place : NONE, this.cycle);
    return credit.place;
  }

  /** A list that never reaches its tail is cut off where it repeats. */
  listOf(queue: number): number[] {
    const [head, tail, valid] = this.headTail.stored.map((field) => field[queue]);
    const places = new Set<number>();
    for (let place = head; valid && !places.has(place); place = this.linkList.stored[NEXT][place]) {
      places.add(place);
      if (place === tail) break;
    }
    return [...places];
  }

  /** Arrival stage 2. */
  private store(arrival: CellLatch): void {
    const { cells, accesses } = this;
    const { place, flow } = arrival;
    const outputs = this.flows.outputs.of[flow];
    cells.writeFlow(place, flow);
    cells.outMask[place] = outputs;
    cells.creditMask[place] = arrival.credits;
    cells.queue[place] = arrival.queue;
    accesses[Memory.vp_out]++;
    accesses[Memory.out_mask]++;
    accesses[Memory.credit_mask]++;
    arrival.ready = arrival.credits === outputs;
    this.markPooled(place, !arrival.ready);
    if (!arrival.ready) return;
    if (arrival.valid) this.link(arrival.tail, place, outputs);
    if (this.wiring.tailWriteStage === 2) this.enqueue(arrival);
  }

  /** Arrival stage 3. */
  private enqueue({ queue, place, flow, valid, writesTail }: CellLatch): void {
    if (writesTail || !valid) this.accesses[Memory.head_tail]++;
    if (writesTail) this.headTail.write(queue, TAIL, place, this.cycle);
    if (!valid) this.startQueue(queue, place, this.flows.outputs.of[flow]);
  }

  /** Departure stage 2. */
  private send(departure: CellLatch): void {
    const { cells, accesses } = this;
    const { place, last } = departure;
    const word = this.linkList.read(place, this.cycle);
    const left = (cells.outMask[place] &= ~departure.bit);
    accesses[Memory.vp_out]++;
    accesses[Memory.out_mask]++;
    accesses[Memory.link_list]++;
    departure.dequeues = left === 0;
    if (left !== 0) return this.ready.show(departure.queue, left);
    departure.next = last ? NONE : word[NEXT][place];
    departure.nextOutputs = bitOf(word[PRIMARY][place]);
    departure.staysValid = !last;
    this.freeList.release(place);
    cells.forget(place);
    this.markPooled(place, false);
  }

  /** Departure stage 3. */
  private dequeue({ queue, next, nextOutputs, staysValid }: CellLatch): void {
    this.accesses[Memory.head_tail]++;
    if (next !== NONE) this.headTail.write(queue, HEAD, next, this.cycle);
    if (!staysValid) this.headTail.write(queue, VALID, 0, this.cycle);
    this.ready.show(queue, staysValid ? nextOutputs : 0);
  }

  /** Credit stage 2. Its `place` stays set only if the cell is now ready. */
  private handOver(credit: CreditLatch): void {
    const { cells } = this;
    const { place, flow, bit } = credit;
    if (place === NONE) {
      if (this.creditTable.of[flow] & bit) this.lostCredits++;
      this.creditTable.of[flow] |= bit;
      credit.outputs = 0;
      return;
    }
    this.accesses[Memory.out_mask]++;
    this.accesses[Memory.credit_mask]++;
    if (cells.creditMask[place] & bit) this.lostCredits++;
    credit.queue = cells.queue[place];
    credit.outputs = cells.creditMask[place] |= bit;
    if (credit.outputs === cells.outMask[place]) this.markPooled(place, false);
    else credit.place = NONE;
  }

  /** Credit stage 3. */
  private readTailForCredit(credit: CreditLatch): void {
    const { cell2, paths } = this;
    const { queue, place } = credit;
    const word = this.readHeadTail(queue);
    credit.tail = word[TAIL][queue];
    credit.valid = word[VALID][queue] === 1;
    if (this.storesIn(queue)) {
      if (paths.take(Bypass.credit_tail_from_arrival)) credit.tail = this.wiring.printedTable ? place : cell2.place;
      if (paths.take(Bypass.credit_valid_from_arrival)) credit.valid = true;
      if (paths.take(Bypass.cancel_tail_write)) cell2.writesTail = false;
    } else if (this.dequeuesFrom(queue) && cell2.last) {
      if (paths.take(Bypass.head_from_credit)) cell2.next = place;
      if (paths.take(Bypass.keep_valid)) cell2.staysValid = true;
      cell2.nextOutputs = credit.outputs;
    }
  }

  /** Credit stage 4. */
  private linkCredited({ queue, place, outputs, tail, valid }: CreditLatch): void {
    this.accesses[Memory.head_tail]++;
    this.headTail.write(queue, TAIL, place, this.cycle);
    if (valid) this.link(tail, place, outputs);
    else this.startQueue(queue, place, outputs);
  }

  /** Outputs that need no credit count as credited. */
  private takeCredits(flow: number): number {
    const { credit2, creditTable } = this;
    const needed = this.flows.credited.of[flow];
    let taken = creditTable.of[flow] & needed;
    const beingSet = credit2.active && credit2.flow === flow && credit2.outputs === 0;
    if (beingSet && !this.paths.take(Bypass.credit_table_write_through)) taken &= ~credit2.bit;
    creditTable.of[flow] &= ~taken;
    return taken | (this.flows.outputs.of[flow] & ~needed);
  }

  private newestTail(queue: number, stored: number): number {
    if (this.creditsTo(queue) && this.paths.take(Bypass.tail_from_credit)) return this.credit3.place;
    if (this.storesIn(queue) && this.paths.take(Bypass.tail_from_arrival)) return this.cell2.place;
    return stored;
  }

  private newestValid(queue: number, stored: boolean): boolean {
    if (this.creditsTo(queue) && this.paths.take(Bypass.valid_from_credit)) return true;
    if (this.storesIn(queue) && this.paths.take(Bypass.valid_from_arrival)) return true;
    if (this.dequeuesFrom(queue) && this.cell2.last && this.paths.take(Bypass.valid_from_departure)) return false;
    return stored;
  }

  private creditsTo(queue: number): boolean {
    return this.credit3.active && this.credit3.queue === queue;
  }

  private storesIn(queue: number): boolean {
    return this.cell2.kind === ARRIVAL && this.cell2.ready && this.cell2.queue === queue;
  }

  private dequeuesFrom(queue: number): boolean {
    return this.cell2.kind === DEPARTURE && this.cell2.dequeues && this.cell2.queue === queue;
  }

  private races(cell: CellLatch, flow: number, bit: number): boolean {
    return cell.kind === ARRIVAL && cell.flow === flow && (this.flows.outputs.of[flow] & bit) !== 0;
  }

  private readHeadTail(queue: number): Int32Array[] {
    this.accesses[Memory.head_tail]++;
    return this.headTail.read(queue, this.cycle);
  }

  private link(tail: number, place: number, outputs: number): void {
    this.accesses[Memory.link_list]++;
    this.linkList.write(tail, NEXT, place, this.cycle);
    this.linkList.write(tail, PRIMARY, lowestBit(outputs), this.cycle);
  }

  private startQueue(queue: number, place: number, outputs: number): void {
    this.headTail.write(queue, HEAD, place, this.cycle);
    this.headTail.write(queue, VALID, 1, this.cycle);
    this.ready.show(queue, outputs);
  }

  private markPooled(place: number, pooled: boolean): void {
    this.creditless += Number(pooled) - this.inPool[place];
    this.inPool[place] = Number(pooled);
  }
}
