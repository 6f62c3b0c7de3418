import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Random } from '../../../core/random.js';
import { roundUp } from '../../../description/compare.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Clocked } from '../../switch/node-links.js';
import type { Fabric, FabricSocket } from '../role.js';
import { Arbiter } from './arbiter.js';
import { Board } from './board.js';
import { ChipCells, DATA, NODE_ID } from './cells.js';
import type { Allocation } from './circuits.js';
import { Input } from './input.js';
import { MULTIPLEXERS, type Multiplexer } from './multiplexers.js';
import { Output } from './output.js';
import type { ChipValues, CreditChip } from './properties.js';
import { Senders } from './senders.js';
import { Tables, type Route } from './tables.js';
import { Tally, type Loss } from './tally.js';
import { timingOf, type Timing } from './timing.js';
import { watchChip } from './watch.js';

/** The chip at the other end of a link, and its port there. */
export interface Neighbour {
  chip: Chip;
  port: number;
  /** In seconds. */
  latency: number;
}

/** A running chip. It goes clock by clock, inside the slots of its switch. */
export class Chip implements Fabric, Clocked {
  /** The data cells in it and in its senders. */
  held = 0;
  /** The next clock to be run. */
  now = 0;
  /** Its node-ID register. */
  nodeId = NONE;
  readonly clocked = this;
  readonly stepsPerSlot: number;
  readonly datapath: Datapath;
  readonly values: ChipValues;
  readonly timing: Timing;
  readonly cells = new ChipCells();
  readonly multiplexer: Multiplexer;
  readonly tables: Tables;
  readonly inputs: Input[];
  readonly outputs: Output[];
  readonly arbiter: Arbiter;
  readonly senders: Senders;
  readonly tally: Tally;
  /** It is in a network, and nothing stands between its outputs and the links. If something does, that keeps the credits. */
  readonly drivesLinks: boolean;
  readonly board: Board;
  private readonly random: Random;
  /** By input: the clock of a slot at which its cells arrive, and from when a cell no longer follows the last. */
  private readonly phases: Int32Array;
  private readonly pausesAt: Float64Array;
  private readonly leaving = new IntegerList();

  constructor(
    readonly self: CreditChip,
    allocation: Allocation,
    { datapath, ingressBuffer }: FabricSocket,
  ) {
    const { host, links, run } = datapath;
    const { values } = self;
    const shape = { ports: host.ports, classes: values.classes, bits: values.weight_bits };
    this.datapath = datapath;
    this.values = values;
    this.timing = timingOf(host, values);
    this.stepsPerSlot = roundUp(this.timing.clocksPerSlot);
    const { stores, scheduler } = host.egress.model;
    this.drivesLinks = !!links && !datapath.packets && !stores && !scheduler.model.start;
    this.multiplexer = new MULTIPLEXERS[values.service](allocation.channels, shape);
    this.tables = new Tables(this, allocation);
    this.inputs = host.rates.map((_, port) => new Input(this, port));
    this.outputs = host.rates.map((_, port) => new Output(this, port));
    this.arbiter = new Arbiter(this);
    this.senders = new Senders(this, allocation.circuits, ingressBuffer);
    this.tally = new Tally(this);
    this.random = run.random(self);
    this.phases = new Int32Array(host.ports);
    this.pausesAt = new Float64Array(host.ports);
    this.board = Board.of(run).add(this);
    if (run.timeline) watchChip(run.timeline, this);
    if (!this.drivesLinks) return;
    links!.onCredit.push((group, time) => {
      const { output, entry } = this.tables.routeOfGroup(group);
      // A chip downstream sends its permits itself, because those of merged circuits queue with them.
      if (this.outputs[output].downstream === undefined && entry)
        this.outputs[output].receivePermit(entry.index, this.clockOf(time));
    });
  }

  get heldAtIngress(): number {
    return this.senders.held;
  }

