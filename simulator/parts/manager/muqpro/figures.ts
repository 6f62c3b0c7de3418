import { bitsToTell } from '../../../description/counts.js';
import type { Figure } from '../../../description/kind.js';
import { switchRole } from '../../switch/role.js';
import { managerFigures } from '../role.js';
import { CELL, cellsOfPacket, PAYLOAD } from './aal5.js';
import { bestCaseCycles, cycleBudget, pairCycles, programOf, segmentationCycles, worstCaseCycles } from './budget.js';
import { Op, type Timing } from './instructions.js';
import { cyclesOnce, cyclesRepeated } from './issue-logic.js';
import { controlBits, wordsNeeded } from './layout.js';
import { collidingConnections, mayCollide } from './mapping.js';
import { clockOf, IDENTIFIER_BITS, inSoftware, type Muqpro, type Settings } from './properties.js';
import { cyclesOf, timingOf } from './variants.js';

/** What the pins and the wires take of a period, in seconds. The paper gives both as approximate. */
export const SRAM_MARGIN = { least: 10e-9, comfortable: 15e-9 };

type Value = (values: Settings, self: Muqpro) => number | undefined;

function figure(dimension: Figure['dimension'], doc: string, value: Value): Figure<Muqpro> {
  return { dimension, doc, value: (self) => value(self.values, self) };
}

/** A switch has its own links. */
const alone =
  (value: Value): Value =>
  (values, self) =>
    self.enclosing(switchRole) ? undefined : value(values, self);

const inHardware =
  (value: Value): Value =>
  (values, self) =>
    inSoftware(values) ? undefined : value(values, self);

export function totalBits(self: Muqpro, cells = self.values.cells.value): number {
  return controlBits(cells, self.values.queues) + cells * (self.enclosing(switchRole)?.cell ?? CELL);
}

function enqueueRate(
  values: Settings,
  cycles: (timing: Timing, program: [typeof Op.enqueue]) => number,
): number | undefined {
  return values.variant === 'hybrid' ? undefined : (PAYLOAD * clockOf(values)) / cycles(timingOf(values), [Op.enqueue]);
}

function pairRate(values: Settings, bits: number): number {
  return (bits * clockOf(values)) / cyclesRepeated(timingOf(values), [Op.enqueue, Op.dequeue]);
}

/** The paper's estimate: the measured time, less what the hardware takes over. */
function offloadedRate(values: Settings, factor: number): number | undefined {
  const saved = cyclesOf(values, values.enqueue_time) + (CELL / 8) * cyclesOf(values, values.copy_time);
  const left = (values.measured_time ?? 0) - (factor * saved) / clockOf(values);
  return inSoftware(values) && left > 0 ? PAYLOAD / left : undefined;
}

function mappingBits(values: Settings): number {
  if (mayCollide(values)) return 0;
  return values.mapping === 'cam' ? IDENTIFIER_BITS * values.queues : 2 ** IDENTIFIER_BITS * bitsToTell(values.queues);
}

const accessWithin = (margin: number): Value => inHardware((values) => Math.max(0, 1 / clockOf(values) - margin));

export const figures: Record<string, Figure<Muqpro>> = {
  ...managerFigures,
  control_bits: {
    ...figure(
      'size',
      'The pointers, the head/tail table, the empty bits and the free list of the cells, with pointers of log2(cells) + 1 bits.',
      ({ cells, queues }) => controlBits(cells.value, queues),
    ),
    bill: 'sram',
    hint: { after: 'cells' },
  },
  total_bits: figure('size', "Those and the cells themselves, which are of 53 B or a switch's size.", (_, self) =>
    totalBits(self),
  ),
  pointer_overhead: figure(
    'share',
    '`control_bits` as a share of `total_bits`.',
    ({ cells, queues }, self) => controlBits(cells.value, queues) / totalBits(self),
  ),
  words: figure(
    'number',
    'The words of SRAM that all sets need. With two memories, those of the deeper one.',
    inHardware(wordsNeeded),
  ),
  longest_access: figure(
    'time',
    'The slowest SRAM that fits a cycle: the period less 10 ns.',
    accessWithin(SRAM_MARGIN.least),
  ),
  comfortable_access: figure(
    'time',
    'The same with room to spare: the period less 15 ns.',
    accessWithin(SRAM_MARGIN.comfortable),
  ),
  cell_time: figure(
    'time',
    'Alone: the time of one cell on a link.',
    alone((values) => CELL / values.link_rate),
  ),
  cycle_budget: figure('cycles', 'Alone: the cycles in one cell time.', alone(cycleBudget)),
  best_case_cycles: figure(
    'cycles',
    'Alone: what a cell on every link costs if all instructions overlap. With two sets, each cell also moves its connection.',
    alone(bestCaseCycles),
  ),
  worst_case_cycles: figure('cycles', 'Alone: the same if none overlaps.', alone(worstCaseCycles)),
  pair_cycles: figure('cycles', 'An arrival and a departure, over and over. It sets the `ceiling`.', pairCycles),
  program_cycles: figure('cycles', 'The instructions of `program` once, each as early as it may issue.', (values) =>
    cyclesOnce(timingOf(values), programOf(values)),
  ),
  lone_enqueue_rate: figure('rate', 'The payload that EnQ alone can take, if none overlaps.', (values) =>
    enqueueRate(values, cyclesOnce),
  ),
  overlapped_enqueue_rate: figure('rate', 'The same, back to back.', (values) => enqueueRate(values, cyclesRepeated)),
  net_ceiling: figure('rate', 'The payload that EnQ and DeQ can pass in turn, without the free list.', (values) =>
    pairRate(values, PAYLOAD),
  ),
  gross_ceiling: figure('rate', 'The same with the cell headers.', (values) => pairRate(values, CELL)),
  cells_per_packet: figure('cells', 'The cells of one `packet`, with its padding and trailer.', ({ packet }) =>
    cellsOfPacket(packet),
  ),
  segmentation_time: figure('time', 'In software: what segmenting a `packet` takes for each cell.', (values) =>
    inSoftware(values) ? segmentationCycles(values) / clockOf(values) : undefined,
  ),
  least_offloaded_rate: figure(
    'rate',
    'With `measured_time`: the payload that segmentation reaches if hardware saves it one EnQ and one copy of a cell.',
    (values) => offloadedRate(values, 1),
  ),
  most_offloaded_rate: figure('rate', 'The same if those two had taken `slowdown` times their cost.', (values) =>
    offloadedRate(values, values.slowdown),
  ),
  colliding_connections: figure(
    'number',
    'Alone: the connections that the `mapping` gives the same queue as another.',
    alone(collidingConnections),
  ),
  mapping_bits: figure(
    'size',
    'Alone: the identifiers in the CAM, or the queue numbers in the table.',
    alone(mappingBits),
  ),
};
