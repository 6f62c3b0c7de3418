import { exceeds } from '../../../description/compare.js';
import { formatLiteral, formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { setTo, type Fix } from '../../../description/rule.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { switchRole } from '../../switch/role.js';
import { bankLanes, type LaneStage } from '../bank-lanes.js';
import { memoryFigures, memoryMetrics, memoryRole, sizeFigure, type MemoryModel } from '../role.js';
import { memoryTestbed } from '../testbed.js';
import { PipelineController } from './controller.js';
import { pipelineFigures } from './figures.js';
import { bankLoad, planOf } from './plan.js';
import { MOST_CLOCK, properties, type VirtualPipeline } from './properties.js';
import { pipelineRules } from './rules.js';
import { stallMetrics } from './stall-log.js';
import { timeToStall } from './stall-time.js';

const YEAR = 365.25 * 86_400;

/** Times to stall range from nanoseconds to the age of the universe. */
function lifetime(seconds: number): string {
  const units: [number, string][] = [
    [YEAR, 'year'],
    [86_400, 'day'],
    [3600, 'hour'],
  ];
  const unit = units.find(([length]) => seconds >= length);
  return unit ? plural(Number((seconds / unit[0]).toPrecision(3)), unit[1]) : formatQuantity(seconds, 'time', 3);
}

function draw(self: VirtualPipeline & Instance<unknown, MemoryModel>, sketch: Sketch): Block {
  const plan = planOf(self);
  const { clock, mapping, application } = self.values;
  const stall = (timeToStall(plan) ?? Infinity) / clock;
  const queue: LaneStage[] = plan.queue > 0 ? [{ heading: `queue ${plan.queue}`, shape: 'queue' }] : [];
  const user = application && !self.enclosing(switchRole) ? sketch.draw(application) : undefined;
  const block = sketch.block(self, {
    shape: 'memory',
    drawing: bankLanes(plan.banks, [
      { across: mapping === 'hashed' ? 'hash' : 'mod' },
      { heading: plural(plan.rows, 'row'), shape: 'table' },
      ...queue,
      { across: 'bus' },
      { heading: plural(plan.banks, 'bank'), shape: 'bank' },
    ]),
    lines: [
      `replies after ${plural(plan.latency, 'cycle')}, ${formatQuantity(self.model.latency, 'time')}`,
      `up to ${formatQuantity(self.model.ceiling, 'event_rate')}, banks at ${formatQuantity(bankLoad(plan), 'share', 2)}`,
      ...(stall < Infinity ? [`first stall after about ${lifetime(stall)}`] : []),
    ],
  });
  if (user) sketch.flow(user, block, 'accesses');
  return block;
}

export const virtualPipeline = defineKind({
  role: memoryRole,
  name: 'virtual_pipeline',
  doc: 'Banked DRAM that behaves as a deep pipeline: a request in every cycle, each answered after the same latency. A keyed hash spreads the addresses, and repeated reads merge.',
  source: 'Agrawal and Sherwood, "High-Bandwidth Network Memory System Through Virtual Pipelines"',
  properties,
  figures: { ...memoryFigures, ...sizeFigure('dram'), ...pipelineFigures },
  metrics: { ...memoryMetrics, ...stallMetrics },
  rules: pipelineRules,
  worth: ({ values }) => ({ cycles: { value: 1 / values.clock, dimension: 'time' } }),
  testbed({ values: { application }, model }) {
    if (!application) return memoryTestbed({ model });
    const reason = `${application.kind.name} makes the accesses`;
    return memoryTestbed({ model: application.model.over(model) }, { unused: { writes: reason, class: reason } });
  },
  draw,
  model(self): MemoryModel {
    const { clock, width, size, mapping, on_stall: onStall = 'drop', rekey_after: rekeyAfter = Infinity } = self.values;
    const plan = planOf(self);
    const cyclesPerRequest = Math.max(1, bankLoad(plan));
    const ceiling = clock / cyclesPerRequest;
    const hashed = mapping === 'hashed';
    const raiseCeiling = (requestRate: number): Fix | undefined => {
      const needed = requestRate * cyclesPerRequest;
      return exceeds(needed, MOST_CLOCK) ? undefined : setTo(self, 'clock', formatLiteral(needed, 'frequency', 'up'));
    };
    const model: MemoryModel = {
      ceiling,
      nominalRate: clock,
      clocked: true,
      latency: plan.latency / clock,
      width,
      size,
      // A hash hides the banks from the traffic.
      partitions: hashed ? 1 : plan.banks,
      partitionCeiling: hashed ? ceiling : Math.min(clock, (clock * plan.busRatio) / plan.bankLatency),
      raiseCeiling,
      start: (run, client) =>
        new PipelineController({ self, model, run, client }, 1 / clock, plan, {
          hashed,
          onStall: client.lost ? onStall : 'hold',
          rekeyAfter: hashed ? rekeyAfter : Infinity,
        }),
    };
    return model;
  },
});
