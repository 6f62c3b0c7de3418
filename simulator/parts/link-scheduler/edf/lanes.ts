import type { GroupQueues } from '../group-queues.js';

/**
 * Numbers the queues that are not empty. A freed number is the next to be used, so what is kept for each of them
 * stays in the processor's cache however many queues there are.
 */
export class Lanes {
  readonly count: number;
  readonly ports: number;
  /** By lane. */
  readonly port: Int32Array;
  readonly queue: Int32Array;
  /** By queue, while it is not empty. */
  readonly of: Int32Array;
  /** The lanes of a port run from its entry to the next port's. */
  readonly first: Int32Array;
  /** For each port, a stack of its free lanes that begins at its `top`. */
  private readonly free: Int32Array;
  private readonly top: Int32Array;

  constructor({ count, ports, port }: GroupQueues) {
    this.count = count;
    this.ports = ports;
    this.port = port.toSorted();
    this.queue = new Int32Array(count);
    this.of = new Int32Array(count);
    this.first = new Int32Array(ports + 1);
    this.port.forEach((own, lane) => (this.first[own + 1] = lane + 1));
    this.free = this.port.map((_, lane) => lane);
    this.top = this.first.slice(0, ports);
  }

  open(queue: number, port: number): number {
    const lane = this.free[this.top[port]++];
    this.queue[lane] = queue;
    return (this.of[queue] = lane);
  }

  close(lane: number): void {
    this.free[--this.top[this.port[lane]]] = lane;
  }

  /** Its number among the lanes of its port. */
  placeOf(lane: number): number {
    return lane - this.first[this.port[lane]];
  }
}
