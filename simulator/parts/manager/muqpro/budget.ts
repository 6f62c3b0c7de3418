import { CELL, cellsOfPacket } from './aal5.js';
import { Op, type Opcode } from './instructions.js';
import { cyclesApart, cyclesRepeated } from './issue-logic.js';
import { clockOf, flowControlOf, inSoftware, markingOf, queueSetsOf, schedules, type Settings } from './properties.js';
import { segmentationChores, timingOf } from './variants.js';

/** From one list to another, or back to the end of its own. */
const MOVE = [Op.dequeue, Op.enqueue];
const FREE_LIST = [Op.get_free, Op.return_free];

export function arrivalOf({ slot_reuse: reuses }: Settings): Opcode[] {
  return reuses ? [Op.enqueue] : [Op.get_free, Op.enqueue];
}

export function departureOf({ slot_reuse: reuses }: Settings): Opcode[] {
  return reuses ? [Op.dequeue] : [Op.dequeue, Op.return_free];
}

export function programOf({ program }: Settings): Opcode[] {
  return program.map((name) => Op[name]);
}

/** The cycles in one cell time of a link. */
export function cycleBudget(values: Settings): number {
  return (clockOf(values) * CELL) / values.link_rate;
}

/** A cell in and a cell out, over and over. */
export function pairCycles(values: Settings): number {
  return cyclesRepeated(timingOf(values), [...arrivalOf(values), ...departureOf(values)]);
}

/** For each cell of packets that have that many. */
export function segmentationCycles(values: Settings, cells = cellsOfPacket(values.packet)): number {
  const timing = timingOf(values);
  const { perPacket, perCell } = segmentationChores(values);
  const each = [Op.get_free, Op.enqueue, ...(inSoftware(values) ? [] : [Op.dequeue, Op.return_free])];
  return (perPacket + cyclesRepeated(timing, MOVE)) / cells + perCell + cyclesRepeated(timing, each);
}

export function movesConnections(values: Settings): boolean {
  return schedules(values) && queueSetsOf(values) === 2;
}

/** In one cell time, with a cell on every link and every instruction overlapped. */
export function bestCaseCycles(values: Settings): number {
  const { inputs, outputs, workload } = values;
  if (workload === 'segmentation') return inputs * segmentationCycles(values);
  const cost = (program: Opcode[]): number => cyclesRepeated(timingOf(values), program);
  const cells = inputs * cost(arrivalOf(values)) + outputs * cost(departureOf(values));
  return cells + (movesConnections(values) ? inputs * cost([Op.enqueue]) + outputs * cost(MOVE) : 0);
}

/** The same with none overlapped, and every cell taking the longest way. */
export function worstCaseCycles(values: Settings): number {
  const { inputs, outputs, workload, slot_reuse: reuses } = values;
  const cost = (program: Opcode[]): number => cyclesApart(timingOf(values), program);
  if (workload === 'segmentation') {
    return inSoftware(values) ? bestCaseCycles(values) : inputs * cost([...MOVE, ...MOVE, ...FREE_LIST]);
  }
  const [arrival, departure]: Opcode[][] = [
    [Op.get_free, Op.enqueue],
    [Op.dequeue, Op.return_free],
  ];
  if (movesConnections(values)) {
    arrival.push(Op.enqueue);
    departure.push(...MOVE);
  }
  // The number of a packet is returned where a connection would have joined its priority again.
  if (markingOf(values) === 'packet_queues') arrival.push(Op.get_free);
  // A credit that returns may move one cell to Pool and another to Ready.
  if (flowControlOf(values) === 'two_level') departure.push(...MOVE, ...MOVE);
  // Only a cell that leaves has a slot to give.
  const saved = reuses ? Math.min(inputs, outputs) * cost(FREE_LIST) : 0;
  return inputs * cost(arrival) + outputs * cost(departure) - saved;
}
