import { groupBy } from '../../../core/group-by.js';
import { DueHeap } from '../../../core/heap.js';
import { sum } from '../../../description/compare.js';
import { formatNumber } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Account, Run, Simulation } from '../../../description/testbed.js';
import { Datapath } from '../../switch/datapath.js';
import { cargoOf, planSources } from '../../switch/sources.js';
import { ingressLinksOf, unstoredRemarks } from '../../switch/testbed.js';
import { describeCycle } from '../pool-rules.js';
import type { Link, Network, Node } from '../role.js';
import { windowInto } from '../timing.js';
import { Credits } from './credits.js';
import { DeadlockWatch } from './deadlock.js';
import { Journeys } from './journeys.js';
import { Passage, TOLERANCE } from './passage.js';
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
  private readonly beats: DueHeap<Beat>;
  private readonly watch: DeadlockWatch;
  private cycle?: Passage[];

  constructor(network: Network, run: Run, traffic: Instance[]) {
    const outside = (this.outside = new Datapath(network.outside, run, cargoOf(traffic)));
    // The sources have half of the limit, and the nodes share the other.
    outside.storage.sharers = 2;
    this.wires = network.links.map((link) => new Wire(link, outside));
    const passages = passagesOf(network, new Map(this.wires.map((wire) => [wire.link, wire])));
    this.journeys = new Journeys(outside, passages);
    this.sources = new Sources(
      this.journeys,
      ingressLinksOf(outside, planSources(network.outside, traffic)),
      passages.filter(({ previous }) => !previous),
    );
    const byNode = groupBy(passages, ({ hop }) => hop.node);
    for (const node of network.nodes)
      this.stations.set(node, new Station(node, byNode.get(node) ?? [], this.journeys, this.stations));
    const alike = groupBy([...this.stations.values()], ({ scale, stepsPerSlot }) => `${scale} ${stepsPerSlot}`);
    this.beats = new DueHeap([...alike.values()].map((stations) => new Beat(stations)));
    this.watch = new DeadlockWatch(passages, this.stations);
    run.meter.final(network.instance, 'deadlocks', () => (this.cycle ? 1 : 0));
    if (run.timeline) watchLinks(run.timeline, network, this.wires, passages);
  }

  get deadlock(): string | undefined {
    return this.cycle && describeCycle(this.cycle.map(({ hop }) => hop.linkIn!));
  }

  advanceTo(slot: number): void {
    const { outside, beats } = this;
    while (outside.slot < slot && this.endedAt === undefined) {
      this.sources.step();
      while (beats.top.due + TOLERANCE < outside.slot + 1) {
        beats.top.step();
        beats.topMoved();
      }
      this.journeys.endSlot();
      if (++outside.slot % SLOTS_BETWEEN_LOOKS === 0) this.lookForDeadlock();
    }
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
    return unstoredRemarks(
      this.sources.unstored + sum([...this.stations.values()].map(({ pipeline }) => pipeline.unstored)),
    );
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
