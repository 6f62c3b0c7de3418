import { NONE } from '../../../core/arrays.js';
import { Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Random } from '../../../core/random.js';
import type { MemoryLog } from '../log.js';
import type { Memory, MemoryClient } from '../role.js';

export interface CubeShape {
  vaults: number;
  banks: number;
  capacity: number;
  /** The completions in a second of one bank, with 1, 2, … banks of its vault busy. */
  bankRates: readonly number[];
}

/**
 * Vaults of banks, where bank n of every vault holds partition n. Service is exponential at a rate that depends on
 * how many banks of the vault are busy now. That is memoryless, so the next completion is drawn anew, from the sum
 * of all rates, whenever a rate changes.
 */
export class Cube implements Memory {
  now = 0;
  /** Over time, the share of banks that are busy. */
  busySeconds = 0;
  private readonly requests = new Pool();
  private readonly tagOf = this.requests.column();
  private readonly waiting: Queues;
  /** The request in each bank, vault by vault. */
  private readonly serving: Int32Array;
  private readonly busyInVault: Int32Array;
  private readonly busyInPartition: Int32Array;
  /** By number of busy banks: the rate of such a vault, and how many there are. */
  private readonly vaultRate: Float64Array;
  private readonly vaultsAt: Int32Array;
  private totalRate = 0;
  private nextCompletion = Infinity;
  private ratesChanged = false;

  constructor(
    private readonly shape: CubeShape,
    private readonly random: Random,
    private readonly log: MemoryLog,
    private readonly client: MemoryClient,
  ) {
    const { vaults, banks, bankRates } = shape;
    this.waiting = new Queues(this.requests, banks);
    this.serving = new Int32Array(vaults * banks).fill(NONE);
    this.busyInVault = new Int32Array(vaults);
    this.busyInPartition = new Int32Array(banks);
    this.vaultRate = Float64Array.from([0, ...bankRates], (rate, busy) => rate * busy);
    this.vaultsAt = new Int32Array(banks + 1);
    this.vaultsAt[0] = vaults;
  }

  get held(): number {
    return this.requests.held;
  }

  request(tag: number, address: number): boolean {
    const accepted = this.held < this.shape.capacity;
    this.log.requested(accepted);
    if (!accepted) return false;
    const request = this.requests.allocate(this.now);
    const bank = address % this.shape.banks;
    this.tagOf.of[request] = tag;
    if (this.busyInPartition[bank] === this.shape.vaults) {
      this.waiting.push(bank, request);
    } else {
      const vault = this.leastBusyVault(bank);
      this.occupy(vault, bank, 1);
      this.begin(vault, bank, request);
    }
    return true;
  }

  advanceTo(seconds: number): void {
    for (;;) {
      if (this.ratesChanged) this.drawNextCompletion();
      if (this.nextCompletion > seconds) break;
      this.passTime(this.nextCompletion);
      this.complete();
    }
    this.passTime(seconds);
  }

  private passTime(until: number): void {
    this.busySeconds += ((until - this.now) * (this.held - this.waiting.total)) / this.serving.length;
    this.now = until;
  }

  private drawNextCompletion(): void {
    this.totalRate = 0;
    for (let busy = 1; busy <= this.shape.banks; busy++) this.totalRate += this.vaultsAt[busy] * this.vaultRate[busy];
    this.nextCompletion = this.now + this.random.exponential() / this.totalRate;
    this.ratesChanged = false;
  }

  private complete(): void {
    const vault = this.drawVault();
    const bank = this.drawBank(vault);
    const request = this.serving[vault * this.shape.banks + bank];
    const tag = this.tagOf.of[request];
    this.log.completed(this.now - this.requests.arrival[request]);
    this.requests.release(request);
    if (this.waiting.length[bank] > 0) {
      this.begin(vault, bank, this.waiting.pop(bank));
    } else {
      this.serving[vault * this.shape.banks + bank] = NONE;
      this.occupy(vault, bank, -1);
    }
    this.ratesChanged = true;
    this.client.completed(tag);
  }

  /** In proportion to the vaults' rates. */
  private drawVault(): number {
    let left = this.random.uniform() * this.totalRate;
    let vault = 0;
    while ((left -= this.vaultRate[this.busyInVault[vault]]) > 0) vault++;
    return vault;
  }

  private drawBank(vault: number): number {
    let skip = this.random.below(this.busyInVault[vault]);
    let bank = 0;
    while (this.serving[vault * this.shape.banks + bank] === NONE || skip-- > 0) bank++;
    return bank;
  }

  /** Among the vaults where that bank is idle; the lowest on a tie. */
  private leastBusyVault(bank: number): number {
    const { vaults, banks } = this.shape;
    let best = NONE;
    let fewest = banks;
    for (let vault = 0; vault < vaults && fewest > 0; vault++) {
      if (this.busyInVault[vault] >= fewest || this.serving[vault * banks + bank] !== NONE) continue;
      best = vault;
      fewest = this.busyInVault[vault];
    }
    return best;
  }

  private begin(vault: number, bank: number, request: number): void {
    this.serving[vault * this.shape.banks + bank] = request;
    this.log.started(this.now - this.requests.arrival[request]);
  }

  private occupy(vault: number, bank: number, change: 1 | -1): void {
    this.vaultsAt[this.busyInVault[vault]]--;
    this.busyInVault[vault] += change;
    this.vaultsAt[this.busyInVault[vault]]++;
    this.busyInPartition[bank] += change;
    this.ratesChanged = true;
  }
}
