import { grown, NONE } from '../../../core/arrays.js';
import { INITIAL_HANDLES, Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Random } from '../../../core/random.js';
import { MemoryLog } from '../log.js';
import type { Memory, MemoryClient, MemorySocket } from '../role.js';
import { BufferLayout, TableLayout, type Layout } from './layout.js';
import type { CubeShape } from './properties.js';
import { nextPoll, Routine } from './routine.js';
import { TimeIntegrals } from './time-integrals.js';
import { Vaults } from './vaults.js';

class Requests extends Pool {
  readonly tag = this.column();
  readonly attempts = this.column();
  /** Its number in the order of acceptance. */
  serial = new Float64Array(INITIAL_HANDLES);

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.serial = grown(this.serial, capacity);
  }
}

/** The running controller: a queue for each partition, from which requests go to the banks that hold it. */
export class Cube implements Memory {
  now = 0;
  readonly vaults: Vaults;
  readonly layout: Layout;
  readonly waiting: Queues;
  readonly counts = { offered: 0, accepted: 0, accesses: 0, errors: 0, completed: 0, overtaken: 0, polls: 0 };
  readonly inside = new TimeIntegrals(1);
  /** Is told the partition of every request, accepted or not. */
  monitor?: { count(partition: number): void };
  /** No access starts while this is set. */
  paused = false;
  private readonly requests = new Requests();
  private readonly log: MemoryLog;
  private readonly client: MemoryClient;
  private readonly errors: Random;
  private readonly routines: Routine[] = [];
  private latestCompleted = -1;
  /** By partition: when the head of its queue last looked for a bank, and when it will next find one. */
  private readonly lastPoll: Float64Array;
  private readonly pollDue: Float64Array;
  private earliestPoll = Infinity;
  private readonly poll: number;

  constructor(
    private readonly shape: CubeShape,
    socket: MemorySocket,
  ) {
    const { self, run, client } = socket;
    this.client = client;
    this.vaults = new Vaults(shape.vaults, shape.banks, shape.bankRates, run.random(self));
    this.layout = client.waits
      ? new BufferLayout(this.vaults)
      : new TableLayout(this.vaults, shape.dispatch, run.random(self, 'dispatch'));
    this.poll = client.waits ? 0 : shape.poll;
    this.errors = run.random(self, 'errors');
    this.waiting = new Queues(this.requests, this.layout.partitions);
    this.lastPoll = new Float64Array(this.poll > 0 ? shape.banks : 0);
    this.pollDue = this.lastPoll.slice().fill(Infinity);
    this.log = new MemoryLog(
      socket,
      () => this.now,
      () => this.bankSeconds(1) / this.vaults.serving.length,
    );
    const [vaults, queues] = [
      { noun: 'vault', count: shape.vaults },
      { noun: 'queue', count: this.waiting.count },
    ];
    run.timeline?.levels(self, 'busy banks', vaults, (vault) => this.vaults.busy.count[vault]);
    run.timeline?.levels(self, 'requests waiting', queues, (queue) => this.waiting.length[queue]);
  }

  get held(): number {
    return this.requests.held;
  }

  /** The time that banks have been busy in vaults with at least that many busy. */
  bankSeconds(fromDegree: number): number {
    const { banks, degrees } = this.vaults;
    let seconds = 0;
    for (let degree = fromDegree; degree <= banks; degree++) seconds += degree * degrees.until(degree, this.now);
    return seconds;
  }

  addRoutine(): Routine {
    const routine = new Routine(this);
    this.routines.push(routine);
    return routine;
  }

  request(tag: number, address: number): boolean {
    const { requests, counts } = this;
    const partition = this.layout.partitionOf(address);
    const accepted = requests.held < this.shape.capacity;
    this.log.requested(accepted);
    this.monitor?.count(partition);
    if (accepted || !this.client.waits) counts.offered++;
    if (!accepted) return false;
    const request = requests.allocate(this.now);
    requests.tag.of[request] = tag;
    requests.attempts.of[request] = 0;
    requests.serial[request] = counts.accepted++;
    this.inside.step(0, 1, this.now);
    this.submit(partition, request);
    return true;
  }

