import { NONE } from '../../core/arrays.js';
import { DueHeap } from '../../core/heap.js';
import { Pool } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import type { Random } from '../../core/random.js';
import { sum } from '../../description/compare.js';
import { formatNumber, formatQuantity, plural } from '../../description/format.js';
import type { Account, Run, Simulation, Testbed } from '../../description/testbed.js';
import type { Amount, Dimension } from '../../description/units.js';
import { trafficModels, type Traffic } from '../traffic/role.js';
import { SizeStream } from '../traffic/size-stream.js';
import { Source } from '../traffic/source.js';
import { segmentsPerPacket, type Manager, type ManagerClient, type ManagerModel } from './role.js';
import { activeFlows, type Workload } from './workload.js';

/** Bounds the time and memory that a `backlog` takes before the run begins. */
const MOST_BACKLOG = 2 ** 22;
/** Keeps an overloaded run within the computer's memory. */
const MOST_HELD = 2 ** 23;

/** Seconds that one segment takes on the line. */
function tickOf({ segment, lineRate }: ManagerModel): number {
  return segment / lineRate;
}

/** Without a `size`, each packet is one full segment. */
function packetsOf(model: ManagerModel, traffic: Traffic): NonNullable<Traffic['packets']> {
  return traffic.packets ?? { sizes: [model.segment], shares: [1], meanSize: model.segment };
}

function loadOf(model: ManagerModel, traffic: Traffic): number {
  return traffic.load(model.lineRate, packetsOf(model, traffic).meanSize);
}

export function segmentsIn(model: ManagerModel, traffic: Traffic, bits: number): number {
  return traffic.packets ? segmentsPerPacket(model, bits) : 1;
}

/** One of several links that share a traffic part equally, and the flows that it chooses among. */
export interface LinkShare {
  link: number;
  links: number;
  flows: number;
}

export class PacketSource extends Source {
  readonly sizes: SizeStream;
  private readonly flows?: () => number;

  constructor(
    readonly traffic: Traffic,
    self: Workload,
    run: Run,
    { link, links, flows }: LinkShare = { link: 0, links: 1, flows: activeFlows(self) },
  ) {
    const { model } = self;
    const { sizes, shares, meanSize } = packetsOf(model, traffic);
    const load = loadOf(model, traffic) / links;
    const random = (stream: string): Random => run.random(traffic.instance, link === 0 ? stream : `${link}/${stream}`);
    const timing = { load, slotted: false, ticksPerItem: meanSize / model.segment, tick: tickOf(model) };
    super(traffic, random(''), timing, traffic.pattern.spread(0, flows));
    this.sizes = new SizeStream(sizes, shares, random('sizes'));
    this.flows = traffic.pattern.addresses?.(random('flows'), flows);
  }

  /** The flow of the packet that is due. */
  nextFlow(): number {
    const flow = this.emit();
    return this.flows ? this.flows() : flow;
  }
}

/** What has passed one point of the way. */
class Passage {
  packets = 0;
  segments = 0;
  bits = 0;
  /** The seconds that the packets took to get here from the point before. */
  seconds = 0;

  count(segments: number, bits: number, seconds: number): void {
    this.packets++;
    this.segments += segments;
    this.bits += bits;
    this.seconds += seconds;
  }
}

/** A manager alone: packets arrive whole or are dropped whole, and one link takes them from the flows in turn. */
export class ManagerSimulation implements Simulation, ManagerClient {
  readonly manager: Manager;
  private readonly sources: DueHeap<PacketSource>;
  private readonly tick: number;
  private readonly drain: number;
  /** The manager's time at tick 0: what it took to enqueue the backlog. */
  private epoch = 0;
  private nextPoll = 0;
  private readonly remarks: string[] = [];
  private crowded = false;

  private readonly packets = new Pool();
  private readonly flow = this.packets.column();
  private readonly bits = this.packets.column();
  private readonly segments = this.packets.column();
  /** The segments that are still to be enqueued or, later, dequeued. */
  private readonly left = this.packets.column();
  /** The packets that are wholly enqueued and not yet chosen. */
  private readonly waiting: Queues;
  /** A ring of the flows that have such a packet. */
  private readonly turns: Int32Array;
  private firstTurn = 0;
  private turnCount = 0;
  /** One for each packet that is being dequeued, dated when it was chosen. */
  private readonly choices = new Pool();
  /** The latest of those, its flow, and how many of its dequeues are still to be asked for. */
  private choice = NONE;
  private chosenFlow = NONE;
  private unasked = 0;
  private linkFreeAt = Infinity;

