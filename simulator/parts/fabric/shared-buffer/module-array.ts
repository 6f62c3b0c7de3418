import { binomialOverflow } from '../../../core/binomial.js';
import { formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Figure, Metric } from '../../../description/kind.js';
import { defaulted, integer, optional, part, type Values } from '../../../description/property.js';
import type { Fix } from '../../../description/rule.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import type { Drawing } from '../../../description/drawing.js';
import { admissionRole } from '../../admission/role.js';
import { longestQueue, schedulesEgress } from '../../admission/room.js';
import { switchFigure, switchRole, type Switch } from '../../switch/role.js';
import { firstComeGap } from '../first-come.js';
import { cycleMetrics } from './access-counts.js';
import type { ArrayShape } from './array-fabric.js';
import { arrivalOrder, bufferAmount, bufferMetrics, cellsOf, drawBuffer, lossMetric } from './common.js';
import type { LossBound, LossyFabric } from './loss-bounds.js';

export const MOST_MODULES = 65_536;
/** Every place is stored in a run. */
export const MOST_PLACES = 2 ** 22;
const DEFAULT_PLACES = 32;

export const arrayProperties = {
  modules: optional(integer({ min: 1, max: MOST_MODULES }), 'The memory modules that all ports share.', '2 x ports'),
  places: optional(
    integer({ min: 1, max: MOST_PLACES }),
    'The cells that one module holds.',
    `\`buffer\` / \`modules\`, or ${DEFAULT_PLACES}`,
  ),
  buffer: optional(bufferAmount, 'The room in all modules together.', '`modules` x `places`'),
  admission: defaulted(part(admissionRole), 'dynamic_threshold', admissionRole.doc),
  bandwidth: optional(
    integer({ min: 1, max: 1e9 }),
    'The writes, and also the reads, that a module can do in a slot. Cells beyond that are lost, and the lowest port wins.',
    'as many as it is asked for',
  ),
  arrival_order: arrivalOrder,
};

/** What sets one kind of array apart. */
export interface ArrayDesign {
  /** Where several cells may ask for one module in a slot. */
  contention?: 'write' | 'read';
  /** The scan planes, if they limit a queue. */
  planes?: number;
  latency: number;
  /** An egress scheduler, if there is one, chooses what is read. */
  schedulable: boolean;
  /** Ends the contention, other than by faster modules. */
  cure?: Fix;
}

export interface ArrayModel extends Omit<LossyFabric, 'start'> {
  design: ArrayDesign;
  /** Undefined if it depends on a switch and there is none. */
  shape?: ArrayShape;
}

export type ModuleArray = Instance<Values<typeof arrayProperties>>;

export const arrayOf = (self: Instance): ArrayModel => self.model as ArrayModel;

export function hasScheduler(self: Instance): boolean {
  const host = self.enclosing(switchRole);
  return !!host && schedulesEgress(host);
}

function shapeOf(self: ModuleArray, { planes, latency, schedulable }: ArrayDesign): ArrayShape | undefined {
  const { buffer, bandwidth, admission } = self.values;
  const host = self.enclosing(switchRole);
  const modules = self.values.modules ?? (host && 2 * host.ports);
  const cells = buffer && cellsOf(self, buffer);
  if (!modules || (buffer && cells === undefined && !self.values.places)) return undefined;
  const places =
    self.values.places ?? (cells === undefined ? DEFAULT_PLACES : Math.max(1, Math.floor(cells / modules)));
  return {
    modules,
    places,
    bandwidth: bandwidth ?? Infinity,
    queueLimit: (planes ?? Infinity) * places,
    latency,
    scheduled: schedulable && hasScheduler(self),
    shuffles: self.values.arrival_order === 'random',
    policy: admission.model,
  };
}

/** Other modules, with as much room as before, or a little more where it does not divide. */
export function useModules(self: ModuleArray, modules: number): Fix[] {
  const shape = arrayOf(self).shape!;
  const places = Math.ceil((shape.modules * shape.places) / modules);
  if (modules > MOST_MODULES || modules * places > MOST_PLACES) return [];
  const changes = [
    { part: self, property: 'modules', to: String(modules) },
    { part: self, property: 'places', to: String(places) },
    ...(self.gives('buffer') ? [{ part: self, property: 'buffer', to: `${modules * places} cells` }] : []),
  ];
  return [{ title: `use ${plural(modules, 'module')} of ${plural(places, 'place')}`, changes }];
}

