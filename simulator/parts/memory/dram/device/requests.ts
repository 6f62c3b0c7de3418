import type { Column, Pool } from '../../../../core/pool.js';

/** The requests of a running device, as its channels see them. */
export interface Requests {
  readonly pool: Pool;
  readonly isWrite: Column;
  /** Within its channel. */
  readonly bank: Column;
  readonly row: Column;
  /** A command was issued for it. */
  served(request: number): void;
  /** Its data has passed the bus. */
  complete(request: number): void;
}

/** Told of every command that a channel issues. A refresh names the first of its banks. */
export type CommandListener = (cycle: number, command: number, bank: number, row: number) => void;
