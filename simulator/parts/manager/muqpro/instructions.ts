/** The opcodes. On the pins a fourth bit means no operation, and a fifth selects the queue set. */
export const Op = { init: 0, enqueue: 1, write: 2, dequeue: 3, return_free: 4, read: 5, get_free: 6, top: 7 } as const;
export type Instruction = keyof typeof Op;
export type Opcode = (typeof Op)[Instruction];

/** What an instruction finds in its list. That decides its length. */
export const Found = { several: 0, one: 1, none: 2 } as const;
export type ListState = (typeof Found)[keyof typeof Found];

/** In cycles, by `Found`. */
type Lengths = readonly [several: number, one: number, none: number];

export interface Timing {
  /** By opcode. Undefined for an instruction that the variant lacks. */
  lengths: readonly (Lengths | undefined)[];
  /** The one cycle of an EnQ, and of a DeQ, in which the next instruction may issue early. Without it none overlap. */
  overlap?: { enqueue: number; dequeue: number };
  /** Instructions issue on clock edges. A processor's costs are means, and need not be whole cycles. */
  clocked: boolean;
}

function byOpcode(lengths: Partial<Record<Instruction, number | Lengths>>): Timing['lengths'] {
  return (Object.keys(Op) as Instruction[]).map((name) => {
    const length = lengths[name];
    return typeof length === 'number' ? [length, length, length] : length;
  });
}

/** One SRAM behind the stages fetch, address calculation and access. */
export function pipelinedTiming(enqueue: number, init: number): Timing {
  return {
    lengths: byOpcode({
      init,
      enqueue,
      dequeue: [8, 7, 4],
      get_free: [3, 3, 2],
      return_free: [3, 3, 2],
      top: 6,
      read: 4,
      write: 3,
    }),
    overlap: { enqueue: enqueue - 2, dequeue: 6 },
    clocked: true,
  };
}

export function parallelTiming(init: number): Timing {
  return { lengths: byOpcode({ init, enqueue: 2, dequeue: 3, get_free: 2, return_free: 2 }), clocked: true };
}

export function processorTiming(costs: Record<'init' | 'enqueue' | 'dequeue' | 'freeList', number>): Timing {
  const { freeList, ...others } = costs;
  return { lengths: byOpcode({ ...others, get_free: freeList, return_free: freeList }), clocked: false };
}