/** Each access of a module in one slot is for another port, and to another place. */
export function bandwidthNeeded({ ports }: Switch, { design, shape }: ArrayModel): number {
  return design.contention ? Math.min(ports, shape!.places) : 1;
}

function* lossBounds(self: ModuleArray, host: Switch, model: ArrayModel): Iterable<LossBound> {
  const { modules, bandwidth } = model.shape!;
  yield {
    loss: 1 - Math.min(1, model.ceiling! / host.capacity),
    certain: true,
    when: `at full load, because ${plural(modules, 'module')} pass only ${formatQuantity(model.ceiling!, 'rate')}`,
  };
  const needed = bandwidthNeeded(host, model);
  if (model.design.contention !== 'read' || bandwidth >= needed) return;
  yield {
    loss: binomialOverflow(host.ports, 1 / modules, bandwidth),
    when: `while all outputs are busy, because a module does only ${plural(bandwidth, 'read')} in a slot`,
  };
}

export function arrayModel(self: ModuleArray, design: ArrayDesign): ArrayModel {
  const host = self.enclosing(switchRole);
  const shape = shapeOf(self, design);
  const scheduled = shape?.scheduled ?? false;
  const room = host &&
    shape && { cells: shape.modules * shape.places, queues: host.ports + (scheduled ? host.groups.length : 0) };
  const model: ArrayModel = {
    design,
    shape,
    room,
    queuesAt: 'fabric',
    latency: design.latency,
    grain: 1,
    // It is paced under a scheduler too, but there the scheduler has its choice.
    paced: !scheduled,
    schedulable: design.schedulable,
    // One of the two sides, the writes or the reads, uses a module only once in a slot.
    ceiling: host && shape && (shape.modules * host.cell) / host.slot,
    longestQueue: (group) => Math.min(shape!.queueLimit, longestQueue(shape!.policy, room!, group.class, scheduled)),
    lossBounds: () => [...lossBounds(self, host!, model)],
    unenforced: (clause) => firstComeGap(self, clause),
  };
  return model;
}

/** A figure that needs the size of the array. */
export function shapeFigure<Self extends Instance>(
  dimension: Figure['dimension'],
  doc: string,
  value: (shape: ArrayShape, self: Self) => number,
): Figure<Self> {
  return {
    dimension,
    doc,
    value(self) {
      const { shape } = arrayOf(self);
      return shape && value(shape, self);
    },
  };
}

export const arrayFigures: Record<string, Figure> = {
  buffer_cells: shapeFigure('cells', 'The cells that all modules hold.', ({ modules, places }) => modules * places),
  bandwidth_needed: switchFigure(
    'number',
    'The most writes or reads that one module can be asked for in a slot.',
    (host, self) => bandwidthNeeded(host, arrayOf(self)),
  ),
  single_memory_bandwidth: switchFigure(
    'rate',
    'What one shared memory would have to sustain instead: twice the capacity.',
    (host) => 2 * host.capacity,
  ),
};

export function arrayMetrics(contended: string): Record<string, Metric> {
  return {
    ...bufferMetrics,
    no_module_loss: lossMetric('no module could take them, although the buffer had room'),
    bandwidth_loss: lossMetric('their module had no access left in that slot'),
    memory_cycles: { dimension: 'number', doc: `The mean ${contended} asked of the busiest module in a slot.` },
    memory_cycles_max: { dimension: 'number', doc: `The most ${contended} asked of one module in a slot.` },
    ...cycleMetrics('', `the ${contended} whose module was asked for`),
  };
}

export const cycleHistogram = {
  doc: 'The share of the cells against the accesses that their module had in that slot.',
};

export function drawArray(self: ModuleArray, sketch: Sketch, drawing: Drawing, lines: string[]): Block {
  const { shape } = arrayOf(self);
  const { bandwidth } = self.values;
  const size = shape && `${plural(shape.modules, 'module')} × ${plural(shape.places, 'place')}`;
  const limit = bandwidth && `${plural(bandwidth, 'write')} and ${plural(bandwidth, 'read')} a slot in each module`;
  return drawBuffer(self, sketch, drawing, [...(size ? [size] : []), ...lines, ...(limit ? [limit] : [])]);
}
