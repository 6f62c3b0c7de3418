import type { Switch } from '../switch/role.js';

/** A bucket holds what its ceiling earns in this many slots, so a group that had to wait for its turn can catch up. */
export const BUCKET_SLOTS = 256;

/** The ceilings of a switch's groups. A group may send while its bucket is not overdrawn. */
export class TokenBuckets {
  /** For each group, the time in slots from which it may send. */
  readonly openAt: Float64Array;
  private readonly slotsPerBit: Float64Array;

  constructor({ groups, slot }: Switch) {
    this.openAt = new Float64Array(groups.length);
    this.slotsPerBit = Float64Array.from(groups, ({ sla }) => 1 / ((sla?.ceiling ?? Infinity) * slot));
  }

  charge(group: number, now: number, bits: number): void {
    this.openAt[group] = Math.max(this.openAt[group], now - BUCKET_SLOTS) + bits * this.slotsPerBit[group];
  }
}
