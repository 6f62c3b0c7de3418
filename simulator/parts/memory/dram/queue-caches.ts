import { NONE } from '../../../core/arrays.js';
import type { Column, Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';

/** The memory around the caches. A line is what one cache holds: consecutive addresses of one queue. */
export interface CacheHost {
  readonly requests: Pool;
  readonly address: Column;
  readonly isWrite: Column;
  /** Of each request: its cycles on the port, and whether more of its address is still to be written. */
  readonly cycles: Column;
  readonly isPartial: Column;
  /** Moves a line to or from the DRAM, and returns in how many accesses. Each ends in `moved(tag)`. */
  moveLine(tag: number, address: number, addresses: number, write: boolean): number;
  begin(request: number): void;
  complete(request: number): void;
}

/**
 * A tail and a head cache for each queue, so that the DRAM sees only whole lines. Writes come in the order of their
 * queue. Requests reach the caches through one port that is as fast as the DRAM's bus.
 */
export class QueueCaches {
  /** Lane 2q is the head of queue q, and lane 2q + 1 its tail. */
  private readonly waiting: Queues;
  private readonly line: Int32Array;
  private readonly moving: Int32Array;
  /** For a head that took its line straight from the tail: the addresses that the DRAM lacks and are still unread. */
  private readonly unread: Int32Array;
  private readonly port: Queues;
  private readonly owners = new Map<number, number>();
  private onPort = NONE;
  private portFreeAt = 0;

  constructor(
    private readonly host: CacheHost,
    queues: number,
    private readonly lineAddresses: number,
    private readonly pageAddresses: number,
  ) {
    this.waiting = new Queues(host.requests, 2 * queues);
    this.line = new Int32Array(2 * queues).fill(NONE);
    this.moving = new Int32Array(2 * queues);
    this.unread = new Int32Array(queues);
    this.port = new Queues(host.requests, 1);
  }

  /** The first cycle in which `step` may have work. */
  get wake(): number {
    return this.onPort === NONE && this.port.total === 0 ? Infinity : this.portFreeAt;
  }

  /** The allocator has given that address to that queue. */
  assign(address: number, queue: number): void {
    if (address % this.pageAddresses === 0) this.owners.set(address / this.pageAddresses, queue);
  }

  submit(request: number): void {
    const { address, isWrite } = this.host;
    const lane = 2 * this.owners.get(Math.floor(address.of[request] / this.pageAddresses))! + isWrite.of[request];
    this.waiting.push(lane, request);
    this.serve(lane);
  }

  moved(lane: number): void {
    if (--this.moving[lane] > 0) return;
    if (lane & 1) this.line[lane] = NONE;
    this.serve(lane);
  }

  step(cycle: number): void {
    if (cycle < this.portFreeAt) return;
    const { host, port, onPort } = this;
    this.onPort = NONE;
    if (onPort !== NONE) host.complete(onPort);
    if (port.total === 0) return;
    this.onPort = port.pop(0);
    this.portFreeAt = cycle + host.cycles.of[this.onPort];
    host.begin(this.onPort);
  }

  private serve(lane: number): void {
    const { waiting, host } = this;
    while (waiting.length[lane] > 0 && this.moving[lane] === 0) {
      const request = waiting.head[lane];
      const address = host.address.of[request];
      const line = Math.floor(address / this.lineAddresses);
      if (lane & 1) this.write(lane, line, !host.isPartial.of[request] && (address + 1) % this.lineAddresses === 0);
      else if (!this.read(lane, line)) return;
      this.port.push(0, waiting.pop(lane));
    }
  }

  private write(tail: number, line: number, fills: boolean): void {
    const head = tail - 1;
    // The page has been freed and given out again since the head held this line.
    if (this.line[tail] !== line && this.line[head] === line) this.line[head] = NONE;
    this.line[tail] = line;
    if (!fills) return;
    if (this.line[head] === line) this.line[tail] = NONE;
    else this.move(tail, line, true);
  }

  /** False if the line must first come from the DRAM. */
  private read(head: number, line: number): boolean {
    const queue = head >> 1;
    const tail = head + 1;
    if (this.line[head] !== line) {
      const evicted = this.line[head];
      if (this.unread[queue] > 0 && evicted !== NONE && evicted !== this.line[tail]) this.move(head, evicted, true);
      const inTail = this.line[tail] === line;
      this.line[head] = line;
      this.unread[queue] = inTail && this.moving[tail] === 0 ? this.lineAddresses : 0;
      if (!inTail) this.move(head, line, false);
      if (this.moving[head] > 0) return false;
    }
    if (this.unread[queue] > 0) this.unread[queue]--;
    return true;
  }

  private move(lane: number, line: number, write: boolean): void {
    this.moving[lane] += this.host.moveLine(lane, line * this.lineAddresses, this.lineAddresses, write);
  }
}
