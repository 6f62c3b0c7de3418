import { NONE } from '../../core/arrays.js';
import type { Operation } from './role.js';
import { SerialIndex } from './serial-index.js';
import { searchesUp } from './word-tree.js';

/** Bits alone: an inner bit is set while the word below it is not zero. Deleting and searching climb from the leaf. */
export class PriorityIndex extends SerialIndex {
  protected insert(key: number): void {
    const { tree } = this;
    for (let level = 0; level <= tree.leaf; level++) tree.set(level, tree.positionOf(key, level));
    this.steps += tree.leaf + 1;
    this.size++;
  }

  protected remove(key: number): void {
    const { tree } = this;
    this.size--;
    for (let level = tree.leaf; level >= 0; level--) {
      this.steps++;
      tree.clear(level, tree.positionOf(key, level));
      if (level > 0 && tree.extreme(level, tree.positionOf(key, level - 1), true) !== NONE) return;
    }
  }

  protected extract(up: boolean): number {
    const key = this.descend(0, 0, up);
    if (key !== NONE) this.remove(key);
    return key;
  }

  protected neighbour(operation: Operation, key: number): number {
    for (let level = this.tree.leaf; level >= 0; level--) {
      this.steps++;
      const position = this.tree.beside(level, key, operation);
      if (position !== NONE) return this.descend(level + 1, position, searchesUp(operation));
    }
    return NONE;
  }
}
