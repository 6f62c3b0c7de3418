import type { Role } from '../../description/kind.js';

/** Lengths are in cells. Class 0 is the highest, and a cell without a class has `LOWEST_CLASS`. */
export interface AdmissionModel {
  /** It refuses a cell only when the buffer is full. */
  sharesCompletely: boolean;
  /** Whether a queue of that length may take one of the free places. */
  admits(length: number, occupancy: number, capacity: number, trafficClass: number): boolean;
  /** The places that each of the queues owns. No other queue gets them, and no threshold applies to them. */
  owned?(capacity: number, queues: number): number;
  /** It decides on a whole packet by how things stand when the first cell comes. */
  judgesAtFirstCell?: boolean;
  /** It makes room by freeing queues, in place of refusing. `admits` is for the buffers that cannot do that. */
  discard?: Discard;
}

export interface Discard {
  /** Whether the buffer is so full that a queue is to be freed. */
  isDue(occupancy: number, capacity: number): boolean;
  /** The highest class that may lose its queue to a cell of that class. */
  highestVictim(arriving: number): number;
}

export const LOWEST_CLASS = 2 ** 30 - 1;

export const admissionRole: Role<AdmissionModel> = {
  name: 'admission',
  keyword: 'admission',
  noun: 'an admission policy',
  doc: 'What decides whether a queue may take one more place of a buffer that it shares.',
};
