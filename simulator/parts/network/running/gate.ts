import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import type { CreditGate } from '../../port/credit-gate.js';
import type { Datapath } from '../../switch/datapath.js';
import { slotsPerCell } from '../../switch/role.js';
import { CreditQueues, type Credits } from './credits.js';
import type { Passage } from './passage.js';

/** Hands out the credits of the links that leave one node. */
export class Gate implements CreditGate {
  readonly slotsPerCell: Float64Array;
  readonly creditless: Int32Array;
  private readonly waiting: CreditQueues;
  private readonly freed = new IntegerList();
  /** For each egress, the pool of its link. */
  private readonly pools: (Credits | undefined)[];
  /** Of each cell: 1 once it has its credit. */
  private readonly credited: Column;

  /** `passages` are by group. A group of the switch's own has none. */
  constructor(
    private readonly datapath: Datapath,
    private readonly passages: readonly Passage[],
  ) {
    const { host, cells } = datapath;
    this.slotsPerCell = slotsPerCell(host);
    this.creditless = new Int32Array(host.ports);
    this.waiting = new CreditQueues(datapath);
    this.pools = host.rates.map(() => undefined);
    this.credited = cells.column();
    const fastest = Math.max(...host.rates);
    passages.forEach(({ hop: { linkOut }, creditsOut }) => {
      if (!linkOut) return;
      this.slotsPerCell[linkOut.from.port] = fastest / linkOut.rate;
      if (linkOut.shared) this.pools[linkOut.from.port] = creditsOut;
    });
  }

  /** A cell has come into the node. */
  expect(cell: number, credits: Credits): void {
    this.credited.of[cell] = 0;
    credits.want(1);
  }

  passes(cell: number): boolean {
    const { group, output } = this.datapath.cells;
    const credits = this.passages[group[cell]].creditsOut;
    if (credits === undefined || credits === this.pools[output[cell]]) return true;
    const passes = this.waiting.passes(group[cell], cell, credits);
    if (passes) this.grant(cell, credits);
    else this.creditless[output[cell]] += this.datapath.placesOf(cell);
    return passes;
  }

  released(): IntegerList {
    return this.freed;
  }

  /** The egress has queued the cells that were `released`. */
  endSlot(): void {
    this.freed.clear();
  }

  isOpen(port: number): boolean {
    const pool = this.pools[port];
    return pool === undefined || pool.available > 0;
  }

  starts(cell: number): boolean {
    const pool = this.pools[this.datapath.cells.output[cell]];
    if (pool === undefined) return true;
    const covered = pool.covers(this.datapath.placesOf(cell));
    if (covered) this.grant(cell, pool);
    return covered;
  }

  /** A credit has come back. */
  restore({ group, creditsOut }: Passage): void {
    const { waiting, datapath } = this;
    creditsOut!.restore();
    while (waiting.isReady(group, creditsOut!)) {
      const cell = waiting.pop(group);
      this.creditless[datapath.cells.output[cell]] -= datapath.placesOf(cell);
      this.grant(cell, creditsOut!);
      this.freed.push(cell);
    }
  }

  hasCredit(cell: number): boolean {
    return this.credited.of[cell] !== 0;
  }

  grant(handle: number, credits: Credits): void {
    const { packets } = this.datapath;
    credits.take(this.datapath.placesOf(handle));
    for (let cell = handle; cell !== NONE; cell = packets === undefined ? NONE : packets.after(cell))
      this.credited.of[cell] = 1;
  }
}
