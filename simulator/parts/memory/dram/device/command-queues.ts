import { NONE } from '../../../../core/arrays.js';
import { Queues } from '../../../../core/queues.js';
import { ACTIVATE, COMMANDS, PRECHARGE, READ, WRITE, type Banks } from './banks.js';
import { banksPerChannel, banksPerRank, type Device } from './device.js';
import type { Requests } from './requests.js';

/** After so many accesses, a row may be closed for an older request although hits still wait. */
const ACCESSES_BEFORE_YIELDING = 4;

/** The requests that wait at the banks of one channel, and the choice of the bank that gets the next command. */
export class CommandQueues {
  /** What `plan` found. The cycle is Infinity if no bank wants a command. */
  nextCycle = Infinity;
  nextBank = NONE;
  /** How often a full queue has got room again. */
  openings = 0;
  private readonly waiting: Queues;
  /** For each bank, a bit for each command that would serve one of its requests. */
  private readonly wanted: Uint8Array;
  /** A bit for each bank that wants a command, so that a plan passes over the others. */
  private readonly wanting: Int32Array;
  /** No command of a bank is ready before this cycle, nor before that entry of `groupReady`. */
  private readonly ownReady: Float64Array;
  private readonly gate: Int32Array;
  /** The banks that wait for a refresh. */
  private readonly suspended: Uint8Array;
  private readonly queueOf: Int32Array;
  private readonly room: Int32Array;
  private readonly banksPerQueue: number;
  /** The first bank of the queue whose turn it is. */
  private turn = 0;

  constructor(
    device: Device,
    private readonly banks: Banks,
    private readonly requests: Requests,
  ) {
    const count = banksPerChannel(device);
    this.banksPerQueue = device.perRank ? banksPerRank(device) : 1;
    this.waiting = new Queues(requests.pool, count);
    this.wanted = new Uint8Array(count);
    this.wanting = new Int32Array(Math.ceil(count / 32));
    this.ownReady = new Float64Array(count);
    this.gate = new Int32Array(count);
    this.suspended = new Uint8Array(count);
    this.queueOf = Int32Array.from({ length: count }, (_, bank) => bank / this.banksPerQueue);
    this.room = new Int32Array(count / this.banksPerQueue).fill(device.commandQueue);
  }

  get total(): number {
    return this.waiting.total;
  }

  hasRoom(bank: number): boolean {
    return this.room[this.queueOf[bank]] > 0;
  }

  /** Its first command may come from that cycle on. */
  add(request: number, from: number): void {
    const bank = this.requests.bank.of[request];
    const before = this.wanted[bank];
    this.room[this.queueOf[bank]]--;
    this.waiting.push(bank, request);
    this.review(bank);
    if (before & ~this.wanted[bank]) this.plan(from);
    else if (before !== this.wanted[bank]) this.consider(bank, from);
  }

  oldestAt(bank: number): number {
    return this.waiting.head[bank];
  }

  suspend(first: number, count: number, suspended: boolean): void {
    for (let bank = first; bank < first + count; bank++) {
      this.suspended[bank] = suspended ? 1 : 0;
      this.review(bank);
    }
  }

  /** The row command that the bank wants and may have in this cycle, or `NONE`. It is for the oldest request. */
  rowCommand(bank: number, cycle: number): number {
    const wanted = this.wanted[bank];
    if (wanted & (1 << ACTIVATE)) return ACTIVATE;
    return wanted & (1 << PRECHARGE) && this.banks.readyAt(bank, PRECHARGE) <= cycle ? PRECHARGE : NONE;
  }

  /** Takes out the oldest hit that the timing allows in this cycle. There is one. */
  takeHit(bank: number, cycle: number): number {
    const { banks, waiting } = this;
    const { row, isWrite, pool } = this.requests;
    const open = banks.openRow[bank];
    let previous = NONE;
    let request = waiting.head[bank];
    while (row.of[request] !== open || banks.readyAt(bank, READ + isWrite.of[request]) > cycle) {
      previous = request;
      request = pool.next[request];
    }
    if (this.room[this.queueOf[bank]]++ === 0) this.openings++;
    return waiting.removeAfter(bank, previous);
  }

