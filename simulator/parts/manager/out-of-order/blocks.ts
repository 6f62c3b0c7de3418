import { KeyedPermutation } from '../../../core/keyed-permutation.js';
import { Pool } from '../../../core/pool.js';
import type { Random } from '../../../core/random.js';
import type { Plan } from './plan.js';

/** No block. It is 0 so that a table of millions of flows needs no filling. */
export const NIL = 0;

function addresses({ values, usableBlocks }: Plan, random: Random): (index: number) => number {
  const permutation = new KeyedPermutation(usableBlocks, random);
  return {
    shuffled: (index: number): number => permutation.of(index),
    sequential: (index: number): number => index,
    one_bank: (): number => 0,
    adjacent_banks: (index: number): number => (index % 2) * values.channels,
  }[values.placement];
}

/** The contents of the DRAM. A block gets its handle when it is first used, so a run pays only for what it touches. */
export class Blocks extends Pool {
  readonly data = this.column();
  readonly pointer = this.column();
  readonly bank = this.column();
  /** Without preallocation the pointers are a table of their own in the DRAM. This is the bank of the block's. */
  readonly pointerBank = this.column();
  private readonly addressOf: (index: number) => number;
  private readonly pointersPerBlock: number;

  constructor(
    plan: Plan,
    private readonly banks: number,
    random: Random,
  ) {
    super();
    this.addressOf = addresses(plan, random);
    this.pointersPerBlock = Math.floor(plan.values.block / plan.values.pointer);
    this.allocate(NIL);
  }

  /** The next block that has never been used. */
  touch(): number {
    const block = this.allocate(0);
    const address = this.addressOf(block - 1);
    this.bank.of[block] = address % this.banks;
    this.pointerBank.of[block] = Math.floor(address / this.pointersPerBlock) % this.banks;
    return block;
  }
}
