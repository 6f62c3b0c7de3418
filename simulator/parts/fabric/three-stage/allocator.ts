import { NONE, type IntegerList } from '../../../core/arrays.js';

/** The modules of each stage, and the parallel links between two modules of neighbouring stages. */
export interface Stages {
  inputModules: number;
  middleModules: number;
  outputModules: number;
  inputLinks: number;
  outputLinks: number;
}

/** The iterations in which every pair of modules has tried every middle module. */
export function iterationsPerPass({ inputModules, middleModules, outputModules }: Stages): number {
  return Math.max(inputModules, middleModules, outputModules);
}

/** The array of processors, one for each pair: input module x output modules + output module. */
export class Allocator {
  /** By pair, the cells that have no path yet. */
  readonly requests: Int32Array;
  /** By module and middle module, the links that are still free in this slot. */
  readonly freeInputLinks: Int32Array;
  readonly freeOutputLinks: Int32Array;
  readonly iterations: number;
  private readonly inputOf: Int32Array;
  private readonly outputOf: Int32Array;

  constructor(private readonly stages: Stages) {
    const { inputModules, middleModules, outputModules } = stages;
    this.iterations = iterationsPerPass(stages);
    this.requests = new Int32Array(inputModules * outputModules);
    this.inputOf = this.requests.map((_, pair) => pair / outputModules);
    this.outputOf = this.requests.map((_, pair) => pair % outputModules);
    this.freeInputLinks = new Int32Array(inputModules * middleModules);
    this.freeOutputLinks = new Int32Array(outputModules * middleModules);
  }

  beginSlot(): void {
    this.freeInputLinks.fill(this.stages.inputLinks);
    this.freeOutputLinks.fill(this.stages.outputLinks);
  }

  /** The middle module that the pair tries in that iteration, or NONE where it meets only a delay register. */
  middleFor(pair: number, iteration: number): number {
    const middle = (this.inputOf[pair] + this.outputOf[pair] - iteration + this.iterations) % this.iterations;
    return middle < this.stages.middleModules ? middle : NONE;
  }

  /** One iteration for the `waiting` pairs. Those that are then served leave the list. No two share a link. */
  iterate(iteration: number, waiting: IntegerList): void {
    const { requests, freeInputLinks, freeOutputLinks } = this;
    const { middleModules } = this.stages;
    let kept = 0;
    for (let index = 0; index < waiting.length; index++) {
      const pair = waiting.items[index];
      const middle = this.middleFor(pair, iteration);
      if (middle !== NONE) {
        const before = this.inputOf[pair] * middleModules + middle;
        const after = this.outputOf[pair] * middleModules + middle;
        const routed = Math.min(requests[pair], freeInputLinks[before], freeOutputLinks[after]);
        requests[pair] -= routed;
        freeInputLinks[before] -= routed;
        freeOutputLinks[after] -= routed;
      }
      if (requests[pair] > 0) waiting.items[kept++] = pair;
    }
    waiting.length = kept;
  }
}
