import { NONE } from '../../core/arrays.js';
import { defineKind } from '../../description/kind.js';
import type { GroupQueues } from './group-queues.js';
import { weightedModel, type Discipline } from './regulator.js';
import { linkSchedulerRole } from './role.js';
import { linkSchedulerRules } from './rules.js';
import { Timetable } from './timetable.js';

/** WF²Q+: follows the fluid system in which all queues send at once, in virtual time (bits for each unit of weight). */
class FairQueueing implements Discipline {
  private readonly timetable: Timetable;
  private readonly start: Float64Array;
  private readonly virtualTime: Float64Array;
  private readonly joinedWeight: Float64Array;

  constructor(private readonly queues: GroupQueues) {
    this.timetable = new Timetable(queues);
    this.start = new Float64Array(queues.count);
    this.virtualTime = new Float64Array(queues.ports);
    this.joinedWeight = new Float64Array(queues.ports);
  }

  join(queue: number): void {
    const port = this.queues.port[queue];
    this.joinedWeight[port] += this.queues.weight[queue];
    this.start[queue] = Math.max(this.start[queue], this.virtualTime[port]);
    this.stamp(queue);
  }

  leave(queue: number): void {
    this.joinedWeight[this.queues.port[queue]] -= this.queues.weight[queue];
    this.timetable.remove(queue);
  }

  next(port: number): number {
    const { timetable, virtualTime } = this;
    const queue = timetable.first(port, virtualTime[port]);
    if (queue !== NONE || timetable.nextStart(port) === Infinity) return queue;
    // The link never idles while a queue waits, so virtual time skips ahead.
    virtualTime[port] = timetable.nextStart(port);
    return timetable.first(port, virtualTime[port]);
  }

  charge(queue: number, bits: number): void {
    const { port, weight, length } = this.queues;
    this.start[queue] += bits / weight[queue];
    this.virtualTime[port[queue]] += bits / this.joinedWeight[port[queue]];
    if (length[queue] > 0) this.stamp(queue);
  }

  private stamp(queue: number): void {
    const start = this.start[queue];
    this.timetable.put(queue, start, start + this.queues.headBits(queue) / this.queues.weight[queue]);
  }
}

export const wfq = defineKind({
  role: linkSchedulerRole,
  name: 'wfq',
  doc: 'Weighted fair queueing, as WF²Q+: guarantees first, then bits in proportion to weight, finely interleaved.',
  properties: {},
  rules: linkSchedulerRules,
  draw: (self, sketch) => sketch.block(self, { lines: ['guarantees, then', 'bits by weight'] }),
  model: () => weightedModel((queues) => new FairQueueing(queues)),
});
