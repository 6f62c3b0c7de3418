import { NONE } from '../../../core/arrays.js';
import { Found, Op, type Opcode, type Timing } from './instructions.js';
import { IssueLogic } from './issue-logic.js';
import { PointerMemory } from './pointer-memory.js';
import type { QueueSet, SetLayout } from './queue-sets.js';

/** The queue sets. */
export const CELLS = 0;
export const PRIORITIES = 1;

export interface EnginePlan {
  timing: Timing;
  words: number;
  width: number;
  sets: readonly SetLayout[];
  /** The sets that are built. The master keeps any other in its own registers, where it costs no cycles. */
  builtSets: number;
  Set: new (memory: PointerMemory, layout: SetLayout) => QueueSet;
}

/**
 * The queue manager: a slave that runs its master's instructions on the pointer memory. Overlapping instructions
 * still reach the memory in the order of issue, so each can take its whole effect at once.
 */
export class Engine {
  readonly memory: PointerMemory;
  readonly logic: IssueLogic;
  readonly sets: QueueSet[];
  /** The E/NE pin: the list was empty, after EnQ, RetFree and Top; it is now empty, after DeQ and GetFree. */
  flag = false;
  /** The master has no instruction to give before this cycle. */
  now = 0;

  constructor(private readonly plan: EnginePlan) {
    this.memory = new PointerMemory(plan.words, plan.width);
    this.logic = new IssueLogic(plan.timing);
    this.sets = plan.sets.map((layout) => new plan.Set(this.memory, layout));
    this.sets.forEach((_, set) => this.aside(Op.init, set));
  }

  /** When the master can next give an instruction. */
  get readyAt(): number {
    return this.logic.earliest(Op.enqueue);
  }

  has(opcode: Opcode): boolean {
    return this.plan.timing.lengths[opcode] !== undefined;
  }

  /** Issues an instruction as early as it may. Returns its data, or `NONE` if it has none. */
  run(opcode: Opcode, set: number, first = 0, second = 0, marksTail = false): number {
    if (set >= this.plan.builtSets) return this.aside(opcode, set, first, second);
    const { logic } = this;
    logic.issue(opcode, this.now);
    this.memory.cycle = logic.start + logic.stall;
    const data = this.execute(opcode, this.sets[set], first, second, marksTail);
    logic.finish(this.sets[set].found);
    return data;
  }

  /** The same outside of time: to set the lists up, or for what the master knows from its own tables. */
  aside(opcode: Opcode, set: number, first = 0, second = 0): number {
    const { memory } = this;
    const { accesses, watch } = memory;
    memory.watch = undefined;
    const data = this.execute(opcode, this.sets[set], first, second, false);
    memory.accesses = accesses;
    memory.watch = watch;
    return data;
  }

  private execute(opcode: Opcode, set: QueueSet, first: number, second: number, marksTail: boolean): number {
    let data = NONE;
    if (opcode === Op.enqueue) set.enqueue(first, second, marksTail);
    else if (opcode === Op.dequeue) data = set.dequeue(first);
    else if (opcode === Op.get_free) data = set.getFree();
    else if (opcode === Op.return_free) set.returnFree(first);
    else if (opcode === Op.top) data = set.top(first);
    else if (opcode === Op.read) data = this.memory.read(first, 2);
    else if (opcode === Op.write) this.memory.write(first, second, 2);
    else set.init();
    this.flag =
      opcode === Op.dequeue || opcode === Op.get_free ? set.found !== Found.several : set.found === Found.none;
    return data;
  }
}
