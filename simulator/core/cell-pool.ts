import { grown } from './arrays.js';
import { INITIAL_HANDLES, Pool } from './pool.js';

/** The arrays of a pool until it next grows: constants for a `HotLoop`. */
export type CellArrays = Readonly<Pick<CellPool, 'free' | 'next' | 'arrival' | 'input' | 'output' | 'group'>>;

/** The cells inside a switch. `arrival` is in slots. */
export class CellPool extends Pool {
  input = new Int32Array(INITIAL_HANDLES);
  output = new Int32Array(INITIAL_HANDLES);
  /** The index of its queue group. Best effort comes after the declared ones. */
  group = new Int32Array(INITIAL_HANDLES);

  create(slot: number, input: number, output: number, group: number): number {
    const cell = this.allocate(slot);
    this.input[cell] = input;
    this.output[cell] = output;
    this.group[cell] = group;
    return cell;
  }

  arrays(): CellArrays {
    const { free, next, arrival, input, output, group } = this;
    return { free, next, arrival, input, output, group };
  }

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.input = grown(this.input, capacity);
    this.output = grown(this.output, capacity);
    this.group = grown(this.group, capacity);
  }
}
