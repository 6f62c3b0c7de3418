import type { Counter, Meter } from '../../../core/meter.js';
import type { Column } from '../../../core/pool.js';
import type { Datapath } from '../../switch/datapath.js';
import type { QueueBlock } from './block/block.js';
import { BYPASS_NAMES } from './block/bypasses.js';
import { CheckedBlock, type Audit } from './block/checked.js';
import { MEMORIES } from './block/memory-ports.js';
import { LEVELS } from './metrics.js';
import { portsOf, type Plan } from './plan.js';
import type { Routing } from './routing.js';

/** In copies and slots. */
class ClassCounts {
  offered = 0;
  lost = 0;
  sent = 0;
  waited = 0;
}

const STARTS = { departures: 1, arrivals: 2, credits: 4 };

/** What the fabric counts, and the metrics that follow. */
export class AtlasLog {
  readonly lost = { full: 0, threshold: 0, overwrite: 0 };
  readonly classes: ClassCounts[];
  falseDepartures = 0;
  private arrivals = 0;
  private departures = 0;
  private credits = 0;
  private arrivalWaits = 0;
  private longestWait = -1;
  private peak = 0;
  /** Summed over the slots. */
  private occupied = 0;
  private pooled = 0;
  /** By stream, since the warm-up. */
  private readonly sentBy: Column;
  /** For the timeline: the `STARTS` in each cycle of the slot. */
  private readonly starts?: Uint8Array;
  private slotStart = 0;

  constructor(
    private readonly plan: Plan,
    private readonly datapath: Datapath,
    private readonly block: QueueBlock,
    private readonly routing: Routing,
    private readonly cycles: Counter,
  ) {
    const { meter, timeline } = datapath.run;
    const { self } = plan;
    this.classes = plan.partitions.map(() => new ClassCounts());
    this.sentBy = routing.streams.column();
    this.publishBuffer(meter);
    this.publishClasses(meter);
    this.publishShares(meter);
    if (block instanceof CheckedBlock) this.publishPipelines(meter, block);
    if (!timeline) return;
    const starts = (this.starts = new Uint8Array(Math.ceil(plan.cyclesPerSlot)));
    for (const [name, bit] of Object.entries(STARTS)) {
      timeline.busy(self, `${name} started`, { noun: 'cycle', count: starts.length }, (at) => (starts[at] & bit) !== 0);
    }
    timeline.levels(self, 'cells in the buffer', ['creditless', 'ready'], (row) =>
      row === 0 ? block.creditless : block.freeList.occupied - block.creditless,
    );
  }

  beginSlot(): void {
    this.slotStart = this.cycles();
    this.starts?.fill(0);
  }

  endSlot(slots = 1): void {
    this.occupied += slots * this.block.freeList.occupied;
    this.pooled += slots * this.block.creditless;
  }

  arrival(cycle: number, wait: number): void {
    this.arrivals++;
    this.arrivalWaits += wait;
    if (wait > this.longestWait) this.longestWait = wait;
    this.mark(cycle, STARTS.arrivals);
  }

  departure(cycle: number): void {
    this.departures++;
    this.mark(cycle, STARTS.departures);
  }

  credit(cycle: number): void {
    this.credits++;
    this.mark(cycle, STARTS.credits);
  }

  stored(): void {
    this.peak = Math.max(this.peak, this.block.freeList.occupied);
  }

  sent(stream: number, rank: number, wait: number): void {
    this.sentBy.of[stream]++;
    this.classes[rank].sent++;
    this.classes[rank].waited += wait;
  }

  private mark(cycle: number, bit: number): void {
    if (this.starts !== undefined) this.starts[cycle - this.slotStart] |= bit;
  }

