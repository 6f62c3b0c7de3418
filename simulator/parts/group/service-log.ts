import type { IntegerList } from '../../core/arrays.js';
import type { Curve } from '../../core/meter.js';
import type { Datapath } from '../switch/datapath.js';
import { errorWindow, guaranteeOf, type Group } from './group.js';

const MOST_TRACE_POINTS = 512;

/** By how much a group falls short of its guarantee in each of a row of windows. They are closed only when touched. */
class Windows {
  closed = 0;
  /** Summed over the closed windows. */
  error = 0;
  sent = 0;

  constructor(
    private readonly slots: number,
    private readonly bitsOwed: number,
  ) {}

  closeUpTo(slot: number): this {
    const current = Math.floor(slot / this.slots);
    if (current === this.closed) return this;
    const silent = current - this.closed - 1;
    this.error += Math.max(0, 1 - this.sent / this.bitsOwed) + silent;
    this.closed = current;
    this.sent = 0;
    return this;
  }
}

/** The bits sent against the slot, thinned as the run grows. */
class Trace {
  points: Curve['points'] = [[0, 0]];
  private bits = 0;
  private spacing = 1;

  add(slot: number, bits: number): void {
    this.bits += bits;
    if (slot < this.points[this.points.length - 1][0] + this.spacing) return;
    if (this.points.push([slot, this.bits]) <= MOST_TRACE_POINTS) return;
    this.points = this.points.filter((_, index) => index % 2 === 0);
    this.spacing = (2 * slot) / MOST_TRACE_POINTS;
  }

  until(slot: number): Curve['points'] {
    return [...this.points, [slot, this.bits]];
  }
}

/** Measures how each group's service is spread over time: its `window_error`, and its curve `served`. */
export class ServiceLog {
  /** By group, with an empty last entry for best effort. */
  private readonly windows: (Windows | undefined)[];
  private readonly traces: (Trace | undefined)[];

  constructor(private readonly datapath: Datapath) {
    const groups = datapath.host.groups.map((group) => (group.passing ? undefined : group));
    this.windows = [
      ...groups.map((group) => (group && guaranteeOf(group) > 0 ? this.watch(group) : undefined)),
      undefined,
    ];
    this.traces = [...groups.map((group) => (group?.traced ? this.trace(group) : undefined)), undefined];
  }

  /** Undefined if there is nothing to measure. */
  static of(datapath: Datapath): ServiceLog | undefined {
    const wanted = datapath.host.groups.some((group) => !group.passing && (group.traced || guaranteeOf(group) > 0));
    return wanted ? new ServiceLog(datapath) : undefined;
  }

  record({ items, length }: IntegerList): void {
    const { datapath } = this;
    for (let index = 0; index < length; index++) {
      const group = datapath.cells.group[items[index]];
      const bits = datapath.bitsOf(items[index]);
      const windows = this.windows[group];
      if (windows !== undefined) windows.closeUpTo(datapath.slot).sent += bits;
      this.traces[group]?.add(datapath.slot, bits);
    }
  }

  private watch(group: Group): Windows {
    const { datapath } = this;
    const seconds = errorWindow(group)!;
    const windows = new Windows(seconds / datapath.host.slot, seconds * guaranteeOf(group));
    const now = (): Windows => windows.closeUpTo(datapath.slot);
    datapath.run.meter.ratio(
      group.instance,
      'window_error',
      () => now().error,
      () => now().closed,
    );
    return windows;
  }

  private trace(group: Group): Trace {
    const { datapath } = this;
    const trace = new Trace();
    datapath.run.meter.curve(group.instance, 'served', { x: 'slot', y: 'bits sent' }, () => trace.until(datapath.slot));
    return trace;
  }
}
