import { type IntegerList } from '../../core/arrays.js';
import { HotLoop } from '../../core/hot-loop.js';
import { addPort, allPorts, lowestBit, PortSets, removePort, type PortMask } from '../../core/port-sets.js';
import { plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defaulted, integer } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import type { InputQueues } from '../fabric/crossbar/input-queues.js';
import { switchRole } from '../switch/role.js';
import type { Matcher } from './role.js';

export const iterations = defaulted(
  integer({ min: 1, max: 1024 }),
  4,
  'The rounds of request, grant and accept in one matching.',
);

export const fewIterations: Rule<Instance<{ iterations: number }>> = {
  id: 'few_iterations',
  severity: 'warning',
  doc: 'An iterative scheduler has fewer than log2(ports) iterations, the number it needs on average to finish a matching.',
  formula: 'iterations ≥ ceil(log2(ports))',
  cure: 'Raise `iterations`, if the slot has time for them. Fewer cost delay, and with some schedulers throughput.',
  *check(self) {
    const ports = self.enclosing(switchRole)?.ports ?? 1;
    const needed = Math.ceil(Math.log2(ports));
    if (self.values.iterations >= needed) return;
    yield {
      at: { part: self, property: 'iterations' },
      message: `${plural(self.values.iterations, 'iteration')} may leave ports unmatched: ${ports} ports take about ${needed}`,
      fixes: [setTo(self, 'iterations', needed)],
    };
  },
};

/** Rounds in which free outputs grant one request and free inputs accept one grant. A subclass makes the two choices. */
export abstract class RequestGrantAccept implements Matcher {
  /** For each input, the outputs that granted it in this round. */
  protected readonly grants: PortSets;
  protected readonly freeInputs: PortMask;
  protected readonly freeOutputs: PortMask;
  private readonly everyPort: PortMask;
  private readonly grantedInputs: PortMask;
  private readonly granting: HotLoop<this, number, void, boolean>;
  private readonly accepting: HotLoop<this, number, IntegerList>;

  constructor(
    protected readonly queues: InputQueues,
    private readonly rounds: number,
    /** For each output, the inputs that hold a cell for it. */
    protected readonly requests: PortSets = queues.requests,
  ) {
    this.grants = new PortSets(queues.ports, queues.ports);
    this.everyPort = allPorts(queues.ports);
    this.freeInputs = this.everyPort.slice();
    this.freeOutputs = this.everyPort.slice();
    this.granting = new HotLoop(
      (self, round) => self.grantAll(round),
      () => this,
      queues.ports / 2,
    );
    this.accepting = new HotLoop(
      (self, round, served) => self.acceptAll(round, served),
      () => this,
      queues.ports / 2,
    );
    this.grantedInputs = new Int32Array(this.everyPort.length);
  }

  /** One of the free inputs that request the output. There is at least one. */
  protected abstract grant(output: number, round: number): number;

  /** One of the outputs that granted the input. Rounds count from 0. */
  protected abstract accept(input: number, round: number): number;

  /** Called before the rounds of each matching, with all ports free. */
  protected begin?(served: IntegerList): void;

  /** The queue from which a matched pair sends. */
  protected serve(input: number, output: number): number {
    return this.queues.pair(input, output);
  }

  /** In `begin`: matches a pair without a round. */
  protected keep(input: number, output: number, served: IntegerList): void {
    removePort(this.freeInputs, input);
    removePort(this.freeOutputs, output);
    served.push(this.serve(input, output));
  }

  protected after(port: number): number {
    return port + 1 === this.queues.ports ? 0 : port + 1;
  }

  match(served: IntegerList): void {
    const { everyPort, freeInputs, freeOutputs } = this;
    for (let word = 0; word < everyPort.length; word++) freeInputs[word] = freeOutputs[word] = everyPort[word];
    this.begin?.(served);
    for (let round = 0; round < this.rounds && this.granting.run(round); round++) this.accepting.run(round, served);
  }

  private grantAll(round: number): boolean {
    const { freeOutputs, grants, grantedInputs } = this;
    // Inputs only get fewer, so an output that has no request now has none in a later round.
    this.requests.keepMeeting(freeOutputs, this.freeInputs);
    let any = 0;
    for (let word = 0; word < freeOutputs.length; word++) {
      any |= freeOutputs[word];
      for (let left = freeOutputs[word]; left !== 0; left &= left - 1) {
        const output = (word << 5) + lowestBit(left);
        const input = this.grant(output, round);
        grants.add(input, output);
        addPort(grantedInputs, input);
      }
    }
    return any !== 0;
  }

  private acceptAll(round: number, served: IntegerList): void {
    const { grantedInputs } = this;
    for (let word = 0; word < grantedInputs.length; word++) {
      for (let left = grantedInputs[word]; left !== 0; left &= left - 1) {
        const input = (word << 5) + lowestBit(left);
        const output = this.accept(input, round);
        this.grants.clear(input);
        removePort(this.freeOutputs, output);
        served.push(this.serve(input, output));
      }
      this.freeInputs[word] &= ~grantedInputs[word];
      grantedInputs[word] = 0;
    }
  }
}
