import type { Run } from '../../description/testbed.js';

/** What a `Store` puts its cells in: a memory or a queue manager, once or at every port. */
export interface Medium {
  readonly copies: number;
  /** The requests that it takes to write one cell, and as many to read it. */
  readonly requestsPerCell: number;
  advanceTo(seconds: number): void;
  /** Makes the cell's request number `index`, to be completed under `handle`. False if it must be made again later. */
  request(copy: number, handle: number, cell: number, index: number, writes: boolean): boolean;
  /** The cell has been read, or is gone without that. It may never have been written. */
  free(copy: number, cell: number): void;
}

/** Told when a request is done. The handle is `NONE` for one that the medium made itself. */
export type Completed = (copy: number, handle: number) => void;

/** The run as one copy of a part sees it, with random streams of its own. */
export function runOfCopy(run: Run, copy: number): Run {
  return { ...run, random: (owner, stream = '') => run.random(owner, `${copy}/${stream}`) };
}
