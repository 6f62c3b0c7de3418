import { wholePart } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';
import type { Run } from '../../../description/testbed.js';
import { classCount, slasOf, slotCycles, slotRate, type QosValues } from './properties.js';

const LONGEST_WAIT_SHOWN = 2048;
const MOST_WEIGHT_POINTS = 512;

export const qosMetrics: Record<string, Metric> = {
  occupancy: {
    dimension: 'number',
    doc: 'The mean requests in a FIFO after a slot, over the FIFOs of the directions and classes in use.',
    followsBacklog: true,
  },
  peak_occupancy: { dimension: 'number', doc: 'The most requests in one FIFO.' },
  peak_wait: { dimension: 'time', doc: 'The longest wait in a FIFO.', followsBacklog: true },
  overflow: {
    dimension: 'share',
    doc: 'The share of requests that found their FIFO full, and were lost or held the input.',
  },
  late: {
    dimension: 'share',
    doc: 'The share of class 0 that waited in a FIFO for longer than its `max_delay`.',
    followsBacklog: true,
  },
  class_weight: {
    dimension: 'number',
    doc: 'With several classes: the mean weight of class 0, over the groups and directions in use.',
  },
  sla_misses: { dimension: 'number', doc: 'Alone: the classes whose SLA was missed.' },
};

export const qosCurves = {
  occupancy_distribution: { doc: 'The share of requests that brought their FIFO to each length.' },
  wait_distribution: { doc: 'The share of requests that waited in a FIFO for longer than each number of cycles.' },
  bank_requests: { doc: 'The requests issued to each bank, group by group.' },
  weight_history: { doc: 'With several classes: the mean weight of class 0 over time.' },
};

/** Where the estimates of a class are kept. */
export function classPath(self: Instance, index: number): string {
  return `${self.path}.classes[${index}]`;
}

class ClassTally {
  offered = 0;
  lost = 0;
  issued = 0;
  late = 0;

  /** `deadline` is the longest wait, in slots, that is not late. */
  constructor(readonly deadline: number) {}
}

/** What the reorder buffers count, for the memory and for the SLA of each class. */
export class Tally {
  readonly classes: ClassTally[];
  /** Over the slots so far: the requests in FIFOs. */
  requestSlots = 0;
  overflows = 0;
  private arrivals = 0;
  private peakOccupancy = 0;
  private peakWait = 0;
  private fifosInUse = 0;
  private fifoSlotsUnused = 0;
  private weightUpdates = 0;
  private weightSum = 0;
  private readonly occupancies: Float64Array;
  private readonly waits = new Float64Array(LONGEST_WAIT_SHOWN + 1);
  private readonly byBank: Float64Array;
  private history: [number, number][] = [];
  private historyStride = 1;

  constructor(
    private readonly self: Instance<QosValues>,
    run: Run,
    slot: () => number,
  ) {
    const { values } = self;
    const slas = slasOf(values);
    this.classes = Array.from(
      { length: classCount(values) },
      (_, index) => new ClassTally(wholePart((slas.at(index)?.maxDelay ?? Infinity) * slotRate(values))),
    );
    this.occupancies = new Float64Array(values.entries.value + 1);
    this.byBank = new Float64Array(values.groups * values.banks);
    this.reportMetrics(run, slot);
    this.reportClasses(run, () => slot() / slotRate(values));
    this.reportCurves(run);
  }

  beginsToUse(fifos: number, slot: number): void {
    this.fifosInUse += fifos;
    this.fifoSlotsUnused += fifos * slot;
  }

  arrived(trafficClass: number, accepted: boolean): void {
    this.classes[trafficClass].offered++;
    if (accepted) this.arrivals++;
    else this.classes[trafficClass].lost++;
  }

  enqueued(occupancy: number): void {
    this.occupancies[occupancy]++;
    if (occupancy > this.peakOccupancy) this.peakOccupancy = occupancy;
  }

  /** Returns whether the request was late. */
  issued(trafficClass: number, bank: number, wait: number): boolean {
    const own = this.classes[trafficClass];
    this.byBank[bank]++;
    this.waits[Math.min(wait, LONGEST_WAIT_SHOWN)]++;
    if (wait > this.peakWait) this.peakWait = wait;
    own.issued++;
    if (wait <= own.deadline) return false;
    own.late++;
    return true;
  }

  weighed(seconds: number, weight: number): void {
    this.weightSum += weight;
    if (this.weightUpdates++ % this.historyStride !== 0) return;
    this.history.push([seconds, weight]);
    if (this.history.length < MOST_WEIGHT_POINTS) return;
    this.history = this.history.filter((_, index) => index % 2 === 0);
    this.historyStride *= 2;
  }

  private reportMetrics({ meter }: Run, slot: () => number): void {
    const { self } = this;
    const take = (field: 'peakOccupancy' | 'peakWait'): number => {
      const peak = this[field];
      this[field] = 0;
      return peak;
    };
    meter.ratio(
      self,
      'occupancy',
      () => this.requestSlots,
      () => this.fifosInUse * slot() - this.fifoSlotsUnused,
    );
    meter.peak(self, 'peak_occupancy', () => take('peakOccupancy'));
    meter.peak(self, 'peak_wait', () => take('peakWait') / slotRate(self.values));
    meter.share(
      self,
      'overflow',
      () => this.overflows,
      () => this.arrivals,
    );
    if (this.classes.length > 1)
      meter.ratio(
        self,
        'class_weight',
        () => this.weightSum,
        () => this.weightUpdates,
      );
  }

  private reportClasses({ meter }: Run, now: () => number): void {
    const { self, classes } = this;
    const { width } = self.values;
    slasOf(self.values).forEach(({ maxDelay }, index) => {
      const sla = { path: classPath(self, index) };
      const own = classes[index];
      for (const owner of index === 0 && maxDelay < Infinity ? [sla, self] : [sla]) {
        meter.share(
          owner,
          'late',
          () => own.late,
          () => own.issued,
        );
      }
      meter.share(
        sla,
        'loss',
        () => own.lost,
        () => own.offered,
      );
      meter.ratio(sla, 'rate', () => own.issued * width, now);
      meter.ratio(sla, 'offered', () => own.offered * width, now);
    });
  }

  private reportCurves({ meter }: Run): void {
    const { self, occupancies, waits, byBank } = this;
    const total = (counts: Float64Array): number => counts.reduce((left, right) => left + right, 0);
    meter.atWindowStart(() => [occupancies, waits, byBank].forEach((counts) => counts.fill(0)));
    meter.curve(self, 'occupancy_distribution', { x: 'requests in the FIFO', y: 'share of requests' }, () =>
      [...occupancies.entries()]
        .filter(([, count]) => count > 0)
        .map(([length, count]) => [length, count / total(occupancies)]),
    );
    meter.curve(self, 'wait_distribution', { x: 'cycles', y: 'share that waited longer' }, () => {
      const all = total(waits);
      let longer = all;
      return [...waits.entries()].flatMap(([wait, count]): [number, number][] =>
        count > 0 && (longer -= count) > 0 ? [[wait * slotCycles(self.values), longer / all]] : [],
      );
    });
    meter.curve(self, 'bank_requests', { x: 'bank', y: 'requests' }, () => [...byBank.entries()]);
    if (this.classes.length > 1)
      meter.curve(self, 'weight_history', { x: 'seconds', y: 'weight of class 0' }, () => this.history);
  }
}
