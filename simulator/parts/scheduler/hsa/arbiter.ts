import { IntegerList, NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';
import type { Instance } from '../../../description/instance.js';
import { enforcedGuarantee } from '../../group/group.js';
import { TokenBuckets } from '../../sla/token-buckets.js';
import { EgressRoom } from '../egress-room.js';
import type { Matcher, MatcherSocket } from '../role.js';
import { Epochs } from './allocator/epochs.js';
import type { AllocatorModel } from './allocator/role.js';
import { Credits } from './credits.js';
import { Requests, type TieBreak } from './requests.js';

export interface ArbiterOptions {
  allocator?: AllocatorModel;
  priorityClasses: readonly number[];
  tieBreak: TieBreak;
  gate: boolean;
  servesShortQueues: boolean;
}

/**
 * Matches greedily, tier by tier: the hungry queues (those with credit) of each priority class, the other hungry
 * ones, the satisfied ones, and last those too short for a whole transfer. Each match moves `speedup` cells of one queue.
 */
export class HungrySatisfiedArbiter implements Matcher {
  private readonly credits: Credits;
  private readonly requests: Requests;
  private readonly buckets: TokenBuckets;
  private readonly room: EgressRoom;
  private readonly epochs?: Epochs;
  /** When each queue turns hungry or its ceiling opens. */
  private readonly alarms: IndexedHeaps;
  private readonly hungryTier: Int32Array;
  private readonly satisfiedTier: number;
  /** Of each group. The queues of a group are numbered in a row. */
  private readonly firstQueue: Int32Array;
  private readonly winners = new IntegerList();
  /** The slot in which each port was last matched. */
  private readonly inputMatched: Float64Array;
  private readonly outputMatched: Float64Array;
  private servesShortQueues: boolean;
  private peakCredit = 0;

  constructor(
    self: Instance,
    private readonly socket: MatcherSocket,
    private readonly options: ArbiterOptions,
  ) {
    const { datapath, queues } = socket;
    const { groups, slot, cell, ports } = datapath.host;
    const rates = Float64Array.from(queues.group, (group) =>
      group === NONE ? 0 : (enforcedGuarantee(groups[group]) * slot) / cell / groups[group].from.length,
    );
    const classes = [...new Set(options.priorityClasses)];
    this.credits = new Credits(rates);
    this.requests = new Requests(queues, options.tieBreak, datapath.run.random(self));
    this.buckets = new TokenBuckets(datapath.host);
    this.room = new EgressRoom(socket);
    this.epochs = options.allocator && new Epochs(datapath, queues, options.allocator, rates);
    this.alarms = new IndexedHeaps(new Int32Array(queues.count), 1);
    this.hungryTier = queues.group.map((group) => {
      const rank = group === NONE ? NONE : classes.indexOf(groups[group].class ?? NONE);
      return rank === NONE ? classes.length : rank;
    });
    this.satisfiedTier = classes.length + 1;
    this.firstQueue = new Int32Array(groups.length);
    for (let queue = queues.count - 1; queue >= queues.pairs; queue--) this.firstQueue[queues.group[queue]] = queue;
    this.inputMatched = new Float64Array(ports).fill(-1);
    this.outputMatched = new Float64Array(ports).fill(-1);
    this.servesShortQueues = options.servesShortQueues;
    datapath.run.meter.peak(self, 'peak_credit', () => {
      const peak = this.peakCredit;
      this.peakCredit = 0;
      return peak;
    });
  }

  enqueued(queue: number): void {
    const { datapath, queues, speedup } = this.socket;
    const length = queues.length[queue];
    this.room.enqueued(queue);
    this.epochs?.enqueued(queue);
    if (length === 1) this.credits.wake(queue, datapath.slot);
    if (length === speedup) this.credits.limit(queue, datapath.slot, speedup);
    if (length === speedup || (length === 1 && this.servesShortQueues)) this.classify(queue, datapath.slot);
  }

  match(served: IntegerList): void {
    const { alarms, winners } = this;
    const { datapath, queues } = this.socket;
    const { slot } = datapath;
    // Once traffic has stopped, a lone cell would otherwise wait for ever.
    if (datapath.draining && !this.servesShortQueues) {
      this.servesShortQueues = true;
      for (let queue = 0; queue < queues.count; queue++) this.classify(queue, slot);
    }
    for (let queue = alarms.takeUpTo(0, slot); queue !== NONE; queue = alarms.takeUpTo(0, slot)) {
      this.classify(queue, slot);
    }
    this.epochs?.beginSlot(this.setRate);
    this.chooseWinners();
    for (let index = 0; index < winners.length; index++) this.transfer(winners.items[index], served);
    // The winners' cells have yet to leave their queues, so they are classified again in the next slot.
    for (let index = 0; index < winners.length; index++) alarms.put(winners.items[index], slot + 1);
  }

  /** Queues that are too short to request wait for more cells, however long that takes. */
  restsUntil(): number {
    const { alarms, epochs } = this;
    if (this.requests.inOrder().length > 0 || (this.socket.datapath.draining && !this.servesShortQueues)) return 0;
    const next = alarms.top(0);
    return Math.min(next === NONE ? Infinity : Math.floor(alarms.key[next]), epochs?.restsUntil ?? Infinity);
  }

  rest(_matchings: number, slots: number): void {
    this.epochs?.rest(slots);
  }

  private chooseWinners(): void {
    const { requests, inputMatched, outputMatched, satisfiedTier } = this;
    const { datapath, queues, egressBuffer, speedup } = this.socket;
    const { occupancy } = egressBuffer;
    const { capacity } = this.room;
    const { slot } = datapath;
    const { items, length } = requests.inOrder();
    this.winners.clear();
    for (let index = 0; index < length; index++) {
      const pair = items[index];
      const input = queues.input[pair];
      const output = queues.output[pair];
      if (inputMatched[input] === slot || outputMatched[output] === slot) continue;
      if (occupancy[output] + speedup > capacity[output]) continue;
      // Satisfied queues may fill only part of the egress, which keeps room for the hungry.
      const gated = this.options.gate && requests.tierOf(pair) >= satisfiedTier;
      if (gated && occupancy[output] * speedup > capacity[output]) continue;
      inputMatched[input] = outputMatched[output] = slot;
      this.winners.push(requests.bestOf(pair));
    }
  }

  private transfer(queue: number, served: IntegerList): void {
    const { datapath, queues, speedup } = this.socket;
    const { slot, host } = datapath;
    const count = Math.min(speedup, queues.length[queue]);
    let bits = 0;
    for (let moved = 0, cell = queues.head[queue]; moved < count; moved++, cell = datapath.cells.next[cell]) {
      bits += datapath.bitsOf(cell);
      served.push(queue);
    }
    if (count === speedup) this.peakCredit = Math.max(this.peakCredit, this.credits.of(queue, slot));
    this.credits.charge(queue, slot, bits / host.cell);
    this.epochs?.sent(queue, bits / host.cell);
    this.requests.served(queue, slot);
    const group = queues.group[queue];
    if (group === NONE) return;
    this.buckets.charge(group, slot, bits);
    if (this.buckets.openAt[group] <= slot + 1) return;
    for (let other = this.firstQueue[group]; other < queues.count && queues.group[other] === group; other++) {
      this.alarms.put(other, slot + 1);
    }
  }

  private readonly setRate = (queue: number, rate: number): void => {
    const { datapath, queues } = this.socket;
    if (queues.length[queue] === 0) this.credits.wake(queue, datapath.slot);
    this.credits.setRate(queue, datapath.slot, rate);
    this.classify(queue, datapath.slot);
  };

  /** Puts the queue in its tier, and sets an alarm for when time alone will change that. */
  private classify(queue: number, slot: number): void {
    const { queues, speedup } = this.socket;
    const length = queues.length[queue];
    // A shorter queue would waste part of its match, and the guarantees rest on none being wasted.
    const backlogged = length >= speedup;
    let tier = NONE;
    let alarm = Infinity;
    if (backlogged && this.credits.of(queue, slot) > 0) {
      tier = this.hungryTier[queue];
    } else if (backlogged || (length > 0 && this.servesShortQueues)) {
      const group = queues.group[queue];
      const openAt = group === NONE ? 0 : this.buckets.openAt[group];
      if (openAt <= slot) tier = backlogged ? this.satisfiedTier : this.satisfiedTier + 1;
      else alarm = openAt;
      if (backlogged) alarm = Math.min(alarm, Math.max(slot + 1, this.credits.hungryFrom(queue)));
    }
    this.requests.set(queue, tier);
    if (alarm === Infinity) this.alarms.remove(queue);
    else this.alarms.put(queue, alarm);
  }
}
