import { NONE } from '../../core/arrays.js';
import { lowestBit, type PortMask, type PortSets } from '../../core/port-sets.js';
import { defineKind } from '../../description/kind.js';
import { arbiterColumns } from './drawings.js';
import { drawScheduler, iterative, iterativeModel } from './iterative.js';
import { Islip } from './islip.js';
import type { MatcherSocket } from './role.js';

class IterativeLag extends Islip {
  /** The ideal departure of the head of each queue. */
  private readonly headDue = new Int32Array(this.queues.pairs);
  private slot = 0;

  constructor(
    private readonly socket: MatcherSocket,
    rounds: number,
  ) {
    super(socket.queues, rounds);
  }

  enqueued(queue: number): void {
    this.headDue[queue] = this.socket.shadow!.idealDeparture.of[this.queues.head[queue]];
  }

  protected override begin(): void {
    this.slot = this.socket.datapath.slot | 0;
  }

  protected override grant(output: number): number {
    const { requests, freeInputs, grantPointer, queues } = this;
    return this.mostLagging(requests, output, freeInputs, grantPointer[output], output, queues.ports);
  }

  protected override accept(input: number, round: number): number {
    const { grants, freeOutputs, acceptPointer, queues } = this;
    const output = this.mostLagging(grants, input, freeOutputs, acceptPointer[input], queues.pair(input, 0), 1);
    this.accepted(input, output, round);
    return output;
  }

  protected override serve(input: number, output: number): number {
    const { datapath, shadow } = this.socket;
    const queue = this.queues.pair(input, output);
    // If no cell is behind the head, this is overwritten before it is used.
    this.headDue[queue] = shadow!.idealDeparture.of[datapath.cells.next[this.queues.head[queue]]];
    return queue;
  }

  /** Port p of the row stands for the queue `firstQueue` + p x `stride`. Equal lags go by round robin from `pointer`. */
  private mostLagging(
    { bits, words }: PortSets,
    row: number,
    among: PortMask,
    pointer: number,
    firstQueue: number,
    stride: number,
  ): number {
    const { headDue, slot } = this;
    let best = NONE;
    let bestLag = -1;
    for (let word = 0; word < words; word++) {
      for (let left = bits[row * words + word] & among[word]; left !== 0; left &= left - 1) {
        const port = (word << 5) + lowestBit(left);
        const behind = (slot - headDue[firstQueue + port * stride]) | 0;
        const lag = behind & ~(behind >> 31);
        // Masks in place of branches that the processor would mispredict. The first port from the pointer on wins a tie.
        const winsTie = ((best - pointer) & ~(port - pointer)) >> 31;
        const better = (bestLag - lag + winsTie) >> 31;
        best ^= (best ^ port) & better;
        bestLag ^= (bestLag ^ lag) & better;
      }
    }
    return best;
  }
}

export const ilag = defineKind({
  ...iterative,
  name: 'ilag',
  doc: 'Grants and accepts the head cell that is furthest behind its departure from an output-queued switch. Ties go as in `islip`.',
  draw: drawScheduler((ports) => arbiterColumns(['rank', 'grant', 'accept'], ports)),
  model: (self) => ({
    ...iterativeModel(self, (socket) => new IterativeLag(socket, self.values.iterations)),
    needsShadow: true,
  }),
});