  private readonly arrived = new Passage();
  private readonly dropped = new Passage();
  private readonly queued = new Passage();
  private readonly departed = new Passage();
  private segmentsOut = 0;
  private secondsInside = 0;

  constructor(
    private readonly self: Workload,
    run: Run,
    traffic: Traffic[],
  ) {
    const { model, values } = self;
    this.tick = tickOf(model);
    this.drain = values.drain ?? model.lineRate;
    this.waiting = new Queues(this.packets, activeFlows(self));
    this.turns = new Int32Array(activeFlows(self));
    this.manager = model.start(run, this);
    this.sources = new DueHeap(traffic.map((each) => new PacketSource(each, self, run)));
    this.remarkOnSizes(traffic);
    this.fill(traffic[0], run);
    if (this.drain > 0) this.linkFreeAt = this.epoch + values.drain_start;
    this.publish(run);
  }

  advanceTo(tick: number): void {
    const { manager, sources } = this;
    for (;;) {
      const source = sources.top;
      const due = Math.min(source.due, this.nextPoll);
      if (due >= tick) break;
      manager.advanceTo(this.epoch + due * this.tick);
      if (due === this.nextPoll) {
        this.nextPoll++;
        this.serve();
      } else {
        const bits = source.sizes.next;
        this.arrive(source.nextFlow(), bits, segmentsIn(this.self.model, source.traffic, bits));
        source.sizes.advance();
        sources.topMoved();
      }
    }
    manager.advanceTo(this.epoch + tick * this.tick);
  }

  enqueued(packet: number): void {
    const { waiting, turns } = this;
    if (--this.left.of[packet] === 0) {
      const flow = this.flow.of[packet];
      this.pass(this.queued, packet, this.packets.arrival[packet]);
      if (waiting.length[flow] === 0) turns[(this.firstTurn + this.turnCount++) % turns.length] = flow;
      waiting.push(flow, packet);
    }
    this.serve();
  }

  dequeued(choice: number, packet: number): void {
    this.segmentsOut++;
    if (--this.left.of[packet] === 0) {
      this.pass(this.departed, packet, this.choices.arrival[choice]);
      this.secondsInside += this.manager.now - this.packets.arrival[packet];
      this.choices.release(choice);
      this.packets.release(packet);
    }
    this.serve();
  }

  account(): Account {
    const { arrived, dropped, manager } = this;
    return {
      offered: arrived.segments,
      delivered: this.segmentsOut,
      dropped: dropped.segments,
      inFlight: manager.held,
    };
  }

  backlogs(): Record<string, number> {
    return { "the manager's queues": this.manager.held };
  }

  finish(): string[] {
    const crowded = `A run holds at most ${formatNumber(MOST_HELD)} segments, so it dropped packets that the manager had room for.`;
    return this.crowded ? [...this.remarks, crowded] : this.remarks;
  }

  private arrive(flow: number, bits: number, segments: number): void {
    const { manager } = this;
    this.arrived.count(segments, bits, 0);
    const crowded = manager.held > MOST_HELD;
    this.crowded ||= crowded;
    if (crowded || !manager.accepts(flow, segments)) return this.dropped.count(segments, bits, 0);
    const packet = this.packets.allocate(manager.now);
    this.flow.of[packet] = flow;
    this.bits.of[packet] = bits;
    this.segments.of[packet] = this.left.of[packet] = segments;
    for (let segment = 0; segment < segments; segment++) manager.enqueue(flow, packet);
  }

  private pass(passage: Passage, packet: number, since: number): void {
    passage.count(this.segments.of[packet], this.bits.of[packet], this.manager.now - since);
  }

  private serve(): void {
    const { manager } = this;
    while (this.unasked > 0 || this.choose()) {
      if (!manager.dequeue(this.chosenFlow, this.choice)) return;
      this.unasked--;
    }
  }

  /** Takes the next flow's packet, if the link is free for it. */
  private choose(): boolean {
    const { waiting, turns } = this;
    const { now } = this.manager;
    if (this.turnCount === 0 || now < this.linkFreeAt) return false;
    const flow = turns[this.firstTurn];
    const packet = waiting.pop(flow);
    if (waiting.length[flow] > 0) turns[(this.firstTurn + this.turnCount) % turns.length] = flow;
    else this.turnCount--;
    this.firstTurn = (this.firstTurn + 1) % turns.length;
    // The link is looked at once in a tick, so it may have been free for that long.
    this.linkFreeAt = Math.max(this.linkFreeAt, now - this.tick) + this.bits.of[packet] / this.drain;
    this.unasked = this.left.of[packet] = this.segments.of[packet];
    this.chosenFlow = flow;
    this.choice = this.choices.allocate(now);
    return true;
  }

