import { NONE } from '../../../core/arrays.js';
import { Pool } from '../../../core/pool.js';

/** The type in a cell's header. */
export const [DATA, NODE_ID, CIRCUIT_SETUP] = [0, 1, 2];

/** The cells on the chip's input wires and inside it. `arrival` is the clock at which the head came in. */
export class ChipCells extends Pool {
  readonly route = this.column();
  readonly type = this.column();
  /** The switch's handle of a data cell, or the node that a set-up cell names. */
  readonly payload = this.column();

  create(arrival: number, route: number, type: number, payload: number): number {
    const cell = this.allocate(arrival);
    this.route.of[cell] = route;
    this.type.of[cell] = type;
    this.payload.of[cell] = payload;
    return cell;
  }

  /** `NONE` for a set-up cell. */
  handleOf(cell: number): number {
    return this.type.of[cell] === DATA ? this.payload.of[cell] : NONE;
  }
}
