import { NONE } from './arrays.js';

/**
 * A heap for each row, such as a port, over numbered items that each belong to one row. Any item can be moved or
 * taken out. The least key is on top; equal keys go by `tie`, and then by number.
 */
export class IndexedHeaps {
  /** It stays readable after the item has been taken out. */
  readonly key: Float64Array;
  private readonly tie: Float64Array;
  /** The heaps lie side by side in `items`, each from its row's `base`. */
  private readonly items: Int32Array;
  private readonly base: Int32Array;
  private readonly size: Int32Array;
  private readonly position: Int32Array;

  constructor(
    private readonly rowOf: Int32Array,
    rows: number,
  ) {
    this.key = new Float64Array(rowOf.length);
    this.tie = new Float64Array(rowOf.length);
    this.items = new Int32Array(rowOf.length);
    this.position = new Int32Array(rowOf.length).fill(NONE);
    this.size = new Int32Array(rows);
    this.base = new Int32Array(rows + 1);
    for (const row of rowOf) this.base[row + 1]++;
    for (let row = 0; row < rows; row++) this.base[row + 1] += this.base[row];
  }

  has(item: number): boolean {
    return this.position[item] !== NONE;
  }

  /** `NONE` if the row's heap is empty. */
  top(row: number): number {
    return this.size[row] === 0 ? NONE : this.items[this.base[row]];
  }

  /** Takes out the top item if its key is at most `limit`. Otherwise `NONE`. */
  takeUpTo(row: number, limit: number): number {
    const item = this.top(row);
    if (item === NONE || this.key[item] > limit) return NONE;
    this.remove(item);
    return item;
  }

  /** Adds the item, or moves it if it is there. */
  put(item: number, key: number, tie = 0): void {
    this.key[item] = key;
    this.tie[item] = tie;
    this.settle(item, this.has(item) ? this.position[item] : this.size[this.rowOf[item]]++);
  }

  remove(item: number): void {
    const position = this.position[item];
    if (position === NONE) return;
    const row = this.rowOf[item];
    const last = this.items[this.base[row] + --this.size[row]];
    this.position[item] = NONE;
    if (last !== item) this.settle(last, position);
  }

  precedes(left: number, right: number): boolean {
    const { key, tie } = this;
    if (key[left] !== key[right]) return key[left] < key[right];
    return tie[left] === tie[right] ? left < right : tie[left] < tie[right];
  }

  private settle(item: number, hole: number): void {
    const { items, position } = this;
    const base = this.base[this.rowOf[item]];
    const size = this.size[this.rowOf[item]];
    for (;;) {
      let next = (hole - 1) >> 1;
      if (hole === 0 || !this.precedes(item, items[base + next])) {
        next = 2 * hole + 1;
        if (next + 1 < size && this.precedes(items[base + next + 1], items[base + next])) next++;
        if (next >= size || !this.precedes(items[base + next], item)) break;
      }
      position[(items[base + hole] = items[base + next])] = hole;
      hole = next;
    }
    position[(items[base + hole] = item)] = hole;
  }
}
