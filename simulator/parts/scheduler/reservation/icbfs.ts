import { NONE } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import type { Values } from '../../../description/property.js';
import { iterative } from '../iterative.js';
import type { MatcherSocket } from '../role.js';
import { CreditCounters } from './credit-counters.js';
import { FrameClock } from './credit.js';
import { frame, frameNeeded, fullQuota, quotaProperties, reservingModel } from './description.js';
import { Flows } from './flows.js';
import { ReservingMatcher } from './reserving-matcher.js';
import { reservingRules, shortFrame, unusedMinReservation } from './rules.js';

const creditBased = {
  ...iterative,
  properties: { ...iterative.properties, frame, ...quotaProperties },
  figures: { ...iterative.figures, frame_needed: frameNeeded },
  rules: [...reservingRules, shortFrame, unusedMinReservation],
};

/** Outputs grant by credit counters, kept for each queue or else for each pair. Inputs accept the largest quota left. */
class CreditBasedMatcher extends ReservingMatcher {
  private readonly counters: CreditCounters;
  private readonly clock: FrameClock;
  private readonly fullQuotas: Float64Array;
  private readonly quota = new Float64Array(this.queues.pairs);
  /** The queue or pair that each output last granted. */
  private readonly granted = new Int32Array(this.queues.ports);

  constructor(
    socket: MatcherSocket,
    self: Instance<Values<typeof creditBased.properties>>,
    private readonly perPair: boolean,
  ) {
    super(new Flows(socket, perPair), self.values.iterations);
    const { flows } = this;
    const { datapath } = socket;
    const { ports, input, output } = flows.queues;
    const { ofPair, ofQueue } = flows.reservations;
    const shares = perPair ? ofPair : ofQueue;
    const full = fullQuota(self, datapath.host);
    // A pair has the number of its virtual output queue, so both index the same tables.
    this.counters = new CreditCounters(ports, output.subarray(0, shares.length), shares, input);
    this.clock = new FrameClock(datapath, self.values.frame, flows.queues);
    this.fullQuotas = ofPair.map((share) => share * full);
  }

  override enqueued(queue: number): void {
    super.enqueued(queue);
    const flow = this.perPair ? this.flows.pairOf[queue] : queue;
    if (this.backlogOf(flow) === 1) this.counters.join(flow);
  }

  protected override prepare(): void {
    if (this.clock.newFrames() === 0) return;
    for (let output = 0; output < this.queues.ports; output++) this.counters.lapse(output);
    this.quota.set(this.fullQuotas);
  }

  protected grant(output: number): number {
    return this.queues.input[(this.granted[output] = this.counters.choose(output, this.freeInputs))];
  }

  protected accept(input: number): number {
    const { bits, words } = this.grants;
    const { quota } = this;
    const row = this.queues.pair(input, 0);
    let best = NONE;
    for (let word = 0; word < words; word++) {
      for (let left = bits[input * words + word]; left !== 0; left &= left - 1) {
        const output = (word << 5) + lowestBit(left);
        if (best === NONE || quota[row + output] > quota[row + best]) best = output;
      }
    }
    return best;
  }

  protected override serve(input: number, output: number): number {
    const flow = this.granted[output];
    const pair = this.queues.pair(input, output);
    this.quota[pair]--;
    this.counters.charge(flow, this.backlogOf(flow) === 1);
    if (this.perPair) return this.flows.sendFrom(flow);
    this.flows.send(pair);
    return flow;
  }

  private backlogOf(flow: number): number {
    return this.perPair ? this.flows.backlog[flow] : this.queues.length[flow];
  }
}

export const icbfs = defineKind({
  ...creditBased,
  name: 'icbfs',
  doc: 'Iterative credit-based fair scheduling: each output serves its queues in proportion to their guarantees, over short times too.',
  model: (self) => reservingModel(self, (socket) => new CreditBasedMatcher(socket, self, false)),
});

export const ipcbfs = defineKind({
  ...creditBased,
  name: 'ipcbfs',
  doc: 'Port-based `icbfs`: an output keeps one counter for each input, and the input then chooses among the queues of the pair.',
  model: (self) => reservingModel(self, (socket) => new CreditBasedMatcher(socket, self, true)),
});
