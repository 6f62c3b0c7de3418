import { grown, IntegerList, NONE } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import { sum } from '../../../description/compare.js';
import { STORED_CELL_LIMIT } from '../../port/storage-bound.js';
import { Datapath } from '../../switch/datapath.js';
import type { Clocked, NodeLinks } from '../../switch/node-links.js';
import { Pipeline } from '../../switch/pipeline.js';
import { nodeMetrics } from '../node.js';
import { networkOf, type Node } from '../role.js';
import { Gate } from './gate.js';
import type { Journeys } from './journeys.js';
import { toleranceAt, type Feeder, type Passage } from './passage.js';
import { Wire } from './wire.js';

/** A node in a run: its switch's own pipeline, between the links and sources that feed it and the links that it feeds. */
export class Station implements NodeLinks {
  readonly onCredit: NodeLinks['onCredit'] = [];
  readonly datapath: Datapath;
  readonly gate?: Gate;
  readonly pipeline: Pipeline;
  /** The slots of the network in one of its own. */
  readonly scale: number;
  readonly stepsPerSlot: number;
  private readonly clocked?: Clocked;
  /** By group. */
  private readonly passages: Passage[] = [];
  /** In port order. A clocked fabric hears its `direct` links in every step. */
  private readonly feeders: Feeder[];
  private readonly direct: Wire[];
  private readonly wires: Wire[];
  /** Of each cell: its handle in the network, and 1 while it has not returned the credit that it came in on. */
  private readonly journey: Column;
  private readonly owes: Column;
  /** Kept only for a fabric that may ask. */
  private firstBits?: Float64Array;
  private readonly arrivals = new IntegerList();
  private readonly single = new IntegerList();
  private stepInSlot = 0;
  /** When the current step began, in the slots of the network. */
  private now = 0;

  /** `passages` are those through the node, in the order of its groups. `stations` is complete once the run begins. */
  constructor(
    readonly node: Node,
    passages: readonly Passage[],
    private readonly journeys: Journeys,
    private readonly stations: ReadonlyMap<Node, Station>,
  ) {
    const { host } = node;
    const { run, cargo, storage } = journeys.outside;
    const datapath = (this.datapath = new Datapath(host, run, cargo));
    passages.forEach((passage, index) => {
      passage.group = host.groups.length - passages.length + index;
      this.passages[passage.group] = passage;
    });
    this.scale = host.slot / journeys.outside.host.slot;
    this.wires = [...new Set(passages.flatMap(({ wire }) => wire ?? []))];
    this.journey = datapath.cells.column();
    this.owes = datapath.cells.column();
    const holdsBack = ({ link }: Wire): boolean => link.window < Infinity || link.rate < host.rates[link.from.port];
    this.gate = this.wires.some(holdsBack) ? new Gate(datapath, this.passages) : undefined;
    if (host.fabric.model.credits) this.firstBits = new Float64Array(64);
    datapath.links = this;
    // A cell that is left unstored never returns its credit, and a modest window bounds the queue anyway.
    const modest = STORED_CELL_LIMIT / journeys.passages.length;
    datapath.storage = {
      cells: storage.cells,
      sharers: storage.sharers * networkOf(node.instance).nodes.length,
      keeps: (cell) => (this.passages[datapath.cells.group[cell]].creditsIn?.window ?? Infinity) <= modest,
    };
    datapath.onDiscard.push((cell, dropped) => this.lose(cell, dropped));
    this.pipeline = new Pipeline(datapath);
    this.clocked = this.pipeline.clocked;
    this.stepsPerSlot = this.clocked?.stepsPerSlot ?? 1;

    const feeders = [...new Set(passages.map(({ feeder }) => feeder))].sort((left, right) => left.port - right.port);
    this.direct =
      this.clocked && this.pipeline.feedsFabricDirectly ? feeders.filter((each) => each instanceof Wire) : [];
    this.feeders = feeders.filter((feeder) => !this.direct.includes(feeder as Wire));
    for (const wire of this.direct) wire.cutsThrough = true;
    for (const wire of this.wires) wire.senderIsClocked = this.clocked !== undefined;
    for (const metric in nodeMetrics) run.meter.alias(node.instance, metric, metric, host.instance);
  }

  get held(): number {
    return sum(Object.values(this.pipeline.backlogs()));
  }

  /** In the slots of the network. */
  restsUntil(): number {
    if (this.datapath.draining !== this.journeys.outside.draining) return 0;
    return Math.floor(this.pipeline.restsUntil() * this.scale) - 1;
  }

  /** Takes the place of that many of its own slots, which last from `start` to `end` in those of the network. */
  rest(slots: number, start: number, end: number): void {
    for (const wire of this.wires) if (wire.blocked > 0) wire.countStall(start, end);
    this.pipeline.rest(slots);
    this.datapath.slot += slots;
  }

  /** One slot of the switch, or one step of it if its fabric is clocked. `now` and `end` are in the slots of the network. */
  step(now: number, end: number): void {
    const { wires, clocked, datapath } = this;
    this.now = now;
    for (let index = 0; index < wires.length; index++) {
      if (wires[index].returning.due <= now + toleranceAt(now)) this.takeCredits(wires[index]);
    }
    if (this.stepInSlot === 0) this.runPipeline();
    if (clocked !== undefined) this.runClock(clocked);
    for (let index = 0; index < wires.length; index++) if (wires[index].blocked > 0) wires[index].countStall(now, end);
    if (++this.stepInSlot < this.stepsPerSlot) return;
    this.stepInSlot = 0;
    datapath.slot++;
  }

