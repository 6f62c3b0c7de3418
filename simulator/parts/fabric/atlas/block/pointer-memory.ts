import { NONE } from '../../../../core/arrays.js';
import type { BypassPaths } from './bypasses.js';

/** The fields of a word of the head-tail file, and of the link list. */
export const [HEAD, TAIL, VALID] = [0, 1, 2];
export const [NEXT, PRIMARY] = [0, 1];

/** A memory whose words are read in the cycle in which another port writes them. */
export class PointerMemory {
  /** One array for each field. */
  readonly stored: Int32Array[];
  /** What a word held before the writes of the cycle in `writtenIn`. */
  private readonly before: Int32Array[];
  private readonly writtenIn: Float64Array;

  constructor(
    words: number,
    fields: number,
    private readonly paths: BypassPaths,
    private readonly writeThrough: number,
  ) {
    this.stored = Array.from({ length: fields }, () => new Int32Array(words));
    this.before = this.stored.map((field) => field.slice());
    this.writtenIn = new Float64Array(words).fill(NONE);
  }

  /** The fields in which a read of that word finds it. */
  read(word: number, cycle: number): Int32Array[] {
    return this.writtenIn[word] !== cycle || this.paths.take(this.writeThrough) ? this.stored : this.before;
  }

  write(word: number, field: number, value: number, cycle: number): void {
    const { stored, before } = this;
    if (this.writtenIn[word] !== cycle) {
      this.writtenIn[word] = cycle;
      for (let each = 0; each < stored.length; each++) before[each][word] = stored[each][word];
    }
    stored[field][word] = value;
  }
}
