import { AtomicBlock } from './atomic.js';
import { LONGEST_PIPELINE, type BlockShape, type QueueBlock } from './block.js';
import type { FlowTable } from './flow-table.js';
import type { FreeList } from './free-list.js';
import { Pipelines, type Wiring } from './pipelines.js';
import type { ReadyMasks } from './ready-masks.js';

export interface Audit {
  /** The events that the two models answered differently, and the queues that they now hold differently. */
  mismatches: number;
  /** Cells that have their credits and are in no list, that wait for one which is in the table, or for each other's. */
  stranded: number;
}

/** The pipelines, with the atomic model beside them. Both get every event; only the pipelines move cells. */
export class CheckedBlock implements QueueBlock {
  readonly pipelines: Pipelines;
  readonly freeList: FreeList;
  readonly ready: ReadyMasks;
  readonly creditLatency: number;
  /** The cycle, or NaN. */
  firstMismatch = NaN;
  private readonly atomic: AtomicBlock;
  private mismatches = 0;

  constructor(
    shape: BlockShape,
    private readonly flows: FlowTable,
    wiring: Wiring,
  ) {
    this.pipelines = new Pipelines(shape, flows, wiring);
    this.atomic = new AtomicBlock(shape, flows);
    this.freeList = this.pipelines.freeList;
    this.ready = this.pipelines.ready;
    this.creditLatency = this.pipelines.creditLatency;
  }

  get creditless(): number {
    return this.pipelines.creditless;
  }

  tick(cycle: number): void {
    this.pipelines.tick(cycle);
    this.atomic.tick(cycle);
  }

  mayDepart(queue: number): boolean {
    return this.pipelines.mayDepart(queue);
  }

  depart(queue: number, output: number): number {
    return this.compared(this.pipelines.depart(queue, output), this.atomic.depart(queue, output));
  }

  arrive(flow: number): number {
    return this.compared(this.pipelines.arrive(flow), this.atomic.arrive(flow));
  }

  credit(flow: number, link: number): number {
    return this.compared(this.pipelines.credit(flow, link), this.atomic.credit(flow, link));
  }

  listOf(queue: number): number[] {
    return this.pipelines.listOf(queue);
  }

  /** Lets the pipelines run empty, and walks every list. */
  audit(): Audit {
    const { pipelines, atomic } = this;
    for (let left = LONGEST_PIPELINE; left > 0; left--) this.tick(pipelines.cycle + 1);
    const listed = new Uint8Array(pipelines.shape.places);
    let { mismatches } = this;
    for (let queue = 0; queue < this.ready.queues; queue++) {
      const places = pipelines.listOf(queue);
      for (const place of places) listed[place] = 1;
      if (String(places) !== String(atomic.listOf(queue))) mismatches++;
    }
    return { mismatches, stranded: this.countStranded(listed) };
  }

  private countStranded(listed: Uint8Array): number {
    const { cells, creditTable } = this.pipelines;
    const partlyCredited = new Map<number, number>();
    let stranded = 0;
    listed.forEach((isListed, place) => {
      if (isListed || !this.freeList.holds(place)) return;
      const flow = cells.vpOut[place];
      const lacking = cells.outMask[place] & ~cells.creditMask[place];
      if (lacking === 0 || (lacking & creditTable.of[flow]) !== 0) stranded++;
      else if (cells.creditMask[place] & this.flows.credited.of[flow])
        partlyCredited.set(flow, (partlyCredited.get(flow) ?? 0) + 1);
    });
    for (const holders of partlyCredited.values()) if (holders > 1) stranded += holders;
    return stranded;
  }

  private compared(actual: number, expected: number): number {
    if (actual !== expected && this.mismatches++ === 0) this.firstMismatch = this.pipelines.cycle;
    return actual;
  }
}
