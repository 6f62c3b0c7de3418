import { NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import { around } from '../../../core/statistics.js';
import type { Run, Simulation, Testbed } from '../../../description/testbed.js';
import { judgeSla } from '../../sla/verdict.js';
import { trafficModels, type Traffic } from '../../traffic/role.js';
import type { MemoryClient } from '../role.js';
import { MemorySimulation, memoryTestbed } from '../testbed.js';
import type { MixedTraffic } from './class-mix.js';
import { QosMemory } from './memory.js';
import { classCount, slasOf, type QosDram } from './properties.js';
import { classPath } from './tally.js';

/** Draws the classes of `class_mix` traffic, whose requests name their mix by a number below `NONE`. */
class MixedQosMemory extends QosMemory {
  mixes: { traffic: MixedTraffic; random: Random }[] = [];

  override request(tag: number, address: number, write: boolean, trafficClass: number): boolean {
    if (trafficClass >= NONE) return super.request(tag, address, write, trafficClass);
    const { traffic, random } = this.mixes[NONE - 1 - trafficClass];
    return super.request(tag, address, write, traffic.drawClass(random, this.now));
  }
}

class QosSimulation extends MemorySimulation {
  declare readonly memory: QosMemory;
  private readonly remarks: string[];

  constructor(self: QosDram, run: Run, parts: Traffic[]) {
    const mixed = parts.filter((traffic): traffic is MixedTraffic => 'drawClass' in traffic);
    const start = (_: Run, client: MemoryClient): QosMemory => {
      const memory = new MixedQosMemory({ self, model: self.model, run, client });
      memory.mixes = mixed.map((traffic) => ({ traffic, random: run.random(traffic.instance, 'classes') }));
      return memory;
    };
    const marked = mixed.map((traffic, index) => ({ ...traffic, class: NONE - 1 - index }));
    super({ ...self.model, start }, run, [...parts.filter((traffic) => !('drawClass' in traffic)), ...marked]);
    const last = classCount(self.values) - 1;
    this.remarks = parts
      .filter((traffic) => (traffic.class ?? 0) > last)
      .map(
        (traffic) =>
          `${self.title} has no class ${traffic.class}, and served ${traffic.instance.title} in class ${last}.`,
      );
  }

  finish(): string[] {
    this.memory.countOverdue();
    return this.remarks;
  }
}

export function qosTestbed(self: QosDram): Testbed {
  return {
    ...memoryTestbed(self, { unused: {} }),
    start: (run, traffic): Simulation => new QosSimulation(self, run, trafficModels(traffic)),
    judge(estimates, seconds) {
      const verdicts = slasOf(self.values)
        .map((sla, index) => {
          const { outcome, clauses } = judgeSla(classPath(self, index), sla, estimates, self.values.width / seconds);
          const named = clauses.map((clause) => ({ ...clause, text: `in class ${index}, ${clause.text}` }));
          return { part: sla.instance.path, outcome, clauses: named };
        })
        .filter(({ clauses }) => clauses.length > 0);
      const misses = verdicts.filter(({ outcome }) => outcome === 'missed').length;
      if (verdicts.length > 0) estimates.set(`${self.path}.sla_misses`, around(misses, 0));
      return verdicts;
    },
  };
}
