import { Geometric } from '../../core/geometric.js';
import type { Random } from '../../core/random.js';
import type { ArrivalProcess } from './role.js';

/** The most that the process can offer: an off period lasts at least one slot. */
export function highestLoad(burst: number, intensity: number): number {
  return (intensity * burst) / (burst + 1);
}

/** Geometric on and off periods of at least one slot each. A slot of an on period has a cell with some probability. */
export class InterruptedBernoulliProcess implements ArrivalProcess {
  private continuesBurst = false;
  private readonly onShare: number;
  private readonly furtherOffSlots: Geometric;

  constructor(
    private readonly random: Random,
    load: number,
    private readonly burst: number,
    private readonly intensity: number,
  ) {
    this.onShare = load / intensity;
    this.furtherOffSlots = new Geometric(random, this.onShare / (burst * (1 - this.onShare)));
  }

  first(): number {
    const on = this.random.uniform() < this.onShare ? 0 : 1 + this.furtherOffSlots.draw();
    return this.emits() ? on : on + this.gap();
  }

  fill(gaps: Float64Array, sameTarget: Uint8Array): void {
    for (let index = 0; index < gaps.length; index++) {
      gaps[index] = this.gap();
      sameTarget[index] = this.continuesBurst ? 1 : 0;
    }
  }

  private emits(): boolean {
    return this.intensity === 1 || this.random.uniform() < this.intensity;
  }

  /** From a slot of an on period to the next slot with a cell. */
  private gap(): number {
    let gap = 0;
    this.continuesBurst = true;
    do {
      gap++;
      if (this.random.uniform() * this.burst < 1) {
        gap += 1 + this.furtherOffSlots.draw();
        this.continuesBurst = false;
      }
    } while (!this.emits());
    return gap;
  }
}
