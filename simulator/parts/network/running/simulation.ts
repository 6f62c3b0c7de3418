import { groupBy } from '../../../core/group-by.js';
import { DueHeap } from '../../../core/heap.js';
import { sum } from '../../../description/compare.js';
import { formatNumber } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Account, Run, Simulation } from '../../../description/testbed.js';
import { Datapath } from '../../switch/datapath.js';
import type { IngressLinks } from '../../switch/ingress-links.js';
import { Lull } from '../../switch/lull.js';
import { cargoOf, planSources } from '../../switch/sources.js';
import { ingressLinksOf, unstoredRemarks } from '../../switch/testbed.js';
import { describeCycle } from '../pool-rules.js';
import type { Link, Network, Node } from '../role.js';
import { windowInto } from '../timing.js';
import { Credits } from './credits.js';
import { DeadlockWatch } from './deadlock.js';
import { Journeys } from './journeys.js';
import { Passage, toleranceAt } from './passage.js';
import { Sources } from './sources.js';
import { Station } from './station.js';
import { watchLinks } from './watch.js';
import { Wire } from './wire.js';

const SLOTS_BETWEEN_LOOKS = 512;

/** The nodes whose steps are equally long. Nothing that one does in a step reaches another within it. */
class Beat {
  /** When the next step begins, in the slots of the network. */
  due = 0;
  private steps = 0;

  constructor(private readonly stations: readonly Station[]) {}

  step(): void {
    const { stations, due } = this;
    this.due = (++this.steps / stations[0].stepsPerSlot) * stations[0].scale;
    for (let index = 0; index < stations.length; index++) stations[index].step(due, this.due);
  }

  /** Skips whole slots of its nodes, and leaves at least one to be run before `end`. */
  rest(end: number): void {
    const [{ stepsPerSlot, scale }] = this.stations;
    const slots = Math.floor((end - this.due) / scale) - 1;
    if (slots <= 0) return;
    const start = this.due;
    this.steps += slots * stepsPerSlot;
    this.due = (this.steps / stepsPerSlot) * scale;
    for (const station of this.stations) station.rest(slots, start, this.due);
  }
}

/** All hops of all circuits, joined up, with the credits between them. */
function passagesOf({ circuits, routes }: Network, wires: ReadonlyMap<Link, Wire>): Passage[] {
  const passages: Passage[] = [];
  const pools = new Map<Link | Passage, Credits>();
  for (const [index, circuit] of circuits.entries()) {
    for (const hop of routes.of(circuit)) {
      const passage = new Passage(hop, passages.length, index);
      const wire = hop.linkIn && wires.get(hop.linkIn)!;
      const owner = hop.linkIn?.shared ? hop.linkIn : passage;
      const window = windowInto(hop);
      if (window < Infinity && !pools.has(owner)) pools.set(owner, new Credits(window, wire ?? { blocked: 0 }));
      passage.creditsIn = pools.get(owner);
      if (wire) {
        const previous = (passage.previous = passages.at(-1)!);
        passage.feeder = previous.wire = wire;
        previous.next = passage;
        previous.creditsOut = passage.creditsIn;
      }
      passages.push(passage);
    }
  }
  return passages;
}

export class NetworkSimulation implements Simulation {
  endedAt?: number;
  private readonly outside: Datapath;
  private readonly journeys: Journeys;
  private readonly sources: Sources;
  private readonly wires: Wire[];
  private readonly stations = new Map<Node, Station>();
  private readonly allBeats: Beat[];
  private beats: DueHeap<Beat>;
  private readonly links: IngressLinks;
  private readonly lull: Lull;
  private readonly watch: DeadlockWatch;
  private cycle?: Passage[];

