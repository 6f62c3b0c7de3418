import { NONE } from '../../../core/arrays.js';
import { AssociativeStore } from '../../../core/associative-store.js';
import { PriorityIndex } from '../../index/priority-index.js';
import type { Tickets } from './tickets.js';

const WORD = 32;

/** The keys of the packets that a port holds. It finds a free one at once, however long the run of taken ones is. */
export class TakenKeys {
  private readonly holders: AssociativeStore;
  /** The first key of each run of taken keys, and the key after its last. */
  private readonly edges: PriorityIndex;

  constructor(
    private readonly tickets: Tickets,
    keys: number,
  ) {
    this.holders = new AssociativeStore(tickets, tickets.key);
    this.edges = new PriorityIndex({ word: WORD, levels: Math.ceil((32 - Math.clz32(keys)) / 5), keys: keys + 1 });
  }

  /** `NONE` if the key is free. */
  holderOf(key: number): number {
    return this.holders.find(key);
  }

  take(ticket: number): void {
    this.holders.add(ticket);
    this.flip(this.tickets.key.of[ticket]);
  }

  release(ticket: number): void {
    this.holders.remove(ticket);
    this.flip(this.tickets.key.of[ticket]);
  }

  /** The nearest key above or below a taken one that is not taken. It may lie just outside the keys. */
  freeBeside(key: number, up: boolean): number {
    return up ? this.edges.apply('successor', key) : this.edges.apply('predecessor', key + 1) - 1;
  }

  private flip(key: number): void {
    for (let edge = key; edge <= key + 1; edge++) {
      if (this.edges.apply('delete', edge) === NONE) this.edges.apply('insert', edge);
    }
  }
}
