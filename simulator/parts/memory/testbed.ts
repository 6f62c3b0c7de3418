import { NONE } from '../../core/arrays.js';
import { DueHeap } from '../../core/heap.js';
import type { Random } from '../../core/random.js';
import { sum } from '../../description/compare.js';
import type { Account, MemoryView, Run, Simulation, Testbed } from '../../description/testbed.js';
import { trafficModels, type Door, type RequestSource, type RequestTarget, type Traffic } from '../traffic/role.js';
import { Source } from '../traffic/source.js';
import { ADDRESS_SPACE, type Memory, type MemoryModel } from './role.js';

export function loadOnMemory(memory: MemoryModel, traffic: Traffic): number {
  return traffic.load(memory.nominalRate * memory.width, memory.width);
}

/** Gives the address of each request of that traffic, from the partition that its pattern chose. */
export function addressesOf(
  traffic: Traffic,
  { model, space }: RequestTarget,
  draws: Random,
): (partition: number) => number {
  const { partitions } = model;
  const places = Math.floor(space / partitions);
  return traffic.pattern.addresses?.(draws, space) ?? ((partition) => partition + partitions * draws.below(places));
}

/** A source of requests: when, to which address, and whether each is a write. */
class Requester extends Source implements RequestSource {
  private readonly draws: Random;
  private readonly addresses: (partition: number) => number;
  private readonly writes: number;

  constructor(traffic: Traffic, target: RequestTarget) {
    const { model, run } = target;
    const timing = {
      load: loadOnMemory(model, traffic),
      slotted: !!model.clocked,
      ticksPerItem: 1,
      tick: 1 / model.nominalRate,
    };
    super(traffic, run.random(traffic.instance), timing, traffic.pattern.spread(0, model.partitions));
    this.draws = run.random(traffic.instance, 'addresses');
    this.addresses = addressesOf(traffic, target, this.draws);
    this.writes = traffic.writes;
  }

  step(door: Door): void {
    door.offer(this.addresses(this.emit()), this.writes > 0 && this.draws.uniform() < this.writes);
  }
}

interface Sender {
  due: number;
  source: RequestSource;
  waits: boolean;
  trafficClass: number;
}

/** A memory alone. Each traffic part is one source. A request that finds no room is lost, unless its source waits. */
export class MemorySimulation implements Simulation, Door {
  readonly memory: Memory;
  private offered = 0;
  private delivered = 0;
  private dropped = 0;
  /** The tick of the last request. */
  private reached = 0;
  private readonly senders: DueHeap<Sender>;
  private readonly client = { waits: false, completed: () => this.delivered++, lost: () => this.dropped++ };
  private readonly tick: number;

  constructor(
    private readonly model: MemoryModel,
    run: Run,
    parts: Traffic[],
  ) {
    const places = Math.min(ADDRESS_SPACE, Math.floor((model.size ?? Infinity) / model.width));
    const target = { model, run, space: Math.max(model.partitions, places) };
    this.tick = 1 / model.nominalRate;
    this.memory = model.start(run, this.client);
    this.senders = new DueHeap(
      parts.map((traffic) => {
        const source = traffic.requests?.(target) ?? new Requester(traffic, target);
        return { due: source.due, source, waits: !!traffic.requests, trafficClass: traffic.class ?? NONE };
      }),
    );
  }

  advanceTo(tick: number): void {
    const { memory, senders } = this;
    while (senders.top.due < tick) {
      const sender = senders.top;
      // A source that waits keeps to the memory's own cycles, which may be shorter than a tick.
      const due = this.model.clocked && !sender.waits ? Math.floor(sender.due) : sender.due;
      this.reached = Math.max(this.reached, due);
      memory.advanceTo(this.reached * this.tick);
      this.client.waits = sender.waits;
      sender.source.step(this);
      sender.due = sender.source.due;
      senders.topMoved();
    }
    memory.advanceTo(tick * this.tick);
  }

  offer(address: number, write: boolean): boolean {
    const { waits, trafficClass } = this.senders.top;
    const accepted = this.memory.request(0, address, write, trafficClass);
    if (accepted || !waits) this.offered++;
    if (!accepted && !waits) this.dropped++;
    return accepted;
  }

  account(): Account {
    return { offered: this.offered, delivered: this.delivered, dropped: this.dropped, inFlight: this.memory.held };
  }

  backlogs(): Record<string, number> {
    return { "the memory's queues": this.memory.held };
  }
}

export function memoryView(model: MemoryModel): MemoryView {
  return {
    ceiling: model.ceiling,
    targets: { count: model.partitions, noun: 'partition' },
    targetCeiling: model.partitionCeiling,
    unused: { class: 'only a qos_dram has classes' },
  };
}

/** `differences` are from how traffic sees a plain memory. */
export function memoryTestbed({ model }: { model: MemoryModel }, differences: Partial<MemoryView> = {}): Testbed {
  return {
    item: 'requests',
    slotted: !!model.clocked,
    tick: 1 / model.nominalRate,
    replays: 'requests',
    requestBits: model.width,
    offeredPerTick: (traffic) => sum(trafficModels(traffic).map((each) => loadOnMemory(model, each))),
    seenBy: () => ({ ...memoryView(model), ...differences }),
    start: (run, traffic) => new MemorySimulation(model, run, trafficModels(traffic)),
  };
}
