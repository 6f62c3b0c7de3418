import { Queues } from '../../../core/queues.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Chip } from './chip.js';
import type { Allocation, Channel, Circuit } from './circuits.js';
import type { Multiplexer } from './multiplexers.js';

/** The state of one circuit number of an output. Its class, weight and visited bit are the multiplexer's. */
export class Entry {
  /** 0 is stopped. */
  credits: number;
  /** It is full and not stopped. */
  ready = false;
  /** The first clock at which its only credit may be used. */
  notBefore = 0;
  /** In a network: the permits that are still to come, and the sum of the clocks at which their cells started. */
  owed = 0;
  owedStarts = 0;
  readonly rank: number;
  readonly pooled: boolean;
  readonly members: number;
  /** The routes that have a cell to give, in turn. There are several only where circuits merge. */
  first?: Route = undefined;
  last?: Route = undefined;

  constructor(
    readonly index: number,
    channel: Channel,
    readonly window: number,
  ) {
    this.credits = window;
    this.rank = channel.rank;
    this.pooled = channel.pooled;
    this.members = channel.members.length;
  }
}

/** A word of an input's routing table, with the rows that its cells are in. */
export class Route {
  /** The route whose word and rows it uses: itself, or the first of a merged path that passes through. */
  carrier: Route = this;
  /** Rows in use. */
  held = 0;
  /** It arrives in a merged path, which passes through this chip or splits here. */
  merged?: 'passes' | 'splits' = undefined;
  /** Where it merges: the rows that are free for it where the path splits. */
  farCredits = Infinity;
  /** The same circuit in the neighbouring chips. */
  before?: Route = undefined;
  after?: Route = undefined;
  listed = false;
  nextListed?: Route = undefined;

  constructor(
    readonly index: number,
    readonly group: number,
    readonly input: number,
    readonly output: number,
    /** Undefined if it has no circuit number. */
    readonly entry: Entry | undefined,
    /** The most cells that the chip holds of it. */
    readonly window: number,
    public open: boolean,
  ) {}
}

/** The routing tables, the scanning memories and the rows of the RAM. */
export class Tables {
  readonly routes: Route[];
  readonly entries: Entry[];
  poolUsed = 0;
  /** Since it was last sampled. */
  poolPeak = 0;
  private readonly datapath: Datapath;
  private readonly multiplexer: Multiplexer;
  private readonly poolRows: number;
  private readonly queues: Queues;
  /** By group, with a last entry for best effort. */
  private readonly firstRoute: Int32Array;

  constructor({ datapath, values, cells, multiplexer, drivesLinks }: Chip, { circuits, channels }: Allocation) {
    this.datapath = datapath;
    this.multiplexer = multiplexer;
    const { links, host } = datapath;
    const numbers = new Map(host.groups.map((group, index) => [group, index]));
    const numberOf = ({ group }: Circuit): number => (group ? numbers.get(group)! : numbers.size);
    const windowOf = (channel?: Channel): number =>
      channel?.pooled && !values.pool_credits ? Infinity : values.window.value;
    const entries = new Map(
      channels.map((channel, index) => {
        const onLink = drivesLinks ? links!.windowOf(numberOf(channel.members[0])) : Infinity;
        const window = links ? onLink : windowOf(channel);
        return [channel, new Entry(index, channel, window)];
      }),
    );
    this.entries = [...entries.values()];
    this.routes = circuits.map((circuit, index) => {
      const { input, output, channel } = circuit;
      const entry = channel && entries.get(channel);
      return new Route(index, numberOf(circuit), input, output, entry, windowOf(channel), values.setup === 'preloaded');
    });
    this.firstRoute = new Int32Array(numbers.size + 1);
    host.groups.forEach(({ from }, group) => (this.firstRoute[group + 1] = this.firstRoute[group] + from.length));
    this.poolRows = values.pool.value;
    this.queues = new Queues(cells, circuits.length);
  }

  /** The index of the route of a cell of the switch. */
  routeOf(handle: number): number {
    const { cells, host } = this.datapath;
    const group = cells.group[handle];
    const first = this.firstRoute[group];
    if (group === host.groups.length) return first + cells.input[handle] * host.ports + cells.output[handle];
    return this.firstRoute[group + 1] === first + 1
      ? first
      : first + host.groups[group].from.indexOf(cells.input[handle]);
  }

  /** In a network, where a group has one input. */
  routeOfGroup(group: number): Route {
    return this.routes[this.firstRoute[group]];
  }

  /** Takes a row for an arriving cell, or says why there is none. */
  reserve(carrier: Route): 'pool' | undefined {
    if (carrier.entry!.pooled) {
      if (this.poolUsed === this.poolRows) return 'pool';
      if (++this.poolUsed > this.poolPeak) this.poolPeak = this.poolUsed;
    }
    carrier.held++;
    return undefined;
  }

  /** The output has learnt of the cell. */
  fill(carrier: Route, cell: number): void {
    this.queues.push(carrier.index, cell);
    this.multiplexer.filled?.(carrier.entry!.index);
    this.update(carrier);
  }

  permit(entry: Entry): void {
    entry.credits++;
    this.updateEntry(entry);
  }

  farPermit(route: Route): void {
    route.farCredits++;
    this.update(route);
  }

  /** Gives the next cell of a ready entry, and spends a credit. */
  take(entry: Entry): number {
    const route = entry.first!;
    entry.first = route.nextListed;
    route.listed = false;
    route.held--;
    route.farCredits--;
    entry.credits--;
    if (entry.pooled) this.poolUsed--;
    const cell = this.queues.pop(route.index);
    this.update(route);
    return cell;
  }

  private update(route: Route): void {
    const entry = route.entry!;
    if (!route.listed && this.queues.length[route.index] > 0 && route.farCredits > 0) {
      route.listed = true;
      route.nextListed = undefined;
      if (entry.first === undefined) entry.first = route;
      else entry.last!.nextListed = route;
      entry.last = route;
    }
    this.updateEntry(entry);
  }

  private updateEntry(entry: Entry): void {
    const ready = entry.first !== undefined && entry.credits > 0;
    if (ready === entry.ready) return;
    entry.ready = ready;
    if (ready) this.multiplexer.join(entry.index);
    else this.multiplexer.leave(entry.index);
  }
}
