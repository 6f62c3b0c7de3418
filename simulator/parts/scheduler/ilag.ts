import { NONE } from '../../core/arrays.js';
import { lowestBit, type PortMask, type PortSets } from '../../core/port-sets.js';
import { defineKind } from '../../description/kind.js';
import type { InputQueues } from '../fabric/crossbar/input-queues.js';
import type { ShadowSwitch } from '../fabric/crossbar/shadow-switch.js';
import { arbiterColumns } from './drawings.js';
import { drawScheduler, iterative, iterativeModel } from './iterative.js';
import { Islip } from './islip.js';

class IterativeLag extends Islip {
  constructor(
    queues: InputQueues,
    rounds: number,
    private readonly shadow: ShadowSwitch,
  ) {
    super(queues, rounds);
  }

  protected override grant(output: number): number {
    return this.mostLagging(
      this.requests,
      output,
      this.freeInputs,
      this.grantPointer[output],
      output,
      this.queues.ports,
    );
  }

  protected override accept(input: number, round: number): number {
    const output = this.mostLagging(
      this.grants,
      input,
      this.freeOutputs,
      this.acceptPointer[input],
      this.queues.pair(input, 0),
      1,
    );
    this.accepted(input, output, round);
    return output;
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
    const { shadow } = this;
    const { head } = this.queues;
    let best = NONE;
    let bestLag = -1;
    let word = pointer >> 5;
    const fromPointer = -1 << pointer;
    for (let step = 0; step <= words; step++, word = word + 1 === words ? 0 : word + 1) {
      const part = step === 0 ? fromPointer : step === words ? ~fromPointer : -1;
      for (let left = bits[row * words + word] & among[word] & part; left !== 0; left &= left - 1) {
        const port = (word << 5) + lowestBit(left);
        const lag = shadow.lag(head[firstQueue + port * stride]);
        // A mask in place of a branch that the processor would mispredict.
        const greater = (bestLag - lag) >> 31;
        best ^= (best ^ port) & greater;
        bestLag ^= (bestLag ^ lag) & greater;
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
    ...iterativeModel(self, ({ queues, shadow }) => new IterativeLag(queues, self.values.iterations, shadow!)),
    needsShadow: true,
  }),
});
