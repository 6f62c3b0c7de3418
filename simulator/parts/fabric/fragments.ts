import type { IntegerList } from '../../core/arrays.js';
import type { Instance } from '../../description/instance.js';
import type { Metric } from '../../description/kind.js';
import type { Datapath } from '../switch/datapath.js';

export const fragmentMetrics: Record<string, Metric> = {
  fragment_loss: {
    dimension: 'share',
    doc: "With packets: the share of the switch's cells that were dropped because their packet had already lost one.",
  },
};

/** The rest of the broken packets. Reassembly would drop them too, but under no cause. */
export class Fragments {
  private lost = 0;

  constructor(
    fabric: Instance,
    private readonly datapath: Datapath,
  ) {
    const { run, ledger, packets } = datapath;
    if (packets) run.meter.share(fabric, 'fragment_loss', () => this.lost, ledger.totalOffered);
  }

  /** Drops the cell if it is one of them. */
  drops(cell: number): boolean {
    const { packets, ledger } = this.datapath;
    if (!packets?.isDamaged(cell)) return false;
    this.lost += ledger.drop(cell);
    return true;
  }

  /** Takes them out of the cells that have crossed. */
  sift(crossed: IntegerList): void {
    if (!this.datapath.packets) return;
    const { items, length } = crossed;
    let kept = 0;
    for (let index = 0; index < length; index++) if (!this.drops(items[index])) items[kept++] = items[index];
    crossed.length = kept;
  }
}
