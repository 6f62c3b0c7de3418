import { Found, Op, type ListState, type Opcode, type Timing } from './instructions.js';

/** RetFree has updated the free list's registers after this many cycles. */
const FREE_LIST_SETTLED = 3;
/** Times that come from seconds miss a clock edge by a rounding error. */
const EDGE_SLACK = 1e-6;

/** Decides in which cycle each instruction issues. At most two are in flight. */
export class IssueLogic {
  /** Of the latest instruction: its first cycle, and the one after its last. */
  start = 0;
  end = 0;
  /** The cycles that it waits for the address adder, which the one before it still has. */
  stall = 0;
  /** The cycles in which anything was in flight. */
  busy = 0;
  private opcode: Opcode = Op.init;
  private olderEnd = 0;
  /** The one cycle before its end in which another may issue. */
  private window = -Infinity;

  constructor(private readonly timing: Timing) {}

  /** The first cycle from `wanted` on in which that instruction may issue. */
  earliest(opcode: Opcode, wanted = 0): number {
    const { clocked, overlap } = this.timing;
    const cycle = Math.max(clocked ? Math.ceil(wanted - EDGE_SLACK) : wanted, this.olderEnd);
    if (overlap !== undefined && this.opcode === Op.return_free) {
      const onQueue = opcode === Op.enqueue || opcode === Op.dequeue || opcode === Op.top;
      return Math.max(cycle, this.start + (onQueue ? 1 : FREE_LIST_SETTLED));
    }
    return cycle <= this.window ? this.window : Math.max(cycle, this.end);
  }

  /** Follow it with `finish`, once the instruction has seen its list. */
  issue(opcode: Opcode, wanted = 0): void {
    this.start = this.earliest(opcode, wanted);
    this.stall = opcode === Op.get_free && this.start < this.end ? 1 : 0;
    this.olderEnd = this.end;
    this.opcode = opcode;
  }

  finish(found: ListState): void {
    const { opcode, start } = this;
    const { lengths, overlap } = this.timing;
    this.end = start + this.stall + lengths[opcode]![found];
    this.busy += this.end - Math.max(start, this.olderEnd);
    this.window = -Infinity;
    if (overlap === undefined) return;
    if (opcode === Op.enqueue) this.window = start + overlap.enqueue;
    else if (opcode === Op.dequeue && found !== Found.none) this.window = start + overlap.dequeue;
  }

  /** A processor spends cycles on something other than the queues. */
  occupy(cycles: number, wanted: number): void {
    this.end = Math.max(this.end, wanted) + cycles;
    this.busy += cycles;
  }
}

function runProgram(logic: IssueLogic, program: readonly Opcode[]): number {
  for (const opcode of program) {
    logic.issue(opcode);
    logic.finish(Found.several);
  }
  return logic.end;
}

/** The cycles of instructions issued as early as they may be, on lists that do not run empty. */
export function cyclesOnce(timing: Timing, program: readonly Opcode[]): number {
  return runProgram(new IssueLogic(timing), program);
}

/** The same for each round, when they repeat. */
export function cyclesRepeated(timing: Timing, program: readonly Opcode[]): number {
  const logic = new IssueLogic(timing);
  const settled = runProgram(logic, [...program, ...program]);
  return runProgram(logic, program) - settled;
}

/** The same if none overlaps another. */
export function cyclesApart({ lengths }: Timing, program: readonly Opcode[]): number {
  return program.reduce((total: number, opcode) => total + lengths[opcode]![Found.several], 0);
}