  private publishBuffer(meter: Meter): void {
    const { self } = this.plan;
    const slots: Counter = () => this.datapath.slot;
    const { lost, datapath } = this;
    meter.share(self, 'loss', () => lost.full + lost.threshold + lost.overwrite, datapath.ledger.totalOffered);
    for (const cause of ['full', 'threshold', 'overwrite'] as const) {
      meter.share(self, `${cause}_loss`, () => lost[cause], datapath.ledger.totalOffered);
    }
    meter.ratio(self, 'occupancy', () => this.occupied, slots);
    meter.ratio(self, 'pool_occupancy', () => this.pooled, slots);
    meter.ratio(self, 'queue_occupancy', () => this.occupied - this.pooled, slots);
    meter.peak(self, 'peak', () => {
      const { peak } = this;
      this.peak = this.block.freeList.occupied;
      return peak;
    });
    const arrivals: Counter = () => this.arrivals;
    meter.ratio(self, 'arrival_wait', () => this.arrivalWaits, arrivals);
    meter.peak(self, 'arrival_wait_max', () => {
      const longest = this.longestWait;
      this.longestWait = -1;
      return longest < 0 ? NaN : longest;
    });
    meter.ratio(self, 'utilization', () => this.arrivals + this.departures, this.cycles);
    meter.ratio(self, 'credit_utilization', () => this.credits, this.cycles);
  }

  private publishClasses(meter: Meter): void {
    const { self, host } = this.plan;
    const linkSlots: Counter = () => this.datapath.slot * host.slot * (host.capacity / host.cell);
    const members = [this.classes.slice(0, 1), this.classes.slice(1, -1), this.classes.slice(-1)];
    Object.keys(LEVELS).forEach((level, index) => {
      const total = (count: keyof ClassCounts) => (): number =>
        members[index].reduce((all, each) => all + each[count], 0);
      meter.ratio(self, `${level}_throughput`, total('sent'), linkSlots);
      meter.ratio(self, `${level}_delay`, () => total('waited')() * host.slot, total('sent'));
      meter.share(self, `${level}_loss`, total('lost'), total('offered'));
    });
  }

  private publishShares(meter: Meter): void {
    const { self } = this.plan;
    meter.atWindowStart(() => {
      for (const stream of this.routing.streams.handles()) this.sentBy.of[stream] = 0;
    });
    meter.final(self, 'largest_credit_share', () => {
      const shares = this.mergedStreams().map(({ sent, ofFlow }) => sent / ofFlow);
      return shares.length === 0 ? NaN : shares.reduce((largest, share) => Math.max(largest, share));
    });
    if (!this.plan.host.groups.some(({ from }) => from.length > 1)) return;
    meter.curve(self, 'credit_shares', { x: 'ingress', y: 'share of the merged cells' }, () => {
      const byInput = new Map<number, number>();
      const merged = this.mergedStreams();
      const total = merged.reduce((all, { sent }) => all + sent, 0);
      for (const { input, sent } of merged) byInput.set(input, (byInput.get(input) ?? 0) + sent / total);
      return [...byInput].sort(([left], [right]) => left - right);
    });
  }

  /** The streams that share the credits of a flow group which has sent something. */
  private mergedStreams(): { input: number; sent: number; ofFlow: number }[] {
    const { streams, flows } = this.routing;
    const byFlow = new Map<number, number[]>();
    for (const stream of streams.handles()) {
      const flow = streams.flow.of[stream];
      if (flows.credited.of[flow] !== 0) byFlow.set(flow, [...(byFlow.get(flow) ?? []), stream]);
    }
    return [...byFlow.values()].flatMap((members) => {
      const ofFlow = members.reduce((total, stream) => total + this.sentBy.of[stream], 0);
      if (members.length === 1 || ofFlow === 0) return [];
      return members.map((stream) => ({ input: streams.input.of[stream], sent: this.sentBy.of[stream], ofFlow }));
    });
  }

  private publishPipelines(meter: Meter, block: CheckedBlock): void {
    const { self, host, cyclesPerSlot } = this.plan;
    const { pipelines } = block;
    MEMORIES.forEach((name, memory) => {
      const offered: Counter = () => this.cycles() * portsOf(self, name);
      meter.ratio(self, `${name}_utilization`, () => pipelines.accesses[memory], offered);
    });
    meter.atWindowStart(() => pipelines.paths.uses.fill(0));
    BYPASS_NAMES.forEach((name, path) => meter.final(self, `${name}_uses`, () => pipelines.paths.uses[path]));
    let audit: Audit | undefined;
    meter.final(self, 'mismatches', () => (audit ??= block.audit()).mismatches);
    meter.final(self, 'stranded_cells', () => (audit ??= block.audit()).stranded);
    meter.final(self, 'first_mismatch', () => (block.firstMismatch / cyclesPerSlot) * host.slot);
    meter.final(self, 'false_departures', () => this.falseDepartures);
    meter.final(self, 'lost_credits', () => pipelines.lostCredits);
  }
}
