import { DueHeap } from '../../core/heap.js';
import { sum } from '../../description/compare.js';
import type { Account, Run, Simulation, Testbed } from '../../description/testbed.js';
import { trafficModels, type Traffic } from '../traffic/role.js';
import { Source } from '../traffic/source.js';
import type { Memory, MemoryModel } from './role.js';

export function loadOnMemory(memory: MemoryModel, traffic: Traffic): number {
  return traffic.load(memory.nominalRate * memory.width, memory.width);
}

/** A memory alone. Each traffic part is one source, and a request that finds no room is lost. */
class MemorySimulation implements Simulation {
  private offered = 0;
  private delivered = 0;
  private dropped = 0;
  private readonly memory: Memory;
  private readonly sources: DueHeap<Source>;
  private readonly tick: number;

  constructor(model: MemoryModel, run: Run, parts: Traffic[]) {
    this.tick = 1 / model.nominalRate;
    this.memory = model.start(run, { completed: () => this.delivered++ });
    this.sources = new DueHeap(
      parts.map((traffic) => {
        const timing = { load: loadOnMemory(model, traffic), slotted: false, ticksPerItem: 1, tick: this.tick };
        return new Source(traffic, run.random(traffic.instance), timing, traffic.pattern.spread(0, model.partitions));
      }),
    );
  }

  advanceTo(tick: number): void {
    const { memory, sources } = this;
    while (sources.top.due < tick) {
      memory.advanceTo(sources.top.due * this.tick);
      this.offered++;
      if (!memory.request(0, sources.top.emit())) this.dropped++;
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

export function memoryTestbed({ model }: { model: MemoryModel }): Testbed {
  return {
    item: 'requests',
    slotted: false,
    tick: 1 / model.nominalRate,
    offeredPerTick: (traffic) => sum(trafficModels(traffic).map((each) => loadOnMemory(model, each))),
    start: (run, traffic) => new MemorySimulation(model, run, trafficModels(traffic)),
  };
}
