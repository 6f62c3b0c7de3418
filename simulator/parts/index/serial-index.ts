import { NONE } from '../../core/arrays.js';
import type { Index, IndexUnit, Operation } from './role.js';
import { extractsNeighbour, searchesUp, WordTree, type TreeShape } from './word-tree.js';

/** An index that visits one word in a step. */
export abstract class SerialIndex implements Index {
  size = 0;
  steps = 0;
  readonly tree: WordTree;

  constructor(shape: TreeShape) {
    this.tree = new WordTree(shape);
  }

  get latency(): number {
    return this.steps;
  }

  apply(operation: Operation, key: number): number {
    this.steps = 0;
    switch (operation) {
      case 'test':
      case 'insert':
      case 'delete':
        return this.change(operation, key);
      case 'find_min':
      case 'find_max':
        return this.descend(0, 0, searchesUp(operation));
      case 'extract_min':
      case 'extract_max':
        return this.extract(searchesUp(operation));
      default: {
        const found = this.neighbour(operation, key);
        return found !== NONE && extractsNeighbour(operation) ? this.change('delete', found) : found;
      }
    }
  }

  /** The key is not in the set. */
  protected abstract insert(key: number): void;

  /** The key is in the set. */
  protected abstract remove(key: number): void;

  protected abstract extract(up: boolean): number;

  protected abstract neighbour(operation: Operation, key: number): number;

  /** The least or greatest key below a word. */
  protected descend(level: number, node: number, up: boolean): number {
    for (; level <= this.tree.leaf && node !== NONE; level++) {
      this.steps++;
      node = this.tree.extreme(level, node, up);
    }
    return node;
  }

  /** The leaf is tested first, because adding a key twice would corrupt any counters. */
  private change(operation: 'test' | 'insert' | 'delete', key: number): number {
    const present = this.tree.has(this.tree.leaf, key);
    if (operation === 'test' || present === (operation === 'insert')) {
      this.steps++;
      return operation === 'test' && present ? key : NONE;
    }
    if (present) this.remove(key);
    else this.insert(key);
    return key;
  }
}

/** Gives an index one operation at a time, for as many cycles as that takes steps. */
export class SerialUnit implements IndexUnit {
  private stepsLeft = 0;
  private tag = 0;
  private answer = NONE;

  constructor(private readonly index: Index) {}

  get size(): number {
    return this.index.size;
  }

  get inFlight(): number {
    return Math.min(1, this.stepsLeft);
  }

  start(operation: Operation, key: number, tag: number): boolean {
    if (this.stepsLeft > 0) return false;
    this.answer = this.index.apply(operation, key);
    this.stepsLeft = this.index.steps;
    this.tag = tag;
    return true;
  }

  cycle(finished: (tag: number, answer: number) => void): boolean {
    if (this.stepsLeft === 0) return false;
    if (--this.stepsLeft === 0) finished(this.tag, this.answer);
    return true;
  }
}
