import { NONE } from '../../../core/arrays.js';
import { Pool, type Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Datapath } from '../../switch/datapath.js';
import type { QueueBlock } from './block/block.js';
import { LinkTimers } from './link-timers.js';
import { cellCycles, inCycles, roundTripOf, type Plan } from './plan.js';
import type { Routing } from './routing.js';

/**
 * What lies behind the block: the credits on their way back. They come after `round_trip`, or from the network's link.
 * The table has one bit for a group, so the further credits of a wider window wait here until it has been used.
 */
export class Receivers {
  readonly timers: LinkTimers;
  /** A credit's `arrival` is the cycle in which it is due. */
  private readonly credits = new Pool();
  private readonly flowOf = this.credits.column();
  private readonly wires: Queues;
  /** By port: the cycles from a departure to its credit, those between two credits, and when the next may come. */
  private readonly delay: Float64Array;
  private readonly spacing: Float64Array;
  private readonly freeAt: Float64Array;
  /** By group: the credits that its link has besides the block's one. -1 if that is out too; Infinity if it has none. */
  private readonly spare?: Float64Array;
  /** Of a cell that has left on a link's credit: its slot of arrival plus 1, which no later user of the handle has. */
  private readonly leftWith: Column;

  constructor(
    plan: Plan,
    private readonly routing: Routing,
    private readonly block: QueueBlock,
    private readonly datapath: Datapath,
    now: () => number,
  ) {
    const { host, self } = plan;
    const { links, packets, cells, onDiscard } = datapath;
    const { withheld = [], withheld_until: until, credits_per_cell: perCell } = self.values;
    this.leftWith = cells.column();
    this.timers = new LinkTimers(host.ports);
    this.wires = new Queues(this.credits, host.ports);
    this.delay = Float64Array.from(host.rates, (_, port) => Math.max(1, roundTripOf(plan, port) - block.creditLatency));
    this.spacing = cellCycles(plan).map((cycles) => cycles / perCell);
    this.freeAt = new Float64Array(host.ports);
    for (const port of withheld) this.freeAt[port] = until ? inCycles(plan, until) : Infinity;
    // Packets leave a node whole, so the egress that reassembles them keeps the link's credits.
    if (!links || packets) return;
    const spare = (this.spare = Float64Array.from(host.groups, (_, group) => links.windowOf(group) - 1));
    const restore = (group: number): void => {
      if (spare[group]++ < 0) this.put(routing.flowOf[group], host.groups[group].to, now());
    };
    links.onCredit.push(restore);
    // No credit comes back for a cell that the egress refuses before it has taken one from the link.
    onDiscard.push((cell) => {
      const left = this.leftWith.of[cell] === ((cells.arrival[cell] + 1) | 0);
      if (left && !links.gate!.hasCredit(cell)) restore(cells.group[cell]);
    });
  }

  /** A cell that took a credit has started on the link. */
  sent(cell: number, flow: number, port: number, cycle: number): void {
    const { spare } = this;
    const group = this.routing.groupOf.of[flow];
    if (spare === undefined || group === NONE || spare[group] === Infinity) {
      return this.put(flow, port, cycle + this.delay[port]);
    }
    this.leftWith.of[cell] = this.datapath.cells.arrival[cell] + 1;
    if (--spare[group] >= 0) this.put(flow, port, cycle + 1);
  }

  /** Hands the block the credit that has been due the longest. */
  deliver(): void {
    const { wires, credits } = this;
    const port = this.timers.take();
    const credit = wires.pop(port);
    this.block.credit(this.flowOf.of[credit], port);
    credits.release(credit);
    if (wires.length[port] > 0) this.timers.start(port, credits.arrival[wires.head[port]]);
  }

  private put(flow: number, port: number, earliest: number): void {
    const due = Math.max(earliest, this.freeAt[port]);
    const credit = this.credits.allocate(due);
    this.freeAt[port] = due + this.spacing[port];
    this.flowOf.of[credit] = flow;
    this.wires.push(port, credit);
    this.timers.start(port, due);
  }
}
