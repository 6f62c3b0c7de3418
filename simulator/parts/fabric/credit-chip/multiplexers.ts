import { NONE } from '../../../core/arrays.js';
import { DelayLine } from '../../../core/delay-line.js';
import { Scanner, type ScanEntry, type ScanShape } from '../../link-scheduler/binary-wrr/scanner.js';
import type { ChipValues } from './properties.js';

/** What chooses among the ready entries of each output. */
export interface Multiplexer {
  join(entry: number): void;
  leave(entry: number): void;
  /** One more cell has come for the entry. */
  filled?(entry: number): void;
  /** `NONE` if there is nothing to send. `budget` is in accesses to the scanning memory. */
  next(port: number, budget: number): number;
  charge(entry: number): void;
}

/** With one bit of weight, every label matches every entry. */
class RoundRobin extends Scanner {
  constructor(entries: readonly ScanEntry[], shape: ScanShape) {
    super(
      entries.map(({ port, rank }) => ({ port, rank, weight: 1 })),
      { ...shape, bits: 1 },
    );
  }
}

/** An entry counts as visited only once it has sent as many cells in this scan as it weighs. */
class BurstRounds extends RoundRobin {
  private readonly sent: Int32Array;
  private readonly sentInScan: Int32Array;

  constructor(
    private readonly entries: readonly ScanEntry[],
    shape: ScanShape,
  ) {
    super(entries, shape);
    this.sent = new Int32Array(entries.length);
    this.sentInScan = new Int32Array(entries.length);
  }

  override charge(entry: number): void {
    const scan = this.scans[this.rowOf(entry)];
    if (this.sentInScan[entry] !== scan) this.sent[entry] = 0;
    this.sentInScan[entry] = scan;
    if (++this.sent[entry] >= this.entries[entry].weight) super.charge(entry);
  }
}

class FirstCome implements Multiplexer {
  private readonly ready: Uint8Array;
  private readonly arrivals: DelayLine[];

  constructor(
    private readonly entries: readonly ScanEntry[],
    { ports }: ScanShape,
  ) {
    this.ready = new Uint8Array(entries.length);
    this.arrivals = Array.from({ length: ports }, () => new DelayLine());
  }

  join(entry: number): void {
    this.ready[entry] = 1;
  }

  leave(entry: number): void {
    this.ready[entry] = 0;
  }

  filled(entry: number): void {
    this.arrivals[this.entries[entry].port].push(entry, 0);
  }

  next(port: number): number {
    const arrivals = this.arrivals[port];
    return arrivals.due === 0 && this.ready[arrivals.peek()] === 1 ? arrivals.peek() : NONE;
  }

  charge(entry: number): void {
    this.arrivals[this.entries[entry].port].pop();
  }
}

export const MULTIPLEXERS: Record<
  ChipValues['service'],
  new (entries: readonly ScanEntry[], shape: ScanShape) => Multiplexer
> = { binary_wrr: Scanner, burst_wrr: BurstRounds, round_robin: RoundRobin, fifo: FirstCome };
