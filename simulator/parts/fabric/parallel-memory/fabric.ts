import { NONE, type IntegerList } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import type { Instance } from '../../../description/instance.js';
import type { Fabric, FabricSocket } from '../role.js';
import type { Placement } from './placement.js';

/** Gives each cell the departure slot that an output-queued switch would, one slot later, and has it placed. */
export class ParallelMemoryFabric implements Fabric {
  held = 0;
  private arrived = 0;
  private failures = 0;
  private readonly lastDeparture: Float64Array;
  private readonly random: Random;

  constructor(
    self: Instance,
    private readonly socket: FabricSocket,
    private readonly placement: Placement,
  ) {
    const { host, run } = socket.datapath;
    this.lastDeparture = new Float64Array(host.ports).fill(-1);
    this.random = run.random(self);
    run.meter.share(
      self,
      'placement_failures',
      () => this.failures,
      () => this.arrived,
    );
    run.meter.peak(self, 'memories_used', () => placement.memoriesUsed);
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { datapath, egressBuffer } = this.socket;
    let leaving = this.placement.beginSlot();
    // In port order, the low ports would always get the last places of a full buffer.
    if (egressBuffer.bounded) this.random.shuffle(arrivals.items, arrivals.length);
    for (let index = 0; index < arrivals.length; index++) this.store(arrivals.items[index]);
    while (leaving !== NONE) {
      const cell = leaving;
      const output = datapath.cells.output[cell];
      leaving = datapath.cells.next[cell];
      this.held--;
      egressBuffer.release(output, output, this.lastDeparture[output] - datapath.slot);
      crossed.push(cell);
    }
  }

  private store(cell: number): void {
    const { datapath, egressBuffer } = this.socket;
    const output = datapath.cells.output[cell];
    const departure = Math.max(datapath.slot, this.lastDeparture[output]) + 1;
    const ahead = departure - datapath.slot - 1;
    this.arrived++;
    if (!egressBuffer.admit(cell, output, output, ahead)) return;
    if (this.placement.place(cell, departure) === NONE) {
      this.failures++;
      egressBuffer.release(output, output, ahead);
      datapath.ledger.drop(cell);
      return;
    }
    this.lastDeparture[output] = departure;
    this.held++;
  }
}
