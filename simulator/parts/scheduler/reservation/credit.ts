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
  ) {}

  /** True the first time it is asked in each frame. */
  ticks(): boolean {
    const { slot } = this.datapath;
    if (slot < this.nextFrame) return false;
    this.nextFrame = slot - (slot % this.slots) + this.slots;
    return true;
  }
}
