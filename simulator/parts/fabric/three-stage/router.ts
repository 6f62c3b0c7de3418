import { IntegerList, NONE } from '../../../core/arrays.js';
import { Allocator, type Stages } from './allocator.js';
import { Sorters } from './sorters.js';

/** The token of a cell whose path was found only after the slot had ended. */
export const TOO_LATE = -2;

/** Request counting, path allocation and tag assignment together. A cell obeys the last token that it gets. */
export class Router {
  readonly allocator: Allocator;
  readonly sorters: Sorters;
  /** The pairs that had cells in the last pass. */
  readonly pairs = new IntegerList();
  private readonly waiting = new IntegerList();
  private iterationsLeft = 0;

  /** The clock has time for `iterationsPerSlot`, over all passes. */
  constructor(
    stages: Stages,
    modulePorts: number,
    private readonly iterationsPerSlot = Infinity,
  ) {
    this.allocator = new Allocator(stages);
    this.sorters = new Sorters(stages.inputModules, stages.outputModules, modulePorts);
  }

  beginSlot(): void {
    this.allocator.beginSlot();
    this.iterationsLeft = this.iterationsPerSlot;
  }

  /** Routes the cells of one loss class over the links that earlier passes left. The result is in `sorters`. */
  pass(cells: IntegerList, pairOfCell: Int32Array): void {
    const { allocator, sorters, pairs, waiting } = this;
    const { requests } = allocator;
    sorters.sort(cells, pairOfCell);
    pairs.clear();
    waiting.clear();
    for (let pair = 0; pair < requests.length; pair++) {
      requests[pair] = sorters.count(pair);
      if (requests[pair] === 0) continue;
      pairs.push(pair);
      waiting.push(pair);
    }
    // Iterations beyond the slot still run, but only to tell the loss that a faster clock would cure from the rest.
    for (let iteration = 0; iteration < allocator.iterations && waiting.length > 0; iteration++) {
      const inTime = iteration < this.iterationsLeft;
      for (let index = 0; index < waiting.length; index++) {
        const pair = waiting.items[index];
        sorters.broadcast(pair, requests[pair], inTime ? allocator.middleFor(pair, iteration) : TOO_LATE);
      }
      allocator.iterate(iteration, waiting);
    }
    for (let index = 0; index < waiting.length; index++) {
      sorters.broadcast(waiting.items[index], requests[waiting.items[index]], NONE);
    }
    this.iterationsLeft -= allocator.iterations;
  }
}
