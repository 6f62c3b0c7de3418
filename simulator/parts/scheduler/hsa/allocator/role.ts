import type { Role } from '../../../../description/kind.js';
import type { Datapath } from '../../../switch/datapath.js';

// Rates here are in cells of data for each slot, so the fastest port has rate 1.

/** What a group, or the best effort of one egress, is promised. */
export interface Contract {
  output: number;
  guarantee: number;
  ceiling: number;
  weight: number;
}

/** What the allocator knows of one queue. */
export interface Claim {
  input: number;
  contract: Contract;
  /** The smoothed rate of its arrivals. */
  arrivals: number;
  /** The rate that would clear its backlog in one epoch. */
  backlog: number;
  demand: number;
  /** What it is allocated. Until the allocator has run, what it had in the last epoch. */
  rate: number;
}

export interface AllocatorModel {
  /** In slots. */
  epoch(): number;
  gain: number;
  /** Sets the `demand` and `rate` of each claim. `links` has the rate of each port. */
  allocate(claims: readonly Claim[], links: readonly number[]): void;
  /** Returns what to call at the end of each epoch with the bits that then wait. */
  watch(datapath: Datapath): (bits: number, epochs: number) => void;
}

export const allocatorRole: Role<AllocatorModel> = {
  name: 'allocator',
  keyword: 'allocator',
  noun: 'a bandwidth allocator',
  doc: 'What sets, each epoch, the rate at which each queue behind `hsa` earns credit.',
};
