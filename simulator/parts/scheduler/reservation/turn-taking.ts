import type { IntegerList } from '../../../core/arrays.js';
import { hasPort } from '../../../core/port-sets.js';
import { formatQuantity } from '../../../description/format.js';
import { defineKind } from '../../../description/kind.js';
import type { Switch } from '../../switch/role.js';
import { iterative } from '../iterative.js';
import { DeficitRings } from './deficit-rings.js';
import { fullQuota, quotaProperties, reservingModel, type WithQuotas } from './description.js';
import { Flows } from './flows.js';
import { ReservingMatcher } from './reserving-matcher.js';
import { frameFairness, reservingRules, unusedMinReservation } from './rules.js';
import { guaranteedShares } from './shares.js';

/** Outputs grant in turns whose lengths follow the reservations, and inputs accept by plain round robin. */
abstract class TurnTakingMatcher extends ReservingMatcher {
  protected readonly turns: DeficitRings;
  private readonly acceptPointer = new Int32Array(this.queues.ports);

  constructor(flows: Flows, rounds: number, quantum: Float64Array) {
    super(flows, rounds);
    this.turns = new DeficitRings(flows, quantum);
  }

  /** Whether a match made in that round moves the pointers and is charged to the pair's turn. */
  protected abstract counts(output: number, round: number): boolean;

  protected grant(output: number): number {
    return this.turns.next(output, this.freeInputs);
  }

  protected accept(input: number, round: number): number {
    const output = this.grants.firstFrom(input, this.freeOutputs, this.acceptPointer[input]);
    if (this.counts(output, round)) {
      this.turns.charge(input, output);
      this.acceptPointer[input] = this.after(output);
    }
    return output;
  }
}

class WeightedIslip extends TurnTakingMatcher {
  protected counts(_output: number, round: number): boolean {
    return round === 0;
  }
}

class IterativeDeficitRoundRobin extends TurnTakingMatcher {
  protected override prepare(served: IntegerList): void {
    const { turns } = this;
    for (let output = 0; output < turns.holder.length; output++) {
      const input = turns.holder[output];
      if (!turns.inTurn(output)) {
        turns.endTurn(output);
      } else if (hasPort(this.freeOutputs, output) && hasPort(this.freeInputs, input)) {
        turns.charge(input, output);
        this.keep(input, output, served);
      }
    }
  }

  /** A turn that a full egress interrupted goes on later. Whoever fills in while its holder is busy does not end it. */
  protected counts(output: number): boolean {
    return !this.turns.inTurn(output);
  }
}

/** How often each input stands in an output's list: once for the pair with the smallest guarantee there. */
function listEntries(host: Switch, { queues, pairOf, reservations: { ofPair } }: Flows): Float64Array {
  const leastGuaranteed = new Float64Array(queues.ports).fill(Infinity);
  const least = leastGuaranteed.slice();
  guaranteedShares(host, queues).forEach((guaranteed, queue) => {
    const among = guaranteed > 0 ? leastGuaranteed : least;
    among[queues.output[queue]] = Math.min(among[queues.output[queue]], ofPair[pairOf[queue]]);
  });
  const unit = leastGuaranteed.map((share, output) => (share < Infinity ? share : least[output]));
  return ofPair.map((share, pair) => share / unit[queues.output[pair]]);
}

export const wislip = defineKind({
  ...iterative,
  name: 'wislip',
  doc: "Weighted `islip`: an output's round robin lists each input in proportion to its guarantees. Matches of later iterations go uncounted, so the shares are approximate.",
  rules: [...reservingRules, frameFairness(() => 'a whole lap of its round robin, and only roughly')],
  model: (self) =>
    reservingModel(self, (socket) => {
      const flows = new Flows(socket);
      return new WeightedIslip(flows, self.values.iterations, listEntries(socket.datapath.host, flows));
    }),
});

export const idrr = defineKind({
  ...iterative,
  name: 'idrr',
  doc: 'Iterative deficit round robin: a pair stays matched until its quota is spent or its queues are empty.',
  properties: { ...iterative.properties, ...quotaProperties },
  rules: [
    ...reservingRules,
    unusedMinReservation,
    frameFairness<WithQuotas>(
      (self, host) =>
        `a whole round of up to ${formatQuantity(fullQuota(self, host), 'slots')}, and a pair whose input is busy loses its turn`,
    ),
  ],
  model: (self) =>
    reservingModel(self, (socket) => {
      const flows = new Flows(socket);
      const full = fullQuota(self, socket.datapath.host);
      const quotas = flows.reservations.ofPair.map((share) => share * full);
      return new IterativeDeficitRoundRobin(flows, self.values.iterations, quotas);
    }),
});
