import { IntegerList, NONE } from '../../core/arrays.js';
import type { Column, Pool } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import { roundUp, wholePart } from '../../description/compare.js';
import type { MemoryModel } from '../memory/role.js';
import type { Datapath } from '../switch/datapath.js';
import type { Buffer } from './buffer.js';
import type { Completed, Medium } from './medium.js';

export function accessesPerCell(memory: MemoryModel, cellBits: number): number {
  return roundUp(cellBits / memory.width);
}

/** The cells that the memory can hold, or Infinity. */
export function memoryCells(memory: MemoryModel, cellBits: number): number {
  return wholePart((memory.size ?? Infinity) / (memory.width * accessesPerCell(memory, cellBits)));
}

/** The cells of one direction: first waiting for the memory to take their accesses, then for those to finish. */
class Lane {
  readonly waiting: Queues;
  readonly started: Queues;
  /** For each memory: which cell of the first waiting handle is being requested, and how many of its accesses are. */
  readonly current: Int32Array;
  readonly requested: Int32Array;
  readonly done = new IntegerList();

  constructor(
    cells: Pool,
    copies: number,
    readonly writes: boolean,
  ) {
    this.waiting = new Queues(cells, copies);
    this.started = new Queues(cells, copies);
    this.current = new Int32Array(copies).fill(NONE);
    this.requested = new Int32Array(copies);
  }
}

/**
 * The memory or the manager under a packet buffer. Each cell is written before it may be scheduled, and read before it goes on.
 * Reads go first, so a slow memory backs the writes up into the buffer, where they are delayed and then lost.
 */
export class Store {
  held = 0;
  /** A cell counts half when it has been written, and half when it has been read. */
  cellsPassed = 0;
  private readonly medium: Medium;
  private readonly writing: Lane;
  private readonly reading: Lane;
  private readonly accessesLeft: Column;

  /** `side` says which of a cell's ports it is kept at. */
  constructor(
    private readonly datapath: Datapath,
    private readonly buffer: Buffer,
    private readonly side: 'input' | 'output',
    startMedium: (completed: Completed) => Medium,
  ) {
    const { cells } = datapath;
    this.accessesLeft = cells.column();
    this.medium = startMedium((copy, handle) => {
      if (handle !== NONE) this.accessesLeft.of[handle]--;
      this.request(copy);
    });
    this.writing = new Lane(cells, this.medium.copies, true);
    this.reading = new Lane(cells, this.medium.copies, false);
    datapath.onDiscard.push((cell) => this.medium.free(this.copyOf(cell), cell));
  }

  /** Takes new cells, and returns those that are now in the memory. Call it before `read` in each slot. */
  write({ items, length }: IntegerList): IntegerList {
    const { datapath, writing, buffer } = this;
    this.medium.advanceTo(datapath.slot * datapath.host.slot);
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      if (buffer.stage(cell, this.portOf(cell), writing.waiting.length[this.copyOf(cell)])) this.enter(writing, cell);
    }
    const written = this.leave(writing);
    for (let index = 0; index < written.length; index++) buffer.unstage(this.portOf(written.items[index]));
    return written;
  }

  /** Takes cells or packets that have been scheduled, and returns those that have been read. */
  read({ items, length }: IntegerList): IntegerList {
    for (let index = 0; index < length; index++) this.enter(this.reading, items[index]);
    for (let copy = 0; copy < this.medium.copies; copy++) this.request(copy);
    const read = this.leave(this.reading);
    for (let index = 0; index < read.length; index++) {
      for (let cell = read.items[index]; cell !== NONE; cell = this.after(cell))
        this.medium.free(this.copyOf(cell), cell);
    }
    return read;
  }

  private portOf(cell: number): number {
    return this.datapath.cells[this.side][cell];
  }

  private copyOf(cell: number): number {
    return this.medium.copies === 1 ? 0 : this.portOf(cell);
  }

  private after(cell: number): number {
    return this.datapath.packets?.after(cell) ?? NONE;
  }

  private enter(lane: Lane, cell: number): void {
    this.accessesLeft.of[cell] = this.medium.requestsPerCell * this.datapath.placesOf(cell);
    this.held += this.datapath.countOf(cell);
    lane.waiting.push(this.copyOf(cell), cell);
  }

  /** Accesses finish in any order, and cells leave in the one they came in. */
  private leave({ started, done }: Lane): IntegerList {
    done.clear();
    for (let copy = 0; copy < started.count; copy++) {
      while (started.length[copy] > 0 && this.accessesLeft.of[started.head[copy]] === 0) {
        const cell = started.pop(copy);
        this.held -= this.datapath.countOf(cell);
        this.cellsPassed += this.datapath.placesOf(cell) / 2;
        done.push(cell);
      }
    }
    return done;
  }

  private request(copy: number): void {
    if (this.requestAll(this.reading, copy)) this.requestAll(this.writing, copy);
  }

  /** False if the memory has stopped taking requests. */
  private requestAll({ waiting, started, current, requested, writes }: Lane, copy: number): boolean {
    const { medium } = this;
    while (waiting.length[copy] > 0) {
      const handle = waiting.head[copy];
      const cell = current[copy] === NONE ? handle : current[copy];
      for (; requested[copy] < medium.requestsPerCell; requested[copy]++) {
        if (!medium.request(copy, handle, cell, requested[copy], writes)) return false;
      }
      requested[copy] = 0;
      current[copy] = this.after(cell);
      if (current[copy] === NONE) started.push(copy, waiting.pop(copy));
    }
    return true;
  }
}
