import { roundUp } from '../../../description/compare.js';
import { formatNumber, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind, type Metric } from '../../../description/kind.js';
import { defaulted, integer, type Values } from '../../../description/property.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { THESIS } from '../../admission/policy.js';
import { slotsPerCell, switchFigure, switchRole, type Switch } from '../../switch/role.js';
import { fabricRole, type FabricModel } from '../role.js';
import { cycleMetrics } from './access-counts.js';
import { AnyPlaceFabric } from './any-place-fabric.js';
import { arrayRules } from './array-rules.js';
import { lossMetric } from './common.js';
import { windowDrawing } from './drawings.js';
import {
  arrayFigures,
  arrayMetrics,
  arrayModel,
  arrayOf,
  arrayProperties,
  cycleHistogram,
  drawArray,
  hasScheduler,
  MOST_MODULES,
  shapeFigure,
  useModules,
  type ArrayDesign,
} from './module-array.js';
import { PRIORITIES, PriorityFabric } from './priority-fabric.js';
import { WindowFabric } from './window-fabric.js';

/** Five stages, and a cell may be in the first in the slot of its arrival. */
const PIPELINE_SLOTS = 4;

const properties = {
  ...arrayProperties,
  planes: defaulted(
    integer({ min: 1, max: MOST_MODULES }),
    2,
    'The scan planes. A queue holds at most `planes` x `places` cells, which weighs heavily on throughput.',
  ),
  scheme: defaulted(
    integer({ min: 1, max: 2 }),
    1,
    "How a module is chosen. 1: the next whose place in the cell's column is free. 2: it must also be unwritten in this slot.",
  ),
  priorities: defaulted(
    integer({ min: 1, max: 2 }),
    1,
    'With 2, the cells of groups of `class` 0 overtake all others. A cell then takes any free place, and reads may collide.',
  ),
};

type SlidingWindow = Instance<Values<typeof properties>>;

/** What lets cells overtake, and so parts a cell's place from its turn. Undefined if they leave as they came. */
function overtaking(self: SlidingWindow): string | undefined {
  if (self.values.priorities === 2) return 'two priorities';
  return hasScheduler(self) ? 'an egress scheduler' : undefined;
}

function longestWait(host: Switch, self: SlidingWindow): number | undefined {
  const { queueLimit, scheduled } = arrayOf(self).shape!;
  if (scheduled) return undefined;
  const slots = overtaking(self) ? roundUp(queueLimit * Math.max(...slotsPerCell(host))) : queueLimit;
  return (slots - 1 + PIPELINE_SLOTS) * host.slot;
}

/** A column holds at most `planes` cells of each output, and scheme 2 also skips the other cells' modules. */
function modulesNeeded({ ports }: Switch, self: SlidingWindow): number | undefined {
  const { values } = self;
  if (overtaking(self)) return undefined;
  return values.planes * ports + (values.scheme === 2 ? ports - 1 : 0);
}

const fewModules: Rule<SlidingWindow> = {
  id: 'few_modules',
  severity: 'warning',
  doc: 'A sliding window of one priority has fewer than the 2 x ports modules that its author recommends.',
  formula: 'modules ≥ 2 × ports',
  cure: 'Add `modules`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || overtaking(self)) return;
    const { modules } = arrayOf(self).shape!;
    if (modules >= 2 * host.ports) return;
    yield {
      at: { part: self, property: 'modules' },
      message: `${plural(modules, 'module')} are below the 2 x ${host.ports} = ${2 * host.ports} that are recommended`,
      fixes: useModules(self, 2 * host.ports),
    };
  },
};

const searchMayFail: Rule<SlidingWindow> = {
  id: 'module_search_may_fail',
  severity: 'warning',
  doc: 'A sliding window has fewer than `modules_needed` modules, so a cell may find none although there is room.',
  formula: 'modules ≥ planes × ports for scheme 1, and (planes + 1) × ports − 1 for the others',
  cure: 'Add `modules`, or use fewer `planes`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    const needed = host && modulesNeeded(host, self);
    if (!needed || arrayOf(self).shape!.modules >= needed) return;
    const { modules } = arrayOf(self).shape!;
    const { planes, scheme } = self.values;
    const fewer = planes - Math.ceil((needed - modules) / host.ports);
    const formula = scheme === 1 ? `${planes} x ${host.ports}` : `${planes + 1} x ${host.ports} - 1`;
    yield {
      at: { part: self, property: 'modules' },
      message: `with ${plural(planes, 'plane')}, scheme ${scheme} is sure to find a place only among ${formula} = ${formatNumber(needed)} modules, and there are ${formatNumber(modules)}`,
      fixes: [...useModules(self, needed), ...(fewer >= 1 ? [setTo(self, 'planes', fewer)] : [])],
    };
  },
};

const idlePlanes: Rule<SlidingWindow> = {
  id: 'idle_planes',
  severity: 'warning',
  doc: 'A sliding window has more planes than modules, so no queue can ever reach the last of them.',
  formula: 'planes ≤ modules',
  cure: 'Use fewer `planes`.',
  *check(self) {
    const { shape } = arrayOf(self);
    if (!shape || self.values.planes <= shape.modules) return;
    yield {
      at: { part: self, property: 'planes' },
      message: `${plural(self.values.planes, 'plane')} allow a queue of ${plural(shape.queueLimit, 'cell')}, and the whole buffer holds ${formatNumber(shape.modules * shape.places)}`,
      fixes: [setTo(self, 'planes', shape.modules)],
    };
  },
};

