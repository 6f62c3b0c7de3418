import { NONE, IntegerList } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import type { Run } from '../../../description/testbed.js';
import { programOf } from './budget.js';
import type { CellLog } from './cell-log.js';
import { CELLS, PRIORITIES, type Engine } from './engine.js';
import { Op, type Opcode } from './instructions.js';
import { mapConnections } from './mapping.js';
import type { Master } from './master.js';
import { inSoftware, type Muqpro } from './properties.js';
import { segmentationChores } from './variants.js';

/** Two in the queue, two on the free list and one in the master's hand. */
export const PROGRAM_CELLS = 5;

/** Runs instructions on lists that never run empty: each is undone again, outside of time. */
export class Rehearsal {
  private slot = NONE;

  constructor(private readonly engine: Engine) {
    this.prime();
  }

  run(opcode: Opcode): void {
    const { engine } = this;
    if (opcode === Op.enqueue) {
      engine.run(opcode, CELLS, 0, this.slot);
      this.slot = engine.aside(Op.dequeue, CELLS);
    } else if (opcode === Op.return_free) {
      engine.run(opcode, CELLS, this.slot);
      this.slot = engine.aside(Op.get_free, CELLS);
    } else {
      const data = engine.run(opcode, CELLS, 0, engine.memory.words[0]);
      if (opcode === Op.dequeue) engine.aside(Op.enqueue, CELLS, 0, data);
      else if (opcode === Op.get_free) engine.aside(Op.return_free, CELLS, data);
      else if (opcode === Op.init) this.prime();
    }
  }

  private prime(): void {
    const { engine } = this;
    for (let count = 0; count < 2; count++) engine.aside(Op.enqueue, CELLS, 0, engine.aside(Op.get_free, CELLS));
    this.slot = engine.aside(Op.get_free, CELLS);
  }
}

/** A master that has no outputs, and is done with a cell once it has given its instructions. */
abstract class Exercise implements Master {
  private readonly lanes: Int32Array;

  constructor(
    protected readonly self: Muqpro,
    protected readonly run: Run,
    protected readonly engine: Engine,
    protected readonly log: CellLog,
  ) {
    this.lanes = mapConnections(self.values);
  }

  receive(cell: number): void {
    const { log, engine } = this;
    this.exercise(this.lanes[log.connection.of[cell]], cell);
    log.take(cell, engine.logic.end);
    log.deliver(cell, engine.now, engine.logic.end);
  }

  protected abstract exercise(queue: number, cell: number): void;
}

export class ProgramRunner extends Exercise {
  private readonly rehearsal = new Rehearsal(this.engine);
  private readonly program = programOf(this.self.values);

  protected exercise(): void {
    for (const opcode of this.program) this.rehearsal.run(opcode);
  }
}

export class RandomInstructions extends Exercise {
  /** The slots that are on no list. */
  private readonly held = new IntegerList();
  private readonly random: Random = this.run.random(this.self);
  /** The last two need a slot. Not every variant has Top. */
  private readonly choices: Opcode[] = [
    ...(this.engine.has(Op.top) ? [Op.top] : []),
    Op.get_free,
    Op.dequeue,
    Op.enqueue,
    Op.return_free,
  ];

  protected exercise(queue: number): void {
    const { held, engine, choices } = this;
    const opcode = choices[this.random.below(choices.length - (held.length > 0 ? 0 : 2))];
    if (opcode === Op.enqueue) engine.run(opcode, CELLS, queue, held.items[--held.length]);
    else if (opcode === Op.return_free) engine.run(opcode, CELLS, held.items[--held.length]);
    else {
      const slot = engine.run(opcode, CELLS, queue);
      if (slot !== NONE && opcode !== Op.top) held.push(slot);
    }
  }
}

/** Takes a packet from its queue and puts it back, and copies each of its cells into a slot of a cell queue. */
export class Segmenter extends Exercise {
  readonly needsWholePackets = true;
  private readonly chores = segmentationChores(this.self.values);

  constructor(self: Muqpro, run: Run, engine: Engine, log: CellLog) {
    super(self, run, engine, log);
    engine.aside(Op.enqueue, PRIORITIES, 0, engine.aside(Op.get_free, PRIORITIES));
  }

  protected exercise(queue: number, cell: number): void {
    const { engine, chores } = this;
    const leads = this.log.leads(cell);
    if (leads) engine.run(Op.enqueue, PRIORITIES, 0, engine.run(Op.dequeue, PRIORITIES));
    engine.run(Op.enqueue, CELLS, queue, engine.run(Op.get_free, CELLS));
    if (inSoftware(this.self.values)) {
      engine.logic.occupy(chores.perCell + (leads ? chores.perPacket : 0), engine.now);
      // The cost of emptying the queue is among the chores.
      engine.aside(Op.return_free, CELLS, engine.aside(Op.dequeue, CELLS, queue));
    } else {
      engine.run(Op.return_free, CELLS, engine.run(Op.dequeue, CELLS, queue));
    }
  }
}
