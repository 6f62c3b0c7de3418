import { NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import { deepestTag, SHUFFLE, type Topology } from './topology.js';

/** The plane in which a cell for that egress starts. */
export function planeFor({ planes, doubled, bits }: Topology, output: number, random: Random): number {
  return planes === 1 ? SHUFFLE : doubled ? output >> bits : random.bits() & 1;
}

/** The routing tag of the cell from each ingress: a stack of the names of the ports that it has yet to take. */
export class Tags {
  /** The entries of each stack, dummies included: the hops that the cell is from its egress. */
  readonly depth: Int32Array;
  private readonly entries: Int8Array;
  private readonly stride: number;
  private readonly destination: Int32Array;
  private readonly plane: Uint8Array;
  /** Hops to come that count as deflections whatever happens. */
  private readonly forced: Uint8Array;

  constructor(
    private readonly topology: Topology,
    ports: number,
    stages: number,
  ) {
    this.stride = deepestTag(topology, stages);
    this.entries = new Int8Array(ports * this.stride);
    this.depth = new Int32Array(ports);
    this.destination = new Int32Array(ports);
    this.plane = new Uint8Array(ports);
    this.forced = new Uint8Array(ports);
  }

  address(cell: number, output: number, plane: number): void {
    this.destination[cell] = output;
    this.plane[cell] = plane;
    this.forced[cell] = 0;
    this.reset(cell, 0);
  }

  /** The port that the cell asks for, or NONE if any will do. */
  request(cell: number): number {
    return this.forced[cell] > 0 ? NONE : this.entries[cell * this.stride + this.depth[cell] - 1];
  }

  /** The cell got the port it asked for. True if that was its last hop. */
  pop(cell: number): boolean {
    return --this.depth[cell] === 0;
  }

  /** The cell took a port that it did not ask for, and will come into the next node by the input `arrival`. */
  stray(cell: number, arrival: number): void {
    const { walk, bits, penalty } = this.topology;
    const depth = this.depth[cell];
    if (this.forced[cell] > 0) {
      this.forced[cell]--;
      this.push(cell, arrival);
    } else if (this.request(cell) === NONE) {
      this.depth[cell]--;
    } else if (walk === 'restart' || (walk === 'basic' && depth === bits)) {
      this.reset(cell, 0);
    } else if (walk === 'penalty' && depth + 2 * penalty - 1 > bits) {
      this.reset(cell, depth + 2 * penalty - 1 - bits);
    } else {
      this.push(cell, arrival);
      if (walk === 'penalty') this.forced[cell] = penalty - 1;
    }
  }

  private push(cell: number, port: number): void {
    this.entries[cell * this.stride + this.depth[cell]++] = port;
  }

  /** A whole route leads to the egress from any node. The unshuffle plane takes the bits upwards, and the lowest last. */
  private reset(cell: number, dummies: number): void {
    const { entries } = this;
    const { bits } = this.topology;
    const bottom = cell * this.stride;
    const destination = this.destination[cell];
    const plane = this.plane[cell];
    for (let index = 0; index < bits; index++) {
      const bit = plane === SHUFFLE || index === 0 ? index : bits - index;
      entries[bottom + index] = (plane << 1) | ((destination >> bit) & 1);
    }
    for (let index = 0; index < dummies; index++) entries[bottom + bits + index] = NONE;
    this.depth[cell] = bits + dummies;
  }
}
