import type { Door, RequestSource, RequestTarget } from '../role.js';
import { Playback } from './playback.js';
import type { Replay } from './role.js';

/** Makes the requests of a trace in order, none before its time. One that is refused is made again a cycle later. */
export class TraceRequests implements RequestSource {
  due: number;
  private readonly playback: Playback;
  /** In ticks. */
  private readonly cycle: number;

  constructor(
    replay: Replay,
    private readonly target: RequestTarget,
  ) {
    const { model, run } = target;
    const seconds = replay.instance.convert({ value: 1, dimension: 'cycles' }, 'time');
    this.cycle = Math.min(1, (seconds ?? Infinity) * model.nominalRate);
    this.playback = new Playback(replay, run, 1 / model.nominalRate, model.width);
    this.due = this.playback.due;
  }

  step(door: Door): void {
    const { playback } = this;
    const { model, space } = this.target;
    const { address, write } = playback.record;
    if (!door.offer(Math.floor(address / (model.width / 8)) % space, write)) {
      this.due += this.cycle;
      return;
    }
    playback.waited += this.due - playback.due;
    playback.offered(model.width);
    playback.advance();
    this.due = Math.max(this.due, playback.due);
  }
}
