import { NONE } from '../../../core/arrays.js';
import { allPorts, hasPort, type PortMask } from '../../../core/port-sets.js';
import { fractionOf, ONE_CELL } from './credit.js';
import type { Flows } from './flows.js';

/**
 * Deficit round robin at each output: the inputs take turns of `quantum[pair]` cells. A pair with a quantum below
 * one cell saves up over several laps.
 */
export class DeficitRings {
  /** For each output, the input whose turn it is or last was. */
  readonly holder: Int32Array;
  private readonly deficit: Float64Array;
  private readonly everyPort: PortMask;
  private readonly ports: number;

  constructor(
    private readonly flows: Flows,
    private readonly quantum: Float64Array,
  ) {
    this.ports = flows.queues.ports;
    this.holder = new Int32Array(this.ports).fill(this.ports - 1);
    this.deficit = new Float64Array(quantum.length);
    this.everyPort = allPorts(this.ports);
  }

  /** The holder has a cell to send and some of its turn left. */
  inTurn(output: number): boolean {
    const pair = this.holder[output] * this.ports + output;
    return this.deficit[pair] >= ONE_CELL && this.flows.backlog[pair] > 0;
  }

  endTurn(output: number): void {
    const pair = this.holder[output] * this.ports + output;
    this.deficit[pair] = fractionOf(this.deficit[pair]);
  }

  /** The input among `inputs` that is to send next, or `NONE`. It changes nothing, as the grant may be refused. */
  next(output: number, inputs: PortMask): number {
    const holder = this.holder[output];
    if (this.inTurn(output) && hasPort(inputs, holder)) return holder;
    const first = this.following(output, holder, inputs);
    if (first === NONE) return NONE;
    let chosen = first;
    let fewest = this.lapsNeeded(first, output);
    for (let input = first; fewest > 1 && (input = this.following(output, input, inputs)) !== first;) {
      const laps = this.lapsNeeded(input, output);
      if (laps >= fewest) continue;
      fewest = laps;
      chosen = input;
    }
    return chosen;
  }

  /** The input sends a cell: in its turn, or as the first of a new one. */
  charge(input: number, output: number): void {
    if (input !== this.holder[output] || !this.inTurn(output)) this.startTurn(input, output);
    this.deficit[input * this.ports + output]--;
  }

  private startTurn(chosen: number, output: number): void {
    const { deficit, quantum, everyPort } = this;
    this.endTurn(output);
    const laps = this.lapsNeeded(chosen, output);
    const first = this.following(output, this.holder[output], everyPort);
    let passes = laps;
    let input = first;
    do {
      const pair = input * this.ports + output;
      if (input === chosen) deficit[pair] += passes-- * quantum[pair];
      // One that was passed over only because it was busy loses its turn, as in any round robin.
      else if (quantum[pair] < 1) deficit[pair] = Math.min(1, deficit[pair] + passes * quantum[pair]);
    } while (passes > 0 && (input = this.following(output, input, everyPort)) !== first);
    this.holder[output] = chosen;
  }

  private following(output: number, input: number, inputs: PortMask): number {
    return this.flows.requests.firstFrom(output, inputs, input + 1 === this.ports ? 0 : input + 1);
  }

  private lapsNeeded(input: number, output: number): number {
    const pair = input * this.ports + output;
    const quantum = this.quantum[pair];
    return quantum >= 1 ? 1 : Math.max(1, Math.ceil((ONE_CELL - this.deficit[pair]) / quantum));
  }
}
