import type { Random } from '../../core/random.js';
import type { Testbed } from '../../description/testbed.js';
import { ClockedMemory } from '../memory/clocked.js';
import type { MemoryModel, MemorySocket } from '../memory/role.js';
import { memoryTestbed } from '../memory/testbed.js';
import type { IndexPart } from './properties.js';
import type { IndexUnit, Operation } from './role.js';

export const LONE_CLOCK = 1e9;

/** An index as a memory, whose requests are operations and whose addresses are their keys. */
class LoneIndex extends ClockedMemory {
  private readonly unit: IndexUnit;
  private readonly random: Random;
  private readonly operations: readonly Operation[];
  /** That of the first waiting request. */
  private operation: Operation;
  private started = 0;
  private mostInFlight = 0;
  private mostKeys = 0;

  constructor(self: IndexPart, socket: MemorySocket) {
    super(socket, 1 / socket.model.nominalRate);
    const { meter } = socket.run;
    this.unit = self.model.startUnit();
    this.random = socket.run.random(self, 'operations');
    this.operations = self.values.operations;
    this.operation = this.draw();
    const started = (): number => this.started;
    meter.ratio(self, 'steps', () => this.busyCycles, started);
    meter.peak(self, 'peak_in_flight', () => this.mostInFlight);
    meter.peak(self, 'peak_keys', () => this.mostKeys);
    meter.atWindowStart(() => (this.mostInFlight = this.mostKeys = 0));
    const [{ timeline }, { unit }] = [socket.run, this];
    timeline?.levels(self, 'keys in the set', ['keys'], () => unit.size);
    if (!unit.holds) timeline?.busy(self, 'at work', ['index'], () => unit.inFlight > 0);
    else timeline?.busy(self, 'pipeline stages', { noun: 'level', count: self.model.levels }, (at) => unit.holds!(at));
  }

  protected step(): void {
    const { unit } = this;
    if (this.hasWaiting && unit.start(this.operation, this.address.of[this.peek()], this.peek())) {
      this.begin(this.take());
      this.operation = this.draw();
      this.started++;
    }
    this.mostInFlight = Math.max(this.mostInFlight, unit.inFlight);
    // An answer is there at the end of its last cycle.
    this.now += this.period;
    if (unit.cycle(this.finished) || this.hasWaiting) this.busyCycles++;
    this.mostKeys = Math.max(this.mostKeys, unit.size);
  }

  private readonly finished = (request: number): void => this.complete(request);

  private draw(): Operation {
    return this.operations[this.random.below(this.operations.length)];
  }
}

export function indexTestbed(self: IndexPart): Testbed {
  const { clock = LONE_CLOCK, levels, simulatedKeys } = self.model;
  const width = self.values.word.value;
  const model: MemoryModel = {
    ceiling: clock,
    nominalRate: clock,
    clocked: true,
    size: simulatedKeys * width,
    latency: levels / clock,
    width,
    partitions: 1,
    partitionCeiling: clock,
    raiseCeiling: () => undefined,
    start: (run, client) => new LoneIndex(self, { self, model, run, client }),
  };
  const unused = { writes: "the index's operations say what a request does", class: 'an index has no classes' };
  return memoryTestbed({ model }, { unused });
}
