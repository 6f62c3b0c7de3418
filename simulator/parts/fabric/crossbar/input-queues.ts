import { NONE, type IntegerList } from '../../../core/arrays.js';
import type { CellPool } from '../../../core/cell-pool.js';
import { PortSets } from '../../../core/port-sets.js';
import { Queues } from '../../../core/queues.js';
import type { Group } from '../../group/group.js';

/**
 * The queues that a crossbar's scheduler sees. The first ports x ports are the virtual output queues;
 * after them comes one for each (group, ingress), if the scheduler tells groups apart.
 */
export class InputQueues extends Queues {
  readonly input: Int32Array;
  readonly output: Int32Array;
  /** `NONE` for a virtual output queue. */
  readonly group: Int32Array;
  /** For each output, the inputs whose virtual output queue holds a cell. */
  readonly requests: PortSets;
  readonly pairs: number;
  private readonly queueByInput: Map<number, number>[];

  constructor(
    private readonly cells: CellPool,
    readonly ports: number,
    separateGroups: readonly Group[],
  ) {
    super(
      cells,
      separateGroups.reduce((count, group) => count + group.from.length, ports * ports),
    );
    this.pairs = ports * ports;
    this.input = new Int32Array(this.count).map((_, queue) => queue / ports);
    this.output = new Int32Array(this.count).map((_, queue) => queue % ports);
    this.group = new Int32Array(this.count).fill(NONE);
    this.requests = new PortSets(ports, ports);
    let next = this.pairs;
    this.queueByInput = separateGroups.map(({ from, to }, group) => {
      const entries = from.map((input): [number, number] => {
        this.input[next] = input;
        this.output[next] = to;
        this.group[next] = group;
        return [input, next++];
      });
      return new Map(entries);
    });
  }

  pair(input: number, output: number): number {
    return input * this.ports + output;
  }

  /** The cell that joined last. The queue is not empty. */
  newest(queue: number): number {
    return this.tail[queue];
  }

  queueOf(cell: number): number {
    const { cells, queueByInput } = this;
    const group = cells.group[cell];
    return group < queueByInput.length
      ? queueByInput[group].get(cells.input[cell])!
      : this.pair(cells.input[cell], cells.output[cell]);
  }

  /** The cells are in port order, and no ingress brings two. */
  fromDistinctInputs({ items, length }: IntegerList): boolean {
    const { input } = this.cells;
    for (let index = 1; index < length; index++) if (input[items[index]] <= input[items[index - 1]]) return false;
    return true;
  }

  enqueue(queue: number, cell: number): void {
    if (this.length[queue] === 0 && queue < this.pairs) this.requests.add(this.output[queue], this.input[queue]);
    this.push(queue, cell);
  }

  dequeue(queue: number): number {
    if (this.length[queue] === 1 && queue < this.pairs) this.requests.remove(this.output[queue], this.input[queue]);
    return this.pop(queue);
  }
}