  /** Call it while the manager is empty. */
  private remarkOnSizes(traffic: Traffic[]): void {
    const { model } = this.self;
    const sizes = traffic.flatMap(({ packets }) => packets?.sizes ?? []);
    const refused = sizes.filter((bits) => !this.manager.accepts(0, segmentsPerPacket(model, bits)));
    if (refused.length === 0) return;
    const least = Math.min(...refused);
    this.remarks.push(
      `A packet of ${formatQuantity(least, 'size')} is ${plural(segmentsPerPacket(model, least), 'segment')}, more than ${this.self.title} takes at once, so all such packets are lost.`,
    );
  }

  /** Enqueues the backlog through the manager itself, before the first tick. */
  private fill(traffic: Traffic, run: Run): void {
    const { self, manager, arrived, queued } = this;
    const { sizes, shares } = packetsOf(self.model, traffic);
    const stream = new SizeStream(sizes, shares, run.random(self, 'backlog'));
    const wanted = self.values.backlog * activeFlows(self);
    const wait = (): void => manager.advanceTo((this.epoch += 1 / self.model.ceiling));
    for (; arrived.packets < wanted && arrived.segments < MOST_BACKLOG; stream.advance()) {
      const flow = arrived.packets % activeFlows(self);
      const segments = segmentsIn(self.model, traffic, stream.next);
      while (!manager.accepts(flow, segments) && queued.packets < arrived.packets) wait();
      if (!manager.accepts(flow, segments)) break;
      this.arrive(flow, stream.next, segments);
    }
    while (queued.packets < arrived.packets) wait();
    if (arrived.packets === wanted) return;
    this.remarks.push(`Only ${formatNumber(arrived.packets)} of the backlog's ${plural(wanted, 'packet')} found room.`);
  }

  private publish({ meter }: Run): void {
    const { self, arrived, dropped, queued, departed } = this;
    const seconds = (): number => this.manager.now;
    for (const [name, passage] of [
      ['enqueue', queued],
      ['dequeue', departed],
    ] as const) {
      meter.ratio(self, `${name}_rate`, () => passage.bits, seconds);
      meter.ratio(
        self,
        `${name}_delay`,
        () => passage.seconds,
        () => passage.packets,
      );
    }
    meter.ratio(
      self,
      'delay',
      () => this.secondsInside,
      () => departed.packets,
    );
    meter.share(
      self,
      'loss',
      () => dropped.segments,
      () => arrived.segments,
    );
    meter.share(
      self,
      'packet_loss',
      () => dropped.packets,
      () => arrived.packets,
    );
  }
}

/** For a manager's `worth`: alone, a slot is the time of one segment on the line. */
export function lineSlot({ parent, model }: Workload): Partial<Record<Dimension, Amount>> {
  return parent ? {} : { slots: { value: tickOf(model), dimension: 'time' } };
}

export function managerTestbed(self: Workload): Testbed {
  const { model } = self;
  const perTick = (traffic: Traffic, item: Dimension): number => {
    const { sizes, shares, meanSize } = packetsOf(model, traffic);
    const segments = sum(sizes.map((bits, index) => shares[index] * segmentsIn(model, traffic, bits)));
    return ((loadOf(model, traffic) * model.segment) / meanSize) * (item === 'packets' ? 1 : segments);
  };
  return {
    item: 'cells',
    slotted: false,
    tick: tickOf(model),
    takesPackets: true,
    linkLoad: (traffic) => loadOf(model, traffic.model as Traffic),
    offeredPerTick: (traffic, item) => sum(trafficModels(traffic).map((each) => perTick(each, item))),
    seenBy: () => ({
      // With nothing leaving, it has its whole time for arrivals.
      ceiling: self.values.drain === 0 ? Infinity : model.ceiling,
      targets: { count: activeFlows(self), noun: 'flow' },
      targetCeiling: Infinity,
      unused: { writes: 'every packet is enqueued and dequeued', class: 'only a qos_dram has classes' },
    }),
    start: (run, traffic) => new ManagerSimulation(self, run, trafficModels(traffic)),
  };
}
