import { PortSets, removePort, type PortMask } from '../../../core/port-sets.js';
import type { InputQueues } from '../../fabric/crossbar/input-queues.js';
import { EgressRoom } from '../egress-room.js';
import type { MatcherSocket } from '../role.js';
import { CreditCounters } from './credit-counters.js';
import { reservationsOf, type Reservations } from './shares.js';

/**
 * The queues of a crossbar that tells groups apart, seen as port pairs. Inside a pair, credit counters choose the
 * queue, so that a flood cannot use up the reservation of a group beside it.
 */
export class Flows {
  readonly queues: InputQueues;
  readonly reservations: Reservations;
  /** For each output, the inputs with a cell for it in any queue. */
  readonly requests: PortSets;
  readonly pairOf: Int32Array;
  /** The cells of each pair. */
  readonly backlog: Int32Array;
  /** Absent where each pair has only its virtual output queue, or the matcher chooses queues itself. */
  private readonly withinPair?: CreditCounters;
  private readonly egressRoom: EgressRoom;
  /** The places left in each egress buffer in the slot `roomSlot`. */
  private readonly room: Float64Array;
  private roomSlot = -1;

  constructor(
    private readonly socket: MatcherSocket,
    choosesWithinPairs = true,
  ) {
    const { queues, datapath } = socket;
    this.queues = queues;
    this.reservations = reservationsOf(datapath.host, queues);
    this.requests = new PortSets(queues.ports, queues.ports);
    this.pairOf = queues.input.map((input, queue) => queues.pair(input, queues.output[queue]));
    this.backlog = new Int32Array(queues.pairs);
    if (choosesWithinPairs && queues.count > queues.pairs)
      this.withinPair = new CreditCounters(queues.pairs, this.pairOf, this.reservations.ofQueue, queues.input);
    this.egressRoom = new EgressRoom(socket);
    this.room = new Float64Array(queues.ports);
  }

  enqueued(queue: number): void {
    const { queues } = this;
    if (this.withinPair !== undefined && queues.length[queue] === 1) this.withinPair.join(queue);
    this.egressRoom.enqueued(queue);
    this.backlog[this.pairOf[queue]]++;
    this.requests.add(queues.output[queue], queues.input[queue]);
  }

  /** Chooses the queue of the pair that sends a cell now, and counts the cell as gone. */
  sendFrom(pair: number): number {
    const { withinPair } = this;
    this.send(pair);
    if (withinPair === undefined) return pair;
    const queue = withinPair.choose(pair);
    withinPair.charge(queue, this.queues.length[queue] === 1);
    return queue;
  }

  /** Counts one cell of the pair as gone. */
  send(pair: number): void {
    const { bits, words } = this.requests;
    const input = this.queues.input[pair];
    const output = this.queues.output[pair];
    // A mask, because whether the pair is now empty is as good as random and a branch would be mispredicted.
    const isEmpty = (--this.backlog[pair] - 1) >> 31;
    bits[output * words + (input >> 5)] &= ~((1 << input) & isEmpty);
    this.room[output]--;
  }

  /** Takes out the outputs whose egress buffer is full. A backlog there would be served blind to the reservations. */
  holdBack(outputs: PortMask): void {
    const { room } = this;
    const { egressBuffer, datapath } = this.socket;
    if (!egressBuffer.bounded) return;
    const stale = this.roomSlot !== datapath.slot;
    this.roomSlot = datapath.slot;
    for (let output = 0; output < room.length; output++) {
      if (stale) room[output] = this.egressRoom.capacity[output] - egressBuffer.occupancy[output];
      if (room[output] < 1) removePort(outputs, output);
    }
  }
}
