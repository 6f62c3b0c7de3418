import type { Cube } from './cube.js';
import type { Replicator } from './replicator.js';
import { pollUntil, type Routine, type Steps } from './routine.js';
import { TimeIntegrals } from './time-integrals.js';

export interface UpdatePlan {
  period: number;
  entries: number;
  writeSeconds: number;
  /** To bring one vault up to date. */
  vaultSeconds: number;
  poll: number;
}

/** Takes the table through normal, update and copy mode for each batch of entries. Reads wait outside normal mode. */
export class Updater {
  /** The batches that each vault's copy has in it. */
  readonly versions: Float64Array;
  started = 0;
  /** Batches that came outside normal mode, and were answered with an error. */
  refused = 0;
  finished = 0;
  finishedSeconds = 0;
  readonly outage = new TimeIntegrals(1);
  private readonly routine: Routine;

  constructor(
    private readonly plan: UpdatePlan,
    private readonly cube: Cube,
    private readonly replicator?: Replicator,
  ) {
    this.versions = new Float64Array(cube.vaults.count);
    this.routine = cube.addRoutine();
    cube.addRoutine().begin(this.sendBatches());
  }

  private *sendBatches(): Steps {
    for (;;) {
      yield this.plan.period;
      if (this.routine.running) this.refused++;
      else this.routine.begin(this.update());
    }
  }

  private *update(): Steps {
    const { cube, plan, replicator, versions } = this;
    const began = cube.now;
    this.started++;
    this.hold(true);
    if (replicator) {
      yield () => !replicator.routine.running;
      yield* replicator.reset();
    }
    yield* pollUntil(cube, plan.poll, () => cube.vaults.busyPlaces === 0);
    const master = versions.length - 1;
    yield plan.entries * plan.writeSeconds;
    versions[master]++;
    for (let vault = 0; vault < master; vault++) {
      yield plan.vaultSeconds;
      versions[vault] = versions[master];
    }
    this.finished++;
    this.finishedSeconds += cube.now - began;
    this.hold(false);
    cube.wakeQueues();
  }

  private hold(held: boolean): void {
    this.cube.paused = held;
    if (this.replicator) this.replicator.suspended = held;
    this.outage.step(0, held ? 1 : -1, this.cube.now);
  }
}
