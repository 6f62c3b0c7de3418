import type { Instance } from '../../description/instance.js';
import type { Rule } from '../../description/rule.js';
import { cubeAround } from '../memory/stacked-dram/properties.js';
import type { Replication } from '../memory/stacked-dram/replication-properties.js';
import { outpacing, starvation } from '../memory/stacked-dram/replication-rules.js';
import { demandOf } from '../memory/stacked-dram/target-rules.js';
import { offeredRate } from '../traffic/subject.js';
import type { Pattern } from './role.js';

export const replicationOutpaced: Rule = {
  id: 'replication_outpaced',
  severity: 'note',
  doc: "The traffic keeps a stacked DRAM's vaults too busy for a copy to start, or moves before the copies are made.",
  cure: 'Set `quiesce = drain`, or make the copies sooner. If this is what the experiment is to show, change nothing.',
  *check(instance) {
    const self = instance as Instance<{ dwell?: number }, Pattern>;
    const cube = cubeAround(self);
    if (!cube?.values.replication) return;
    const rate = offeredRate(self.parent!);
    if (rate === 0) return;
    const demand = demandOf(rate, self.model.spread(0, cube.values.banks).shares);
    const lifetime = (self.values.dwell ?? Infinity) / rate;
    const findings = [
      ...starvation(cube, demand),
      ...outpacing(cube.values.replication as Replication, lifetime, demand),
    ];
    for (const { message } of findings) yield { at: { part: self }, message };
  },
};
