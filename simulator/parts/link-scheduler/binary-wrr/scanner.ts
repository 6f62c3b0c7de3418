import { NONE } from '../../../core/arrays.js';
import { LayeredBits } from '../../../core/layered-bits.js';
import type { Meter } from '../../../core/meter.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';
import type { Discipline } from '../regulator.js';
import { nextLabel, weightBitOf } from './labels.js';

/** What a scanning memory knows of one queue. Those of a port and class are visited in the order given. */
export interface ScanEntry {
  port: number;
  /** Its class. 0 is served first. */
  rank: number;
  /** From 1 to 2^bits - 1. */
  weight: number;
}

export interface ScanShape {
  ports: number;
  classes: number;
  bits: number;
}

export const scanMetrics: Record<string, Metric> = {
  scan_accesses: {
    dimension: 'number',
    doc: 'The mean label-matching accesses to the scanning memory in a selection.',
  },
  scan_accesses_max: { dimension: 'number', doc: 'The most that one selection took.' },
};

/** The fields of a word of the scanning memory. They lie together, so that a large memory costs one cache miss. */
const [ENTRY, ROW, WEIGHT, FLAGS, NEXT_VISITED, WORD] = [0, 1, 2, 3, 4, 5];
const [READY, VISITED] = [1, 2];

/**
 * The scanning memories of all ports: strict priority among classes, and in each class a label counter that says
 * which weights have a turn. A row is one class of one port, and its words are consecutive.
 */
export class Scanner implements Discipline {
  /** The selections that ran out of accesses, and took a queue regardless of its weight. */
  urgent = 0;
  selections = 0;
  /** By row. */
  readonly label: Int32Array;
  /** By row: how many circular scans it has ended. */
  protected readonly scans: Int32Array;
  private accesses = 0;
  private mostAccesses = NaN;
  private readonly addressOf: Int32Array;
  private readonly words: Int32Array;
  private readonly rowStart: Int32Array;
  private readonly matched: Uint8Array;
  private readonly lastVisited: Int32Array;
  private readonly readyInRow: Int32Array;
  /** By port, one bit for each class. */
  private readonly readyClasses: Int32Array;
  private readonly ready: LayeredBits;
  /** For each bit of a weight: the ready words that have it, less those visited under the current label. */
  private readonly eligible: LayeredBits[];

  constructor(
    entries: readonly ScanEntry[],
    private readonly shape: ScanShape,
  ) {
    const rows = shape.ports * shape.classes;
    const rowOf = ({ port, rank }: ScanEntry): number => port * shape.classes + rank;
    this.rowStart = new Int32Array(rows + 1);
    for (const entry of entries) this.rowStart[rowOf(entry) + 1]++;
    for (let row = 0; row < rows; row++) this.rowStart[row + 1] += this.rowStart[row];
    const free = this.rowStart.slice();
    this.addressOf = Int32Array.from(entries, (entry) => free[rowOf(entry)]++);
    this.words = new Int32Array(WORD * entries.length);
    entries.forEach((entry, index) =>
      this.words.set([index, rowOf(entry), entry.weight], WORD * this.addressOf[index]),
    );
    this.label = new Int32Array(rows).fill(1);
    this.scans = new Int32Array(rows);
    this.matched = new Uint8Array(rows);
    this.lastVisited = new Int32Array(rows).fill(NONE);
    this.readyInRow = new Int32Array(rows);
    this.readyClasses = new Int32Array(shape.ports);
    this.ready = new LayeredBits(entries.length);
    this.eligible = Array.from({ length: shape.bits }, () => new LayeredBits(entries.length));
  }

  publish(meter: Meter, owner: Instance): void {
    meter.ratio(
      owner,
      'scan_accesses',
      () => this.accesses,
      () => this.selections,
    );
    meter.peak(owner, 'scan_accesses_max', () => {
      const most = this.mostAccesses;
      this.mostAccesses = NaN;
      return most;
    });
  }

  join(entry: number): void {
    const { words, shape } = this;
    const address = this.addressOf[entry];
    const row = words[WORD * address + ROW];
    const flags = (words[WORD * address + FLAGS] |= READY);
    const spent = flags & VISITED ? 1 << this.bitOf(row) : 0;
    for (let left = words[WORD * address + WEIGHT] & ~spent; left !== 0; left &= left - 1) {
      this.eligible[lowestBit(left)].add(address);
    }
    this.ready.add(address);
    if (this.readyInRow[row]++ === 0) this.readyClasses[Math.floor(row / shape.classes)] |= 1 << (row % shape.classes);
  }

  leave(entry: number): void {
    const { words, shape } = this;
    const address = this.addressOf[entry];
    const row = words[WORD * address + ROW];
    words[WORD * address + FLAGS] &= ~READY;
    for (let left = words[WORD * address + WEIGHT]; left !== 0; left &= left - 1) {
      this.eligible[lowestBit(left)].remove(address);
    }
    this.ready.remove(address);
    if (--this.readyInRow[row] === 0) this.readyClasses[Math.floor(row / shape.classes)] ^= 1 << (row % shape.classes);
  }

  /** One selection, of at most `budget` accesses. `NONE` if no queue of the port is ready. */
  next(port: number, budget = Infinity): number {
    if (this.readyClasses[port] === 0) return NONE;
    const row = port * this.shape.classes + lowestBit(this.readyClasses[port]);
    const start = this.rowStart[row];
    const end = this.rowStart[row + 1];
    let address = NONE;
    let accesses = 0;
    for (let sterile = 0; address === NONE && accesses < budget; accesses++) {
      address = this.eligible[this.bitOf(row)].firstIn(start, end);
      if (address === NONE) sterile = this.endScan(row, sterile);
    }
    this.selections++;
    this.accesses += accesses;
    if (!(accesses <= this.mostAccesses)) this.mostAccesses = accesses;
    if (address === NONE) {
      this.urgent++;
      address = this.ready.firstIn(start, end);
    }
    return this.words[WORD * address + ENTRY];
  }

  /** The choice is final: the queue has had its visit under this label. */
  charge(entry: number): void {
    const { words } = this;
    const address = this.addressOf[entry];
    const row = words[WORD * address + ROW];
    if (words[WORD * address + FLAGS] & VISITED) return;
    words[WORD * address + FLAGS] |= VISITED;
    words[WORD * address + NEXT_VISITED] = this.lastVisited[row];
    this.lastVisited[row] = address;
    this.matched[row] = 1;
    this.eligible[this.bitOf(row)].remove(address);
  }

  protected rowOf(entry: number): number {
    return this.words[WORD * this.addressOf[entry] + ROW];
  }

  private bitOf(row: number): number {
    return weightBitOf(this.label[row], this.shape.bits);
  }

  /** Clears the visits and moves to the next label that may match. Returns the new sterile mask. */
  private endScan(row: number, sterile: number): number {
    const { words } = this;
    const bit = this.bitOf(row);
    for (let address = this.lastVisited[row]; address !== NONE; address = words[WORD * address + NEXT_VISITED]) {
      const flags = (words[WORD * address + FLAGS] &= ~VISITED);
      if (flags & READY && (words[WORD * address + WEIGHT] >> bit) & 1) this.eligible[bit].add(address);
    }
    if (this.matched[row] === 0) sterile |= 1 << lowestBit(this.label[row]);
    this.lastVisited[row] = NONE;
    this.matched[row] = 0;
    this.scans[row]++;
    this.label[row] = nextLabel(this.label[row], sterile, this.shape.bits);
    return sterile;
  }
}
