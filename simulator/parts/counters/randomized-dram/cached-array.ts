import { NONE } from '../../../core/arrays.js';
import { AssociativeStore } from '../../../core/associative-store.js';
import { KeyedPermutation } from '../../../core/keyed-permutation.js';
import { Queues } from '../../../core/queues.js';
import { ClockedMemory } from '../../memory/clocked.js';
import type { MemorySocket } from '../../memory/role.js';
import { UpdateQueues } from '../update-queues.js';
import { planOf, type Plan, type RandomizedDram } from './properties.js';

/**
 * A cache of pending updates, a permutation, and a queue for each bank. An entry is the update that opened it,
 * with those that it has gathered chained behind.
 */
export class CachedArray extends ClockedMemory {
  readonly queues: UpdateQueues;
  private readonly plan: Plan;
  private readonly permutation?: KeyedPermutation;
  /** A delay line: a hit does not move its entry, so each leaves `cache` cycles after it was made. */
  private readonly cached = new Queues(this.requests, 1);
  private readonly open = new AssociativeStore(this.requests, this.address);
  /** Modulo 2^32. */
  private readonly leaves = this.requests.column();
  private readonly gathered = this.requests.column();
  private readonly chained = this.requests.column();
  private readonly mostGathered: number;
  private readonly busyPerWrite: number;
  private updates = 0;
  private hits = 0;

  constructor(self: RandomizedDram, socket: MemorySocket, period: number, entryDepth: number) {
    super(socket, period, entryDepth);
    const { count, banks, mapping, accumulator_bits: bits, bank_cycles: cycles } = self.values;
    const { run } = socket;
    this.plan = planOf(self);
    this.queues = new UpdateQueues(socket, this.requests, banks, this.plan.queue, () => this.cycle);
    this.permutation = mapping === 'permuted' ? new KeyedPermutation(count, run.random(self)) : undefined;
    this.mostGathered = 2 ** bits;
    this.busyPerWrite = cycles.value / banks;
    run.meter.ratio(
      self,
      'cache_hits',
      () => this.hits,
      () => this.updates,
    );
  }

  protected step(): void {
    const { cached, queues } = this;
    const { banks, rotation } = this.plan;
    if (cached.total > 0 && this.leaves.of[cached.head[0]] === (this.cycle | 0)) {
      const entry = cached.pop(0);
      this.open.remove(entry);
      this.enqueue(entry);
    }
    if (this.hasWaiting) this.gather(this.take());
    for (let bank = this.cycle % rotation; bank < banks; bank += rotation) {
      if (queues.length[bank] > 0) this.write(queues.pop(bank));
    }
    queues.endCycle();
  }

  private gather(update: number): void {
    const { chained, gathered, open } = this;
    this.updates++;
    const entry = open.find(this.address.of[update]);
    if (entry !== NONE && gathered.of[entry] < this.mostGathered) {
      gathered.of[entry]++;
      chained.of[update] = chained.of[entry];
      chained.of[entry] = update;
      this.hits++;
      return;
    }
    gathered.of[update] = 1;
    chained.of[update] = NONE;
    if (this.plan.cache === 0) return this.enqueue(update);
    if (entry !== NONE) open.remove(entry);
    open.add(update);
    this.leaves.of[update] = this.cycle + this.plan.cache;
    this.cached.push(0, update);
  }

  private enqueue(entry: number): void {
    const counter = this.address.of[entry];
    const bank = (this.permutation ? this.permutation.of(counter) : counter) % this.plan.banks;
    if (this.queues.offer(bank, entry)) return;
    for (let update = entry; update !== NONE; update = this.chained.of[update]) this.lose(update);
  }

  private write(entry: number): void {
    this.busyCycles += this.busyPerWrite;
    for (let update = entry; update !== NONE; update = this.chained.of[update]) this.complete(update);
  }
}
