import { NONE } from '../../../core/arrays.js';
import { Found, type ListState } from './instructions.js';
import type { PointerMemory } from './pointer-memory.js';

/** How many elements and queues a set has, and the addresses of its structures. */
export interface SetLayout {
  elements: number;
  queues: number;
  pointers: number;
  table: number;
  emptyBits: number;
}

/** Init has fetched its four arguments by then. */
export const INIT_SETUP = 5;

/** Queues and a free list, linked through a pointer memory. The subclasses differ in where the empty bits are. */
export abstract class QueueSet {
  /** What the latest instruction found in its list. */
  found: ListState = Found.none;
  /** The pointer of the element last dequeued had the end-of-packet bit. The last of a list has no pointer. */
  marked = false;
  /** The cycle in which RetFree writes its pointer. */
  protected readonly freeWrite: number = 2;
  private freeHead = 0;
  private freeTail = 0;
  private freeEmpty = true;

  constructor(
    protected readonly memory: PointerMemory,
    readonly layout: SetLayout,
  ) {}

  /** `marksTail` sets the end-of-packet bit of the element before it, in the write that links them. */
  abstract enqueue(queue: number, element: number, marksTail: boolean): void;

  /** `NONE` if the queue is empty. */
  abstract dequeue(queue: number): number;

  abstract top(queue: number): number;

  /** Marks every queue empty, a write in each cycle from `offset` on. */
  protected abstract clear(offset: number): void;

  init(): void {
    const { elements, pointers } = this.layout;
    for (let element = 0; element < elements; element++) {
      this.memory.write(pointers + element, (element + 1) % elements, INIT_SETUP + element);
    }
    this.clear(INIT_SETUP + elements);
    this.freeHead = 0;
    this.freeTail = elements - 1;
    this.freeEmpty = false;
  }

  /** `NONE` if no element is free. */
  getFree(): number {
    const element = this.freeHead;
    this.found = this.freeEmpty ? Found.none : element === this.freeTail ? Found.one : Found.several;
    if (this.freeEmpty) return NONE;
    if (element === this.freeTail) this.freeEmpty = true;
    else this.freeHead = this.memory.read(this.layout.pointers + element, 1);
    return element;
  }

  returnFree(element: number): void {
    this.found = this.freeEmpty ? Found.none : Found.several;
    if (this.freeEmpty) this.freeHead = element;
    else this.link(this.freeTail, element, false, this.freeWrite);
    this.freeTail = element;
    this.freeEmpty = false;
  }

  protected headAddress(queue: number): number {
    return this.layout.table + 2 * queue;
  }

  protected link(tail: number, element: number, marksTail: boolean, offset: number): void {
    this.memory.write(this.layout.pointers + tail, marksTail ? element | this.memory.topBit : element, offset);
  }

  protected after(element: number, offset: number): number {
    const word = this.memory.read(this.layout.pointers + element, offset);
    this.marked = (word & this.memory.topBit) !== 0;
    return word & ~this.memory.topBit;
  }

  /** Notes what was found, and says whether the queue was empty. */
  protected finds(empty: boolean): boolean {
    this.found = empty ? Found.none : Found.several;
    return empty;
  }

  /** Says whether the head was the last element. */
  protected isLast(head: number, tail: number): boolean {
    if (head !== tail) return false;
    this.found = Found.one;
    this.marked = false;
    return true;
  }
}

/** MuQPro I: the empty bit is the top bit of the tail, so one read gives both. */
export class TailBitSet extends QueueSet {
  enqueue(queue: number, element: number, marksTail: boolean): void {
    const { memory } = this;
    const address = this.headAddress(queue);
    const tail = memory.read(address + 1, 2);
    memory.write(address + 1, element, 4);
    if (this.finds((tail & memory.topBit) !== 0)) memory.write(address, element, 5);
    else this.link(tail, element, marksTail, 5);
  }

