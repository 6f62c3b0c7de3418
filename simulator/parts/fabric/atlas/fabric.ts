import { NONE, type IntegerList } from '../../../core/arrays.js';
import { addPort, allPorts, removePort, type PortMask } from '../../../core/port-sets.js';
import { wholePart } from '../../../description/compare.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Fabric, FabricSocket } from '../role.js';
import { AtomicBlock } from './block/atomic.js';
import { LONGEST_PIPELINE, type QueueBlock } from './block/block.js';
import { CheckedBlock } from './block/checked.js';
import { bitOf } from './block/flow-table.js';
import { Refusal } from './block/free-list.js';
import { conflictFreePorts, MEMORIES, PortBookings } from './block/memory-ports.js';
import { CommandRegister } from './command-register.js';
import { LinkTimers } from './link-timers.js';
import { AtlasLog } from './log.js';
import { cellCycles, inCycles, portsOf, type Plan } from './plan.js';
import { Receivers } from './receivers.js';
import { Routing } from './routing.js';
import { Senders } from './senders.js';

function bookingsFor({ self, accesses }: Plan): PortBookings | undefined {
  const ports = MEMORIES.map((memory) => portsOf(self, memory));
  const short = MEMORIES.some((memory, index) => ports[index] < conflictFreePorts(accesses, memory));
  return short ? new PortBookings(accesses, ports) : undefined;
}

/** The scheduler and the cell buffer around the block. It trusts no place that the block names, since lists may be broken. */
export class AtlasFabric implements Fabric {
  /** In copies. */
  held = 0;
  private readonly datapath: Datapath;
  private readonly block: QueueBlock;
  private readonly routing: Routing;
  private readonly senders: Senders;
  private readonly receivers: Receivers;
  private readonly log: AtlasLog;
  private readonly bookings?: PortBookings;
  private readonly commands?: CommandRegister;
  /** By place in the buffer. */
  private readonly cellAt: Int32Array;
  private readonly idle: PortMask;
  private readonly busy: LinkTimers;
  private readonly cellCycles: Float64Array;
  private nextOutput = 0;
  private cycle = 0;
  private lastStart = 0;

  constructor(
    private readonly plan: Plan,
    { datapath, ingressBuffer }: FabricSocket,
  ) {
    const { model, disabled = [], bypass_table: table, tail_write_stage: tailWriteStage } = plan.self.values;
    const { ports } = plan.host;
    this.datapath = datapath;
    this.routing = new Routing(plan, datapath);
    const { flows } = this.routing;
    const wiring = { disabled, tailWriteStage, printedTable: table === 'printed' };
    const checked = model === 'pipelined' ? new CheckedBlock(plan, flows, wiring) : undefined;
    this.block = checked ?? new AtomicBlock(plan, flows);
    this.senders = new Senders(plan, this.routing, datapath, ingressBuffer);
    this.receivers = new Receivers(plan, this.routing, this.block, datapath, () => this.cycle);
    this.log = new AtlasLog(plan, datapath, this.block, this.routing, () => this.cycle);
    this.bookings = checked && bookingsFor(plan);
    const commands = (plan.self.values.management ?? []).map(({ model: command }) => command);
    if (checked && commands.length > 0) {
      const { meter } = datapath.run;
      this.commands = new CommandRegister(
        commands,
        checked.pipelines,
        this.bookings,
        (time) => inCycles(plan, time),
        meter,
      );
    }
    this.cellAt = new Int32Array(plan.places).fill(NONE);
    this.idle = allPorts(ports);
    this.busy = new LinkTimers(ports);
    this.cellCycles = cellCycles(plan, datapath.links?.gate?.slotsPerCell);
  }

  get heldAtIngress(): number {
    return this.senders.held;
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    this.receive(arrivals);
    const end = wholePart((this.datapath.slot + 1) * this.plan.cyclesPerSlot);
    this.log.beginSlot();
    while (this.cycle < end) {
      this.work(this.cycle, crossed);
      if (this.cycle++ - this.lastStart > LONGEST_PIPELINE) this.cycle = Math.min(end, this.nextEvent());
    }
    this.log.endSlot();
  }

  restsUntil(): number {
    // With credits, cells may wait inside for what only a timer brings.
    const waits = this.senders.arrived.total === 0 && this.block.ready.nextOutput(this.idle, 0) === NONE;
    const working = !waits || this.cycle - this.lastStart <= LONGEST_PIPELINE + 1;
    return working ? 0 : Math.floor(this.nextEvent() / this.plan.cyclesPerSlot) - 1;
  }

  /** The next step catches up with the cycles. */
  rest(slots: number): void {
    this.log.endSlot(slots);
  }

