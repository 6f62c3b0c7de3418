import { NIL, type Blocks } from './blocks.js';
import { READ, WRITE, type Tables } from './tables.js';

/** How the queues are linked: what each access of an operation touches, and does. Access 0 moves the data. */
export interface Lists {
  /** Called before each enqueue on the flow is issued. */
  prepare(flow: number): void;
  bankOf(entry: number, access: number): number;
  perform(entry: number, access: number): void;
  /** The block that a read frees. */
  blockRead(entry: number): number;
}

/** Every queue ends in an empty block, so one access moves the data and the pointer. Empty is head = tail. */
export class PreallocatedLists implements Lists {
  constructor(
    private readonly tables: Tables,
    private readonly blocks: Blocks,
  ) {}

  prepare(flow: number): void {
    const { ends } = this.tables;
    if (ends[WRITE][flow] === NIL) ends[WRITE][flow] = ends[READ][flow] = this.blocks.touch();
  }

  bankOf(entry: number): number {
    return this.blocks.bank.of[this.tables.operand.of[entry]];
  }

  perform(entry: number): void {
    const { tables, blocks } = this;
    const block = tables.operand.of[entry];
    if (tables.table.of[entry] === WRITE) {
      blocks.data.of[block] = tables.tag.of[entry];
      blocks.pointer.of[block] = tables.result.of[entry];
    } else {
      tables.found.of[entry] = blocks.data.of[block];
      tables.result.of[entry] = blocks.pointer.of[block];
    }
  }

  blockRead(entry: number): number {
    return this.tables.operand.of[entry];
  }
}

/** A queue has only full blocks. Its pointers take a second access, unless they are in SRAM. */
export class PlainLists implements Lists {
  /** The last block that is linked, or `NIL`; and the block with which the queue last began again after that. */
  private readonly last: Int32Array;
  private readonly first: Int32Array;

  constructor(
    private readonly tables: Tables,
    private readonly blocks: Blocks,
    flows: number,
    private readonly inDram: boolean,
  ) {
    this.last = new Int32Array(flows);
    this.first = new Int32Array(flows);
  }

  prepare(): void {}

  bankOf(entry: number, access: number): number {
    const { tables, blocks } = this;
    const writes = tables.table.of[entry] === WRITE;
    const block = writes ? tables.result.of[entry] : this.blockRead(entry);
    if (access === 0) return blocks.bank.of[block];
    return blocks.pointerBank.of[(writes && this.last[tables.flow.of[entry]]) || block];
  }

  perform(entry: number, access: number): void {
    const { tables, blocks } = this;
    const links = access === 1 || !this.inDram;
    if (tables.table.of[entry] === WRITE) {
      if (access === 0) blocks.data.of[tables.result.of[entry]] = tables.tag.of[entry];
      if (links) this.link(tables.flow.of[entry], tables.result.of[entry]);
    } else {
      if (access === 0) tables.found.of[entry] = blocks.data.of[this.blockRead(entry)];
      if (links) tables.result.of[entry] = this.unlink(tables.flow.of[entry], this.blockRead(entry));
    }
  }

  /** A head of `NIL` is what the dequeue before left when it emptied the queue. */
  blockRead(entry: number): number {
    return (this.tables.operand.of[entry] ||= this.first[this.tables.flow.of[entry]]);
  }

  private link(flow: number, block: number): void {
    if (this.last[flow] === NIL) this.first[flow] = block;
    else this.blocks.pointer.of[this.last[flow]] = block;
    this.last[flow] = block;
  }

  private unlink(flow: number, block: number): number {
    return block === this.last[flow] ? (this.last[flow] = NIL) : this.blocks.pointer.of[block];
  }
}
