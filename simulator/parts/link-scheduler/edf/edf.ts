import { bitsToTell } from '../../../description/counts.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import { INDEX_PAPER } from '../../index/kinds.js';
import { switchRole } from '../../switch/role.js';
import { unweightedModel } from '../regulator.js';
import { linkSchedulerRole, type LinkSchedulerModel } from '../role.js';
import { linkSchedulerRules } from '../rules.js';
import { DeadlineOrder } from './deadline-order.js';
import { dramRules, tailOf } from './dram-rules.js';
import { drawEdf } from './draw.js';
import { lengthFor, overflowChance } from './overflow.js';
import { dramOf, properties, USUAL_TARGET, type DramPlan, type Edf } from './properties.js';
import { stampRules } from './rules.js';
import { metrics } from './tally.js';

function dramFigure(
  dimension: Figure['dimension'],
  doc: string,
  value: (self: Edf, dram: DramPlan) => number | undefined,
): Figure<Edf> {
  return {
    dimension,
    doc: `With \`banks\`: ${doc}`,
    value(self) {
      const dram = dramOf(self);
      return dram && value(self, dram);
    },
  };
}

/** A write waits with its packet, and a read is only an address. */
function queueBits(self: Edf, { banks, queue, departureBuffer }: DramPlan): number | undefined {
  const cell = self.enclosing(switchRole)?.cell;
  const address = Math.max(0, bitsToTell(self.values.index.model.universe / banks));
  return cell && banks * queue * (cell + 2 * address) + departureBuffer * cell;
}

function dramBits(self: Edf): number | undefined {
  const cell = self.enclosing(switchRole)?.cell;
  return cell && self.values.index.model.universe * cell;
}

export const edf = defineKind({
  role: linkSchedulerRole,
  name: 'edf',
  doc: "Earliest deadline first, up to the ceilings. A group's `max_delay` and `guarantee` give each packet a stamp, and an index sorts the stamps. With `banks`, the packets are in DRAM.",
  source: INDEX_PAPER,
  properties,
  figures: {
    sram_bits: {
      ...dramFigure('size', "one port's bank queues and departure buffer. The index has its own figure.", queueBits),
      bill: 'sram',
    },
    dram_bits: { ...dramFigure('size', 'the DRAM of one port, with a cell for each key.', dramBits), bill: 'dram' },
    latency: dramFigure(
      'time',
      'the time in which a full read queue empties, and that a read is given.',
      (self, dram) => self.convert({ value: dram.latency, dimension: 'slots' }, 'time'),
    ),
    departure_entries: dramFigure('number', 'the entries of the departure buffer.', (_, dram) => dram.departureBuffer),
    request_entries: dramFigure(
      'number',
      'the entries of all write queues, and again of all read queues.',
      (_, { banks, queue }) => banks * queue,
    ),
    overflow_bound: dramFigure(
      'share',
      'the chance that an M/D/1 queue at `load` is longer than `queue`. 100% means no guarantee.',
      (self, dram) => {
        const tail = tailOf(self, dram);
        return tail ? overflowChance(tail, dram.queue) : 1;
      },
    ),
    queue_needed: dramFigure(
      'number',
      'the least `queue` that meets `target_overflow`, or else 1e-9.',
      (self, dram) => {
        const tail = tailOf(self, dram);
        return tail && lengthFor(tail, self.values.target_overflow ?? USUAL_TARGET);
      },
    ),
  },
  metrics,
  rules: [...linkSchedulerRules, ...stampRules, ...dramRules],
  draw: drawEdf,
  model: (self): LinkSchedulerModel => ({
    ...unweightedModel((queues, inFabric = false) => new DeadlineOrder(self, queues, inFabric)),
    tracksCells: true,
    // Lazy, because it needs the switch's slot, and the switch's model asks for this one.
    get latency() {
      return self.values.timed ? 0 : dramOf(self)?.latency;
    },
    enforces: self.values.stamps === 'from_sla' ? ['guarantee', 'ceiling'] : ['ceiling'],
  }),
});