  /** In short passes, so that the cache misses of a slot's cells overlap where the tables are large. */
  private receive({ items, length }: IntegerList): void {
    const { datapath, routing, senders } = this;
    const streamOf = senders.streamOf.of;
    for (let index = 0; index < length; index++) streamOf[items[index]] = routing.streamOf(items[index]);
    for (let index = 0; index < length; index++) this.countsOf(items[index]).offered += datapath.countOf(items[index]);
    for (let index = 0; index < length; index++) {
      const copies = datapath.countOf(items[index]);
      if (senders.receive(items[index], this.cycle)) this.held += copies;
      else this.countsOf(items[index]).lost += copies;
    }
  }

  private countsOf(cell: number): AtlasLog['classes'][number] {
    const { flows, streams } = this.routing;
    return this.log.classes[flows.rank.of[streams.flow.of[this.senders.streamOf.of[cell]]]];
  }

  private work(cycle: number, crossed: IntegerList): void {
    const { senders, receivers, busy, bookings, commands } = this;
    this.block.tick(cycle);
    bookings?.tick();
    while (senders.timers.due <= cycle) senders.send(cycle);
    while (busy.due <= cycle) addPort(this.idle, busy.take());
    if (!this.depart(cycle, crossed) && senders.arrived.total > 0 && (bookings?.book('arrival') ?? true)) {
      this.arrive(cycle);
    }
    if (receivers.timers.due <= cycle && (bookings?.book('credit') ?? true)) {
      receivers.deliver();
      this.log.credit(cycle);
      this.lastStart = cycle;
    }
    if (commands !== undefined && commands.due <= cycle) {
      commands.serve(cycle);
      this.lastStart = cycle;
    }
  }

  /** With empty pipelines and nothing to start, only a timer can bring work. */
  private nextEvent(): number {
    const due = Math.min(
      this.senders.timers.due,
      this.receivers.timers.due,
      this.busy.due,
      this.commands?.due ?? Infinity,
    );
    return Math.max(this.cycle, Math.ceil(due));
  }

  private depart(cycle: number, crossed: IntegerList): boolean {
    const { block, busy } = this;
    const output = block.ready.nextOutput(this.idle, this.nextOutput);
    if (output === NONE) return false;
    const queue = block.ready.queueFor(output);
    this.nextOutput = output + 1 === this.cellCycles.length ? 0 : output + 1;
    this.lastStart = cycle;
    if (!block.mayDepart(queue) || this.bookings?.book('departure') === false) return false;
    // A cell time with a fraction carries it over to a cell that follows at once.
    const freed = busy.timeOf(output);
    busy.start(output, (cycle - freed < 1 ? freed : cycle) + this.cellCycles[output]);
    removePort(this.idle, output);
    this.log.departure(cycle);
    this.send(block.depart(queue, output), output, cycle, crossed);
    return true;
  }

  private send(place: number, output: number, cycle: number, crossed: IntegerList): void {
    const { cells, fanout, ledger, slot } = this.datapath;
    const { flows, streams } = this.routing;
    const cell = this.cellAt[place];
    const multicast = cell !== NONE && cells.output[cell] === NONE;
    if (
      multicast
        ? output > 30 || (fanout!.of[cell] & bitOf(output)) === 0
        : cell === NONE || cells.output[cell] !== output
    ) {
      this.log.falseDepartures++;
      return;
    }
    const stream = this.senders.streamOf.of[cell];
    const flow = streams.flow.of[stream];
    const copy = multicast ? ledger.copyFor(cell, output) : cell;
    this.log.sent(stream, flows.rank.of[flow], slot - cells.arrival[copy]);
    crossed.push(copy);
    this.held--;
    if (flows.credited.of[flow] & bitOf(output)) this.receivers.sent(copy, flow, output, cycle);
    if (copy !== cell) return;
    this.cellAt[place] = NONE;
    // The place is freed in the second stage.
    this.senders.credit(stream, cycle + 1);
  }

  private arrive(cycle: number): void {
    const { senders, log } = this;
    const { ledger, packets } = this.datapath;
    const cell = senders.take();
    log.arrival(cycle, senders.waitOf(cell, cycle));
    this.lastStart = cycle;
    if (packets?.isDamaged(cell)) {
      this.forget(cell, cycle);
      ledger.dropsFragment(cell);
      return;
    }
    const place = this.block.arrive(this.routing.streams.flow.of[senders.streamOf.of[cell]]);
    if (place < 0) return this.drop(cell, place === Refusal.full ? 'full' : 'threshold', cycle);
    if (this.cellAt[place] !== NONE) this.drop(this.cellAt[place], 'overwrite', cycle);
    this.cellAt[place] = cell;
    log.stored();
  }

  private drop(cell: number, cause: keyof AtlasLog['lost'], cycle: number): void {
    this.forget(cell, cycle);
    this.log.lost[cause] += this.datapath.ledger.drop(cell);
  }

  /** A lost cell gives its sender the credit back, or the group would stop for good. */
  private forget(cell: number, cycle: number): void {
    const copies = this.datapath.countOf(cell);
    this.held -= copies;
    this.countsOf(cell).lost += copies;
    this.senders.credit(this.senders.streamOf.of[cell], cycle + 1);
  }
}
