import { NONE } from '../../core/arrays.js';
import type { Column } from '../../core/pool.js';
import { ADDRESS_SPACE, type Allocator, type Memory, type MemoryModel } from '../memory/role.js';
import type { Datapath } from '../switch/datapath.js';
import { runOfCopy, type Completed, type Medium } from './medium.js';
import { accessesPerCell, memoryCells } from './store.js';

/**
 * For a memory that has no allocator of its own: a pointer that goes round it. A stack of free places would reuse a
 * few addresses, and so a few banks.
 */
function tailPointer(memory: MemoryModel, cellBits: number): Allocator {
  const accesses = accessesPerCell(memory, cellBits);
  const places = Math.max(1, Math.min(memoryCells(memory, cellBits), Math.floor(ADDRESS_SPACE / accesses)));
  let tail = places - 1;
  return { allocate: () => (tail = (tail + 1) % places) * accesses, free: () => {} };
}

/** Gives each cell a place in a memory, and writes and reads it there. */
export class MemoryMedium implements Medium {
  readonly requestsPerCell: number;
  private readonly memories: Memory[];
  private readonly allocators: Allocator[];
  /** One more than the cell's address, so that 0 is none. */
  private readonly place: Column;

  constructor(
    private readonly datapath: Datapath,
    model: MemoryModel,
    readonly copies: number,
    completed: Completed,
  ) {
    const { cells, host, run } = datapath;
    this.requestsPerCell = accessesPerCell(model, host.cell);
    this.place = cells.column();
    this.memories = Array.from({ length: copies }, (_, copy) =>
      model.start(runOfCopy(run, copy), { waits: true, completed: (handle) => completed(copy, handle) }),
    );
    this.allocators = this.memories.map(
      (memory) => memory.allocator?.(this.requestsPerCell) ?? tailPointer(model, host.cell),
    );
  }

  advanceTo(seconds: number): void {
    for (const memory of this.memories) memory.advanceTo(seconds);
  }

  request(copy: number, handle: number, cell: number, index: number, writes: boolean): boolean {
    const { cells, host } = this.datapath;
    if (writes && this.place.of[cell] === 0 && !this.allocate(copy, cell)) return false;
    const trafficClass = host.groups.at(cells.group[cell])?.class ?? NONE;
    return this.memories[copy].request(handle, this.place.of[cell] - 1 + index, writes, trafficClass);
  }

  free(copy: number, cell: number): void {
    if (this.place.of[cell] === 0) return;
    this.allocators[copy].free(this.place.of[cell] - 1);
    this.place.of[cell] = 0;
  }

  private allocate(copy: number, cell: number): boolean {
    const { cells, packets, host } = this.datapath;
    const flow = cells.input[cell] * host.ports + Math.max(0, cells.output[cell]);
    const packetCells = !packets ? 1 : packets.leads(cell) ? packets.lengthOf(cell) : 0;
    this.place.of[cell] = this.allocators[copy].allocate(flow, packetCells) + 1;
    return this.place.of[cell] > 0;
  }
}
