import { NONE } from '../../../../core/arrays.js';
import type { Column } from '../../../../core/pool.js';
import type { BlockShape } from './block.js';
import { Bypass, type BypassPaths } from './bypasses.js';
import { PriorityEnforcer } from './enforcer.js';
import type { FlowTable } from './flow-table.js';

/**
 * VPout, OutMask and CreditMask: a word for each place of the buffer. The hardware compares all words at once; here
 * the words of each flow group are chained, so that a search costs only as much as it can match.
 */
export class CellMemories {
  readonly vpOut: Int32Array;
  readonly outMask: Int32Array;
  readonly creditMask: Int32Array;
  /** Stands for the class bits of CreditMask, which together with OutMask name the ready queue. */
  readonly queue: Int32Array;
  private readonly enforcer: PriorityEnforcer;
  private readonly firstOfFlow: Column;
  private readonly nextOfFlow: Int32Array;
  /** The flow group in whose chain the place is, or `NONE`. */
  private readonly chainOf: Int32Array;

  constructor(
    { places, enforcer }: BlockShape,
    private readonly flows: FlowTable,
    private readonly paths: BypassPaths,
  ) {
    this.vpOut = new Int32Array(places);
    this.outMask = new Int32Array(places);
    this.creditMask = new Int32Array(places);
    this.queue = new Int32Array(places);
    this.enforcer = new PriorityEnforcer(enforcer, places);
    this.firstOfFlow = flows.column(NONE);
    this.nextOfFlow = new Int32Array(places);
    this.chainOf = new Int32Array(places).fill(NONE);
  }

  writeFlow(place: number, flow: number): void {
    this.forget(place);
    this.vpOut[place] = flow;
    // A management command may write a group that does not exist.
    if (flow >= this.flows.count * this.flows.stride) return;
    this.nextOfFlow[place] = this.firstOfFlow.of[flow];
    this.firstOfFlow.of[flow] = place;
    this.chainOf[place] = flow;
  }

  /** A free place matches no search. */
  forget(place: number): void {
    const { nextOfFlow } = this;
    const flow = this.chainOf[place];
    if (flow === NONE) return;
    this.chainOf[place] = NONE;
    let earlier = this.firstOfFlow.of[flow];
    if (earlier === place) {
      this.firstOfFlow.of[flow] = nextOfFlow[place];
      return;
    }
    while (nextOfFlow[earlier] !== place) earlier = nextOfFlow[earlier];
    nextOfFlow[earlier] = nextOfFlow[place];
  }

  /** The cell of the group that the enforcer picks among those still to leave on that link, or `NONE`. */
  search(flow: number, bit: number, beingWritten: number, cycle: number): number {
    let winner = NONE;
    let nearest = Infinity;
    for (let place = this.firstOfFlow.of[flow]; place !== NONE; place = this.nextOfFlow[place]) {
      if (place === beingWritten) continue;
      if ((this.outMask[place] & bit) === 0 && this.paths.take(Bypass.out_mask_search)) continue;
      const distance = this.enforcer.distanceTo(place, cycle);
      if (distance >= nearest) continue;
      nearest = distance;
      winner = place;
    }
    if (winner !== NONE) this.enforcer.won(winner);
    return winner;
  }
}
