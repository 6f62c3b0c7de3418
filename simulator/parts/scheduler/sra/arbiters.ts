import { NONE, type IntegerList } from '../../../core/arrays.js';
import { lowestBit, PortSets } from '../../../core/port-sets.js';
import { exceeds } from '../../../description/compare.js';
import type { InputQueues } from '../../fabric/crossbar/input-queues.js';
import type { Matcher } from '../role.js';
import type { Multiplicity } from './multiplicity.js';

export interface IngressLimits {
  transmitters: number;
  /** The share of a matching's time that one read takes. 0 where each queue has a memory of its own. */
  readShare: number;
}

/** At each output, a FIFO of the inputs that have a cell for it. Its head is granted, and no grant is declined. */
export class SingleRoundRobinArbiters implements Matcher {
  /** A ring of `ports` places for each output. */
  private readonly rings: Int32Array;
  private readonly first: Int32Array;
  private readonly waiting: Int32Array;
  private readonly listed: PortSets;
  private readonly grants: Int32Array;
  /** Moves on with each matching, so that no output is always the last to find a transmitter. */
  private firstOutput = 0;
  /** How far the reads have run past their matchings, in matchings. */
  private overrun = 0;

  constructor(
    private readonly queues: InputQueues,
    private readonly limits: IngressLimits,
    private readonly multiplicity: Multiplicity,
  ) {
    const { ports } = queues;
    this.rings = new Int32Array(ports * ports);
    this.first = new Int32Array(ports);
    this.waiting = new Int32Array(ports);
    this.listed = new PortSets(ports, ports);
    this.grants = new Int32Array(ports);
  }

  match(served: IntegerList): void {
    const { queues, grants, limits, multiplicity } = this;
    const { ports } = queues;
    if (!exceeds(1, this.overrun)) {
      this.overrun = Math.max(0, this.overrun - 1);
      return;
    }
    grants.fill(0);
    for (let turn = 0, output = this.firstOutput; turn < ports; turn++, output = this.after(output)) {
      this.listRequests(output);
      const input = this.headOf(output);
      if (input === NONE) continue;
      if (grants[input] === limits.transmitters) {
        multiplicity.blockedGrants++;
        continue;
      }
      grants[input]++;
      const queue = queues.pair(input, output);
      served.push(queue);
      this.removeHead(output, input);
      if (queues.length[queue] > 1) this.append(output, input);
    }
    this.firstOutput = this.after(this.firstOutput);
    const busiest = multiplicity.record(grants);
    const stretch = Math.max(0, busiest * limits.readShare - 1);
    multiplicity.stretched += stretch;
    this.overrun = busiest === 0 ? 0 : this.overrun + stretch;
  }

  restsUntil(): number {
    return this.queues.total === 0 && this.overrun === 0 ? Infinity : 0;
  }

  rest(matchings: number): void {
    this.firstOutput = (this.firstOutput + matchings) % this.queues.ports;
    this.multiplicity.rest(matchings, this.queues.ports);
  }

  private after(port: number): number {
    return port + 1 === this.queues.ports ? 0 : port + 1;
  }

  private listRequests(output: number): void {
    const { bits, words } = this.queues.requests;
    for (let word = 0; word < words; word++) {
      const at = output * words + word;
      for (let fresh = bits[at] & ~this.listed.bits[at]; fresh !== 0; fresh &= fresh - 1) {
        this.append(output, (word << 5) + lowestBit(fresh));
      }
    }
  }

  private headOf(output: number): number {
    return this.waiting[output] === 0 ? NONE : this.rings[output * this.queues.ports + this.first[output]];
  }

  private append(output: number, input: number): void {
    const { ports } = this.queues;
    const place = this.first[output] + this.waiting[output]++;
    this.rings[output * ports + (place < ports ? place : place - ports)] = input;
    this.listed.add(output, input);
  }

  private removeHead(output: number, input: number): void {
    this.first[output] = this.after(this.first[output]);
    this.waiting[output]--;
    this.listed.remove(output, input);
  }
}
