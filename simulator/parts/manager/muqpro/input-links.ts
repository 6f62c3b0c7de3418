import { NONE } from '../../../core/arrays.js';
import { DueHeap } from '../../../core/heap.js';
import type { Run } from '../../../description/testbed.js';
import type { Traffic } from '../../traffic/role.js';
import { PacketSource, segmentsIn } from '../testbed.js';
import { cycleBudget } from './budget.js';
import type { CellLog } from './cell-log.js';
import { connectionsOf } from './mapping.js';
import type { Muqpro, Settings } from './properties.js';

/** The connections that a traffic part sends on: `count` of them, from `first` and `stride` apart. */
export function connectionsFor(
  values: Settings,
  { class: priority }: Traffic,
): Record<'first' | 'stride' | 'count', number> {
  const [all, { priorities }] = [connectionsOf(values), values];
  if (priority === undefined || priority >= Math.min(all, priorities)) return { first: 0, stride: 1, count: all };
  return { first: priority, stride: priorities, count: Math.ceil((all - priority) / priorities) };
}

class ConnectionSource extends PacketSource {
  private readonly first: number;
  private readonly stride: number;

  constructor(traffic: Traffic, self: Muqpro, run: Run, link: number) {
    const { first, stride, count } = connectionsFor(self.values, traffic);
    super(traffic, self, run, { link, links: self.values.inputs, flows: count });
    this.first = first;
    this.stride = stride;
  }

  nextConnection(): number {
    return this.first + this.stride * this.nextFlow();
  }
}

class Link {
  /** In cell times: when its next cell arrives, or its next packet is chosen. */
  due: number;
  connection = 0;
  packet = NONE;
  position = 0;
  length = 0;

  constructor(
    readonly index: number,
    readonly sources: DueHeap<ConnectionSource>,
  ) {
    this.due = sources.top.due;
  }
}

/** The links into a board. Each cuts one packet at a time into cells, and sends those back to back. */
export class InputLinks {
  /** Of the latest cell. */
  input = 0;
  private readonly links: DueHeap<Link>;
  private readonly cellCycles: number;
  /** AAL-5 cannot interleave the packets of a connection, so one waits until the last has ended on its link. */
  private readonly connectionFreeAt?: Float64Array;

  constructor(
    private readonly self: Muqpro,
    run: Run,
    traffic: Traffic[],
    private readonly log: CellLog,
  ) {
    const sourcesOf = (link: number): ConnectionSource[] =>
      traffic.map((each) => new ConnectionSource(each, self, run, link));
    this.links = new DueHeap(
      Array.from({ length: self.values.inputs }, (_, link) => new Link(link, new DueHeap(sourcesOf(link)))),
    );
    this.cellCycles = cycleBudget(self.values);
    if (traffic.some(({ packets }) => packets)) this.connectionFreeAt = new Float64Array(connectionsOf(self.values));
  }

  /** The cycle of the next `step`. */
  get due(): number {
    return this.links.top.due * this.cellCycles;
  }

  /** Returns the cell that arrives, or `NONE` if the link has only begun to wait for its connection. */
  step(): number {
    const link = this.links.top;
    const now = link.due;
    if (link.position === link.length) this.beginPacket(link);
    let cell = NONE;
    if (link.due === now) {
      cell = this.log.newCell(now * this.cellCycles, link.connection, link.packet, link.position++);
      this.input = link.index;
      link.due = link.position < link.length ? now + 1 : Math.max(now + 1, link.sources.top.due);
    }
    this.links.topMoved();
    return cell;
  }

  private beginPacket(link: Link): void {
    const { connectionFreeAt: freeAt } = this;
    const source = link.sources.top;
    const bits = source.sizes.next;
    link.connection = source.nextConnection();
    link.length = segmentsIn(this.self.model, source.traffic, bits);
    link.position = 0;
    link.packet = this.log.newPacket(bits, link.length);
    source.sizes.advance();
    link.sources.topMoved();
    if (freeAt === undefined) return;
    link.due = Math.max(link.due, freeAt[link.connection]);
    freeAt[link.connection] = link.due + link.length;
  }
}
