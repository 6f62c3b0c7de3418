import { NONE } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Buffer } from '../../port/buffer.js';
import type { Datapath } from '../../switch/datapath.js';
import { LinkTimers } from './link-timers.js';
import { cellCycles, type Plan } from './plan.js';
import type { Routing, Streams } from './routing.js';

/**
 * What lies before the block. Cells wait at their ingress until their group has its credit. Each ingress then sends
 * one in a cell time, by class and within a class in turn, and the block takes them oldest first.
 */
export class Senders {
  /** The copies that have not yet been sent. */
  held = 0;
  readonly timers: LinkTimers;
  /** One queue: the cells that have come in and wait for the cell pipeline. */
  readonly arrived: Queues;
  readonly streamOf: Column;
  /** The low 32 bits of the cycle in which the cell came in. */
  private readonly since: Column;
  private readonly streams: Streams;
  private readonly classes: number;
  /** By ingress and class: the streams that have a cell and a credit. */
  private readonly turns: Queues;
  private readonly turnsAt: Int32Array;
  private readonly cellCycles: Float64Array;
  private readonly freeAt: Float64Array;

  constructor(
    plan: Plan,
    private readonly routing: Routing,
    private readonly datapath: Datapath,
    private readonly buffer: Buffer,
  ) {
    const { ports, groups } = plan.host;
    this.streams = routing.streams;
    this.classes = plan.partitions.length;
    this.timers = new LinkTimers(ports);
    this.arrived = new Queues(datapath.cells, 1);
    this.streamOf = datapath.cells.column();
    this.since = datapath.cells.column();
    this.turns = new Queues(this.streams, ports * this.classes);
    this.turnsAt = new Int32Array(ports);
    this.cellCycles = cellCycles(plan);
    this.freeAt = new Float64Array(ports);
    buffer.divide(groups.reduce((queues, { from }) => queues + from.length, ports * ports));
  }

  /** The cell's `streamOf` is set. False if the ingress buffer refuses the cell. */
  receive(cell: number, cycle: number): boolean {
    const stream = this.streamOf.of[cell];
    const { head, tail, length, input, stride } = this.streams;
    if (!this.buffer.admit(cell, input.of[stream], stream / stride, length.of[stream])) return false;
    const { next } = this.datapath.cells;
    next[cell] = NONE;
    if (head.of[stream] === NONE) head.of[stream] = cell;
    else next[tail.of[stream]] = cell;
    tail.of[stream] = cell;
    length.of[stream]++;
    this.held += this.datapath.countOf(cell);
    this.offer(stream, cycle);
    return true;
  }

  /** A cell of the stream has left the buffer, or was refused by it. */
  credit(stream: number, cycle: number): void {
    this.streams.credits.of[stream]++;
    this.offer(stream, cycle);
  }

  /** The ingress whose timer is due sends a cell. */
  send(cycle: number): void {
    const { turns, timers } = this;
    const { head, credits, hasTurn } = this.streams;
    const input = timers.take();
    let queue = input * this.classes;
    while (turns.length[queue] === 0) queue++;
    const stream = turns.pop(queue);
    const cell = head.of[stream];
    head.of[stream] = this.datapath.cells.next[cell];
    this.held -= this.datapath.countOf(cell);
    credits.of[stream]--;
    hasTurn.of[stream] = 0;
    this.since.of[cell] = cycle;
    this.arrived.push(0, cell);
    this.freeAt[input] = timers.timeOf(input) + this.cellCycles[input];
    if (--this.turnsAt[input] > 0) timers.start(input, this.freeAt[input]);
    this.offer(stream, cycle);
  }

  /** The oldest cell that has come in. */
  take(): number {
    const cell = this.arrived.pop(0);
    const stream = this.streamOf.of[cell];
    this.streams.length.of[stream]--;
    this.buffer.release(this.streams.input.of[stream], stream / this.streams.stride);
    return cell;
  }

  waitOf(cell: number, cycle: number): number {
    return (cycle - this.since.of[cell]) >>> 0;
  }

  private offer(stream: number, cycle: number): void {
    const { head, credits, hasTurn, flow } = this.streams;
    if (hasTurn.of[stream] || head.of[stream] === NONE || credits.of[stream] <= 0) return;
    const input = this.streams.input.of[stream];
    hasTurn.of[stream] = 1;
    this.turns.push(input * this.classes + this.routing.flows.rank.of[flow.of[stream]], stream);
    this.turnsAt[input]++;
    this.timers.start(input, Math.max(cycle, this.freeAt[input]));
  }
}