  /** The bank has had its command, and the turn passes to the next queue. */
  issued(bank: number): void {
    const next = (this.queueOf[bank] + 1) * this.banksPerQueue;
    this.turn = next === this.wanted.length ? 0 : next;
    this.review(bank);
  }

  /** Finds what polling the queues in turn, in every cycle from that one on, would find first. */
  plan(from: number): void {
    this.nextCycle = Infinity;
    this.planAmong(this.turn, this.wanted.length, from);
    this.planAmong(0, this.turn, from);
  }

  private planAmong(first: number, end: number, from: number): void {
    const { wanting, ownReady, gate } = this;
    const { groupReady } = this.banks;
    // Among banks that share a queue, a later one may win a tie.
    const slack = this.banksPerQueue > 1 ? 1 : 0;
    let bound = this.nextCycle + slack;
    for (let word = first >> 5; word << 5 < end && bound > from; word++) {
      let left = wanting[word];
      if (word === first >> 5) left &= -1 << (first & 31);
      if (word === end >> 5) left &= ~(-1 << (end & 31));
      for (; left !== 0; left &= left - 1) {
        const bank = (word << 5) + 31 - Math.clz32(left & -left);
        // One test that seldom passes is far quicker than two that cannot be predicted.
        if ((Number(ownReady[bank] < bound) & Number(groupReady[gate[bank]] < bound)) === 0) continue;
        this.consider(bank, from);
        bound = this.nextCycle + slack;
        if (bound <= from) return;
      }
    }
  }

  private consider(bank: number, from: number): void {
    for (let commands = this.wanted[bank]; commands !== 0; commands &= commands - 1) {
      const ready = this.banks.readyAt(bank, 31 - Math.clz32(commands & -commands));
      const cycle = ready > from ? ready : from;
      if (cycle < this.nextCycle || (cycle === this.nextCycle && this.isAhead(bank, this.nextBank))) {
        this.nextCycle = cycle;
        this.nextBank = bank;
      }
    }
  }

  /** The queues have their turns. Of the banks that share one, that with the oldest request goes first. */
  private isAhead(bank: number, other: number): boolean {
    const { turn, queueOf } = this;
    const { arrival } = this.requests.pool;
    if (queueOf[bank] === queueOf[other]) return arrival[this.oldestAt(bank)] < arrival[this.oldestAt(other)];
    return bank >= turn === other >= turn ? bank < other : bank >= turn;
  }

  private review(bank: number): void {
    const { bankReady, groupOf } = this.banks;
    const wanted = (this.wanted[bank] = this.commandsFor(bank));
    const command = 31 - Math.clz32(wanted);
    if (wanted === 0) {
      this.wanting[bank >> 5] &= ~(1 << (bank & 31));
      return;
    }
    const single = wanted === 1 << command;
    this.wanting[bank >> 5] |= 1 << (bank & 31);
    this.ownReady[bank] = single ? bankReady[bank * COMMANDS + command] : 0;
    this.gate[bank] = single ? groupOf[bank] * COMMANDS + command : this.banks.groupReady.length - 1;
  }

  private commandsFor(bank: number): number {
    const { banks, waiting } = this;
    const { row, isWrite, pool } = this.requests;
    if (waiting.length[bank] === 0 || this.suspended[bank]) return 0;
    const open = banks.openRow[bank];
    if (open === NONE) return 1 << ACTIVATE;
    let hits = 0;
    for (let left = waiting.length[bank], request = waiting.head[bank]; left > 0; left--) {
      if (row.of[request] === open) hits |= 1 << (isWrite.of[request] ? WRITE : READ);
      request = pool.next[request];
    }
    const oldestMisses = row.of[waiting.head[bank]] !== open;
    const yields = oldestMisses && (hits === 0 || banks.accesses[bank] >= ACCESSES_BEFORE_YIELDING);
    return yields ? hits | (1 << PRECHARGE) : hits;
  }
}
