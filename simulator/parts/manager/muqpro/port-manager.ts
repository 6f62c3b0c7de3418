import { NONE } from '../../../core/arrays.js';
import { Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Run } from '../../../description/testbed.js';
import type { Manager, ManagerClient } from '../role.js';
import { CELLS, type Engine } from './engine.js';
import { Op } from './instructions.js';
import { publishEngine } from './metrics.js';
import { clockOf, type Muqpro } from './properties.js';
import { Slots } from './slots.js';
import { startEngine } from './variants.js';

const [ENQUEUES, DEQUEUES, RUNNING] = [0, 1, 2];

/** A master for a client that does its own scheduling. Arrivals and departures take turns. */
export class PortManager implements Manager {
  now = 0;
  held = 0;
  readonly engine: Engine;
  private readonly slots: Slots;
  private readonly clock: number;
  private readonly entries: number;
  /** Once a request runs, its `arrival` is the cycle in which it ends. */
  private readonly requests = new Pool();
  private readonly flow = this.requests.column();
  private readonly tag = this.requests.column();
  private readonly ticket = this.requests.column();
  private readonly lists = new Queues(this.requests, 3);
  private lastServed = DEQUEUES;
  private cellsEnqueued = 0;

  constructor(
    self: Muqpro,
    run: Run,
    private readonly client: ManagerClient,
  ) {
    const { values } = self;
    this.engine = startEngine(values);
    this.slots = new Slots(this.engine, values);
    this.clock = clockOf(values);
    this.entries = values.entry_queue.value * values.inputs;
    publishEngine(
      self,
      run,
      this.engine,
      () => this.now,
      () => this.cellsEnqueued,
    );
  }

  accepts(_flow: number, segments: number): boolean {
    return this.lists.length[ENQUEUES] < this.entries && this.held + segments <= this.slots.capacity;
  }

  enqueue(flow: number, tag: number): void {
    const request = this.request(ENQUEUES, flow);
    this.tag.of[request] = tag;
    this.held++;
  }

  dequeue(flow: number, ticket: number): boolean {
    if (this.lists.length[DEQUEUES] >= this.entries) return false;
    const request = this.request(DEQUEUES, flow);
    this.ticket.of[request] = ticket;
    return true;
  }

  advanceTo(seconds: number): void {
    const { lists, requests, engine, clock } = this;
    const limit = seconds * clock;
    for (;;) {
      const ends = lists.length[RUNNING] > 0 ? requests.arrival[lists.head[RUNNING]] : Infinity;
      const starts = lists.total > lists.length[RUNNING] ? Math.max(engine.readyAt, this.now * clock) : Infinity;
      // One that could start just now waits for the requests that are still to come at this moment.
      if (ends > limit && starts >= limit) break;
      if (ends <= starts) this.complete(ends);
      else this.start(starts);
    }
    this.now = Math.max(this.now, seconds);
  }

  private request(list: number, flow: number): number {
    const request = this.requests.allocate(0);
    this.flow.of[request] = flow;
    this.lists.push(list, request);
    return request;
  }

  private start(cycle: number): void {
    const { lists, engine, slots } = this;
    if (lists.length[1 - this.lastServed] > 0) this.lastServed = 1 - this.lastServed;
    const request = lists.pop(this.lastServed);
    const flow = this.flow.of[request];
    let slot = NONE;
    engine.now = cycle;
    if (this.lastServed === ENQUEUES) {
      engine.run(Op.enqueue, CELLS, flow, slots.store(this.tag.of[request]));
      this.flow.of[request] = NONE;
    } else {
      slot = engine.run(Op.dequeue, CELLS, flow);
      this.tag.of[request] = slots.bodies[slot];
    }
    this.requests.arrival[request] = engine.logic.end;
    lists.push(RUNNING, request);
    if (slot !== NONE) slots.release(slot);
  }

  private complete(cycle: number): void {
    const request = this.lists.pop(RUNNING);
    const tag = this.tag.of[request];
    const ticket = this.ticket.of[request];
    const enqueues = this.flow.of[request] === NONE;
    this.requests.release(request);
    this.now = Math.max(this.now, cycle / this.clock);
    if (enqueues) {
      this.cellsEnqueued++;
      this.client.enqueued(tag);
    } else {
      this.held--;
      this.client.dequeued(ticket, tag);
    }
  }
}
