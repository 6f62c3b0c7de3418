import { NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';
import type { Run } from '../../../description/testbed.js';
import { Gate } from '../../admission/gate.js';
import type { AdmissionModel } from '../../admission/role.js';
import { PAYLOAD } from './aal5.js';
import { Cause, type CellLog } from './cell-log.js';
import type { Engine } from './engine.js';
import { mapConnections } from './mapping.js';
import type { Master } from './master.js';
import { PriorityQueues } from './priority-queues.js';
import { clockOf, type Muqpro } from './properties.js';
import { Slots } from './slots.js';

/**
 * A master that keeps cells in queues and sends them on. It admits, discards and times the outputs; its subclasses
 * say which lists a cell passes through.
 */
export abstract class Keeper implements Master {
  readonly slots: Slots;
  /** By queue, in cells. */
  readonly length: Int32Array;
  protected readonly priorityQueues: PriorityQueues;
  /** By lane: those of the first connection that is mapped to it. */
  protected readonly outputOf: Int32Array;
  protected readonly priorityOf: Int32Array;
  protected readonly clock: number;
  private readonly lanes: Int32Array;
  private readonly policy: AdmissionModel;
  private readonly gate?: Gate;
  /** For selective discard: the lowest priority is on top, and of those the longest queue. */
  private readonly victims?: IndexedHeaps;
  private victim = NONE;
  /** The cells at the front of the victim that are still to be freed. */
  private doomed = 0;
  /** When each output has finished the cells that it was given, and the cycles that one takes. */
  private readonly freeAt: Float64Array;
  private readonly cellCycles: number;
  private nextOutput = NONE;
  private arrivals = 0;
  private slotsSeen = 0;
  private peak = 0;

  constructor(
    protected readonly self: Muqpro,
    run: Run,
    protected readonly engine: Engine,
    protected readonly log: CellLog,
  ) {
    const { values, model } = self;
    const { outputs, priorities, queues } = values;
    this.clock = clockOf(values);
    this.slots = new Slots(engine, values);
    this.length = new Int32Array(queues);
    this.priorityQueues = new PriorityQueues(engine, outputs, priorities);
    this.lanes = mapConnections(values);
    [this.outputOf, this.priorityOf] = [new Int32Array(queues), new Int32Array(queues)];
    for (let connection = this.lanes.length - 1; connection >= 0; connection--) {
      this.outputOf[this.lanes[connection]] = Math.floor(connection / priorities) % outputs;
      this.priorityOf[this.lanes[connection]] = connection % priorities;
    }
    this.policy = values.admission.model;
    if (this.policy.discard) this.victims = new IndexedHeaps(new Int32Array(queues), 1);
    else if (!this.policy.sharesCompletely) {
      this.gate = new Gate(this.policy, Float64Array.of(this.slots.capacity), [new Set(this.lanes).size]);
    }
    this.cellCycles = (PAYLOAD * this.clock) / (values.drain ?? model.lineRate);
    this.freeAt = new Float64Array(outputs).fill(values.drain_start * this.clock);
    this.publish(run);
  }

  /** Links the cell's slot into a list. */
  protected abstract enqueue(queue: number, slot: number, cell: number): void;

  /** Chooses a cell for the output, dequeues it and calls `transmit`. A discard may have left it none. */
  protected abstract send(output: number): void;

  /** Dequeues the oldest slot of a queue that is being discarded. */
  protected abstract takeOldest(queue: number): number;

  /** The queue that a cell of the lane joins, or `NONE` if there is none to be had. */
  protected queueFor(lane: number): number {
    return lane;
  }

  protected maySend(output: number): boolean {
    return this.priorityQueues.waiting[output] !== 0;
  }

  /** Told of an arrival that was not kept. */
  protected missed?(lane: number): void;

  receive(cell: number): void {
    const { slots, log } = this;
    const lane = this.laneOf(cell);
    this.arrivals++;
    this.slotsSeen += slots.used;
    this.chooseVictim(this.priorityOf[lane]);
    const admitted = this.admits(cell, lane);
    const queue = admitted && slots.used < slots.capacity ? this.queueFor(lane) : NONE;
    if (queue === NONE) {
      log.drop(cell, admitted || slots.used === slots.capacity ? Cause.full : Cause.policy);
      return this.missed?.(lane);
    }
    this.gate?.enter(0, lane, 1);
    this.length[queue]++;
    this.victims?.put(queue, -this.priorityOf[lane], -this.length[queue]);
    this.enqueue(queue, slots.store(cell), cell);
    log.take(cell, this.engine.logic.end);
    if (slots.used > this.peak) this.peak = slots.used;
  }

  /** An output is given its next cell while it still sends the one before, so that it need not wait for the engine. */
  dueAt(): number {
    const { freeAt } = this;
    let due = Infinity;
    for (let output = 0; output < freeAt.length; output++) {
      if (freeAt[output] >= due || !this.maySend(output)) continue;
      due = freeAt[output];
      this.nextOutput = output;
    }
    return this.cellCycles === Infinity ? Infinity : due - this.cellCycles;
  }

  work(): void {
    this.send(this.nextOutput);
  }

  get hasChore(): boolean {
    return this.doomed > 0;
  }

  /** No instruction splices a list onto the free list, so a discard goes cell by cell. */
  chore(): void {
    const { victim } = this;
    this.log.drop(this.vacate(victim, this.takeOldest(victim)), Cause.policy);
  }

  protected laneOf(cell: number): number {
    return this.lanes[this.log.connection.of[cell]];
  }

  protected schedule(element: number, lane = element): void {
    this.priorityQueues.join(element, this.outputOf[lane], this.priorityOf[lane]);
  }

  /** `ready` is when the slot came out of its queue. Returns when the output has sent all of the cell. */
  protected transmit(output: number, queue: number, slot: number, ready: number): number {
    const start = Math.max(this.freeAt[output], ready);
    this.log.deliver(this.vacate(queue, slot), this.engine.now, start);
    return (this.freeAt[output] = start + this.cellCycles);
  }

  private vacate(queue: number, slot: number): number {
    const { victims } = this;
    const cell = this.slots.bodies[slot];
    this.slots.release(slot);
    this.gate?.leave(0, this.laneOf(cell), 1);
    if (queue === this.victim && this.doomed > 0) this.doomed--;
    if (--this.length[queue] === 0) victims?.remove(queue);
    else victims?.put(queue, victims.key[queue], -this.length[queue]);
    return cell;
  }

  private admits(cell: number, lane: number): boolean {
    const { gate, log } = this;
    if (gate === undefined) return true;
    const { used } = this.slots;
    const permitted = gate.hasRoom(0, lane, 1, used) && gate.permits(0, lane, 1, used, this.priorityOf[lane]);
    if (!this.policy.judgesAtFirstCell) return permitted;
    const packet = log.packet.of[cell];
    if (log.leads(cell)) log.refused.of[packet] = Number(!permitted);
    return log.refused.of[packet] === 0;
  }

  private chooseVictim(arriving: number): void {
    const { victims, slots } = this;
    const { discard } = this.policy;
    if (victims === undefined || this.doomed > 0 || !discard!.isDue(slots.used, slots.capacity)) return;
    const queue = victims.top(0);
    if (queue === NONE || -victims.key[queue] < discard!.highestVictim(arriving)) return;
    this.victim = queue;
    this.doomed = this.length[queue];
  }

  private publish({ meter, timeline }: Run): void {
    const { self, length } = this;
    meter.ratio(
      self,
      'occupancy',
      () => this.slotsSeen,
      () => this.arrivals,
    );
    meter.peak(self, 'peak', () => {
      const { peak } = this;
      this.peak = this.slots.used;
      return peak;
    });
    timeline?.levels(self, 'cells in each list', { noun: 'queue', count: length.length }, (queue) => length[queue]);
  }
}
