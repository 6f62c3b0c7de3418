import type { IntegerList } from '../../core/arrays.js';

/** How the links of a network hold back the egress of a node. Cells that wait for a credit keep their place in the buffer. */
export interface CreditGate {
  /** Slots that a cell takes on each egress. A link runs at the rate of its slower end. */
  readonly slotsPerCell: Float64Array;
  /** For each egress, the cells that wait for credits of their own circuit. */
  readonly creditless: Int32Array;
  /** Whether an admitted cell may join its queue. If its circuit has no credit, the gate keeps it. */
  passes(cell: number): boolean;
  /** The cells that it kept and that have a credit now. */
  released(): IntegerList;
  /** False while the link's shared credits are all in use. */
  isOpen(port: number): boolean;
  /** Takes the shared credits for the cell that is next to go, or says that there are too few. */
  starts(cell: number): boolean;
  /** Whether the cell has taken its credit. */
  hasCredit(cell: number): boolean;
}