  advanceTo(seconds: number): void {
    const { routines } = this;
    for (;;) {
      const completion = this.vaults.due;
      let next = completion < this.earliestPoll ? completion : this.earliestPoll;
      for (let index = 0; index < routines.length; index++) if (routines[index].due < next) next = routines[index].due;
      if (next > seconds) break;
      this.now = next;
      if (next === completion) this.complete();
      else if (next === this.earliestPoll) this.answerPolls();
      if (routines.length > 0) this.resumeRoutines();
    }
    this.now = seconds;
  }

  /** Lets the queues use banks that have been unlocked or refilled. */
  wakeQueues(): void {
    for (let partition = 0; partition < this.waiting.count; partition++) {
      if (this.waiting.length[partition] === 0) continue;
      if (this.poll > 0) this.schedulePoll(partition);
      else this.serveQueue(partition);
    }
  }

  /** The step of one routine may be what another waits for. */
  private resumeRoutines(): void {
    for (let index = 0; index < this.routines.length; index++) if (this.routines[index].resume()) index = -1;
  }

  private submit(partition: number, request: number): void {
    if (this.waiting.length[partition] === 0) {
      const place = this.paused ? NONE : this.layout.choose(partition);
      if (place !== NONE) return this.start(place, request);
      if (this.poll > 0) this.lastPoll[partition] = this.now;
    }
    this.waiting.push(partition, request);
  }

  private serveQueue(partition: number): void {
    while (!this.paused && this.waiting.length[partition] > 0) {
      const place = this.layout.choose(partition);
      if (place === NONE) return;
      this.start(place, this.waiting.pop(partition));
    }
  }

  private start(place: number, request: number): void {
    const vault = this.vaults.vaultOf[place];
    this.vaults.occupy(vault, place, request, this.now);
    this.layout.changed(vault, place);
    this.logStart(request);
  }

  private logStart(request: number): void {
    if (this.requests.attempts.of[request]++ === 0) this.log.started(this.now - this.requests.arrival[request]);
  }

  private complete(): void {
    const { vaults, layout, waiting, counts } = this;
    const place = vaults.drawCompletion(this.now);
    const vault = vaults.vaultOf[place];
    const partition = layout.contentOf(place);
    const request = vaults.serving[place];
    const awaited = waiting.length[partition] > 0;
    if (awaited && this.poll === 0 && !this.paused && layout.isOpen(vault)) {
      this.logStart((vaults.serving[place] = waiting.pop(partition)));
    } else {
      vaults.vacate(vault, place, this.now);
      layout.changed(vault, place);
      if (awaited && this.poll > 0) this.schedulePoll(partition);
    }
    counts.accesses++;
    const failed = this.shape.errorRate > 0 && this.errors.uniform() < this.shape.errorRate;
    if (failed) counts.errors++;
    if (failed && !this.client.lost) this.submit(partition, request);
    else this.reply(request, failed);
  }

  private reply(request: number, failed: boolean): void {
    const { requests, counts } = this;
    const tag = requests.tag.of[request];
    const delay = this.now - requests.arrival[request];
    const serial = requests.serial[request];
    requests.release(request);
    this.inside.step(0, -1, this.now);
    if (failed) {
      this.log.lost();
      return this.client.lost!(tag);
    }
    counts.completed++;
    if (serial < this.latestCompleted) counts.overtaken++;
    else this.latestCompleted = serial;
    this.log.completed(delay);
    this.client.completed(tag);
  }

  /** Only the first look after a bank has come free is an event. Those before it found nothing. */
  private schedulePoll(partition: number): void {
    if (this.pollDue[partition] < Infinity) return;
    this.pollDue[partition] = nextPoll(this.lastPoll[partition], this.poll, this.now);
    this.earliestPoll = Math.min(this.earliestPoll, this.pollDue[partition]);
  }

  private answerPolls(): void {
    const { pollDue, lastPoll, now } = this;
    this.earliestPoll = Infinity;
    for (let partition = 0; partition < pollDue.length; partition++) {
      if (pollDue[partition] <= now) {
        this.counts.polls += Math.round((now - lastPoll[partition]) / this.poll);
        lastPoll[partition] = now;
        pollDue[partition] = Infinity;
        this.serveQueue(partition);
      }
      this.earliestPoll = Math.min(this.earliestPoll, pollDue[partition]);
    }
  }
}
