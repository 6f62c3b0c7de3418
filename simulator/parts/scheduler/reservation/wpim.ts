import { NONE } from '../../../core/arrays.js';
import { addPort, removePort } from '../../../core/port-sets.js';
import type { Random } from '../../../core/random.js';
import { defineKind } from '../../../description/kind.js';
import { iterative } from '../iterative.js';
import { frame, frameNeeded, reservingModel } from './description.js';
import { Flows } from './flows.js';
import { FrameCredits } from './frame-credits.js';
import { ReservingMatcher } from './reserving-matcher.js';
import { reservingRules, shortFrame, wholeFrames } from './rules.js';

class WeightedPim extends ReservingMatcher {
  /** The outputs whose grant in this round went to a pair with credit. */
  private readonly onCredit = new Int32Array(this.freeOutputs.length);

  constructor(
    flows: Flows,
    rounds: number,
    private readonly credits: FrameCredits,
    private readonly random: Random,
  ) {
    super(flows, rounds);
  }

  override enqueued(queue: number): void {
    super.enqueued(queue);
    this.credits.update(this.flows.pairOf[queue]);
  }

  protected override prepare(): void {
    this.credits.refillIfDue();
  }

  protected grant(output: number): number {
    const input = this.credits.requests.pick(output, this.freeInputs, this.random);
    if (input !== NONE) {
      addPort(this.onCredit, output);
      return input;
    }
    removePort(this.onCredit, output);
    return this.requests.pick(output, this.freeInputs, this.random);
  }

  protected accept(input: number): number {
    const output = this.grants.pick(input, this.onCredit, this.random);
    return output === NONE ? this.grants.pick(input, this.freeOutputs, this.random) : output;
  }

  protected override serve(input: number, output: number): number {
    const queue = super.serve(input, output);
    this.credits.charge(this.queues.pair(input, output));
    return queue;
  }
}

export const wpim = defineKind({
  ...iterative,
  name: 'wpim',
  doc: 'Weighted `pim`: pairs that have not yet sent their guarantee in this frame are granted and accepted first.',
  properties: { ...iterative.properties, frame },
  figures: { ...iterative.figures, frame_needed: frameNeeded },
  rules: [...reservingRules, shortFrame, wholeFrames],
  model: (self) =>
    reservingModel(self, (socket) => {
      const { datapath } = socket;
      const flows = new Flows(socket);
      const credits = new FrameCredits(flows, datapath, self.values.frame);
      return new WeightedPim(flows, self.values.iterations, credits, datapath.run.random(self));
    }),
});
