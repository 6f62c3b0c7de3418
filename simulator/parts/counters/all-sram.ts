import { formatQuantity } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { bankLanes } from '../memory/bank-lanes.js';
import { ClockedMemory } from '../memory/clocked.js';
import { arrayModel, counterMetrics, runsAlone } from './array.js';
import { counterFigures, counterProperties, counterRules, describeCounters } from './common.js';
import { countersRole } from './role.js';

/** Reads and writes one counter in each cycle. */
class SramArray extends ClockedMemory {
  protected step(): void {
    this.busyCycles++;
    this.complete(this.take());
  }
}

export const allSram = defineKind({
  role: countersRole,
  name: 'all_sram',
  doc: 'Every counter in SRAM. It takes any update in every cycle, and is the costliest array.',
  properties: counterProperties,
  figures: {
    ...counterFigures,
    sram_bits: {
      dimension: 'size',
      bill: 'sram',
      doc: 'The SRAM that holds the counters.',
      value: ({ values }) => values.count * values.width,
    },
    overflow_bound: { dimension: 'share', doc: 'It has no queue that could overflow, so this is 0.', value: () => 0 },
  },
  metrics: counterMetrics,
  rules: counterRules,
  ...runsAlone,
  draw: (self, sketch) =>
    sketch.block(self, {
      shape: 'memory',
      drawing: bankLanes(1, [{ heading: 'whole counters', shape: 'table' }]),
      lines: [describeCounters(self), `${formatQuantity(self.values.count * self.values.width, 'size')} of SRAM`],
    }),
  model: (self) => arrayModel(self, { cycles: 1, partitions: 1 }, (...setting) => new SramArray(...setting)),
});
