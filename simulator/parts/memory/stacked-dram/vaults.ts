import { NONE } from '../../../core/arrays.js';
import { addPort, allPorts, removePort, type PortMask } from '../../../core/port-sets.js';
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
  /** The busy banks of each vault. */
  readonly busy: TimeIntegrals;
  /** By number of busy banks: how many such vaults there are, and which. */
  readonly degrees: TimeIntegrals;
  readonly withDegree: PortMask[];
  busyPlaces = 0;
  private readonly listed: Int32Array;
  private readonly position: Int32Array;
  private readonly vaultRate: Float64Array;
  private totalRate = 0;
  private work: number;
  private spentUntil = 0;
  private ratesChanged = false;

  /** `bankRates` are the completions in a second of one bank, with 1, 2, … banks of its vault busy. */
  constructor(
    readonly count: number,
    readonly banks: number,
    bankRates: readonly number[],
    private readonly random: Random,
  ) {
    this.serving = new Int32Array(count * banks).fill(NONE);
    this.busy = new TimeIntegrals(count);
    this.degrees = new TimeIntegrals(banks + 1);
    this.degrees.step(0, count, 0);
    this.withDegree = Array.from({ length: banks + 1 }, (_, degree) =>
      degree ? allPorts(count).fill(0) : allPorts(count),
    );
    this.position = Int32Array.from({ length: count }, (_, vault) => vault);
    this.listed = new Int32Array((banks + 1) * count);
    this.listed.set(this.position);
    this.vaultRate = Float64Array.from([0, ...bankRates], (rate, degree) => rate * degree);
    this.work = random.exponential();
  }

  nextCompletion(): number {
    if (this.ratesChanged) {
      let total = 0;
      for (let degree = 1; degree <= this.banks; degree++) total += this.degrees.count[degree] * this.vaultRate[degree];
      this.totalRate = total;
      this.ratesChanged = false;
    }
    return this.totalRate > 0 ? this.spentUntil + this.work / this.totalRate : Infinity;
  }

  /** Draws the place whose access ends at `nextCompletion`. It stays busy until it is vacated. */
  drawCompletion(now: number): number {
    const { banks, random, serving, vaultRate } = this;
    const vaultsAt = this.degrees.count;
    this.work = random.exponential();
    this.spentUntil = now;
    let left = random.uniform() * this.totalRate;
    let degree = 1;
    while ((left -= vaultsAt[degree] * vaultRate[degree]) > 0) degree++;
    let place = this.listed[degree * this.count + random.below(vaultsAt[degree])] * banks;
    let skip = degree === 1 ? 0 : random.below(degree);
    while (serving[place] === NONE || skip-- > 0) place++;
    return place;
  }

  occupy(vault: number, place: number, request: number, now: number): void {
    this.serving[place] = request;
    this.step(vault, 1, now);
  }

  vacate(vault: number, place: number, now: number): void {
    this.serving[place] = NONE;
    this.step(vault, -1, now);
  }

  private step(vault: number, change: number, now: number): void {
    const { count, degrees, listed, position } = this;
    if (now > this.spentUntil) {
      this.nextCompletion();
      this.work = Math.max(0, this.work - (now - this.spentUntil) * this.totalRate);
      this.spentUntil = now;
    }
    const from = this.busy.count[vault];
    const to = from + change;
    const last = listed[from * count + degrees.count[from] - 1];
    listed[from * count + position[vault]] = last;
    position[last] = position[vault];
    position[vault] = degrees.count[to];
    listed[to * count + position[vault]] = vault;
    removePort(this.withDegree[from], vault);
    addPort(this.withDegree[to], vault);
    degrees.step(from, -1, now);
    degrees.step(to, 1, now);
    this.busy.step(vault, change, now);
    this.busyPlaces += change;
    this.ratesChanged = true;
  }
}
