import { NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';

/** A cycle for each port at which it is next looked at. */
export class LinkTimers {
  /** The earliest of them. */
  due = Infinity;
  private readonly heap: IndexedHeaps;

  constructor(ports: number) {
    this.heap = new IndexedHeaps(new Int32Array(ports), 1);
  }

  /** It stays readable after the timer has run out. */
  timeOf(port: number): number {
    return this.heap.key[port];
  }

  /** Does nothing if the port's timer is running. */
  start(port: number, cycle: number): void {
    if (this.heap.has(port)) return;
    this.heap.put(port, cycle);
    if (cycle < this.due) this.due = cycle;
  }

  /** Stops the earliest timer, and returns its port. */
  take(): number {
    const { heap } = this;
    const port = heap.takeUpTo(0, Infinity);
    const next = heap.top(0);
    this.due = next === NONE ? Infinity : heap.key[next];
    return port;
  }
}
