import { NONE, type IntegerList } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';
import type { InputQueues } from '../../fabric/crossbar/input-queues.js';
import type { Matcher } from '../role.js';
import { MaximumWeightSolver } from './solver.js';

export interface Weighing {
  /** Of a queue that holds a cell: a whole number, not negative. */
  weight(queue: number): number;
  /** Called before the queues of a matching are weighed. */
  prepare?(): void;
}

export class MaximumWeightMatcher implements Matcher {
  private readonly solver: MaximumWeightSolver;

  constructor(
    private readonly queues: InputQueues,
    private readonly weighing: Weighing,
    random: Random,
  ) {
    this.solver = new MaximumWeightSolver(queues.ports, queues.requests, random);
  }

  match(served: IntegerList): void {
    const { queues, weighing, solver } = this;
    const { ports } = queues;
    const { bits, words } = queues.requests;
    if (queues.total === 0) return;
    weighing.prepare?.();
    for (let output = 0; output < ports; output++) {
      for (let word = 0; word < words; word++) {
        for (let left = bits[output * words + word]; left !== 0; left &= left - 1) {
          const input = (word << 5) + lowestBit(left);
          solver.weights[output * ports + input] = weighing.weight(queues.pair(input, output));
        }
      }
    }
    solver.solve();
    for (let input = 0; input < ports; input++) {
      if (solver.outputOf[input] !== NONE) served.push(queues.pair(input, solver.outputOf[input]));
    }
  }
}

/** The same order of matchings, but of two equally heavy ones the larger wins. */
export function tiesToLarger({ ports }: InputQueues, { weight, prepare }: Weighing): Weighing {
  return { weight: (queue) => weight(queue) * (ports + 1) + 1, prepare };
}

/** All cells at the queue's input, plus all cells for its output. */
export function portOccupancy(queues: InputQueues): Weighing {
  const atInput = new Float64Array(queues.ports);
  const forOutput = new Float64Array(queues.ports);
  return {
    prepare() {
      const { length, input, output, pairs } = queues;
      atInput.fill(0);
      forOutput.fill(0);
      for (let queue = 0; queue < pairs; queue++) {
        if (length[queue] === 0) continue;
        atInput[input[queue]] += length[queue];
        forOutput[output[queue]] += length[queue];
      }
    },
    weight: (queue) => atInput[queues.input[queue]] + forOutput[queues.output[queue]],
  };
}
