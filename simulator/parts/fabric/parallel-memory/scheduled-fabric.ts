import { NONE, type IntegerList } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Random } from '../../../core/random.js';
import type { Instance } from '../../../description/instance.js';
import { slotsPerCell } from '../../switch/role.js';
import { AddressQueues } from '../address-queues.js';
import { Reservations } from '../reservations.js';
import type { Fabric, FabricSocket } from '../role.js';
import { newTally, publishTally } from './tally.js';
import type { AccessLimits } from './sequential-placement.js';

/**
 * Parallel memories under an egress scheduler. No departure is known on arrival, so a cell goes to the next memory
 * that has an access left. Chosen cells that meet in one memory are read in turn, and each output keeps their order.
 */
export class ScheduledParallelFabric implements Fabric {
  held = 0;
  private readonly tally = newTally();
  private readonly stored: AddressQueues;
  /** By output: the cells that the scheduler has chosen, until they and those before them have been read. */
  private readonly chosen: Queues;
  private readonly memoryOf: Column;
  /** Slots, modulo 2^32. */
  private readonly chosenIn: Column;
  private readonly readIn: Column;
  /** By memory: the reads that wait, and the reads and writes of this slot. */
  private readonly backlog: Int32Array;
  private readonly read: Int32Array;
  private readonly written: Int32Array;
  private nextMemory = 0;
  /** When each link can take its next cell, in slots. */
  private readonly freeAt: Float64Array;
  private readonly slotsPerCell: Float64Array;
  private readonly reservations: Reservations;
  private readonly random: Random;

  constructor(
    self: Instance,
    private readonly socket: FabricSocket,
    memories: number,
    private readonly limits: AccessLimits,
    private readonly horizon: number,
  ) {
    const { datapath, egressBuffer } = socket;
    const { host, cells, run } = datapath;
    this.stored = new AddressQueues(datapath, true);
    this.chosen = new Queues(cells, host.ports);
    [this.memoryOf, this.chosenIn, this.readIn] = [0, 1, 2].map(() => cells.column());
    [this.backlog, this.read, this.written] = [0, 1, 2].map(() => new Int32Array(memories));
    this.freeAt = new Float64Array(host.ports);
    this.slotsPerCell = slotsPerCell(host);
    this.reservations = new Reservations(datapath, egressBuffer.release.bind(egressBuffer));
    this.random = run.random(self);
    publishTally(self, datapath, memories, () => this.tally);
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { backlog, read, limits, tally } = this;
    for (let output = 0; output < this.chosen.count; output++) {
      this.choose(output);
      this.send(output, crossed);
    }
    this.written.fill(0);
    for (let memory = 0; memory < backlog.length; memory++) {
      read[memory] = Math.min(backlog[memory], limits.reads);
      backlog[memory] -= read[memory];
      tally.accesses += read[memory];
      tally.peakAccesses = Math.max(tally.peakAccesses, read[memory]);
    }
    this.random.shuffle(arrivals.items, arrivals.length);
    for (let index = 0; index < arrivals.length; index++) this.store(arrivals.items[index]);
  }

  private choose(output: number): void {
    const { datapath, egressBuffer } = this.socket;
    const { slot } = datapath;
    const cell = this.freeAt[output] < slot + 1 ? this.stored.pop(output) : NONE;
    if (cell === NONE) return;
    this.freeAt[output] = Math.max(this.freeAt[output], slot) + this.slotsPerCell[output];
    egressBuffer.release(output, this.stored.queueOf(cell));
    this.chosenIn.of[cell] = slot;
    this.readIn.of[cell] = slot + Math.floor(this.backlog[this.memoryOf.of[cell]]++ / this.limits.reads);
    this.chosen.push(output, cell);
  }

  /** An ideal output-queued switch would send each cell as soon as it is chosen. */
  private send(output: number, crossed: IntegerList): void {
    const { chosen, tally } = this;
    const { slot } = this.socket.datapath;
    while (chosen.length[output] > 0 && ((slot - this.readIn.of[chosen.head[output]]) | 0) >= 0) {
      const cell = chosen.pop(output);
      const late = (slot - this.chosenIn.of[cell]) | 0;
      tally.judged++;
      tally.compared++;
      tally.slotsApart += 1 + late;
      if (late > 0) tally.misses++;
      this.held--;
      crossed.push(cell);
    }
  }

  private store(cell: number): void {
    const { datapath, egressBuffer } = this.socket;
    const { tally, stored } = this;
    const [output, queue] = [datapath.cells.output[cell], stored.queueOf(cell)];
    if (!this.reservations.stillWanted(cell, queue, egressBuffer)) return;
    const ahead = stored.byGroup!.length[queue];
    if (ahead >= this.horizon) {
      tally.beyondHorizon += datapath.ledger.drop(cell);
      return;
    }
    if (!egressBuffer.admitAhead(cell, output, queue, ahead, this.reservations.hadPlace)) return;
    if (!this.write(cell)) {
      egressBuffer.release(output, queue);
      tally.failures += datapath.ledger.drop(cell);
      tally.judged++;
      tally.misses++;
      return;
    }
    this.reservations.keepRest(cell, queue, egressBuffer);
    stored.push(cell);
    this.held++;
  }

  private write(cell: number): boolean {
    const { read, written, limits, tally } = this;
    for (let left = written.length; left > 0; left--) {
      const memory = this.nextMemory;
      this.nextMemory = (memory + 1) % written.length;
      if (written[memory] >= limits.writes || written[memory] + read[memory] >= limits.accesses) continue;
      this.memoryOf.of[cell] = memory;
      tally.accesses++;
      tally.peakAccesses = Math.max(tally.peakAccesses, ++written[memory] + read[memory]);
      tally.memoriesUsed = Math.max(tally.memoriesUsed, memory + 1);
      return true;
    }
    return false;
  }
}
