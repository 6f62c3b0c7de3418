import { grown } from '../../core/arrays.js';
import type { Switch } from '../switch/role.js';
import { LOWEST_CLASS, type AdmissionModel } from './role.js';

/** By the index of a cell's group. Best effort comes last. */
export function classesOf({ groups }: Switch): Int32Array {
  return Int32Array.from([...groups, undefined], (group) => Math.min(group?.class ?? LOWEST_CLASS, LOWEST_CLASS));
}

/**
 * Applies an admission policy and the places that queues own, to one or more pools of places.
 * It keeps the queue lengths itself, in cells, so it does not matter in what its caller counts them.
 */
export class Gate {
  private lengths: Float64Array;
  /** Of each pool: the places that every queue owns, and all those that are owned and empty. */
  private readonly ownedByAll: Float64Array;
  private readonly ownedAndEmpty: Float64Array;
  private readonly protectedPlaces?: Int32Array;

  /** `queues` counts the queues of each pool. */
  constructor(
    private readonly policy: AdmissionModel,
    private readonly capacity: Float64Array,
    queues: readonly number[],
    protectedQueues: readonly { queue: number; pool: number }[] = [],
    mostProtected = Infinity,
  ) {
    this.lengths = new Float64Array(queues.reduce((total, count) => total + count, 0));
    this.ownedByAll = capacity.map((places, pool) => policy.owned?.(places, Math.max(1, queues[pool])) ?? 0);
    this.ownedAndEmpty = this.ownedByAll.map((places, pool) => places * queues[pool]);
    if (protectedQueues.length === 0) return;
    const unowned = capacity.map((places, pool) => places - this.ownedAndEmpty[pool]);
    const sharers = new Int32Array(capacity.length);
    for (const { pool } of protectedQueues) sharers[pool]++;
    this.protectedPlaces = new Int32Array(protectedQueues.reduce((most, { queue }) => Math.max(most, queue + 1), 0));
    for (const { queue, pool } of protectedQueues) {
      this.protectedPlaces[queue] = Math.min(mostProtected, unowned[pool] / (2 * sharers[pool]));
      this.ownedAndEmpty[pool] += this.protectedPlaces[queue];
    }
  }

  lengthOf(queue: number): number {
    if (queue >= this.lengths.length) this.lengths = grown(this.lengths, 2 * queue + 1);
    return this.lengths[queue];
  }

  /** The places that the queue owns because it is protected. */
  protectionOf(queue: number): number {
    const { protectedPlaces: places } = this;
    return places !== undefined && queue < places.length ? places[queue] : 0;
  }

  /** The empty places that are kept for the queues that own them. */
  keptIn(pool: number): number {
    return Math.max(0, this.ownedAndEmpty[pool]);
  }

  /** Whether that many places can be had without taking any that another queue owns. */
  hasRoom(pool: number, queue: number, places: number, occupancy: number): boolean {
    const unowned = this.capacity[pool] - occupancy - this.keptIn(pool);
    return places <= this.ownRoom(pool, queue) + Math.max(0, unowned);
  }

  /** Whether the policy would let in that many cells, one after the other. Most are strictest on the last. */
  permits(pool: number, queue: number, cells: number, occupancy: number, trafficClass: number): boolean {
    const ahead = this.policy.judgesAtFirstCell ? 0 : cells - 1;
    return (
      cells <= this.ownRoom(pool, queue) ||
      this.policy.admits(this.lengthOf(queue) + ahead, occupancy + ahead, this.capacity[pool], trafficClass)
    );
  }

  enter(pool: number, queue: number, places: number): void {
    this.ownedAndEmpty[pool] -= Math.min(places, this.ownRoom(pool, queue));
    this.lengths[queue] += places;
  }

  leave(pool: number, queue: number, places: number): void {
    this.lengths[queue] -= places;
    this.ownedAndEmpty[pool] += Math.min(places, this.ownRoom(pool, queue));
  }

  /** The empty places among those that the queue owns. */
  private ownRoom(pool: number, queue: number): number {
    return Math.max(0, this.ownedByAll[pool] + this.protectionOf(queue) - this.lengthOf(queue));
  }
}
