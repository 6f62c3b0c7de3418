import { NONE } from '../../core/arrays.js';
import { DueHeap } from '../../core/heap.js';
import type { Random } from '../../core/random.js';
import { sum } from '../../description/compare.js';
import type { Account, MemoryView, Run, Simulation, Testbed } from '../../description/testbed.js';
import { trafficModels, type Traffic } from '../traffic/role.js';
import { Source } from '../traffic/source.js';
import { ADDRESS_SPACE, type Memory, type MemoryModel } from './role.js';

export function loadOnMemory(memory: MemoryModel, traffic: Traffic): number {
  return traffic.load(memory.nominalRate * memory.width, memory.width);
}

/** A source of requests: when, to which address, and whether each is a write. */
class Requester extends Source {
  private readonly draws: Random;
  private readonly space: number;
  private readonly addresses?: () => number;

  constructor(
    readonly traffic: Traffic,
    private readonly model: MemoryModel,
    run: Run,
  ) {
    const timing = {
      load: loadOnMemory(model, traffic),
      slotted: !!model.clocked,
      ticksPerItem: 1,
      tick: 1 / model.nominalRate,
    };
    super(traffic, run.random(traffic.instance), timing, traffic.pattern.spread(0, model.partitions));
    this.draws = run.random(traffic.instance, 'addresses');
    this.space = Math.max(
      model.partitions,
      Math.min(ADDRESS_SPACE, Math.floor((model.size ?? Infinity) / model.width)),
    );
    this.addresses = traffic.pattern.addresses?.(this.draws, this.space);
  }

  /** Makes the request that is due. Returns whether it was accepted. */
  requestOf(memory: Memory): boolean {
    const { draws, traffic } = this;
    const { partitions } = this.model;
    const partition = this.emit();
    const address = this.addresses
      ? this.addresses()
      : partition + partitions * draws.below(Math.floor(this.space / partitions));
    return memory.request(0, address, traffic.writes > 0 && draws.uniform() < traffic.writes, traffic.class ?? NONE);
  }
}

/** A memory alone. Each traffic part is one source, and a request that finds no room is lost. */
export class MemorySimulation implements Simulation {
  readonly memory: Memory;
  private offered = 0;
  private delivered = 0;
  private dropped = 0;
  private readonly sources: DueHeap<Requester>;
  private readonly tick: number;

  constructor(
    private readonly model: MemoryModel,
    run: Run,
    parts: Traffic[],
  ) {
    this.tick = 1 / model.nominalRate;
    this.memory = model.start(run, { waits: false, completed: () => this.delivered++, lost: () => this.dropped++ });
    this.sources = new DueHeap(parts.map((traffic) => new Requester(traffic, model, run)));
  }

  advanceTo(tick: number): void {
    const { memory, sources } = this;
    while (sources.top.due < tick) {
      const { due } = sources.top;
      memory.advanceTo((this.model.clocked ? Math.floor(due) : due) * this.tick);
      this.offered++;
      if (!sources.top.requestOf(memory)) this.dropped++;
      sources.topMoved();
    }
    memory.advanceTo(tick * this.tick);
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
    offeredPerTick: (traffic) => sum(trafficModels(traffic).map((each) => loadOnMemory(model, each))),
    seenBy: () => ({ ...memoryView(model), ...differences }),
    start: (run, traffic) => new MemorySimulation(model, run, trafficModels(traffic)),
  };
}
