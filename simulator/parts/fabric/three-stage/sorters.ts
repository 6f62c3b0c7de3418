import { NONE, type IntegerList } from '../../../core/arrays.js';

/**
 * The sorter of every input module. It lines up the cells by output module, with a control packet behind those of
 * each. The places of the control packets give the request counts, and the ranges to which tokens are sent.
 */
export class Sorters {
  /** By place: the cell there, and the last token it got. Each input module has `width` places. */
  readonly cells: Int32Array;
  readonly tokens: Int32Array;
  /** By pair, the place of its control packet and of its first cell. */
  readonly control: Int32Array;
  readonly first: Int32Array;
  private readonly width: number;

  constructor(
    private readonly inputModules: number,
    private readonly outputModules: number,
    modulePorts: number,
  ) {
    this.width = modulePorts + outputModules;
    this.cells = new Int32Array(inputModules * this.width);
    this.tokens = new Int32Array(inputModules * this.width).fill(NONE);
    this.control = new Int32Array(inputModules * outputModules);
    this.first = new Int32Array(inputModules * outputModules);
  }

  /** `pairs` has the pair of modules of each of the `cells`. Cells of one pair keep their order. */
  sort(cells: IntegerList, pairs: Int32Array): void {
    const { control, first, outputModules } = this;
    control.fill(0);
    for (let index = 0; index < cells.length; index++) control[pairs[index]]++;
    for (let module = 0, pair = 0; module < this.inputModules; module++) {
      let place = module * this.width;
      for (let output = 0; output < outputModules; output++, pair++) {
        const count = control[pair];
        first[pair] = control[pair] = place;
        place += count + 1;
      }
    }
    // Each cell pushes its control packet one place on.
    for (let index = 0; index < cells.length; index++) this.cells[control[pairs[index]]++] = cells.items[index];
  }

  /** The cells of a pair: the gap between its control packet and the one before. */
  count(pair: number): number {
    return this.control[pair] - this.first[pair];
  }

  /** Sends a token to the lowest `count` cells of a pair. The others keep the one they have. */
  broadcast(pair: number, count: number, token: number): void {
    const start = this.first[pair];
    for (let place = start; place < start + count; place++) this.tokens[place] = token;
  }
}
