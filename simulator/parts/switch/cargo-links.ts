import { IntegerList, NONE } from '../../core/arrays.js';
import type { Instance } from '../../description/instance.js';
import { FlowMeter } from '../traffic/flow-meter.js';
import { SizeStream, type PacketSizes } from '../traffic/size-stream.js';
import type { Source } from '../traffic/source.js';
import type { Datapath } from './datapath.js';
import { IngressLinks, type IngressLink } from './ingress-links.js';
import type { SourcePlan } from './sources.js';

/** Links that carry packets, multicast cells or drawn classes. A packet arrives, as all its cells at once, with its last bit. */
export class CargoLinks extends IngressLinks {
  private readonly sizes = new Map<Source, PacketSizes>();
  protected readonly cargo = new IntegerList();
  /** By `queueKey`. Filled only if some traffic draws classes. */
  private readonly groupByClass = new Map<number, number>();

  constructor(datapath: Datapath, plans: readonly SourcePlan[]) {
    super(datapath, plans);
    if (plans.some(({ traffic }) => traffic.classShares)) {
      for (const [index, { from, to, class: rank }] of datapath.host.groups.entries()) {
        if (rank !== undefined) for (const input of from) this.groupByClass.set(this.queueKey(rank, input, to), index);
      }
    }
    const meters = new Map<Instance, FlowMeter>();
    const seconds = (): number => datapath.slot * datapath.host.slot;
    for (const [source, { traffic, input, group }] of this.plans) {
      if (traffic.sendsFlows) {
        const { instance } = traffic;
        if (!meters.has(instance)) meters.set(instance, new FlowMeter(datapath.run.meter, instance, seconds));
        this.sizes.set(source, meters.get(instance)!.sizesOf(source));
        continue;
      }
      const { sizes, shares } = traffic.packets ?? { sizes: [datapath.host.cell], shares: [1] };
      this.sizes.set(
        source,
        new SizeStream(sizes, shares, datapath.run.random(traffic.instance, `sizes ${group}@${input}`)),
      );
    }
  }

  receive(): IntegerList {
    this.cargo.clear();
    for (const link of this.links) while (this.carry(link));
    return this.cargo;
  }

  /** Takes in the link's next cell or packet. False if that does not arrive in this slot. */
  protected carry(link: IngressLink): boolean {
    const { cargo } = this;
    const { ledger, slot, host, packets } = this.datapath;
    if (link.due >= slot + 1) return false;
    const source = link.next;
    const sizes = this.sizes.get(source)!;
    const cellTimes = sizes.next / host.cell;
    // Like a cell, a packet counts as arrived in the slot in which its last cell time begins.
    if (link.due + (cellTimes - 1) * link.slotsPerCell >= slot + 1) return false;
    const target = source.emit();
    const group = source.sets ? NONE : this.groupOf(link, target);
    if (source.sets) ledger.arriveMulticast(slot, link.port, source.sets[target], cargo);
    else if (packets) ledger.arrivePacket(slot, link.port, target, group, sizes.next, cargo);
    else cargo.push(ledger.arrive(slot, link.port, target, group));
    sizes.advance();
    link.advance(cellTimes);
    return true;
  }

  /** The group of what the link's source has just emitted. */
  private groupOf(link: IngressLink, output: number): number {
    const { group, emittedClass } = link.next;
    if (group !== NONE) return group;
    if (emittedClass === NONE) return link.groupByOutput[output];
    return this.groupByClass.get(this.queueKey(emittedClass, link.port, output)) ?? this.datapath.host.groups.length;
  }

  private queueKey(rank: number, input: number, output: number): number {
    const { ports } = this.datapath.host;
    return (rank * ports + input) * ports + output;
  }
}
