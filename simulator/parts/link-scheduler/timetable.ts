import { NONE } from '../../core/arrays.js';
import { IndexedHeaps } from '../../core/indexed-heaps.js';
import type { GroupQueues } from './group-queues.js';

/** When each queue's next packet would start and finish in a fluid system. Of those started, the first to finish goes. */
export class Timetable {
  private readonly waiting: IndexedHeaps;
  private readonly started: IndexedHeaps;
  private readonly finish: Float64Array;

  constructor({ port, ports, count }: Pick<GroupQueues, 'port' | 'ports' | 'count'>) {
    this.waiting = new IndexedHeaps(port, ports);
    this.started = new IndexedHeaps(port, ports);
    this.finish = new Float64Array(count);
  }

  put(queue: number, start: number, finish: number): void {
    this.started.remove(queue);
    this.waiting.put(queue, start);
    this.finish[queue] = finish;
  }

  remove(queue: number): void {
    this.started.remove(queue);
    this.waiting.remove(queue);
  }

  /** `NONE` if no packet of the port has started by `now`. */
  first(port: number, now: number): number {
    const { waiting, started } = this;
    for (let queue = waiting.takeUpTo(port, now); queue !== NONE; queue = waiting.takeUpTo(port, now)) {
      started.put(queue, this.finish[queue]);
    }
    return started.top(port);
  }

  /** When the next packet starts that has not yet. */
  nextStart(port: number): number {
    const queue = this.waiting.top(port);
    return queue === NONE ? Infinity : this.waiting.key[queue];
  }
}