  windowOf(group: number): number {
    return this.passages[group]?.creditsOut?.window ?? Infinity;
  }

  maySend(group: number): boolean {
    const credits = this.passages[group].creditsOut;
    return credits === undefined || credits.available > 0;
  }

  arrivalOf(cell: number): number {
    return this.firstBits![cell] / this.scale;
  }

  ageOf(cell: number): number {
    return (this.now - this.journeys.outside.cells.arrival[this.journey.of[cell]]) / this.scale;
  }

  free(cell: number, time: number): void {
    const passage = this.passages[this.datapath.cells.group[cell]];
    if (passage.creditsIn === undefined || this.owes.of[cell] === 0) return;
    this.owes.of[cell] = 0;
    passage.owing--;
    passage.creditsIn!.heldDownstream--;
    passage.feeder.returnCredit(passage.number, time * this.scale, this.now);
  }

  send(cell: number, time: number): void {
    this.forward(cell, time);
    this.single.clear();
    this.single.push(cell);
    this.datapath.ledger.deliver(this.single);
  }

  downstreamOf(port: number): ReturnType<NodeLinks['downstreamOf']> {
    const link = this.wires.find((wire) => wire.link.from.port === port)?.link;
    return link && { datapath: this.stations.get(link.to.node)!.datapath, port: link.to.port, latency: link.latency };
  }

  private takeCredits({ returning }: Wire): void {
    const { onCredit } = this;
    while (returning.due <= this.now + toleranceAt(this.now)) {
      const time = returning.due / this.scale;
      const sender = this.journeys.passages[returning.pop()].previous!;
      this.gate!.restore(sender);
      for (let index = 0; index < onCredit.length; index++) onCredit[index](sender.group, time);
    }
  }

  private runPipeline(): void {
    const { feeders, arrivals, datapath, now } = this;
    datapath.draining = this.journeys.outside.draining;
    arrivals.clear();
    for (let index = 0; index < feeders.length; index++) {
      const feeder = feeders[index];
      // Only packets can be shorter than a slot.
      for (let journey = feeder.take(now); journey !== NONE; journey = datapath.packets ? feeder.take(now) : NONE) {
        this.enter(journey, feeder, arrivals);
      }
    }
    const departures = this.pipeline.step(arrivals);
    this.gate?.endSlot();
    for (let index = 0; index < departures.length; index++) this.forward(departures.items[index], datapath.slot);
    datapath.ledger.deliver(departures);
  }

  private runClock(clocked: Clocked): void {
    const { direct, single, now } = this;
    for (let index = 0; index < direct.length; index++) {
      const journey = direct[index].take(now);
      if (journey === NONE) continue;
      single.clear();
      this.enter(journey, direct[index], single);
      clocked.receive(single.items[0], direct[index].firstBit / this.scale);
    }
    clocked.advance(this.datapath.slot + this.stepInSlot / this.stepsPerSlot);
  }

  /** Adds to `cells` those that stand for the journey in this node. */
  private enter(journey: number, { port, firstBit }: Feeder, cells: IntegerList): void {
    const { ledger, packets, slot } = this.datapath;
    const passage = this.journeys.passageOf(journey);
    const { group, output, creditsIn, creditsOut } = passage;
    const first = cells.length;
    if (packets === undefined) cells.push(ledger.arrive(slot, port, output, group));
    else ledger.arrivePacket(slot, port, output, group, this.journeys.outside.bitsOf(journey), cells);
    for (let index = first; index < cells.length; index++) {
      const cell = cells.items[index];
      this.journey.of[cell] = journey;
      if (creditsIn !== undefined) this.owes.of[cell] = 1;
      if (this.firstBits !== undefined) this.noteFirstBit(this.firstBits, cell, firstBit);
      if (creditsOut !== undefined) this.gate!.expect(cell, creditsOut);
    }
    if (creditsIn === undefined) return;
    passage.owing += cells.length - first;
    creditsIn.heldDownstream += cells.length - first;
  }

  private noteFirstBit(times: Float64Array, cell: number, time: number): void {
    this.firstBits = cell < times.length ? times : grown(times, 2 * cell);
    this.firstBits[cell] = time;
  }

  /** Puts a cell, or a whole packet, on its link or ends its journey. */
  private forward(handle: number, time: number): void {
    const { packets, cells } = this.datapath;
    const { wire, next, creditsIn, creditsOut } = this.passages[cells.group[handle]];
    const journey = this.journey.of[handle];
    if (creditsIn !== undefined) {
      for (let cell = handle; cell !== NONE; cell = packets === undefined ? NONE : packets.after(cell))
        this.free(cell, time);
    }
    if (wire === undefined) return this.journeys.end(journey);
    if (creditsOut !== undefined && !this.gate!.hasCredit(handle)) this.gate!.grant(handle, creditsOut);
    this.journeys.headFor(journey, next!);
    wire.carry(journey, time * this.scale, this.now);
  }

  /** A cell that is only left unstored keeps its place, and so the credit that it came in on. */
  private lose(cell: number, dropped: boolean): void {
    const { wire, next, creditsOut } = this.passages[this.datapath.cells.group[cell]];
    if (dropped) this.free(cell, this.now / this.scale);
    if (creditsOut !== undefined) {
      if (this.gate!.hasCredit(cell)) wire!.returning.push(next!.number, this.now);
      else creditsOut.want(-1);
    }
    this.journeys.loseCell(this.journey.of[cell], dropped);
  }
}
