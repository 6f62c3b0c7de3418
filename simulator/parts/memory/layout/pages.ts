import { grown, IntegerList, NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';

/** Which empty page comes next: the last to be emptied, any, or the one after the last taken. */
export type PageOrder = 'stack' | 'random' | 'ring';

/** A random page is drawn among at least this many, so that a huge memory needs no huge list. */
const CANDIDATES = 2 ** 15;

/** Equal pages, each with a count of what keeps it in use. */
export class Pages {
  inUse = 0;
  private holds = new Int32Array(64);
  private readonly empty = new IntegerList();
  /** The first page that was never handed out or, in a ring, the next one. */
  private fresh = 0;

  constructor(
    readonly count: number,
    private readonly order: PageOrder,
    private readonly random: Random,
  ) {}

  /** An empty page, now held once, or `NONE`. */
  take(): number {
    const page = this.order === 'ring' ? this.nextInRing() : this.fromList();
    if (page === NONE) return NONE;
    if (page >= this.holds.length) this.holds = grown(this.holds, 2 * page);
    this.holds[page] = 1;
    this.inUse++;
    return page;
  }

  hold(page: number, times: number): void {
    this.holds[page] += times;
  }

  release(page: number, times: number): void {
    if ((this.holds[page] -= times) > 0) return;
    this.inUse--;
    if (this.order !== 'ring') this.empty.push(page);
  }

  private nextInRing(): number {
    const page = this.fresh;
    if (page < this.holds.length && this.holds[page] > 0) return NONE;
    this.fresh = (page + 1) % this.count;
    return page;
  }

  private fromList(): number {
    const { empty, order } = this;
    const wanted = order === 'random' ? CANDIDATES : 1;
    while (empty.length < wanted && this.fresh < this.count) empty.push(this.fresh++);
    if (empty.length === 0) return NONE;
    const index = order === 'random' ? this.random.below(empty.length) : empty.length - 1;
    const page = empty.items[index];
    empty.items[index] = empty.items[--empty.length];
    return page;
  }
}
