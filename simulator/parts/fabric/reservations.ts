import type { Buffer } from '../port/buffer.js';
import type { Datapath } from '../switch/datapath.js';

/**
 * The places kept for the rest of the packet that each ingress is sending, a cell in each slot. Without them a
 * congested queue would fill with the heads of packets whose tails it then refuses.
 */
export class Reservations {
  /** Whether a place had been kept for the cell that `stillWanted` last saw. */
  hadPlace = false;
  private readonly places: Int32Array;
  private readonly port: Int32Array;
  private readonly queue: Int32Array;

  /** `free` gives places back to the buffer. */
  constructor(
    private readonly datapath: Datapath,
    private readonly free: (port: number, queue: number, places: number) => void,
  ) {
    const { ports } = datapath.host;
    [this.places, this.port, this.queue] = [new Int32Array(ports), new Int32Array(ports), new Int32Array(ports)];
  }

  /** For the first cell of a packet, the cells that follow it. Otherwise 0. */
  following(cell: number): number {
    const { packets } = this.datapath;
    return packets?.leads(cell) ? packets.lengthOf(cell) - 1 : 0;
  }

  keep(cell: number, queue: number, places: number): void {
    const { input, output } = this.datapath.cells;
    this.places[input[cell]] = places;
    this.port[input[cell]] = output[cell];
    this.queue[input[cell]] = queue;
  }

  /** For a fabric that counts against the egress buffer: `redeem`, and false if the cell is dropped as a fragment. */
  stillWanted(cell: number, queue: number, buffer: Buffer): boolean {
    this.hadPlace = this.redeem(cell, queue);
    // A packet that is left unstored looks broken, but is not lost.
    return buffer.unstored > 0 || !this.datapath.ledger.dropsFragment(cell);
  }

  /** For the same: once a packet's first cell is in, keeps places in the buffer for the others. */
  keepRest(cell: number, queue: number, buffer: Buffer): void {
    const following = buffer.bounded ? this.following(cell) : 0;
    if (following === 0) return;
    buffer.reserve(this.datapath.cells.output[cell], queue, following);
    this.keep(cell, queue, following);
  }

  /** Frees the place that was kept for the cell, and says if there was one. A broken or new packet frees them all. */
  redeem(cell: number, queue: number): boolean {
    const { packets, cells } = this.datapath;
    const input = cells.input[cell];
    if (packets === undefined || this.places[input] === 0) return false;
    const continues = this.queue[input] === queue && !packets.leads(cell) && !packets.isDamaged(cell);
    const places = continues ? 1 : this.places[input];
    this.places[input] -= places;
    this.free(this.port[input], this.queue[input], places);
    return continues;
  }
}
