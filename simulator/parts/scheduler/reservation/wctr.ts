import { NONE, type IntegerList } from '../../../core/arrays.js';
import { hasPort, removePort } from '../../../core/port-sets.js';
import { defineKind } from '../../../description/kind.js';
import { ring } from '../drawings.js';
import { drawScheduler, iterative } from '../iterative.js';
import type { Matcher } from '../role.js';
import { cooperativeFigures } from '../token-ring/kinds.js';
import { TokenRings } from '../token-ring/rings.js';
import { frame, frameNeeded, reservingModel } from './description.js';
import { Flows } from './flows.js';
import { FrameCredits } from './frame-credits.js';
import { reservingRules, shortFrame, wholeFrames } from './rules.js';

class WeightedTokenRing implements Matcher {
  private readonly rings: TokenRings;
  /** The token that each input held without credit, and gets back if no pair with credit takes either port. */
  private readonly yielded: Int32Array;

  constructor(
    private readonly flows: Flows,
    private readonly rounds: number,
    private readonly credits: FrameCredits,
  ) {
    this.rings = new TokenRings(flows.queues.ports, true);
    this.yielded = new Int32Array(flows.queues.ports);
  }

  enqueued(queue: number): void {
    this.flows.enqueued(queue);
    this.credits.update(this.flows.pairOf[queue]);
  }

  match(served: IntegerList): void {
    const { rings, flows, credits } = this;
    // A pair whose credit lasts the whole frame would otherwise never let go of its token.
    if (credits.refillIfDue()) for (let input = 0; input < rings.ports; input++) rings.release(input);
    rings.unlock();
    flows.holdBack(rings.open);
    this.releaseUncredited();
    rings.circulate(credits.requests, this.rounds);
    this.restoreYielded();
    rings.circulate(flows.requests, this.rounds);
    for (let input = 0; input < rings.ports; input++) {
      if (rings.outputOf[input] === NONE) continue;
      const pair = flows.queues.pair(input, rings.outputOf[input]);
      served.push(flows.sendFrom(pair));
      credits.charge(pair);
    }
  }

  private releaseUncredited(): void {
    const { rings, flows, yielded } = this;
    for (let input = 0; input < rings.ports; input++) {
      const output = rings.outputOf[input];
      yielded[input] = NONE;
      if (output === NONE) continue;
      const pair = flows.queues.pair(input, output);
      const canSend = flows.backlog[pair] > 0 && hasPort(rings.open, output);
      if (canSend && this.credits.has(pair)) continue;
      rings.release(input);
      if (canSend) yielded[input] = output;
    }
  }

  /** Also settles the first level: its inputs do not exchange their tokens in the second. */
  private restoreYielded(): void {
    const { rings, yielded } = this;
    for (let input = 0; input < rings.ports; input++) {
      const output = yielded[input];
      if (rings.outputOf[input] !== NONE) removePort(rings.movable, input);
      else if (output !== NONE && rings.inputOf[output] === NONE) rings.take(input, output);
    }
  }
}

export const wctr = defineKind({
  ...iterative,
  name: 'wctr',
  doc: 'Weighted `ctr`: first among the pairs that have not yet sent their guarantee in this frame, then among all on the ports left over.',
  properties: { ...iterative.properties, frame },
  figures: { ...cooperativeFigures, frame_needed: frameNeeded },
  rules: [...reservingRules, shortFrame, wholeFrames],
  draw: drawScheduler(ring),
  model: (self) =>
    reservingModel(self, (socket) => {
      const flows = new Flows(socket);
      return new WeightedTokenRing(
        flows,
        self.values.iterations,
        new FrameCredits(flows, socket.datapath, self.values.frame),
      );
    }),
});
