import { NONE } from '../../core/arrays.js';
import type { Operation } from './role.js';
import { SerialIndex } from './serial-index.js';
import { searchesUp, type TreeShape, type WordTree } from './word-tree.js';

/** For each inner bit, the number of keys below it. The bit is set while that is above zero. */
export class SubtreeCounters {
  readonly counts: Int32Array[];

  constructor(
    private readonly tree: WordTree,
    keys: number,
  ) {
    this.counts = Array.from({ length: tree.leaf }, (_, level) => new Int32Array(tree.positionOf(keys - 1, level) + 1));
  }

  raise(level: number, position: number): void {
    if (level < this.tree.leaf) this.counts[level][position]++;
    this.tree.set(level, position);
  }

  lower(level: number, position: number): void {
    if (level === this.tree.leaf || --this.counts[level][position] === 0) this.tree.clear(level, position);
  }
}

/** Counters tell whether a bit stays set, so every operation runs from the root down. */
export class CountingIndex extends SerialIndex {
  readonly counters: SubtreeCounters;

  constructor(shape: TreeShape) {
    super(shape);
    this.counters = new SubtreeCounters(this.tree, shape.keys);
  }

  protected insert(key: number): void {
    const { tree, counters } = this;
    for (let level = 0; level <= tree.leaf; level++, this.steps++) counters.raise(level, tree.positionOf(key, level));
    this.size++;
  }

  protected remove(key: number): void {
    const { tree, counters } = this;
    for (let level = 0; level <= tree.leaf; level++, this.steps++) counters.lower(level, tree.positionOf(key, level));
    this.size--;
  }

  protected extract(up: boolean): number {
    let node = 0;
    for (let level = 0; level <= this.tree.leaf; level++) {
      this.steps++;
      node = this.tree.extreme(level, node, up);
      if (node === NONE) return NONE;
      this.counters.lower(level, node);
    }
    this.size--;
    return node;
  }

  protected neighbour(operation: Operation, key: number): number {
    let deepest = NONE;
    let below = 0;
    for (let level = 0; level <= this.tree.leaf; level++) {
      this.steps++;
      const position = this.tree.beside(level, key, operation);
      if (position === NONE) continue;
      deepest = position;
      below = level + 1;
    }
    return this.descend(below, deepest, searchesUp(operation));
  }
}
