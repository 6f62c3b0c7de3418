import type { IntegerList } from '../../core/arrays.js';
import type { Datapath } from '../switch/datapath.js';
import type { Buffer } from './buffer.js';
import { ManagerMedium } from './manager-medium.js';
import { MemoryMedium } from './memory-medium.js';
import { Store } from './store.js';

/** All that one side keeps its cells in. A cell is written and then enqueued, and later dequeued and then read. */
export class Storage {
  private readonly stores: Store[];

  private constructor(
    readonly memory?: Store,
    readonly manager?: Store,
  ) {
    this.stores = [memory, manager].filter((store) => store !== undefined);
  }

  /** Undefined if the side has neither a memory nor a manager. */
  static of(datapath: Datapath, buffer: Buffer, side: 'input' | 'output'): Storage | undefined {
    const { host } = datapath;
    const own = (side === 'input' ? host.ingress : host.egress).model;
    const shared = side === 'output' ? host.fabric.model.sharedBuffer?.memory : undefined;
    const { memory, manager } = { ...own, memory: shared ?? own.memory };
    const copies = shared ? 1 : host.ports;
    if (!memory && !manager) return undefined;
    return new Storage(
      memory && new Store(datapath, buffer, side, (done) => new MemoryMedium(datapath, memory.model, copies, done)),
      manager && new Store(datapath, buffer, side, (done) => new ManagerMedium(datapath, manager, side, done)),
    );
  }

  get held(): number {
    return (this.memory?.held ?? 0) + (this.manager?.held ?? 0);
  }

  /** A cell counts half when it is in, and half when it is out. */
  get cellsPassed(): number {
    return this.stores.at(-1)!.cellsPassed;
  }

  /** Takes new cells, and returns those that may now be scheduled. Call it before `read` in each slot. */
  write(cells: IntegerList): IntegerList {
    for (const store of this.stores) cells = store.write(cells);
    return cells;
  }

  /** Takes cells or packets that have been scheduled, and returns those that are out. */
  read(cells: IntegerList): IntegerList {
    for (let index = this.stores.length - 1; index >= 0; index--) cells = this.stores[index].read(cells);
    return cells;
  }
}