  step({ items, length }: IntegerList, crossed: IntegerList): void {
    const { datapath, leaving } = this;
    this.board.start();
    for (let index = 0; index < length; index++) {
      if (this.senders.accept(items[index], this.clockOfArrival(items[index]))) this.held++;
    }
    if (!datapath.links) this.runUntil(this.clockOf(datapath.slot + 1));
    this.tally.poolRows += this.tables.poolUsed;
    for (let index = 0; index < leaving.length; index++) crossed.push(leaving.items[index]);
    this.held -= leaving.length;
    leaving.clear();
  }

  advance(time: number): void {
    const step = Math.round(time * this.stepsPerSlot) + 1;
    this.runUntil(this.clockOf(step / this.stepsPerSlot));
  }

  receive(handle: number, time: number): void {
    const input = this.inputs[this.datapath.cells.input[handle]];
    if (input.upstream) input.receive(this.clockOf(time), this.tables.routeOf(handle), DATA, handle);
    else if (!this.senders.accept(handle, this.clockOf(time))) return;
    this.held++;
  }

  restsUntil(): number {
    const { senders, inputs, outputs, arbiter } = this;
    if (arbiter.reads > 0 || arbiter.latched > 0 || this.leaving.length > 0) return 0;
    const due = Math.min(...senders.due, ...[...inputs, ...outputs].map((port) => port.due));
    return Math.floor(due / this.timing.clocksPerSlot) - 1;
  }

  /** Only the refresh goes on. The clocks that are left over run in the next step. */
  rest(slots: number): void {
    this.now += Math.max(0, Math.floor(slots * this.timing.clocksPerSlot) - 1);
    this.arbiter.rest(this.now);
    this.tally.poolRows += slots * this.tables.poolUsed;
  }

  runUntil(end: number): void {
    const { senders, inputs, outputs, arbiter } = this;
    for (let now = this.now; now < end; now++) {
      for (let port = 0; port < inputs.length; port++) {
        if (now >= senders.due[port]) senders.tick(port, now);
        if (now >= inputs[port].due) inputs[port].tick(now);
      }
      for (let port = 0; port < outputs.length; port++) if (now >= outputs[port].due) outputs[port].tick(now);
      if (now >= arbiter.due) arbiter.tick(now);
    }
    this.now = Math.max(this.now, end);
  }

  /** The neighbour's clock at which it sees what happens here at `clock`. */
  clockAt({ chip, latency }: Neighbour, clock: number): number {
    return roundUp((clock / this.timing.clock + latency) * chip.timing.clock);
  }

  emit(handle: number, now: number): void {
    if (!this.drivesLinks) return this.leaving.push(handle);
    this.held--;
    this.datapath.links!.send(handle, now / this.timing.clocksPerSlot);
  }

  drop(cell: number, cause: Loss, now: number): void {
    const handle = this.cells.handleOf(cell);
    this.cells.release(cell);
    if (handle === NONE) return this.board.manager.proceed(now / this.timing.clock);
    this.held--;
    this.tally.lost[cause] += this.datapath.ledger.drop(handle);
  }

  /** Does what a set-up cell that is meant for this chip says. */
  obey(cell: number, now: number): void {
    const { cells } = this;
    if (cells.type.of[cell] === NODE_ID) this.nodeId = cells.payload.of[cell];
    else this.tables.routes[cells.route.of[cell]].carrier.open = true;
    cells.release(cell);
    this.board.manager.proceed(now / this.timing.clock);
  }

  /** In a network only its circuits carry cells. */
  needsSetup({ entry, group }: Route): boolean {
    const { links, host } = this.datapath;
    return entry !== undefined && (!links || !!host.groups.at(group)?.passing);
  }

  /** Traffic comes by the slot, but links are not aligned: after each pause, a link resumes at a random clock of a slot. */
  private clockOfArrival(handle: number): number {
    const { now, phases, pausesAt, values, timing } = this;
    const port = this.datapath.cells.input[handle];
    if (now >= pausesAt[port] && !values.aligned) phases[port] = this.random.below(this.stepsPerSlot);
    pausesAt[port] = now + timing.cellTimes[port] - values.delimiter + Math.floor(timing.clocksPerSlot);
    return now + phases[port];
  }

  private clockOf(slot: number): number {
    return roundUp(slot * this.timing.clocksPerSlot);
  }
}
