import { NONE } from '../../core/arrays.js';
import { SubtreeCounters } from './counting-index.js';
import type { Index, IndexUnit, Operation } from './role.js';
import { extractsNeighbour, searchesUp, WordTree, type TreeShape } from './word-tree.js';

/** The registers that travel down the stages with one operation. */
class Walk {
  active = false;
  operation: Operation = 'test';
  key = 0;
  tag = 0;
  /** The word that its search reads next, and after the last stage its answer. */
  node = NONE;
  /** The test of the leaf showed that this insert or delete would change nothing. */
  idle = false;
  searches = false;

  get hasTwoPaths(): boolean {
    return this.searches && this.node !== NONE;
  }
}

const readsTwoWords = (walk: Walk): boolean => walk.active && walk.hasTwoPaths;

/**
 * A counting index with a stage and an SRAM for each level. `apply` takes one operation through all stages at once;
 * `start` and `cycle` keep several in flight. An instance is used in one of the two ways.
 */
export class PipelinedIndex implements Index, IndexUnit {
  size = 0;
  steps = 0;
  latency = 0;
  inFlight = 0;
  readonly tree: WordTree;
  readonly counters: SubtreeCounters;
  /** By the level that each works on next. */
  private readonly stages: Walk[];
  /** An extraction of a neighbour has not yet begun its delete, on which any later operation may depend. */
  private searching = false;
  private stalled = false;

  /** Without `doubleAccess`, a level that both paths of a search read stalls all stages for a cycle. */
  constructor(
    shape: TreeShape,
    private readonly doubleAccess: boolean,
  ) {
    this.tree = new WordTree(shape);
    this.counters = new SubtreeCounters(this.tree, shape.keys);
    this.stages = Array.from({ length: shape.levels }, () => new Walk());
  }

  apply(operation: Operation, key: number): number {
    const walk = this.stages[0];
    const { leaf } = this.tree;
    this.load(walk, operation, key, this.tree.has(leaf, key));
    let stalls = 0;
    for (let level = 0; level <= leaf; level++) {
      if (!this.doubleAccess && walk.hasTwoPaths) stalls++;
      this.work(walk, level);
    }
    const latency = leaf + 1 + stalls;
    const deletes = walk.node !== NONE && extractsNeighbour(operation);
    if (deletes) this.apply('delete', walk.node);
    this.steps = extractsNeighbour(operation) ? latency + Number(deletes) : 1 + stalls;
    this.latency = deletes ? latency + leaf + 1 : latency;
    return walk.node;
  }

  start(operation: Operation, key: number, tag: number): boolean {
    const { stages, tree } = this;
    if (this.searching || stages[0].active) return false;
    let present = tree.has(tree.leaf, key);
    // The leaf does not yet show the operations in flight, so they are consulted, the oldest first.
    for (let level = tree.leaf; level > 0 && (operation === 'insert' || operation === 'delete'); level--) {
      const ahead = stages[level];
      if (!ahead.active) continue;
      const extracts = ahead.operation === 'extract_min' || ahead.operation === 'extract_max';
      if (extracts && ahead.node === tree.positionOf(key, level - 1)) return false;
      const changes = ahead.operation === 'insert' || ahead.operation === 'delete';
      if (changes && ahead.key === key) present = ahead.operation === 'insert';
    }
    this.load(stages[0], operation, key, present);
    stages[0].active = true;
    stages[0].tag = tag;
    this.searching = extractsNeighbour(operation);
    this.inFlight++;
    return true;
  }

  holds(level: number): boolean {
    return this.stages[level].active;
  }

  cycle(finished: (tag: number, answer: number) => void): boolean {
    const { stages } = this;
    this.stalled = !this.stalled && !this.doubleAccess && stages.some(readsTwoWords);
    if (this.stalled) return true;
    const inUse = this.searching || stages[0].active;
    const last = stages[this.tree.leaf];
    for (let level = this.tree.leaf; level >= 0; level--) {
      if (stages[level].active) this.work(stages[level], level);
      stages[level] = level > 0 ? stages[level - 1] : last;
    }
    if (!last.active) return inUse;
    if (extractsNeighbour(last.operation)) this.searching = false;
    if (extractsNeighbour(last.operation) && last.node !== NONE) {
      this.load(last, 'delete', last.node, true);
    } else {
      last.active = false;
      this.inFlight--;
      finished(last.tag, last.node);
    }
    return inUse;
  }

  private load(walk: Walk, operation: Operation, key: number, present: boolean): void {
    const fromRoot =
      operation === 'find_min' ||
      operation === 'find_max' ||
      operation === 'extract_min' ||
      operation === 'extract_max';
    walk.operation = operation;
    walk.key = key;
    walk.node = fromRoot ? 0 : NONE;
    walk.searches = !fromRoot && operation !== 'test' && operation !== 'insert' && operation !== 'delete';
    walk.idle = operation === (present ? 'insert' : 'delete');
  }

  /** One stage's work on one operation. */
  private work(walk: Walk, level: number): void {
    const { tree, counters } = this;
    const { operation, key } = walk;
    const atLeaf = level === tree.leaf;
    switch (operation) {
      case 'test':
        if (atLeaf && tree.has(level, key)) walk.node = key;
        return;
      case 'insert':
      case 'delete':
        if (walk.idle) return;
        if (operation === 'insert') counters.raise(level, tree.positionOf(key, level));
        else counters.lower(level, tree.positionOf(key, level));
        if (atLeaf) this.size += operation === 'insert' ? 1 : -1;
        walk.node = key;
        return;
      case 'find_min':
      case 'find_max':
      case 'extract_min':
      case 'extract_max':
        if (walk.node !== NONE) walk.node = tree.extreme(level, walk.node, searchesUp(operation));
        if (walk.node === NONE || operation === 'find_min' || operation === 'find_max') return;
        counters.lower(level, walk.node);
        if (atLeaf) this.size--;
        return;
      default:
        this.search(walk, level);
    }
  }

  /** One path follows the key. The other descends from the nearest branch so far. */
  private search(walk: Walk, level: number): void {
    const { tree } = this;
    const nearer = tree.beside(level, walk.key, walk.operation);
    if (nearer !== NONE) walk.node = nearer;
    else if (walk.node !== NONE) walk.node = tree.extreme(level, walk.node, searchesUp(walk.operation));
  }
}
