import type { Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import { earlier } from '../../../core/times.js';
import type { Packets } from './packets.js';
import type { DramValues } from './properties.js';

export interface InputHost {
  write(packet: number, address: number, bits: number, partial: boolean): void;
  written(packet: number): void;
  /** The packet does not fit even the empty memory. */
  refuse(packet: number): void;
}

/** The input threads of a network processor. Each places one packet and writes it, waiting for every access. */
export class InputSide {
  /** The first cycle in which `step` may have work. */
  wake = Infinity;
  /** The packets that wait for a thread, a descriptor or a place. */
  readonly received: Queues;
  /** The packets whose threads are at work between two cells, until `resumesAt` (modulo 2^32). */
  private readonly pausing: Queues;
  private readonly resumesAt: Column;
  private readonly halfWritten: Column;
  /** A tail cache takes its queue's cells in order, so there a packet waits for the one before it. */
  private readonly turns?: { waiting: Queues; taken: Uint8Array };
  private freeThreads: number;

  constructor(
    private readonly values: DramValues,
    private readonly packets: Packets,
    private readonly host: InputHost,
  ) {
    this.received = new Queues(packets, 1);
    this.pausing = new Queues(packets, 1);
    this.resumesAt = packets.column();
    this.halfWritten = packets.column();
    this.freeThreads = values.input_threads;
    const queues = values.cached_queues ?? values.output_ports;
    if (values.cache) this.turns = { waiting: new Queues(packets, queues), taken: new Uint8Array(queues) };
  }

  /** Gives waiting packets to free threads. */
  admit(): void {
    const { received, packets, turns } = this;
    while (received.total > 0 && this.freeThreads > 0) {
      const inside = packets.held - received.total;
      if (inside >= this.values.descriptors) return;
      if (!packets.place(received.head[0])) {
        if (inside > 0) return;
        this.host.refuse(received.pop(0));
        continue;
      }
      const packet = received.pop(0);
      this.freeThreads--;
      packets.rewind(packet);
      if (turns?.taken[this.queueOf(packet)]) turns.waiting.push(this.queueOf(packet), packet);
      else this.writeHeader(packet);
    }
  }

  step(cycle: number): void {
    const { pausing, packets } = this;
    this.wake = Infinity;
    while (pausing.total > 0) {
      const pause = (this.resumesAt.of[pausing.head[0]] - cycle) | 0;
      if (pause > 0) {
        this.wake = cycle + pause;
        return;
      }
      const packet = pausing.pop(0);
      if (packets.bitsLeft.of[packet] === 0) this.finish(packet);
      else this.host.write(packet, packets.addressAtCursor(packet), packets.bitsAtCursor(packet), false);
    }
  }

  hasWritten(packet: number, cycle: number): void {
    const { packets, halfWritten } = this;
    if (halfWritten.of[packet] > 0) {
      const rest = packets.bitsAtCursor(packet) - halfWritten.of[packet];
      halfWritten.of[packet] = 0;
      this.host.write(packet, packets.addressAtCursor(packet), rest, false);
      return;
    }
    packets.moveCursor(packet);
    this.resumesAt.of[packet] = cycle + this.values.thread_delay;
    this.pausing.push(0, packet);
    this.wake = earlier(this.wake, cycle + this.values.thread_delay);
  }

  /** The first cell goes in two halves, because the header is rewritten. */
  private writeHeader(packet: number): void {
    const { packets, turns } = this;
    const bits = Math.min(packets.bitsAtCursor(packet), packets.cellBits >> 1);
    const partial = bits < packets.bitsAtCursor(packet);
    if (turns) turns.taken[this.queueOf(packet)] = 1;
    this.halfWritten.of[packet] = partial ? bits : 0;
    this.host.write(packet, packets.addressAtCursor(packet), bits, partial);
  }

  private finish(packet: number): void {
    const { turns } = this;
    if (turns) {
      const queue = this.queueOf(packet);
      turns.taken[queue] = 0;
      if (turns.waiting.length[queue] > 0) this.writeHeader(turns.waiting.pop(queue));
    }
    this.freeThreads++;
    this.host.written(packet);
    this.admit();
  }

  private queueOf(packet: number): number {
    return this.packets.port.of[packet] % this.turns!.taken.length;
  }
}
