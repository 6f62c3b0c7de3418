import { NONE } from '../../../core/arrays.js';
import { CellPool } from '../../../core/cell-pool.js';
import { plural } from '../../../description/format.js';
import type { Witness } from '../../../description/rule.js';
import type { Bank } from './placement.js';
import { SequentialPlacement, type AccessLimits } from './sequential-placement.js';

/** A longer table is no longer something to read in an editor. */
const MOST_CELLS = 20_000;

interface Attack {
  /** The egress of each ingress, slot by slot. A cell of the last slot finds no memory. */
  rows: number[][];
  longestQueue: number;
}

/**
 * Aims at the departure slot `target`. It first fills every queue up to that slot, so that all outputs read in each
 * slot. Then the last cell of a slot, which finds the low memories taken by the reads and the other writes, is sent to
 * leave in `target`. Each such cell must also avoid those before it, and so takes a higher memory.
 */
function attack(ports: number, memories: number, limits: AccessLimits, target: number): Attack | undefined {
  const cells = new CellPool();
  const placement = new SequentialPlacement(cells, memories, limits);
  /** Of each output: the last departure slot that has been given out. */
  const booked = new Array<number>(ports).fill(-1);
  const rows: number[][] = [];
  let longestQueue = 0;
  for (let slot = 0; slot < target; slot++) {
    placement.beginSlot();
    const allRead = booked.every((last) => last >= slot);
    const next = (output: number): number => Math.max(booked[output], slot) + 1;
    const first = (wanted: (departure: number) => boolean): number | undefined => {
      const output = booked.findIndex((_, each) => wanted(next(each)));
      return output < 0 ? undefined : output;
    };
    const row: number[] = [];
    let failed = false;
    for (let input = 0; input < ports; input++) {
      const aimed = allRead && input === ports - 1 ? first((departure) => departure === target) : undefined;
      const output = aimed ?? first((departure) => departure < target) ?? first((departure) => departure > target) ?? 0;
      booked[output] = next(output);
      longestQueue = Math.max(longestQueue, booked[output] - slot);
      failed ||= placement.place(cells.create(slot, input, output, 0), booked[output]) === NONE;
      row.push(output);
    }
    rows.push(row);
    if (failed) return { rows, longestQueue };
  }
  return undefined;
}

/** The attacks are tried on the real placement, the short ones first. */
function shortAttack(ports: number, memories: number, limits: AccessLimits): Attack | undefined {
  for (let target = 2; target <= 12 * ports && target * ports <= MOST_CELLS; target = Math.ceil(target * 1.1)) {
    const found = attack(ports, memories, limits, target);
    if (found) return found;
  }
  return undefined;
}

/** An arrival sequence in which a cell finds no memory. It must reach the placement slot for slot, and whole. */
export function adversaryWitness({ host, plan, memories, scheduled }: Bank, horizon = Infinity): Witness | undefined {
  const direct = !host.lookup && !host.ingress.model.stores && host.rates.every((rate) => rate === host.rates[0]);
  const found = plan.limits && direct && !scheduled ? shortAttack(host.ports, memories, plan.limits) : undefined;
  if (!found) return undefined;
  const { rows, longestQueue } = found;
  const room = host.egress.model.bufferCells(0);
  // A bounded buffer makes the fabric take the cells of a slot in a random order.
  if (room < Infinity || longestQueue > horizon) return undefined;
  return {
    title: 'send cells that find no memory',
    name: 'Adversary',
    subject: host.instance,
    doc:
      'Each row is a slot, and has the egress of each ingress. A cell cannot use a memory that is busy in its slot ' +
      `of arrival or of departure, and in the last row that rules out all ${plural(memories, 'memory', 'memories')}.`,
    statements: [
      'traffic Worst: constant {',
      'load = 100%',
      `stop = ${rows.length} slots`,
      'pattern = sequence {',
      `targets = [\n${rows.map((row) => `[${row.join(', ')}],`).join('\n')}\n]`,
      '}',
      '}',
      `run = ${rows.length + 20} slots`,
      'warmup = 0',
      '',
      `expect ${host.instance.title}.fabric.placement_failures == 0`,
    ],
  };
}
