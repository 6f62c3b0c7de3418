import { NONE } from '../../core/arrays.js';
import type { Queues } from '../../core/queues.js';
import type { Datapath } from '../switch/datapath.js';
import { classesOf } from './gate.js';
import type { Discard } from './role.js';

/** Queues that can give up cells which they have taken. */
export interface Discardable {
  queues: Queues;
  /** By queue. Without it a queue has the number of its port. */
  ports?: Int32Array;
  /** The cell is out of its queue. Its owner releases its places. */
  removed(queue: number, cell: number): void;
}

/**
 * Selective discard in a switch. A connection is the cells of one group in one queue. The head of a queue stays,
 * because a scheduler may already have planned for it.
 */
export class PushOut {
  private readonly classes: Int32Array;
  private readonly queuesOfPool: number[][];
  /** By pool: no cell that could be discarded has a lower class. It spares searches that would find nothing. */
  private readonly lowestClass: Int32Array;
  private readonly placesByGroup: Int32Array;

  constructor(
    private readonly datapath: Datapath,
    private readonly discard: Discard,
    private readonly owner: Discardable,
    poolOf: (port: number) => number,
  ) {
    const { host } = datapath;
    this.classes = classesOf(host);
    this.placesByGroup = new Int32Array(this.classes.length);
    this.lowestClass = new Int32Array(host.ports).fill(NONE);
    this.queuesOfPool = host.rates.map(() => []);
    for (let queue = 0; queue < owner.queues.count; queue++) {
      this.queuesOfPool[poolOf(owner.ports?.[queue] ?? queue)].push(queue);
    }
  }

  /** Call it for each cell that is let in. */
  note(pool: number, cell: number): void {
    this.lowestClass[pool] = Math.max(this.lowestClass[pool], this.classOf(cell));
  }

  /** Frees the longest connection of the lowest class, if that may yield to the cell. Returns the cells lost. */
  freeFor(pool: number, arriving: number): number {
    const highest = this.discard.highestVictim(this.classOf(arriving));
    if (this.lowestClass[pool] < highest) return 0;
    const victim = this.search(pool);
    this.lowestClass[pool] = victim.class;
    if (victim.class < highest) return 0;
    const { cells, ledger } = this.datapath;
    let lost = 0;
    this.owner.queues.removeBehindHead(victim.queue, (cell) => {
      if (cells.group[cell] !== victim.group) return false;
      this.owner.removed(victim.queue, cell);
      lost += ledger.drop(cell);
      return true;
    });
    return lost;
  }

  private classOf(cell: number): number {
    return this.classes[this.datapath.cells.group[cell]];
  }

  private search(pool: number): Record<'queue' | 'group' | 'class' | 'places', number> {
    const { placesByGroup, datapath, classes } = this;
    const { queues } = this.owner;
    const { next, group: groupOf } = datapath.cells;
    let best = { queue: NONE, group: NONE, class: NONE, places: 0 };
    for (const queue of this.queuesOfPool[pool]) {
      for (let left = queues.length[queue], cell = queues.head[queue]; left > 1; left--) {
        cell = next[cell];
        placesByGroup[groupOf[cell]] += datapath.placesOf(cell);
      }
      for (let left = queues.length[queue], cell = queues.head[queue]; left > 1; left--) {
        cell = next[cell];
        const group = groupOf[cell];
        const places = placesByGroup[group];
        placesByGroup[group] = 0;
        if (classes[group] > best.class || (classes[group] === best.class && places > best.places)) {
          best = { queue, group, class: classes[group], places };
        }
      }
    }
    return best;
  }
}
