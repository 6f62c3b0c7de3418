import { LONGEST_PIPELINE } from './block.js';

export const MEMORIES = ['vp_out', 'out_mask', 'credit_mask', 'link_list', 'head_tail'] as const;
export type MemoryName = (typeof MEMORIES)[number];
export const Memory = { vp_out: 0, out_mask: 1, credit_mask: 2, link_list: 3, head_tail: 4 } as const;

export type Operation = 'arrival' | 'departure' | 'credit';

/** For each operation and memory: the stages, from 1, in which it may make an access. */
export type AccessTable = Record<Operation, Record<MemoryName, readonly number[]>>;

export function accessTable(tailWriteStage: number): AccessTable {
  return {
    arrival: { vp_out: [2], out_mask: [2], credit_mask: [2], link_list: [2], head_tail: [1, tailWriteStage] },
    departure: { vp_out: [2], out_mask: [2], credit_mask: [], link_list: [2], head_tail: [1, 3] },
    credit: { vp_out: [1], out_mask: [1, 2], credit_mask: [2], link_list: [4], head_tail: [3, 4] },
  };
}

/** A port for each access of a credit, and one for each stage in which an arrival or a departure makes one. */
export function conflictFreePorts({ arrival, departure, credit }: AccessTable, memory: MemoryName): number {
  return new Set([...arrival[memory], ...departure[memory]]).size + credit[memory].length;
}

/** Memories with too few ports. A pipeline cannot stall, so an operation starts only once it has booked all it may need. */
export class PortBookings {
  /** By cycle within the length of a pipeline, and memory. */
  private readonly booked = new Int32Array(LONGEST_PIPELINE * MEMORIES.length);
  private readonly accesses: Record<Operation, { memory: number; ahead: number }[]>;
  private phase = 0;

  constructor(
    table: AccessTable,
    private readonly ports: readonly number[],
  ) {
    const listed = (operation: Operation): { memory: number; ahead: number }[] =>
      MEMORIES.flatMap((name, memory) => table[operation][name].map((stage) => ({ memory, ahead: stage - 1 })));
    this.accesses = { arrival: listed('arrival'), departure: listed('departure'), credit: listed('credit') };
  }

  tick(): void {
    this.booked.fill(0, this.indexOf(0, 0), this.indexOf(0, 0) + MEMORIES.length);
    this.phase = (this.phase + 1) % LONGEST_PIPELINE;
  }

  isFree(memory: number, ahead = 0): boolean {
    return this.booked[this.indexOf(memory, ahead)] < this.ports[memory];
  }

  book(operation: Operation): boolean {
    const accesses = this.accesses[operation];
    for (const { memory, ahead } of accesses) if (!this.isFree(memory, ahead)) return false;
    for (const { memory, ahead } of accesses) this.booked[this.indexOf(memory, ahead)]++;
    return true;
  }

  private indexOf(memory: number, ahead: number): number {
    return ((this.phase + ahead) % LONGEST_PIPELINE) * MEMORIES.length + memory;
  }
}
