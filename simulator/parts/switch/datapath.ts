import { CellPool } from '../../core/cell-pool.js';
import type { Run } from '../../description/testbed.js';
import { Ledger } from './ledger.js';
import type { Switch } from './role.js';

/** What the stages of one running switch share. */
export class Datapath {
  /** The slot being simulated. */
  slot = 0;
  /** All traffic has stopped, so no stage should wait for more cells to come. */
  draining = false;
  readonly cells = new CellPool();
  readonly ledger: Ledger;

  constructor(
    readonly host: Switch,
    readonly run: Run,
  ) {
    this.ledger = new Ledger(this);
  }
}
