import { labelsOf } from '../check/labels.js';
import { Timeline, type Track } from '../core/timeline.js';
import { exceeds } from '../description/compare.js';
import type { Point } from '../description/design.js';
import type { Instance } from '../description/instance.js';
import type { Testbed } from '../description/testbed.js';
import { experimentRole } from '../parts/experiment/experiment.js';
import { instantiatePoint } from './files.js';
import { newRun } from './single-run.js';

export const WINDOW_STEPS = 64;
/** By default the window starts after the warm-up, but no later than this, so that it comes at once. */
const LATEST_DEFAULT_START = 100_000;

export interface Window {
  /** The first tick. */
  from?: number;
  /** The ticks from one step to the next. */
  stride: number;
}

/** Frame i of each track is the state at the end of tick `from` + i x `stride`. */
export interface Recording extends Required<Window> {
  steps: number;
  /** What a tick is called, how long it is in seconds, and how many the run has. */
  noun: 'slot' | 'cycle' | 'tick';
  tick: number;
  length: number;
  seed: number;
  /** Those of the subject itself come first. */
  tracks: Track[];
}

/** A memory's tick is the time of one request, which may be several of its cycles. */
function nounOf(subject: Instance, { tick, slotted, item }: Testbed): Recording['noun'] {
  if (slotted && item === 'cells') return 'slot';
  const cycle = subject.convert({ value: 1, dimension: 'cycles' }, 'time') ?? 0;
  return slotted && !exceeds(cycle, tick) && !exceeds(tick, cycle) ? 'cycle' : 'tick';
}

const depthOf = ({ part }: Track): number => Math.min(2, part.split('.').length);

/** Runs the first seed of a simulated point again up to the window, which therefore shows the run that was measured. */
export function record(point: Point, window: Window): Recording {
  const { subject, experiment } = instantiatePoint(point);
  const { testbed, length: exactLength, warmup, seeds } = experiment.enclosing(experimentRole)!.schedule!;
  const length = Math.ceil(exactLength);
  const stride = Math.max(1, Math.floor(window.stride));
  const asked = Math.floor(window.from ?? Math.min(warmup, LATEST_DEFAULT_START));
  const from = Math.max(0, Math.min(asked, length - 1 - (WINDOW_STEPS - 1) * stride));
  const steps = Math.min(WINDOW_STEPS, Math.ceil((length - from) / stride));

  const timeline = new Timeline();
  const simulation = testbed.start({ ...newRun(seeds[0]), timeline }, experiment.members);
  timeline.places(subject, `${testbed.item} inside`, () => simulation.backlogs());
  for (let step = 0; step < steps; step++) {
    simulation.advanceTo(from + step * stride + 1);
    timeline.capture();
  }

  const labels = new Map([...labelsOf(subject.tree())].map(([{ path }, label]) => [path, label]));
  return {
    from,
    stride,
    steps,
    noun: nounOf(subject, testbed),
    tick: testbed.tick,
    length,
    seed: seeds[0],
    tracks: timeline
      .tracks()
      .sort((left, right) => depthOf(left) - depthOf(right))
      .map((track) => ({ ...track, part: labels.get(track.part) ?? track.part })),
  };
}
