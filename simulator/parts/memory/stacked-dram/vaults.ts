import { NONE } from '../../../core/arrays.js';
import { PortSets } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';
import { TimeIntegrals } from './time-integrals.js';

/**
 * Which banks are busy, and when the next access ends. A place is one bank of one vault: vault x banks + bank.
 * An access ends at a rate that depends on how many banks of its vault are busy now. That is memoryless, so one
 * exponential amount of work is drawn for the whole device and spent at the sum of all rates.
 */
export class Vaults {
  /** The request in each place. */
  readonly serving: Int32Array;
  readonly vaultOf: Int32Array;
  /** The busy banks of each vault. */
  readonly busy: TimeIntegrals;
  /** By number of busy banks: how many such vaults there are, and which. */
  readonly degrees: TimeIntegrals;
  readonly withDegree: PortSets;
  busyPlaces = 0;
  /** When the next access ends. */
  due = Infinity;
  /** The vaults of each degree, and the busy places of each vault. */
  private readonly listedVaults: Lists;
  private readonly listedPlaces: Lists;
  private readonly vaultRate: Float64Array;
  private totalRate = 0;
  private work: number;
  private spentUntil = 0;

  /** `bankRates` are the completions in a second of one bank, with 1, 2, … banks of its vault busy. */
  constructor(
    readonly count: number,
    readonly banks: number,
    bankRates: readonly number[],
    private readonly random: Random,
  ) {
    this.serving = new Int32Array(count * banks).fill(NONE);
    this.vaultOf = this.serving.map((_, place) => place / banks);
    this.busy = new TimeIntegrals(count);
    this.degrees = new TimeIntegrals(banks + 1);
    this.degrees.step(0, count, 0);
    this.withDegree = new PortSets(banks + 1, count);
    this.listedVaults = new Lists((banks + 1) * count, count);
    this.listedPlaces = new Lists(count * banks, count * banks);
    for (let vault = 0; vault < count; vault++) {
      this.withDegree.add(0, vault);
      this.listedVaults.put(vault, vault);
    }
    this.vaultRate = Float64Array.from([0, ...bankRates], (rate, degree) => rate * degree);
    this.work = random.exponential();
  }

  /** Draws the place whose access ends at `due`. It stays busy until it is vacated. */
  drawCompletion(now: number): number {
    const { banks, random, vaultRate } = this;
    const vaultsAt = this.degrees.count;
    const drawn = random.uniform() * this.totalRate;
    let degree = 1;
    // Counted without a branch, which would be mispredicted.
    for (let each = 1, below = 0; each < banks; each++) {
      below += vaultsAt[each] * vaultRate[each];
      degree += Number(below < drawn);
    }
    const vault = this.listedVaults.items[degree * this.count + random.below(vaultsAt[degree])];
    this.work = random.exponential();
    this.spentUntil = now;
    this.due = now + this.work / this.totalRate;
    return this.listedPlaces.items[vault * banks + random.below(degree)];
  }

  occupy(vault: number, place: number, request: number, now: number): void {
    this.serving[place] = request;
    this.listedPlaces.put(place, vault * this.banks + this.busy.count[vault]);
    this.step(vault, 1, now);
  }

  vacate(vault: number, place: number, now: number): void {
    this.serving[place] = NONE;
    this.listedPlaces.replace(place, vault * this.banks + this.busy.count[vault] - 1);
    this.step(vault, -1, now);
  }

  private step(vault: number, change: number, now: number): void {
    const { count, degrees, listedVaults, vaultRate } = this;
    const vaultsAt = degrees.count;
    const from = this.busy.count[vault];
    const to = from + change;
    listedVaults.replace(vault, from * count + vaultsAt[from] - 1);
    listedVaults.put(vault, to * count + vaultsAt[to]);
    this.withDegree.remove(from, vault);
    this.withDegree.add(to, vault);
    degrees.step(from, -1, now);
    degrees.step(to, 1, now);
    this.busy.step(vault, change, now);
    this.busyPlaces += change;

    const left = this.work - (now - this.spentUntil) * this.totalRate;
    let total = 0;
    for (let degree = 1; degree < vaultRate.length; degree++) total += vaultsAt[degree] * vaultRate[degree];
    this.work = left > 0 ? left : 0;
    this.spentUntil = now;
    this.totalRate = total;
    this.due = total > 0 ? now + this.work / total : Infinity;
  }
}

/** Unordered lists side by side in one array, to draw from. The caller keeps their lengths. */
class Lists {
  readonly items: Int32Array;
  private readonly indexOf: Int32Array;

  constructor(room: number, items: number) {
    this.items = new Int32Array(room);
    this.indexOf = new Int32Array(items);
  }

  put(item: number, index: number): void {
    this.items[index] = item;
    this.indexOf[item] = index;
  }

  /** Takes the item out, and fills its gap from `last`. */
  replace(item: number, last: number): void {
    this.put(this.items[last], this.indexOf[item]);
  }
}