  dequeue(queue: number): number {
    const { memory } = this;
    const address = this.headAddress(queue);
    const tail = memory.read(address + 1, 2);
    if (this.finds((tail & memory.topBit) !== 0)) return NONE;
    const head = memory.read(address, 3);
    if (this.isLast(head, tail)) memory.write(address + 1, tail | memory.topBit, 6);
    else memory.write(address, this.after(head, 6), 7);
    return head;
  }

  top(queue: number): number {
    const { memory } = this;
    const address = this.headAddress(queue);
    return this.finds((memory.read(address + 1, 2) & memory.topBit) !== 0) ? NONE : memory.read(address, 3);
  }

  protected clear(offset: number): void {
    const { table, queues } = this.layout;
    for (let word = 0; word < 2 * queues; word++) this.memory.write(table + word, this.memory.topBit, offset + word);
  }
}

/** Fully scalable: the empty bits are packed in words of their own, which costs EnQ a read. */
export class PackedBitSet extends QueueSet {
  enqueue(queue: number, element: number, marksTail: boolean): void {
    const { memory } = this;
    const address = this.headAddress(queue);
    const bits = memory.read(this.bitsAddress(queue), 2);
    if (this.finds((bits & this.bitOf(queue)) !== 0)) {
      memory.write(this.bitsAddress(queue), bits & ~this.bitOf(queue), 4);
      memory.write(address, element, 5);
    } else {
      this.link(memory.read(address + 1, 3), element, marksTail, 5);
    }
    memory.write(address + 1, element, 6);
  }

  dequeue(queue: number): number {
    const { memory } = this;
    const address = this.headAddress(queue);
    const bits = memory.read(this.bitsAddress(queue), 2);
    if (this.finds((bits & this.bitOf(queue)) !== 0)) return NONE;
    const head = memory.read(address, 3);
    if (this.isLast(head, memory.read(address + 1, 4)))
      memory.write(this.bitsAddress(queue), bits | this.bitOf(queue), 6);
    else memory.write(address, this.after(head, 6), 7);
    return head;
  }

  top(queue: number): number {
    const empty = (this.memory.read(this.bitsAddress(queue), 2) & this.bitOf(queue)) !== 0;
    return this.finds(empty) ? NONE : this.memory.read(this.headAddress(queue), 3);
  }

  protected clear(offset: number): void {
    const { emptyBits, queues } = this.layout;
    const { memory } = this;
    for (let word = 0; word * memory.width < queues; word++) memory.write(emptyBits + word, -1, offset + word);
  }

  private bitsAddress(queue: number): number {
    return this.layout.emptyBits + Math.floor(queue / this.memory.width);
  }

  private bitOf(queue: number): number {
    return 1 << (queue % this.memory.width);
  }
}

/** Fully parallel: head, tail and empty bit are one word of a second memory. Here its halves lie side by side. */
export class WideWordSet extends QueueSet {
  protected override readonly freeWrite = 1;

  enqueue(queue: number, element: number, marksTail: boolean): void {
    const head = this.top(queue);
    if (head !== NONE) this.link(this.tailOf(queue), element, marksTail, 1);
    this.store(queue, head === NONE ? element : head, element, 1);
  }

  dequeue(queue: number): number {
    const head = this.top(queue);
    if (head === NONE) return NONE;
    const tail = this.tailOf(queue);
    if (this.isLast(head, tail)) this.store(queue, head, this.memory.topBit, 2);
    else this.store(queue, this.after(head, 1), tail, 2);
    return head;
  }

  top(queue: number): number {
    const head = this.memory.read(this.headAddress(queue), 0, 1);
    return this.finds((this.tailOf(queue) & this.memory.topBit) !== 0) ? NONE : head;
  }

  protected clear(offset: number): void {
    for (let queue = 0; queue < this.layout.queues; queue++) this.store(queue, 0, this.memory.topBit, offset + queue);
  }

  private tailOf(queue: number): number {
    return this.memory.words[this.headAddress(queue) + 1];
  }

  private store(queue: number, head: number, tail: number, offset: number): void {
    this.memory.write(this.headAddress(queue), head, offset, 1);
    this.memory.words[this.headAddress(queue) + 1] = tail;
  }
}
