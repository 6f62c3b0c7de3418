import type { Pool } from '../../../core/pool.js';
import { defineKind, type Role } from '../../../description/kind.js';
import { SequentialPlacement } from './sequential-placement.js';

export interface Placement {
  /** Begins the next slot. Returns the first of the cells read in it; the others follow by `next`. */
  beginSlot(): number;
  /** Returns the memory that the cell was written to, or `NONE`. */
  place(cell: number, departure: number): number;
  /** The most memories that any placement has needed so far. */
  readonly memoriesUsed: number;
}

/** Counts of memories for a number of ports, each with the formula that messages quote. */
export interface MemoryBounds {
  /** With this many no placement ever fails. */
  sufficient: { count: number; formula: string };
  /** With fewer, some traffic defeats any placement. */
  necessary: { count: number; formula: string };
  /** With fewer, not even the accesses of full load fit. */
  lineRate: { count: number; formula: string };
}

export interface PlacementModel {
  bounds(ports: number): MemoryBounds;
  start(cells: Pool, memories: number): Placement;
}

export const placementRole: Role<PlacementModel> = {
  name: 'placement',
  keyword: 'placement',
  noun: 'a placement',
  doc: 'How a memory is chosen for each arriving cell.',
};

export const sequential = defineKind({
  role: placementRole,
  name: 'sequential',
  doc: 'Cell by cell, the lowest memory that is not read or written in this slot and holds no cell with the same departure.',
  properties: {},
  model: (): PlacementModel => ({
    bounds: (ports) => ({
      sufficient: { count: 3 * ports - 1, formula: '3N-1' },
      necessary: { count: Math.floor((9 * ports) / 4), formula: '2.25N' },
      lineRate: { count: 2 * ports, formula: '2N' },
    }),
    start: (cells, memories) => new SequentialPlacement(cells, memories),
  }),
});
