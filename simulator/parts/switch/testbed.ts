import { around } from '../../core/statistics.js';
import { sum } from '../../description/compare.js';
import { formatNumber } from '../../description/format.js';
import type { Account, Simulation, Testbed } from '../../description/testbed.js';
import { STORED_CELL_LIMIT } from '../port/buffer.js';
import { judgeSla } from '../sla/verdict.js';
import { trafficModels } from '../traffic/role.js';
import { switchBottleneck } from './bottleneck.js';
import { CargoLinks } from './cargo-links.js';
import { CellLinks } from './cell-links.js';
import { Datapath } from './datapath.js';
import type { IngressLinks } from './ingress-links.js';
import { Lull } from './lull.js';
import { Pipeline } from './pipeline.js';
import { ReplayLinks } from './replay-links.js';
import type { Switch } from './role.js';
import { cargoOf, offeredItems, planSources, type SourcePlan } from './sources.js';

export function ingressLinksOf(datapath: Datapath, sources: SourcePlan[]): IngressLinks {
  if (sources.some(({ traffic }) => traffic.replay)) return new ReplayLinks(datapath, sources);
  const { packets, multicast } = datapath.cargo;
  const plain = !packets && !multicast && sources.every(({ traffic }) => !traffic.classShares);
  return new (plain ? CellLinks : CargoLinks)(datapath, sources);
}

export function unstoredRemarks(unstored: number): string[] {
  if (unstored === 0) return [];
  return [
    `The run held more than ${formatNumber(STORED_CELL_LIMIT)} cells, so ${formatNumber(unstored)} at the back of ` +
      'long queues were counted as in flight without being stored. Rates and loss hold for as long as the ' +
      'overload lasts; delays are understated.',
  ];
}

class SwitchSimulation implements Simulation {
  private readonly links: IngressLinks;
  private readonly pipeline: Pipeline;
  private readonly lull: Lull;

  constructor(
    private readonly datapath: Datapath,
    sources: SourcePlan[],
  ) {
    this.links = ingressLinksOf(datapath, sources);
    this.pipeline = new Pipeline(datapath);
    this.lull = new Lull(this.links, this.pipeline);
  }

  advanceTo(slot: number): void {
    const { datapath, links, pipeline } = this;
    while (datapath.slot < slot) {
      const arrivals = links.receive();
      if (arrivals.length === 0) datapath.draining ||= links.exhausted;
      const arrived = arrivals.length > 0;
      datapath.ledger.deliver(pipeline.step(arrivals));
      datapath.slot++;
      if (!arrived) this.rest(this.lull.slotsFrom(datapath.slot, slot));
    }
  }

  get quietUntil(): number {
    return this.links.quietUntil;
  }

  get unstored(): number {
    return this.pipeline.unstored;
  }

  account(): Account {
    const { ledger } = this.datapath;
    return {
      offered: ledger.totalOffered(),
      delivered: ledger.totalDelivered(),
      dropped: ledger.totalDropped(),
      inFlight: sum(Object.values(this.backlogs())),
    };
  }

  backlogs(): Record<string, number> {
    return this.pipeline.backlogs();
  }

  finish(): string[] {
    this.datapath.ledger.countOverdue();
    return unstoredRemarks(this.unstored);
  }

  private rest(slots: number): void {
    if (slots === 0) return;
    this.pipeline.rest(slots);
    this.datapath.slot += slots;
  }
}

export function switchTestbed(host: Switch): Testbed {
  return {
    item: 'cells',
    slotted: true,
    tick: host.slot,
    replays: 'packets',
    offeredPerTick: (traffic, item) => offeredItems(host, planSources(host, traffic), item === 'packets') * host.slot,
    start: (run, traffic) =>
      new SwitchSimulation(new Datapath(host, run, cargoOf(traffic)), planSources(host, traffic)),
    bottleneck: (congestion) => switchBottleneck(host, congestion),
    judge(estimates, seconds, traffic) {
      const resolution =
        (2 *
          Math.max(
            host.fabric.model.grain * host.cell,
            ...trafficModels(traffic).flatMap(
              ({ packets }) => packets?.sizes.reduce((most, bits) => Math.max(most, bits)) ?? [],
            ),
          )) /
        seconds;
      const verdicts = host.groups
        .flatMap(({ instance, sla }) => (sla ? [judgeSla(instance.path, sla, estimates, resolution)] : []))
        .filter((verdict) => verdict.clauses.length > 0);
      const misses = verdicts.filter((verdict) => verdict.outcome === 'missed').length;
      estimates.set(`${host.instance.path}.sla_misses`, around(misses, 0));
      return verdicts;
    },
  };
}
