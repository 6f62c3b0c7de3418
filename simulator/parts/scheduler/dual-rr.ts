import { PortSets } from '../../core/port-sets.js';
import { defineKind } from '../../description/kind.js';
import type { InputQueues } from '../fabric/crossbar/input-queues.js';
import { arbiterColumns } from './drawings.js';
import { drawScheduler, iterative, iterativeModel, portFigure, type Iterative } from './iterative.js';
import { RoundRobinMatcher } from './round-robin-matcher.js';

/** Inputs choose first and outputs second, so this runs the usual rounds with the two sides exchanged. */
class DualRoundRobin extends RoundRobinMatcher {
  constructor(queues: InputQueues, rounds: number) {
    super(queues, rounds, new PortSets(queues.ports, queues.ports));
  }

  enqueued(queue: number): void {
    this.requests.add(this.queues.input[queue], this.queues.output[queue]);
  }

  protected override grant(input: number, round?: number): number {
    const output = super.grant(input);
    // The input stays on this queue until it is granted, even if an earlier one fills meanwhile.
    if (round === 0) this.grantPointer[input] = output;
    return output;
  }

  protected accepted(output: number, input: number, round: number): void {
    if (round === 0) this.movePointersPast(output, input);
  }

  protected override serve(output: number, input: number): number {
    const queue = this.queues.pair(input, output);
    if (this.queues.length[queue] === 1) this.requests.remove(input, output);
    return queue;
  }
}

export const dualRr = defineKind({
  ...iterative,
  name: 'dual_rr',
  doc: 'Dual round robin: each input requests one output by round robin, and each output grants one request by round robin.',
  figures: {
    ...iterative.figures,
    messages: portFigure<Iterative>(
      'The requests and grants of one matching: 2 x ports x iterations.',
      (ports, self) => 2 * ports * self.values.iterations,
    ),
  },
  draw: drawScheduler((ports) => arbiterColumns(['request', 'grant'], ports)),
  model: (self) => iterativeModel(self, ({ queues }) => new DualRoundRobin(queues, self.values.iterations)),
});
