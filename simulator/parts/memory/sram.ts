import { Queues } from '../../core/queues.js';
import { roundUp } from '../../description/compare.js';
import { banks } from '../../description/drawing.js';
import { formatLiteral, formatQuantity } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, optional, quantity } from '../../description/property.js';
import { setTo } from '../../description/rule.js';
import { ClockedMemory } from './clocked.js';
import { memoryFigures, memoryMetrics, memoryRole, sizeFigure, type MemoryModel, type MemorySocket } from './role.js';
import { memoryTestbed } from './testbed.js';

/** Starts one access in each cycle, and finishes it a fixed number of cycles later. */
class Sram extends ClockedMemory {
  private readonly inProgress = new Queues(this.requests, 1);
  /** Modulo 2^32. */
  private readonly finishes = this.requests.column();

  constructor(
    socket: MemorySocket,
    period: number,
    private readonly depth: number,
  ) {
    super(socket, period);
    const stages = { noun: 'stage', count: depth };
    socket.run.timeline?.busy(socket.self, 'pipeline stages', stages, (stage) => this.holds(stage));
  }

  /** Whether an access began that many cycles before the last one. */
  private holds(stage: number): boolean {
    const { inProgress, finishes, requests } = this;
    const due = (this.cycle - 1 - stage + this.depth) | 0;
    for (let left = inProgress.total, at = inProgress.head[0]; left > 0; left--, at = requests.next[at]) {
      if (finishes.of[at] === due) return true;
    }
    return false;
  }

  protected step(): void {
    const { inProgress, finishes } = this;
    if (inProgress.total > 0 && finishes.of[inProgress.head[0]] === (this.cycle | 0)) this.complete(inProgress.pop(0));
    if (!this.hasWaiting) return;
    const request = this.take();
    this.begin(request);
    finishes.of[request] = this.cycle + this.depth;
    inProgress.push(0, request);
    this.busyCycles++;
  }
}

export const sram = defineKind({
  role: memoryRole,
  name: 'sram',
  doc: 'A static RAM with one port: every access takes the same time, whatever its address.',
  properties: {
    latency: defaulted(quantity('time', { min: 1e-11, max: 1e-3 }), 4e-9, 'The time of one access.'),
    clock: optional(
      quantity('frequency', { min: 1e3, max: 1e11 }),
      'Pipelines it: an access starts in every cycle.',
      'one access at a time',
    ),
    width: defaulted(quantity('size', { min: 8 }), 512, 'The data that one access moves.'),
    size: optional(quantity('size'), 'How much it holds.', 'not checked'),
  },
  figures: { ...memoryFigures, ...sizeFigure('sram') },
  metrics: memoryMetrics,
  worth: ({ model }) => ({ cycles: { value: 1 / model.nominalRate, dimension: 'time' } }),
  testbed: memoryTestbed,
  draw: (self, sketch) =>
    sketch.block(self, {
      shape: 'memory',
      drawing: banks(1),
      lines: [
        `${formatQuantity(self.values.width, 'size')} wide, ${formatQuantity(self.model.latency, 'time')}`,
        `up to ${formatQuantity(self.model.ceiling, 'event_rate')}`,
      ],
    }),
  model(self): MemoryModel {
    const { latency, clock = 1 / latency, width, size } = self.values;
    const depth = roundUp(latency * clock);
    const model: MemoryModel = {
      ceiling: clock,
      nominalRate: clock,
      clocked: true,
      latency: depth / clock,
      width,
      size,
      partitions: 1,
      partitionCeiling: clock,
      raiseCeiling: (rate) => (rate > 1e11 ? undefined : setTo(self, 'clock', formatLiteral(rate, 'frequency', 'up'))),
      start: (run, client) => new Sram({ self, model, run, client }, 1 / clock, depth),
    };
    return model;
  },
});
