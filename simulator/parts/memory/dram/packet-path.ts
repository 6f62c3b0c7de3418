import { DiscreteDistribution } from '../../../core/discrete-distribution.js';
import { earlier } from '../../../core/times.js';
import { DueHeap } from '../../../core/heap.js';
import type { Random } from '../../../core/random.js';
import type { Account, Run } from '../../../description/testbed.js';
import { weighted } from '../../pattern/role.js';
import type { Traffic } from '../../traffic/role.js';
import { Source } from '../../traffic/source.js';
import { ENTRY_DEPTH } from '../clocked.js';
import type { MemoryClient } from '../role.js';
import { InputSide } from './input-side.js';
import { DramMemory, type Driver } from './memory.js';
import { OutputSide } from './output-side.js';
import { Packets } from './packets.js';
import type { Dram } from './properties.js';

/** Load 1 is half of the peak, since every packet is written and read. */
export function packetLoad({ values }: Dram, traffic: Traffic): number {
  return traffic.load((values.bus * values.clock) / 2, traffic.packets!.meanSize);
}

/** Packets for the output ports, timed in cycles. */
class PacketSource extends Source {
  private readonly sizes: readonly number[];
  private readonly distribution: DiscreteDistribution;
  private readonly sizeDraws: Random;
  private readonly drawn = new Int32Array(1);

  constructor(self: Dram, traffic: Traffic, run: Run) {
    const { sizes, shares, meanSize } = traffic.packets!;
    const { bus, clock, output_ports: ports } = self.values;
    const timing = {
      load: packetLoad(self, traffic),
      slotted: true,
      ticksPerItem: (2 * meanSize) / bus,
      tick: 1 / clock,
    };
    const pattern = traffic.pattern.addresses ? weighted(() => 1) : traffic.pattern;
    super(traffic, run.random(traffic.instance), timing, pattern.spread(0, ports));
    this.sizes = sizes;
    this.distribution = new DiscreteDistribution(shares);
    this.sizeDraws = run.random(traffic.instance, 'sizes');
  }

  drawSize(): number {
    this.distribution.fill(this.drawn, this.sizeDraws);
    return this.sizes[this.drawn[0]];
  }
}

/**
 * A network processor around a DRAM: input threads write packets, and output ports read them. In the account a
 * packet is a write and a read for each cell. `others` is the client of requests that share the DRAM, with tag 0.
 */
export class PacketPath implements Driver {
  readonly memory: DramMemory;
  private readonly packets: Packets;
  private readonly input: InputSide;
  private readonly output: OutputSide;
  private readonly sources: DueHeap<PacketSource>;
  private readonly requests = { offered: 0, delivered: 0, dropped: 0 };
  private readonly counts = { arrived: 0, lost: 0, sent: 0, bitsSent: 0, cyclesInside: 0, bitsMoved: 0 };
  private nextArrival: number;
  /** Packets that no empty memory could take. */
  tooLarge = 0;

  constructor(self: Dram, run: Run, traffic: Traffic[], others: MemoryClient) {
    const { values, model } = self;
    const { counts } = this;
    const completed = (tag: number): void => {
      if (tag > 0) return this.input.hasWritten(tag - 1, this.memory.currentCycle);
      if (tag < 0) return this.output.hasRead(~tag, this.memory.currentCycle);
      counts.bitsMoved += model.width;
      others.completed(tag);
    };
    const memory = (this.memory = new DramMemory({ self, model, run, client: { waits: false, completed } }));
    const access = (tag: number, address: number, bits: number, partial: boolean): void => {
      counts.bitsMoved += bits;
      memory.access(tag, address, tag > 0, bits, partial);
    };
    const allocator = memory.allocator(1);
    memory.driver = this;
    this.packets = new Packets(model.width, allocator);
    this.output = new OutputSide(values, this.packets, {
      read: (port, address, bits) => access(~port, address, bits, false),
      sent: (packet) => this.send(packet),
    });
    this.input = new InputSide(values, this.packets, {
      write: (packet, address, bits, partial) => access(packet + 1, address, bits, partial),
      written: (packet) => this.output.enqueue(packet),
      refuse: (packet) => {
        this.tooLarge++;
        allocator.cancelReservations();
        this.drop(packet);
      },
    });
    this.sources = new DueHeap(traffic.map((each) => new PacketSource(self, each, run)));
    this.nextArrival = Math.ceil(this.sources.top.due);
    this.report(self, run);
  }

  get wake(): number {
    return earlier(this.nextArrival, earlier(this.input.wake, this.output.wake));
  }

  step(cycle: number): void {
    const { input, output } = this;
    while (this.nextArrival <= cycle) this.receive();
    if (input.wake <= cycle) input.step(cycle);
    if (output.wake <= cycle) output.step(cycle);
  }

  account(): Account {
    let inFlight = 0;
    this.packets.forEachHeld((packet) => (inFlight += this.requestsOf(packet)));
    return { ...this.requests, inFlight };
  }

  private requestsOf(packet: number): number {
    return 2 * this.packets.cellsOf(packet);
  }

  private receive(): void {
    const { sources, input } = this;
    const packet = this.packets.create(this.memory.currentCycle, sources.top.drawSize(), sources.top.emit());
    sources.topMoved();
    this.nextArrival = Math.ceil(sources.top.due);
    this.counts.arrived++;
    this.requests.offered += this.requestsOf(packet);
    if (input.received.total === ENTRY_DEPTH) return this.drop(packet);
    input.received.push(0, packet);
    if (input.received.total === 1) input.admit();
  }

  private drop(packet: number): void {
    this.counts.lost++;
    this.requests.dropped += this.requestsOf(packet);
    this.packets.remove(packet);
  }

  private send(packet: number): void {
    const { counts, packets } = this;
    counts.sent++;
    counts.bitsSent += packets.bits.of[packet];
    counts.cyclesInside += this.memory.currentCycle - packets.arrival[packet];
    this.requests.delivered += this.requestsOf(packet);
    packets.remove(packet);
    this.input.admit();
  }

  private report(self: Dram, { meter }: Run): void {
    const { counts } = this;
    const now = (): number => this.memory.now;
    meter.ratio(self, 'packet_throughput', () => counts.bitsSent, now);
    meter.ratio(
      self,
      'packet_delay',
      () => counts.cyclesInside / self.values.clock,
      () => counts.sent,
    );
    meter.share(
      self,
      'packet_loss',
      () => counts.lost,
      () => counts.arrived,
    );
    // Accesses may be shorter than the width here, and count for the share of it that they move.
    for (const [metric, unit] of Object.entries({ bandwidth: 1, request_rate: self.model.width })) {
      meter.ratio(self, `moved_${metric}`, () => counts.bitsMoved / unit, now);
      meter.alias(self, metric, `moved_${metric}`);
    }
  }
}