const unusedScheme: Rule<SlidingWindow> = {
  id: 'unused_scheme',
  severity: 'warning',
  doc: 'A sliding window with two priorities or an egress scheduler has its own way to choose a module, so `scheme` does not apply.',
  cure: 'Remove the `scheme`.',
  *check(self) {
    if (!overtaking(self) || !self.gives('scheme')) return;
    yield {
      at: { part: self, property: 'scheme' },
      message: `scheme has no effect with ${overtaking(self)}: a cell takes any free place of the next unwritten module`,
      fixes: [remove(self, 'scheme')],
    };
  },
};

const noHighPriority: Rule<SlidingWindow> = {
  id: 'no_high_priority',
  severity: 'warning',
  doc: 'A sliding window has two priorities, and no group has `class` 0, so every cell is of low priority.',
  cure: 'Give a group `class = 0`, or remove `priorities`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || self.values.priorities === 1 || host.groups.some((group) => group.class === 0)) return;
    yield {
      at: { part: self, property: 'priorities' },
      message: 'no group has class = 0, so no cell has the high priority',
      fixes: [remove(self, 'priorities')],
    };
  },
};

function priorityMetrics(name: string): Record<string, Metric> {
  const cells = `With two priorities: the ${name}-priority cells`;
  return {
    [`${name}_offered`]: { dimension: 'share', doc: `${cells} that arrived, as a share of the capacity.` },
    [`${name}_throughput`]: { dimension: 'share', doc: `${cells} that were read, as a share of the capacity.` },
    [`${name}_loss`]: { dimension: 'share', doc: `${cells} that were lost, as a share of those that arrived.` },
    [`${name}_delay`]: {
      dimension: 'time',
      doc: `With two priorities: the mean time from the arrival of a ${name}-priority cell to the end of the fabric.`,
      followsBacklog: true,
    },
    ...cycleMetrics(`${name}_`, `the ${name}-priority reads whose module was asked for`),
  };
}

function designOf(self: SlidingWindow): ArrayDesign {
  const { planes, scheme, priorities } = self.values;
  const design = { planes, latency: PIPELINE_SLOTS, schedulable: priorities === 1 };
  if (overtaking(self)) return { ...design, contention: 'read' };
  return scheme === 2 ? design : { ...design, contention: 'write', cure: setTo(self, 'scheme', 2) };
}

export const slidingWindow = defineKind({
  role: fabricRole,
  name: 'sliding_window',
  doc: 'Memory modules without a central controller. A tag given on arrival says where a cell is kept and when it leaves.',
  source: THESIS,
  properties,
  figures: {
    ...arrayFigures,
    modules_needed: switchFigure(
      'number',
      'With one priority and no egress scheduler: the modules with which the search never fails.',
      modulesNeeded,
    ),
    queue_limit: shapeFigure('cells', 'The longest queue that the planes allow.', (shape) => shape.queueLimit),
    longest_wait: switchFigure(
      'time',
      'The longest that a cell takes through the fabric, pipeline included. With two priorities it holds for the high one, and under an egress scheduler there is none.',
      longestWait,
    ),
    largest_share: shapeFigure<SlidingWindow>(
      'share',
      'The share of the buffer that the planes allow one queue.',
      ({ modules }, self) => Math.min(1, self.values.planes / modules),
    ),
    scan_table_entries: switchFigure(
      'number',
      'The positions that tags are assigned from: ports x planes x places.',
      (host, self) => host.ports * arrayOf(self).shape!.queueLimit,
    ),
  },
  metrics: {
    ...arrayMetrics('writes (with two priorities or an egress scheduler, reads)'),
    queue_limit_loss: lossMetric('their queue had reached `queue_limit`'),
    ...Object.assign({}, ...PRIORITIES.map(priorityMetrics)),
  },
  curves: {
    cycle_histogram: cycleHistogram,
    high_cycle_histogram: { doc: 'With two priorities: `cycle_histogram` among the high-priority cells alone.' },
    low_cycle_histogram: { doc: 'With two priorities: `cycle_histogram` among the low-priority cells alone.' },
  },
  rules: [...arrayRules, fewModules, searchMayFail, idlePlanes, unusedScheme, noHighPriority],
  draw(self, sketch) {
    const { planes, scheme } = self.values;
    return drawArray(self, sketch, windowDrawing(arrayOf(self).shape, !!overtaking(self)), [
      `${plural(planes, 'plane')}, ${overtaking(self) ?? `scheme ${scheme}`}`,
    ]);
  },
  model(self): FabricModel {
    const { scheme, priorities } = self.values;
    const model = arrayModel(self, designOf(self));
    return {
      ...model,
      start({ datapath }) {
        if (priorities === 2) return new PriorityFabric(self, datapath, model.shape!);
        if (model.shape!.scheduled) return new AnyPlaceFabric(self, datapath, model.shape!);
        return new WindowFabric(self, datapath, model.shape!, scheme === 2);
      },
    };
  },
});
