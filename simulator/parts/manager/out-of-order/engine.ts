import { IntegerList, NONE } from '../../../core/arrays.js';
import { Queues } from '../../../core/queues.js';
import type { Random } from '../../../core/random.js';
import { roundUp } from '../../../description/compare.js';
import type { Manager, ManagerClient } from '../role.js';
import { Blocks, NIL } from './blocks.js';
import { Channels } from './channels.js';
import { FreeBlocks } from './free-blocks.js';
import { PlainLists, PreallocatedLists, type Lists } from './lists.js';
import { capacityOf, type Plan } from './plan.js';
import { READ, Tables, WRITE } from './tables.js';

/** The datapath chip. In each slot it finishes the accesses that are due, issues operations, and starts accesses. */
export class Engine implements Manager {
  now = 0;
  held = 0;
  /** The slot that is worked on next. */
  slot = 0;
  readonly channels: Channels;
  readonly blocks: Blocks;
  readonly free: FreeBlocks;
  readonly tables: Tables;
  /** The enqueues and dequeues that are done. */
  operations = 0;
  /** Slots of a channel that went unused while there was work, by cause. */
  readonly stalls = { bank: 0, operand: 0, order: 0 };
  /** By table: the entries in use summed over the slots, and the most since a sample. */
  readonly entrySlots = new Float64Array(2);
  readonly peaks = new Int32Array(2);
  private readonly lists: Lists;
  /** The accesses that have not started, oldest first, as 2 x entry + which of its two. */
  private readonly pending = new IntegerList();
  /** The entries whose accesses have all started, in the order in which they will be done. */
  private readonly started: Queues;
  private readonly capacity: number;
  /** What the current slot has met: an operation without its operand, and the end of the window. */
  private waitsForOperand = false;
  private halted = false;
  /** The packet that arrived last, and the slot in which its flow is known. */
  private lastTag = NONE;
  private lastArrival = -1;
  private classifiedAt = 0;

  constructor(
    private readonly plan: Plan,
    private readonly client: ManagerClient,
    placements: Random,
    private readonly headers: Random,
  ) {
    const { flows } = plan.values;
    this.capacity = capacityOf(plan);
    this.channels = new Channels(plan);
    this.blocks = new Blocks(plan, this.channels.banks, placements);
    this.free = new FreeBlocks(plan, this.blocks, this.channels);
    this.tables = new Tables(flows);
    this.started = new Queues(this.tables, 1);
    this.lists = plan.preallocates
      ? new PreallocatedLists(this.tables, this.blocks)
      : new PlainLists(this.tables, this.blocks, flows, plan.inDram);
  }

  accepts(_: number, segments: number): boolean {
    return this.tables.used[WRITE] + segments <= this.plan.writeEntries && this.held + segments <= this.capacity;
  }

  enqueue(flow: number, tag: number): void {
    const { now, plan } = this;
    if (tag !== this.lastTag || now !== this.lastArrival) {
      const { header_delay: delay, header_jitter: jitter } = plan.values;
      this.classifiedAt = roundUp((now + delay + (jitter > 0 ? jitter * this.headers.uniform() : 0)) / plan.slot);
      this.lastTag = tag;
      this.lastArrival = now;
    }
    this.held++;
    this.tables.add(WRITE, flow, tag, this.classifiedAt);
  }

  dequeue(flow: number, ticket: number): boolean {
    if (this.tables.used[READ] === this.plan.values.read_table) return false;
    this.tables.add(READ, flow, ticket, 0);
    return true;
  }

  /** Runs the slots that begin before then. */
  advanceTo(seconds: number): void {
    const end = roundUp(seconds / this.plan.slot);
    for (; this.slot < end && (this.tables.held > 0 || !this.free.isSettled); this.slot++) {
      this.now = this.slot * this.plan.slot;
      this.step();
    }
    this.slot = Math.max(this.slot, end);
    this.now = seconds;
  }

  private step(): void {
    const { slot, channels, free, tables, started, stalls } = this;
    channels.begin(slot);
    free.receive(slot);
    while (started.total > 0 && tables.arrival[started.head[0]] <= slot) this.finish(started.pop(0));
    this.waitsForOperand = this.halted = false;
    for (let turn = 0; turn < this.plan.issueWidth; turn++) {
      this.issue(WRITE);
      this.issue(READ);
    }
    this.execute();
    free.work(slot);
    for (let table = WRITE; table <= READ; table++) {
      this.entrySlots[table] += tables.used[table];
      if (tables.used[table] > this.peaks[table]) this.peaks[table] = tables.used[table];
    }
    if (channels.idle === 0) return;
    const { blocked } = channels;
    stalls.bank += blocked;
    if (this.waitsForOperand) stalls.operand += channels.idle - blocked;
    else if (this.halted) stalls.order += channels.idle - blocked;
  }

  private issue(table: number): void {
    const { tables, plan } = this;
    const { unissued } = tables;
    const entry = unissued.head[table];
    if (unissued.length[table] === 0 || tables.arrival[entry] > this.slot) return;
    const flow = tables.flow.of[entry];
    const stalls =
      (!plan.values.renaming && tables.isPending(table, flow)) ||
      (table === WRITE && (tables.result.of[entry] = this.free.take()) === NIL);
    if (stalls) {
      this.waitsForOperand = true;
      return;
    }
    if (table === WRITE) this.lists.prepare(flow);
    tables.rename(unissued.pop(table));
    tables.accessesLeft.of[entry] = plan.accessesPerOperation;
    for (let access = 0; access < plan.accessesPerOperation; access++) this.pending.push(2 * entry + access);
  }

  /** Each channel takes the oldest access that it can, unless a whole window of older ones cannot start. */
  private execute(): void {
    const { pending, channels } = this;
    const { items, length } = pending;
    const { window } = this.plan;
    let [seen, kept] = [0, 0];
    for (; seen < length && channels.idle > 0 && kept < window; seen++) {
      if (!this.start(items[seen] >> 1, items[seen] & 1)) items[kept++] = items[seen];
    }
    this.halted = seen < length;
    if (kept < seen) items.copyWithin(kept, seen, length);
    pending.length -= seen - kept;
  }

  private start(entry: number, access: number): boolean {
    const { tables, lists, slot, plan } = this;
    if (tables.arrival[entry] > slot) {
      this.waitsForOperand = true;
      return false;
    }
    const reads = tables.table.of[entry] === READ;
    if ((reads && this.free.isClogged) || !this.channels.start(lists.bankOf(entry, access))) return false;
    lists.perform(entry, access);
    if (--tables.accessesLeft.of[entry] > 0) return true;
    if (!reads || !plan.inDram) tables.forward(entry, slot + 1);
    tables.arrival[entry] = slot + plan.latencySlots;
    this.started.push(0, entry);
    return true;
  }

  private finish(entry: number): void {
    const { tables } = this;
    const tag = tables.tag.of[entry];
    this.operations++;
    if (tables.table.of[entry] === WRITE) {
      tables.remove(entry);
      return this.client.enqueued(tag);
    }
    const found = tables.found.of[entry];
    if (this.plan.inDram) tables.forward(entry, this.slot);
    this.free.give(this.lists.blockRead(entry));
    tables.remove(entry);
    this.held--;
    this.client.dequeued(tag, found);
  }
}
