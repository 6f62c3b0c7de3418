import { Pool } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import { exceeds, roundUp } from '../../description/compare.js';
import { MemoryLog } from './log.js';
import type { Memory, MemoryClient, MemorySocket } from './role.js';

/** Requests that may wait at the door. A switch brings a slot's worth at one instant. */
export const ENTRY_DEPTH = 64;

export function entryDepthFor(ports: number): number {
  return Math.max(ENTRY_DEPTH, 2 * ports);
}

/**
 * A memory that works cycle by cycle. Requests wait in an entry queue, in order, until `step` takes them.
 * A request is a handle of `requests`, and is the subclass's from `take` until `complete`.
 */
export abstract class ClockedMemory implements Memory {
  now = 0;
  /** The cycle that `step` is working on, or will next. It begins at `cycle` x `period`. */
  protected cycle = 0;
  /** Over the cycles so far, the share of the memory that was busy. */
  protected busyCycles = 0;
  protected readonly requests = new Pool();
  protected readonly address = this.requests.column();
  protected readonly isWrite = this.requests.column();
  protected readonly trafficClass = this.requests.column();
  protected readonly log: MemoryLog;
  protected readonly client: MemoryClient;
  private readonly tag = this.requests.column();
  private readonly entry = new Queues(this.requests, 1);

  constructor(
    socket: MemorySocket,
    protected readonly period: number,
    private readonly entryDepth = ENTRY_DEPTH,
  ) {
    this.client = socket.client;
    this.log = new MemoryLog(
      socket,
      () => this.now,
      () => this.busyCycles * period,
    );
  }

  /** One cycle. It is not called while the memory holds no request and `isIdle`. */
  protected abstract step(): void;

  /** Whether cycles may be skipped while there is no request. */
  protected isIdle(): boolean {
    return true;
  }

  get held(): number {
    return this.requests.held;
  }

  request(tag: number, address: number, write: boolean, trafficClass: number): boolean {
    const accepted = this.entry.total < this.entryDepth;
    this.log.requested(accepted);
    if (!accepted) return false;
    const request = this.requests.allocate(this.now);
    this.tag.of[request] = tag;
    this.address.of[request] = address;
    this.isWrite.of[request] = write ? 1 : 0;
    this.trafficClass.of[request] = trafficClass;
    this.entry.push(0, request);
    return true;
  }

  /** Runs the cycles that begin before then, so a request made at the start of a cycle is seen in it. */
  advanceTo(seconds: number): void {
    const end = roundUp(seconds / this.period);
    while (this.cycle < end && (this.held > 0 || !this.isIdle())) {
      this.now = this.cycle * this.period;
      this.step();
      this.cycle++;
    }
    this.cycle = Math.max(this.cycle, end);
    this.now = seconds;
  }

  protected get hasWaiting(): boolean {
    return this.entry.total > 0;
  }

  /** The first waiting request, left where it is. */
  protected peek(): number {
    return this.entry.head[0];
  }

  protected take(): number {
    return this.entry.pop(0);
  }

  /** Its access starts now. */
  protected begin(request: number): void {
    const arrival = this.requests.arrival[request];
    // The client's clock and this one round the same instant differently.
    this.log.started(exceeds(this.now, arrival) ? this.now - arrival : 0);
  }

  protected complete(request: number): void {
    const tag = this.tag.of[request];
    this.log.completed(this.now - this.requests.arrival[request]);
    this.requests.release(request);
    this.client.completed(tag);
  }

  /** Gives up a request that was accepted. Only for a client that has `lost`. */
  protected lose(request: number): void {
    this.log.lost();
    this.requests.release(request);
    this.client.lost!(this.tag.of[request]);
  }
}
