import { NONE } from '../../../core/arrays.js';
import type { Cube } from './cube.js';
import type { TableLayout } from './layout.js';
import { pollUntil, type Routine, type Steps } from './routine.js';
import { TimeIntegrals } from './time-integrals.js';

export interface ReplicationPlan {
  window: number;
  /** Ascending. Above `threshold` requests for one partition in a window, that many `vaults` lend it a bank. */
  steps: readonly { threshold: number; vaults: number }[];
  copySeconds: number;
  drains: boolean;
  poll: number;
}

/** The history stops growing here, so that a long run that flaps stays in bounded memory. */
export const MOST_HISTORY = 2000;

/** Watches the load, copies the hottest partition over the coldest in the lowest vaults, and undoes that. */
export class Replicator {
  /** Vaults 0 to this - 1 hold `hot` in the bank of `cold`. */
  lending = 0;
  hot = NONE;
  copies = 0;
  resets = 0;
  longestAdaptation = NaN;
  /** Set while the table is updated: a copy stops after its present vault, and no decision is taken. */
  suspended = false;
  readonly locked = new TimeIntegrals(1);
  /** Each change of `lending`, with its time. */
  readonly history: [number, number][] = [[0, 0]];
  readonly routine: Routine;
  private cold = NONE;
  private readonly arrivals: Float64Array;
  private seen = 0;

  constructor(
    private readonly plan: ReplicationPlan,
    private readonly cube: Cube,
    private readonly layout: TableLayout,
  ) {
    this.arrivals = new Float64Array(layout.partitions);
    this.routine = cube.addRoutine();
    cube.monitor = this;
  }

  count(partition: number): void {
    this.arrivals[partition]++;
    if (++this.seen < this.plan.window) return;
    if (!this.routine.running && !this.suspended) this.decide();
    this.arrivals.fill(0);
    this.seen = 0;
  }

  /** Gives each lending vault all its banks back, from a vault that never lent. */
  *reset(): Steps {
    const { cube, layout, plan } = this;
    const lenders = this.lending;
    if (lenders === 0) return;
    const sources = new Set<number>();
    for (let vault = 0; vault < lenders; vault++) {
      const source = yield* this.claimWithSource(vault, lenders);
      sources.add(source);
      yield cube.vaults.banks * plan.copySeconds;
      layout.restore(vault);
      this.setLending(this.lending - 1);
      this.unlock(vault);
    }
    for (const source of sources) this.unlock(source);
    this.hot = NONE;
    this.resets++;
  }

  private decide(): void {
    const { arrivals } = this;
    let [hot, cold] = [0, 0];
    for (let partition = 1; partition < arrivals.length; partition++) {
      if (arrivals[partition] > arrivals[hot]) hot = partition;
      if (arrivals[partition] < arrivals[cold]) cold = partition;
    }
    const wanted = this.plan.steps.findLast(({ threshold }) => arrivals[hot] > threshold)?.vaults ?? 0;
    if (wanted === 0) {
      if (this.lending > 0) this.routine.begin(this.reset());
    } else if (hot === this.hot ? wanted > this.lending : hot !== cold || this.lending > 0) {
      this.routine.begin(this.adapt(hot, cold, wanted));
    }
  }

  private *adapt(hot: number, cold: number, wanted: number): Steps {
    const { cube, layout, plan } = this;
    const decided = cube.now;
    if (hot !== this.hot) {
      yield* this.reset();
      if (hot === cold) return;
      [this.hot, this.cold] = [hot, cold];
    }
    while (this.lending < wanted && !this.suspended) {
      const vault = this.lending;
      if (plan.drains) this.lock(vault);
      yield* pollUntil(cube, plan.poll, () => this.isIdle(vault));
      this.lock(vault);
      yield plan.copySeconds;
      layout.lend(vault, this.cold, hot);
      this.setLending(vault + 1);
      this.unlock(vault);
    }
    if (this.lending === 0) this.hot = NONE;
    if (this.lending < wanted) return;
    this.copies++;
    this.longestAdaptation = Math.max(this.longestAdaptation || 0, cube.now - decided);
  }

  /** Locks the vault, and the least busy one from `first` up, both idle. Returns the latter. */
  private *claimWithSource(vault: number, first: number): Generator<number | (() => boolean), number, void> {
    const { cube, plan } = this;
    let source = this.leastBusyFrom(first);
    if (plan.drains) for (const each of [vault, source]) this.lock(each);
    yield* pollUntil(cube, plan.poll, () => {
      if (!this.isIdle(vault)) return false;
      if (!plan.drains) source = this.leastBusyFrom(first);
      return this.isIdle(source);
    });
    for (const each of [vault, source]) this.lock(each);
    return source;
  }

  private leastBusyFrom(first: number): number {
    const busy = this.cube.vaults.busy.count;
    let best = first;
    for (let vault = first + 1; vault < busy.length; vault++) if (busy[vault] < busy[best]) best = vault;
    return best;
  }

  private isIdle(vault: number): boolean {
    return this.cube.vaults.busy.count[vault] === 0;
  }

  private setLending(vaults: number): void {
    if (this.history.length < MOST_HISTORY) this.history.push([this.cube.now, this.lending], [this.cube.now, vaults]);
    this.lending = vaults;
  }

  private lock(vault: number): void {
    if (this.layout.isOpen(vault)) this.locked.step(0, 1, this.cube.now);
    this.layout.lock(vault);
  }

  private unlock(vault: number): void {
    this.locked.step(0, -1, this.cube.now);
    this.layout.unlock(vault);
    this.cube.wakeQueues();
  }
}
