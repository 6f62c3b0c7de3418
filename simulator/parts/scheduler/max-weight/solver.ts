import { NONE } from '../../../core/arrays.js';
import { lowestBit, type PortSets } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';

/**
 * An exact maximum-weight matching by the Hungarian method: outputs join one at a time, each along the path that
 * gives up least weight. It visits only requests, so a lightly loaded switch costs far less than ports cubed.
 */
export class MaximumWeightSolver {
  /** Of each requesting pair, at output x ports + input. Whole numbers, so that sums are exact. */
  readonly weights: Float64Array;
  /** The result: the output of each input, or `NONE`. */
  readonly outputOf: Int32Array;
  private readonly inputOf: Int32Array;
  /** The dual variables. The two prices of a pair cover its weight, and equal it if the pair is matched. */
  private readonly inputPrice: Float64Array;
  private readonly outputPrice: Float64Array;
  /** The order in which outputs join and tied inputs win, drawn anew each time. */
  private readonly outputOrder: Int32Array;
  private readonly inputRank: Int32Array;
  private readonly distance: Float64Array;
  private readonly cameFrom: Int32Array;
  /** The inputs that the search has seen: first the settled ones, then the frontier. */
  private readonly seen: Int32Array;
  private seenCount = 0;

  constructor(
    private readonly ports: number,
    private readonly requests: PortSets,
    private readonly random: Random,
  ) {
    this.weights = new Float64Array(ports * ports);
    this.outputOf = new Int32Array(ports);
    this.inputOf = new Int32Array(ports);
    this.inputPrice = new Float64Array(ports);
    this.outputPrice = new Float64Array(ports);
    this.outputOrder = Int32Array.from(this.inputOf.keys());
    this.inputRank = this.outputOrder.slice();
    this.distance = new Float64Array(ports).fill(Infinity);
    this.cameFrom = new Int32Array(ports);
    this.seen = new Int32Array(ports);
  }

  solve(): void {
    this.outputOf.fill(NONE);
    this.inputOf.fill(NONE);
    this.inputPrice.fill(0);
    this.outputPrice.fill(0);
    this.random.shuffle(this.outputOrder);
    this.random.shuffle(this.inputRank);
    for (let index = 0; index < this.ports; index++) this.join(this.outputOrder[index]);
  }

  /** Dijkstra's search from `root`. The path ends at a free input, or at an output that is best left unmatched. */
  private join(root: number): void {
    const { seen, distance, outputOf, outputPrice, inputPrice } = this;
    let settled = 0;
    let length = 0;
    let dropped = root;
    let end = NONE;
    this.seenCount = 0;
    this.explore(root, 0);
    while (settled < this.seenCount) {
      const input = this.nearestToFront(settled);
      if (distance[input] >= length) break;
      settled++;
      const output = outputOf[input];
      if (output === NONE) {
        length = distance[input];
        end = input;
        break;
      }
      if (distance[input] + outputPrice[output] < length) {
        length = distance[input] + outputPrice[output];
        dropped = output;
      }
      this.explore(output, distance[input]);
    }
    outputPrice[root] = -length;
    for (let index = 0; index < settled; index++) {
      const input = seen[index];
      inputPrice[input] += length - distance[input];
      if (outputOf[input] !== NONE) outputPrice[outputOf[input]] -= length - distance[input];
    }
    for (let index = 0; index < this.seenCount; index++) distance[seen[index]] = Infinity;
    if (end === NONE) {
      end = this.inputOf[dropped];
      this.inputOf[dropped] = NONE;
    }
    this.flipPathTo(end);
  }

  private explore(output: number, reached: number): void {
    const { weights, distance, inputPrice } = this;
    const { bits, words } = this.requests;
    const base = reached + this.outputPrice[output];
    for (let word = 0; word < words; word++) {
      for (let left = bits[output * words + word]; left !== 0; left &= left - 1) {
        const input = (word << 5) + lowestBit(left);
        const through = base + inputPrice[input] - weights[output * this.ports + input];
        if (through >= distance[input]) continue;
        if (distance[input] === Infinity) this.seen[this.seenCount++] = input;
        distance[input] = through;
        this.cameFrom[input] = output;
      }
    }
  }

  /** Moves the nearest input of the frontier to `seen[front]`. A free one wins a tie, because it ends the search. */
  private nearestToFront(front: number): number {
    const { seen, distance } = this;
    let nearest = seen[front];
    for (let index = front + 1; index < this.seenCount; index++) {
      const input = seen[index];
      if (distance[input] > distance[nearest]) continue;
      if (distance[input] === distance[nearest] && this.tieRank(input) > this.tieRank(nearest)) continue;
      seen[index] = nearest;
      nearest = input;
    }
    return (seen[front] = nearest);
  }

  private tieRank(input: number): number {
    return this.inputRank[input] + (this.outputOf[input] === NONE ? 0 : this.ports);
  }

  private flipPathTo(end: number): void {
    for (let input = end; input !== NONE;) {
      const output = this.cameFrom[input];
      const previous = this.inputOf[output];
      this.inputOf[output] = input;
      this.outputOf[input] = output;
      input = previous;
    }
  }
}
