import type { Queues } from '../../../core/queues.js';
import type { Datapath } from '../../switch/datapath.js';

/** The credit that pays for a cell: 1, less what rounding may have taken from a sum such as three thirds. */
export const ONE_CELL = 1 - 1e-9;

/** Whole credits lapse. The fraction stays, or a reservation of 1.5 cells a frame would get only 1. */
export function fractionOf(credit: number): number {
  return credit < ONE_CELL ? credit : Math.max(0, credit - Math.floor(credit + (1 - ONE_CELL)));
}

export class FrameClock {
  private nextFrame = 0;

  constructor(
    private readonly datapath: Datapath,
    private readonly slots: number,
    private readonly queues: Queues,
  ) {}

  /** The frames that have begun since it last told of any. While no cell waits it tells of none, so idle slots can be skipped. */
  newFrames(): number {
    const { slot } = this.datapath;
    if (slot < this.nextFrame || this.queues.total === 0) return 0;
    const frames = Math.floor((slot - this.nextFrame) / this.slots) + 1;
    this.nextFrame += frames * this.slots;
    return frames;
  }
}
