import type { IntegerList } from '../../core/arrays.js';
import type { Role } from '../../description/kind.js';
import type { MemoryModel } from '../memory/role.js';
import type { Datapath } from '../switch/datapath.js';

/** Counters in a running switch. They watch the cells and never delay one. */
export interface CounterTap {
  /** Called in every slot, with the cells that have just arrived. */
  step(arrivals: IntegerList): void;
}

export interface CountersModel {
  /** The array as a memory, whose requests are updates and whose addresses are the counters. */
  memory: MemoryModel;
  tap(datapath: Datapath): CounterTap;
}

export const countersRole: Role<CountersModel> = {
  name: 'counters',
  keyword: 'counters',
  noun: 'a counter array',
  doc: 'Statistics counters, updated for every packet that arrives.',
};
