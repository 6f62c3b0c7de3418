import { NONE } from '../../../core/arrays.js';
import { allPorts, PortSets, type PortMask, addPort, removePort, hasPort, lowestBit } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';
import type { Dispatch } from './properties.js';
import type { Vaults } from './vaults.js';

/** Where data is kept, and so which places may serve a request. Requests for one partition share a queue. */
export interface Layout {
  readonly partitions: number;
  partitionOf(address: number): number;
  /** The partition that the place holds. */
  contentOf(place: number): number;
  /** An idle place that may start an access to the partition, or `NONE`. */
  choose(partition: number): number;
  /** The place has become busy or idle. */
  changed(vault: number, place: number): void;
  isOpen(vault: number): boolean;
}

/** A packet buffer: a cell is written to one bank of one vault, and only that bank can read it. */
export class BufferLayout implements Layout {
  readonly partitions: number;

  constructor(private readonly vaults: Vaults) {
    this.partitions = vaults.serving.length;
  }

  /** Consecutive addresses go to different vaults, since the busy banks of one vault slow each other. */
  partitionOf(address: number): number {
    const { count, banks } = this.vaults;
    return (address % count) * banks + (Math.floor(address / count) % banks);
  }

  contentOf(place: number): number {
    return place;
  }

  choose(partition: number): number {
    return this.vaults.serving[partition] === NONE ? partition : NONE;
  }

  changed(): void {}

  isOpen(): boolean {
    return true;
  }
}

/** A table: bank n of every vault holds partition n, except that a vault may lend one bank to another partition. */
export class TableLayout implements Layout {
  readonly partitions: number;
  private readonly content: Int32Array;
  private readonly lent: Int32Array;
  /** By partition, the vaults in which it has an idle bank. */
  private readonly offers: PortSets;
  private readonly open: PortMask;
  private turn = 0;

  constructor(
    private readonly vaults: Vaults,
    private readonly dispatch: Dispatch,
    private readonly random: Random,
  ) {
    const { count, banks } = vaults;
    this.partitions = banks;
    this.content = Int32Array.from(vaults.serving, (_, place) => place % banks);
    this.lent = new Int32Array(count).fill(NONE);
    this.offers = new PortSets(banks, count);
    this.offers.bits.fill(-1);
    this.open = allPorts(count);
  }

  partitionOf(address: number): number {
    return address % this.partitions;
  }

  contentOf(place: number): number {
    return this.content[place];
  }

  choose(partition: number): number {
    const vault = this.chooseVault(partition);
    return vault === NONE ? NONE : this.idlePlace(vault, partition);
  }

  changed(vault: number, place: number): void {
    this.refresh(vault, this.content[place]);
  }

  isOpen(vault: number): boolean {
    return hasPort(this.open, vault);
  }

  /** No access starts in the vault until it is unlocked. Those under way go on. */
  lock(vault: number): void {
    removePort(this.open, vault);
  }

  unlock(vault: number): void {
    addPort(this.open, vault);
  }

  /** Overwrites one bank of a vault that is as it was at first. */
  lend(vault: number, bank: number, partition: number): void {
    this.lent[vault] = bank;
    this.content[vault * this.partitions + bank] = partition;
    this.refresh(vault, bank);
    this.refresh(vault, partition);
  }

  restore(vault: number): void {
    const bank = this.lent[vault];
    const borrower = this.content[vault * this.partitions + bank];
    this.lent[vault] = NONE;
    this.content[vault * this.partitions + bank] = bank;
    this.refresh(vault, bank);
    this.refresh(vault, borrower);
  }

  private chooseVault(partition: number): number {
    const { offers, open, vaults } = this;
    if (this.dispatch === 'least_busy') return this.leastBusy(partition);
    const first = offers.firstFrom(partition, open, 0);
    if (first === NONE || this.dispatch === 'first_idle') return first;
    if (this.dispatch === 'random_start') return offers.firstFrom(partition, open, this.random.below(vaults.count));
    const start = this.turn;
    this.turn = (start + 1) % vaults.count;
    return offers.firstFrom(partition, open, start);
  }

  private leastBusy(partition: number): number {
    const { open, partitions } = this;
    const { bits: offers, words } = this.offers;
    const { bits: withDegree } = this.vaults.withDegree;
    for (let degree = 0; degree < partitions; degree++) {
      for (let word = 0; word < words; word++) {
        const found = offers[partition * words + word] & open[word] & withDegree[degree * words + word];
        if (found !== 0) return (word << 5) + lowestBit(found);
      }
    }
    return NONE;
  }

  /** The lower one, if the vault has two idle banks with the partition. */
  private idlePlace(vault: number, partition: number): number {
    const { serving } = this.vaults;
    const lent = this.lent[vault];
    const home = vault * this.partitions + partition;
    const atHome = lent !== partition && serving[home] === NONE ? home : NONE;
    if (lent === NONE) return atHome;
    const spare = vault * this.partitions + lent;
    const usable = this.content[spare] === partition && serving[spare] === NONE;
    return usable && (atHome === NONE || spare < home) ? spare : atHome;
  }

  private refresh(vault: number, partition: number): void {
    if (this.idlePlace(vault, partition) === NONE) this.offers.remove(partition, vault);
    else this.offers.add(partition, vault);
  }
}
