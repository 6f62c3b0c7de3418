/** The steps of a routine. Each yields the seconds to sleep, or a condition to wait for. */
export type Steps = Generator<number | (() => boolean), void, void>;

export interface Clock {
  readonly now: number;
}

/** The first of the moments `since` + `poll`, `since` + 2 x `poll`, … that is not before `now`. */
export function nextPoll(since: number, poll: number, now: number): number {
  return Math.max(now, since + poll * Math.max(1, Math.ceil((now - since) / poll)));
}

/** Looks every `poll` seconds, or at once if that is 0. Looks that cannot succeed are skipped, however many. */
export function* pollUntil(clock: Clock, poll: number, condition: () => boolean): Steps {
  while (!condition()) {
    const since = clock.now;
    yield condition;
    if (poll > 0) yield nextPoll(since, poll, clock.now) - clock.now;
  }
}

/** Work that a controller does in the background, over simulated time. */
export class Routine {
  /** The end of its sleep. */
  due = Infinity;
  private steps?: Steps;
  private condition?: () => boolean;

  constructor(private readonly clock: Clock) {}

  get running(): boolean {
    return this.steps !== undefined;
  }

  /** The first step is taken when the clock next moves. */
  begin(steps: Steps): void {
    this.steps = steps;
    this.due = this.clock.now;
  }

  /** Takes the next step if what it waits for has come, and says whether it did. */
  resume(): boolean {
    if (this.condition ? !this.condition() : this.due > this.clock.now) return false;
    const { done, value } = this.steps!.next();
    if (done) this.steps = undefined;
    this.condition = typeof value === 'function' ? value : undefined;
    this.due = typeof value === 'number' ? this.clock.now + value : Infinity;
    return true;
  }
}
