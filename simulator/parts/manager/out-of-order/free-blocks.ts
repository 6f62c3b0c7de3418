import { Queues } from '../../../core/queues.js';
import { NIL, type Blocks } from './blocks.js';
import type { Channels } from './channels.js';
import { capacityOf, type Plan } from './plan.js';

/** The queues on the chip: the blocks for arrivals, those to be written to a list, and those being read from one. */
const [READY, LEAVING, COMING] = [0, 1, 2];

/**
 * The free blocks: a pool on the chip, and stacks linked through the DRAM. Pushing a block writes it and popping one
 * reads it, in slots that the enqueues and dequeues leave.
 */
export class FreeBlocks {
  readonly onChip: Queues;
  /** The top of each list. Below the blocks that were pushed lie those that have never been used. */
  readonly tops: Int32Array;
  untouched: number;
  /** When the top of each list is known again. */
  private readonly knownAt: Float64Array;
  private readonly lowMark: number;
  private readonly highMark: number;
  private turn = 0;
  /** The blocks that are in the lists and have been used. */
  private listed = 0;

  constructor(
    private readonly plan: Plan,
    private readonly blocks: Blocks,
    private readonly channels: Channels,
  ) {
    this.onChip = new Queues(blocks, 3);
    this.tops = new Int32Array(plan.freeLists);
    this.knownAt = new Float64Array(plan.freeLists);
    this.untouched = capacityOf(plan);
    this.lowMark = Math.ceil(plan.freePool / 4);
    this.highMark = plan.inDram ? (plan.values.bypass ? plan.freePool - this.lowMark : 0) : Infinity;
    const first = !plan.inDram ? 0 : plan.values.bypass ? plan.freePool / 2 : this.lowMark;
    while (this.onChip.total < first && this.untouched > 0) this.onChip.push(READY, this.touch());
  }

  /** `NIL` if the chip has none now. */
  take(): number {
    // A list in SRAM answers at once.
    if (this.onChip.length[READY] > 0) return this.onChip.pop(READY);
    return this.plan.inDram ? NIL : this.touch();
  }

  give(block: number): void {
    const { length } = this.onChip;
    this.onChip.push(length[READY] + length[COMING] < this.highMark ? READY : LEAVING, block);
  }

  /** No further read may start, because the chip could not note its block. */
  get isClogged(): boolean {
    return this.onChip.length[LEAVING] >= this.lowMark;
  }

  get isSettled(): boolean {
    const { length } = this.onChip;
    return length[LEAVING] + length[COMING] === 0 && !this.wantsRefill;
  }

  /** Takes in the blocks whose read has returned. */
  receive(slot: number): void {
    const { onChip, blocks } = this;
    while (onChip.length[COMING] > 0 && blocks.arrival[onChip.head[COMING]] <= slot)
      onChip.push(READY, onChip.pop(COMING));
  }

  /** Uses what the channels have left of the slot. */
  work(slot: number): void {
    if (!this.plan.inDram) return;
    this.spill(slot);
    this.refill(slot);
  }

  private get wantsRefill(): boolean {
    const { length } = this.onChip;
    return this.plan.inDram && length[READY] + length[COMING] < this.lowMark && this.untouched + this.listed > 0;
  }

  private spill(slot: number): void {
    const { onChip, blocks, channels, tops } = this;
    for (let left = onChip.length[LEAVING]; left > 0 && channels.idle > 0; left--) {
      if (!this.turnToKnownList(slot)) return;
      const block = onChip.pop(LEAVING);
      if (channels.start(blocks.bank.of[block])) {
        blocks.pointer.of[block] = tops[this.turn];
        tops[this.turn] = block;
        this.listed++;
      } else {
        onChip.push(LEAVING, block);
      }
    }
  }

  private refill(slot: number): void {
    const { onChip, blocks, channels, tops } = this;
    for (let left = tops.length; left > 0 && channels.idle > 0 && this.wantsRefill; left--) {
      const list = (this.turn = (this.turn + 1) % tops.length);
      if (this.knownAt[list] > slot) continue;
      if (tops[list] === NIL && (tops[list] = this.touch()) !== NIL) this.listed++;
      const block = tops[list];
      if (block === NIL || !channels.start(blocks.bank.of[block])) continue;
      tops[list] = blocks.pointer.of[block];
      this.knownAt[list] = blocks.arrival[block] = slot + this.plan.latencySlots;
      onChip.push(COMING, block);
      this.listed--;
    }
  }

  private turnToKnownList(slot: number): boolean {
    for (let left = this.tops.length; left > 0; left--) {
      this.turn = (this.turn + 1) % this.tops.length;
      if (this.knownAt[this.turn] <= slot) return true;
    }
    return false;
  }

  private touch(): number {
    if (this.untouched === 0) return NIL;
    this.untouched--;
    return this.blocks.touch();
  }
}