  constructor(network: Network, run: Run, traffic: Instance[]) {
    const outside = (this.outside = new Datapath(network.outside, run, cargoOf(traffic)));
    // The sources have half of the limit, and the nodes share the other.
    outside.storage.sharers = 2;
    this.wires = network.links.map((link) => new Wire(link, outside));
    const passages = passagesOf(network, new Map(this.wires.map((wire) => [wire.link, wire])));
    this.journeys = new Journeys(outside, passages);
    this.links = ingressLinksOf(outside, planSources(network.outside, traffic));
    this.sources = new Sources(
      this.journeys,
      this.links,
      passages.filter(({ previous }) => !previous),
    );
    const byNode = groupBy(passages, ({ hop }) => hop.node);
    for (const node of network.nodes)
      this.stations.set(node, new Station(node, byNode.get(node) ?? [], this.journeys, this.stations));
    const alike = groupBy([...this.stations.values()], ({ scale, stepsPerSlot }) => `${scale} ${stepsPerSlot}`);
    this.allBeats = [...alike.values()].map((stations) => new Beat(stations));
    this.beats = new DueHeap(this.allBeats);
    // Each node must have had quiet slots of its own.
    this.lull = new Lull(this.links, this, Math.max(...[...this.stations.values()].map(({ scale }) => scale)));
    this.watch = new DeadlockWatch(passages, this.stations);
    run.meter.final(network.instance, 'deadlocks', () => (this.cycle ? 1 : 0));
    if (run.timeline) watchLinks(run.timeline, network, this.wires, passages);
  }

  get deadlock(): string | undefined {
    return this.cycle && describeCycle(this.cycle.map(({ hop }) => hop.linkIn!));
  }

  advanceTo(slot: number): void {
    const { outside } = this;
    while (outside.slot < slot && this.endedAt === undefined) {
      const { beats } = this;
      const arrived = this.sources.step();
      while (beats.top.due + toleranceAt(outside.slot) < outside.slot + 1) {
        beats.top.step();
        beats.topMoved();
      }
      this.journeys.endSlot();
      if (++outside.slot % SLOTS_BETWEEN_LOOKS === 0) this.lookForDeadlock();
      if (!arrived) this.rest(this.lull.slotsFrom(outside.slot, slot));
    }
  }

  /** Without new traffic, nothing moves before this slot. */
  restsUntil(): number {
    let until = this.sources.restsUntil;
    for (const wire of this.wires) until = Math.min(until, wire.restsUntil);
    for (const station of this.stations.values()) if (until > 0) until = Math.min(until, station.restsUntil());
    // A deadlock is found only by looking.
    const nextLook = (Math.floor(this.outside.slot / SLOTS_BETWEEN_LOOKS) + 1) * SLOTS_BETWEEN_LOOKS;
    return this.watch.isSettled() ? until : Math.min(until, nextLook);
  }

  get quietUntil(): number {
    return this.links.quietUntil;
  }

  get unstored(): number {
    return this.sources.unstored + sum([...this.stations.values()].map(({ pipeline }) => pipeline.unstored));
  }

  account(): Account {
    const { ledger } = this.outside;
    return {
      offered: ledger.totalOffered(),
      delivered: ledger.totalDelivered(),
      dropped: ledger.totalDropped(),
      inFlight: sum(Object.values(this.backlogs())) + this.journeys.adrift,
    };
  }

  backlogs(): Record<string, number> {
    return {
      'the sources': this.sources.held,
      'the links': sum(this.wires.map(({ held }) => held)),
      ...Object.fromEntries([...this.stations].map(([{ instance }, { held }]) => [instance.title, held])),
    };
  }

  finish(): string[] {
    this.outside.ledger.countOverdue();
    // A deadlock may have closed since the last look. Only a drop could still open it, which is unlikely after none.
    if (!this.cycle) this.lookForDeadlock(this.outside.ledger.totalDropped() + this.journeys.adrift > 0);
    if (this.cycle) return [this.describeDeadlock(this.cycle)];
    return unstoredRemarks(this.unstored);
  }

  private rest(slots: number): void {
    if (slots === 0) return;
    this.outside.slot += slots;
    for (const beat of this.allBeats) beat.rest(this.outside.slot);
    this.beats = new DueHeap(this.allBeats);
  }

  private lookForDeadlock(confirmed = true): void {
    this.cycle = this.watch.look(confirmed);
    if (this.cycle) this.endedAt = this.outside.slot;
  }

  private describeDeadlock(cycle: Passage[]): string {
    const waits = cycle.map(
      ({ hop: { circuit, node, linkIn, linkOut } }) =>
        `in ${node.instance.title}, ${circuit.instance.title} holds credits of ${linkIn!.instance.title} and waits for ${linkOut!.instance.title}`,
    );
    return (
      `Deadlock: ${this.deadlock}. The run ended at slot ${formatNumber(this.endedAt!)} ` +
      `and reports no other metric: ${waits.length <= 4 ? waits.join('; ') : `${waits.slice(0, 3).join('; ')}; and so on`}.`
    );
  }
}
