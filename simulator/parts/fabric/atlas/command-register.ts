import type { Meter } from '../../../core/meter.js';
import { DueHeap } from '../../../core/heap.js';
import type { Amount } from '../../../description/units.js';
import { execute, memoryOf, portIsIdle } from './block/commands.js';
import { Memory, type PortBookings } from './block/memory-ports.js';
import type { Pipelines } from './block/pipelines.js';
import type { Management } from './management.js';

interface Request {
  values: Management['values'];
  memory: number;
  /** In cycles. */
  due: number;
  period: number;
  served: number;
  waited: number;
  longestWait: number;
  word: number;
}

/** Holds one management command at a time, until its port is idle. */
export class CommandRegister {
  private readonly requests: DueHeap<Request>;
  private freeAt = 0;

  constructor(
    commands: readonly Management[],
    private readonly pipelines: Pipelines,
    private readonly bookings: PortBookings | undefined,
    inCycles: (time: Amount) => number,
    meter: Meter,
  ) {
    this.requests = new DueHeap(
      commands.map((command) => {
        const { values } = command;
        const request: Request = {
          values,
          memory: Memory[memoryOf(values.command)],
          due: values.start ? inCycles(values.start) : 0,
          period: values.every ? inCycles(values.every) : Infinity,
          served: 0,
          waited: 0,
          longestWait: NaN,
          word: NaN,
        };
        meter.final(command, 'served', () => request.served);
        meter.final(command, 'wait', () => request.waited / request.served);
        meter.final(command, 'wait_max', () => request.longestWait);
        meter.final(command, 'word', () => request.word);
        return request;
      }),
    );
  }

  /** The cycle in which the next command enters the register, or did. */
  get due(): number {
    return Math.max(this.freeAt, Math.ceil(this.requests.top.due));
  }

  /** Called at the end of a cycle in which a command is due. */
  serve(cycle: number): void {
    const request = this.requests.top;
    const { command, address, data } = request.values;
    const wait = cycle - this.due;
    if (!(wait <= request.longestWait)) request.longestWait = wait;
    if (!portIsIdle(this.pipelines, command) || this.bookings?.isFree(request.memory) === false) return;
    request.word = execute(this.pipelines, command, address, data);
    request.served++;
    request.waited += wait;
    request.due = Math.max(request.due + request.period, cycle + 1);
    this.freeAt = cycle + 1;
    this.requests.topMoved();
  }
}
