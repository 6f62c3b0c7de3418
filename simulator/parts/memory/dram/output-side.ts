import { NONE } from '../../../core/arrays.js';
import { Queues } from '../../../core/queues.js';
import { earlier } from '../../../core/times.js';
import type { Packets } from './packets.js';
import type { DramValues } from './properties.js';

export interface OutputHost {
  read(port: number, address: number, bits: number): void;
  sent(packet: number): void;
}

/** The ports of a network processor. In turn, each gets a thread that reads one block of its first packet. */
export class OutputSide {
  /** The first cycle in which `step` may have work. */
  wake = Infinity;
  private readonly queues: Queues;
  private readonly readsLeft: Int32Array;
  /** When the handshake of each port ends. */
  private readonly readyAt: Float64Array;
  private freeThreads: number;
  private lastPort = NONE;

  constructor(
    private readonly values: DramValues,
    private readonly packets: Packets,
    private readonly host: OutputHost,
  ) {
    this.queues = new Queues(packets, values.output_ports);
    this.readsLeft = new Int32Array(values.output_ports);
    this.readyAt = new Float64Array(values.output_ports);
    this.freeThreads = values.output_threads;
  }

  enqueue(packet: number): void {
    const port = this.packets.port.of[packet];
    this.packets.rewind(packet);
    this.queues.push(port, packet);
    if (this.queues.length[port] === 1) this.wake = earlier(this.wake, this.readyAt[port]);
  }

  step(cycle: number): void {
    const { queues, readyAt, readsLeft } = this;
    let wake = Infinity;
    for (let left = queues.count, port = this.lastPort; left > 0 && this.freeThreads > 0; left--) {
      if (++port === queues.count) port = 0;
      if (queues.length[port] === 0 || readsLeft[port] > 0) continue;
      if (readyAt[port] <= cycle) this.readBlock(port);
      else if (readyAt[port] < wake) wake = readyAt[port];
    }
    this.wake = this.freeThreads > 0 ? wake : Infinity;
  }

  hasRead(port: number, cycle: number): void {
    if (--this.readsLeft[port] > 0) return;
    const { handshake } = this.values;
    this.readyAt[port] = cycle + handshake[port % handshake.length];
    this.wake = this.freeThreads++ === 0 ? cycle : earlier(this.wake, this.readyAt[port]);
    if (this.packets.bitsLeft.of[this.queues.head[port]] === 0) this.host.sent(this.queues.pop(port));
  }

  private readBlock(port: number): void {
    const { packets, readsLeft } = this;
    const packet = this.queues.head[port];
    this.freeThreads--;
    this.lastPort = port;
    while (readsLeft[port] < this.values.output_block && packets.bitsLeft.of[packet] > 0) {
      readsLeft[port]++;
      this.host.read(port, packets.addressAtCursor(packet), packets.bitsAtCursor(packet));
      packets.moveCursor(packet);
    }
  }
}
