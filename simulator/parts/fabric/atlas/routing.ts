import { NONE } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import { Records } from '../../../core/records.js';
import type { Datapath } from '../../switch/datapath.js';
import { bitOf, FlowTable } from './block/flow-table.js';
import { multicastQueue, unicastQueue } from './block/ready-masks.js';
import { rankOf, type Plan } from './plan.js';

const UNLIMITED = 2 ** 30;

/** The incoming flow groups, each of one ingress, with the cells that wait there. */
export class Streams extends Records {
  readonly input = this.column();
  readonly flow = this.column();
  /** The cells that it may still send into the buffer. */
  readonly credits = this.column();
  readonly head = this.column(NONE);
  readonly tail = this.column();
  /** Its cells that the block has not yet taken. */
  readonly length = this.column();
  readonly hasTurn = this.column();

  constructor() {
    super(9);
  }

  add(input: number, flow: number, credits: number): number {
    const stream = this.append();
    this.input.of[stream] = input;
    this.flow.of[stream] = flow;
    this.credits.of[stream] = credits;
    return stream;
  }
}

/**
 * The routing table. A group is one outgoing flow group, into which its ingresses merge. Best effort has one for each
 * pair of ports, and multicast one for each set of outputs. An entry is made when its first cell comes.
 */
export class Routing {
  readonly streams = new Streams();
  readonly flows = new FlowTable();
  /** By flow group: the index of its declared group, or `NONE`. */
  readonly groupOf = this.flows.column(NONE);
  /** By declared group: its unicast flow group, or `NONE`. */
  readonly flowOf: Int32Array;
  /** By declared group: the stream that it last used, which spares most cells the search. */
  private readonly lastStream: Int32Array;
  private readonly streamByKey = new Map<number, number>();
  private readonly multicastFlows = new Map<string, number>();

  constructor(
    private readonly plan: Plan,
    private readonly datapath: Datapath,
  ) {
    this.flowOf = new Int32Array(plan.host.groups.length).fill(NONE);
    this.lastStream = this.flowOf.slice();
  }

  streamOf(cell: number): number {
    const { cells, fanout, ledger, host } = this.datapath;
    const { lastStream } = this;
    const input = cells.input[cell];
    if (cells.output[cell] === NONE) {
      const set = fanout!.of[cell];
      if ((set & (set - 1)) !== 0) return this.lookUp(-1 - set * host.ports - input, cell);
      ledger.copyFor(cell, lowestBit(set));
    }
    const group = cells.group[cell];
    if (group === lastStream.length) return this.lookUp((group + cells.output[cell]) * host.ports + input, cell);
    const last = lastStream[group];
    if (last !== NONE && this.streams.input.of[last] === input) return last;
    return (lastStream[group] = this.lookUp(group * host.ports + input, cell));
  }

  private lookUp(key: number, cell: number): number {
    const known = this.streamByKey.get(key);
    if (known !== undefined) return known;
    const { plan, flows } = this;
    const input = this.datapath.cells.input[cell];
    const flow = this.datapath.cells.output[cell] === NONE ? this.multicastFlow(cell) : this.unicastFlow(cell);
    const waits = plan.self.values.senders === 'credited' && flows.credited.of[flow] !== 0;
    const stream = this.streams.add(input, flow, waits ? 1 : UNLIMITED);
    this.streamByKey.set(key, stream);
    return stream;
  }

  private unicastFlow(cell: number): number {
    const { plan, flows, flowOf } = this;
    const { cells } = this.datapath;
    const [input, output, group] = [cells.input[cell], cells.output[cell], cells.group[cell]];
    const merges = group < flowOf.length && input < plan.links;
    if (merges && flowOf[group] !== NONE) return flowOf[group];
    const rank = rankOf(plan, plan.host.groups[group]);
    const credited = plan.credited[rank] && input < plan.links && output < plan.links;
    const flow = flows.add(rank, unicastQueue(plan.links, rank, output), bitOf(output), credited ? bitOf(output) : 0);
    if (merges) {
      flowOf[group] = flow;
      this.groupOf.of[flow] = group;
    }
    return flow;
  }

  /** It takes its class, and whom it merges with, from the group of its lowest output. */
  private multicastFlow(cell: number): number {
    const { plan } = this;
    const { cells, fanout, ledger } = this.datapath;
    const [input, set] = [cells.input[cell], fanout!.of[cell]];
    const group = ledger.groupByPair[input][lowestBit(set)];
    const key = group < this.flowOf.length && input < plan.links ? `${group} ${set}` : undefined;
    if (key && this.multicastFlows.has(key)) return this.multicastFlows.get(key)!;
    const rank = rankOf(plan, plan.host.groups[group]);
    const onLinks = plan.links < 31 ? set & ~(-1 << plan.links) : set;
    const credited = plan.credited[rank] && input < plan.links ? onLinks : 0;
    const flow = this.flows.add(rank, multicastQueue(plan.links, rank), set, credited);
    if (key) this.multicastFlows.set(key, flow);
    return flow;
  }
}
