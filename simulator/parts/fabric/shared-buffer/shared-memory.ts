import { formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { defaulted, optional, part, type Values } from '../../../description/property.js';
import { setTo, type Rule } from '../../../description/rule.js';
import { THESIS } from '../../admission/policy.js';
import { admissionRole } from '../../admission/role.js';
import { longestQueue, schedulesEgress } from '../../admission/room.js';
import { memoryRole } from '../../memory/role.js';
import { memoryCells } from '../../port/store.js';
import { shufflePorts } from '../../switch/fair-order.js';
import { switchFigure, switchRole } from '../../switch/role.js';
import { firstComeGap } from '../first-come.js';
import { fabricRole, type Fabric, type FabricSocket } from '../role.js';
import { arrivalOrder, bufferAmount, bufferMetrics, cellsOf, drawBuffer } from './common.js';
import { sharedQueues } from './drawings.js';
import { egressIsShared } from './egress-rule.js';
import { lossBeyondBuffer, type LossyFabric } from './loss-bounds.js';

const properties = {
  buffer: optional(
    bufferAmount,
    'The room that all ports share, as a size, in cells, or as a time at the rate of one port.',
    "unbounded, or the memory's size",
  ),
  admission: defaulted(part(admissionRole), 'complete_sharing', admissionRole.doc),
  memory: optional(part(memoryRole), 'The one memory in which every cell is written and read.', 'an ideal one'),
  arrival_order: arrivalOrder,
};

type SharedMemory = Instance<Values<typeof properties>>;

function bufferCells(self: SharedMemory): number | undefined {
  const { buffer, memory } = self.values;
  if (buffer) return cellsOf(self, buffer);
  const host = self.enclosing(switchRole);
  return memory ? host && memoryCells(memory.model, host.cell) : Infinity;
}

const bufferBelowCell: Rule<SharedMemory> = {
  id: 'buffer_below_cell',
  severity: 'malformed',
  doc: 'A buffer has no room for even one cell.',
  formula: 'buffer ≥ 1 cell',
  cure: 'Enlarge the `buffer`, or leave it out to make it unbounded.',
  *check(self) {
    if (bufferCells(self) !== 0) return;
    yield {
      at: { part: self, property: 'buffer' },
      message: 'the shared buffer is smaller than one cell',
      fixes: [setTo(self, 'buffer', '1 cells')],
    };
  },
};

/** The queues are the egress's, so all that is left to do here is to hand the cells over and to count. */
function start(self: SharedMemory, { datapath, egressBuffer: buffer }: FabricSocket): Fabric {
  const { run, ledger, cells } = datapath;
  const random = buffer.bounded && self.values.arrival_order === 'random' ? run.random(self) : undefined;
  let cellSlots = 0;
  run.meter.share(self, 'full_loss', () => buffer.lost.full, ledger.totalOffered);
  run.meter.share(self, 'threshold_loss', () => buffer.lost.threshold, ledger.totalOffered);
  run.meter.ratio(
    self,
    'occupancy',
    () => cellSlots + buffer.sharedOccupancy,
    () => datapath.slot,
  );
  run.meter.peak(self, 'peak', () => {
    const peak = buffer.sharedPeak;
    buffer.sharedPeak = buffer.sharedOccupancy;
    return peak;
  });
  return {
    held: 0,
    step(arrivals, crossed) {
      cellSlots += buffer.sharedOccupancy;
      if (random) shufflePorts(arrivals, cells.input, random);
      for (let index = 0; index < arrivals.length; index++) crossed.push(arrivals.items[index]);
    },
  };
}

export const sharedMemory = defineKind({
  role: fabricRole,
  name: 'shared_memory',
  doc: 'One buffer holds the egress queues of all ports. An admission policy decides how they share it.',
  source: THESIS,
  properties,
  figures: {
    buffer_cells: { dimension: 'cells', doc: 'The cells that the buffer holds.', value: bufferCells },
    memory_bandwidth: switchFigure(
      'rate',
      'What the memory must sustain: a write from every ingress and a read for every egress.',
      (host) => 2 * host.capacity,
    ),
  },
  metrics: bufferMetrics,
  rules: [bufferBelowCell, egressIsShared, lossBeyondBuffer],
  draw(self, sketch) {
    const { memory } = self.values;
    const host = self.enclosing(switchRole);
    const cells = bufferCells(self);
    const size = host && cells ? `${formatQuantity(cells * host.cell, 'size')}, ` : '';
    const block = drawBuffer(self, sketch, sharedQueues(host?.ports ?? 4), [
      ...(cells ? [cells === Infinity ? 'unbounded buffer' : size + plural(cells, 'cell')] : []),
      ...(host ? [`${formatQuantity(2 * host.capacity, 'rate')} of writes and reads`] : []),
    ]);
    if (memory) sketch.loop(block, memory, 'writes', 'reads', 'memory');
    return block;
  },
  model(self): LossyFabric {
    const { admission, memory } = self.values;
    const cells = bufferCells(self) ?? Infinity;
    const host = self.enclosing(switchRole);
    const room = host && { cells, queues: host.ports + (schedulesEgress(host) ? host.groups.length : 0) };
    return {
      queuesAt: 'egress',
      latency: 0,
      grain: 1,
      takesBursts: true,
      sharedBuffer: { cells, admission, memory },
      room,
      longestQueue: (group) => longestQueue(admission.model, room!, group.class, schedulesEgress(host!)),
      lossBounds: () => [],
      unenforced: (clause) => firstComeGap(self, clause),
      start: (socket) => start(self, socket),
    };
  },
});
