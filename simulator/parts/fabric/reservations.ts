import type { Datapath } from '../switch/datapath.js';

/**
 * The places kept for the rest of the packet that each ingress is sending, a cell in each slot. Without them a
 * congested queue would fill with the heads of packets whose tails it then refuses.
 */
export class Reservations {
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
