import { NONE } from '../../../core/arrays.js';
import { DelayLine } from '../../../core/delay-line.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';
import { Queues } from '../../../core/queues.js';
import { weightOf } from '../../group/group.js';
import { Scanner } from '../../link-scheduler/binary-wrr/scanner.js';
import { rankIn, storedWeight } from '../../link-scheduler/binary-wrr/shares.js';
import type { Buffer } from '../../port/buffer.js';
import { TokenBuckets } from '../../sla/token-buckets.js';
import { DATA } from './cells.js';
import type { Chip } from './chip.js';
import type { Circuit } from './circuits.js';
import type { Route } from './tables.js';

const [OPEN, JOINED] = [1, 2];

/**
 * What stands upstream of each input that no chip feeds. It keeps a queue for each circuit in the ingress buffer,
 * obeys the chip's permits and the groups' ceilings, and chooses by class and weight as a chip does.
 */
export class Senders {
  /** By port: the next clock at which it has something to do. */
  readonly due: Float64Array;
  private readonly queues: Queues;
  private readonly scanner: Scanner;
  private readonly credits: Float64Array;
  private readonly flags: Uint8Array;
  private readonly permits: DelayLine[];
  private readonly freeAt: Float64Array;
  /** By port: the routes of the cells that are queued, but whose clock of arrival has not yet come. */
  private readonly arrivals: DelayLine[];
  /** By route: the queued cells whose clock has come. */
  private readonly arrived: Int32Array;
  private readonly buckets?: TokenBuckets;
  private readonly heldBack: IndexedHeaps;
  /** By port: the sources of a network feed it. */
  private readonly fedBySources: boolean[];
  /** The one set-up cell that waits to go. */
  private readonly setup = { route: NONE, type: DATA, node: NONE };

  constructor(
    private readonly chip: Chip,
    circuits: readonly Circuit[],
    private readonly buffer: Buffer,
  ) {
    const { datapath, values, tables } = chip;
    const { host, cells } = datapath;
    const entries = circuits.map(({ input, group }) => ({
      port: input,
      rank: rankIn(values, group),
      weight: storedWeight(values, weightOf(group)),
    }));
    const ports = Int32Array.from(circuits, ({ input }) => input);
    this.due = new Float64Array(host.ports).fill(Infinity);
    this.queues = new Queues(cells, circuits.length);
    this.scanner = new Scanner(entries, { ports: host.ports, classes: values.classes, bits: values.weight_bits });
    this.credits = Float64Array.from(tables.routes, ({ window }) => window);
    this.flags = new Uint8Array(circuits.length);
    this.permits = host.rates.map(() => new DelayLine());
    this.freeAt = new Float64Array(host.ports);
    this.arrivals = host.rates.map(() => new DelayLine());
    this.arrived = new Int32Array(circuits.length);
    this.buckets = host.groups.some(({ sla }) => sla && sla.ceiling < Infinity) ? new TokenBuckets(host) : undefined;
    this.heldBack = new IndexedHeaps(ports, host.ports);
    this.fedBySources = host.rates.map((_, port) => chip.drivesLinks && !host.node!.isLinked('ingress', port));
    const owners = circuits.flatMap(({ group, input }, queue) => (group ? { queue, port: input } : []));
    buffer.divide(circuits.length, owners, ports);
    buffer.queueOf = (cell): number => tables.routeOf(cell);
  }

  get held(): number {
    return this.queues.total;
  }

  /** Returns false if the buffer refuses the cell. The cell may start from `clock` on. */
  accept(handle: number, clock: number): boolean {
    const route = this.chip.tables.routeOf(handle);
    const port = this.chip.datapath.cells.input[handle];
    if (!this.buffer.admit(handle, port, route, this.queues.length[route])) return false;
    this.queues.push(route, handle);
    this.freeHead(route, port, this.chip.now);
    this.arrivals[port].push(route, clock);
    this.due[port] = Math.min(this.due[port], clock);
    return true;
  }

  /** The circuit's data may go from now on. */
  open({ index, input }: Route): void {
    this.flags[index] |= OPEN;
    this.wake(index, input);
  }

  sendSetup({ index, input }: Route, type: number, node: number): void {
    Object.assign(this.setup, { route: index, type, node });
    this.wake(index, input);
  }

  permit({ index, input }: Route, clock: number): void {
    this.permits[input].push(index, clock);
    this.due[input] = Math.min(this.due[input], clock);
  }

  tick(port: number, now: number): void {
    const { heldBack, freeAt } = this;
    const permits = this.permits[port];
    const arrivals = this.arrivals[port];
    while (arrivals.due <= now) {
      const route = arrivals.pop();
      this.arrived[route]++;
      this.update(route);
    }
    while (permits.due <= now) {
      const route = permits.pop();
      this.credits[route]++;
      this.update(route);
    }
    for (let route = heldBack.takeUpTo(port, now); route !== NONE; route = heldBack.takeUpTo(port, now))
      this.update(route);
    if (now >= freeAt[port]) this.sendNext(port, now);
    const released = heldBack.top(port) === NONE ? Infinity : heldBack.key[heldBack.top(port)];
    this.due[port] = Math.min(arrivals.due, permits.due, released, freeAt[port] > now ? freeAt[port] : Infinity);
  }

  private sendNext(port: number, now: number): void {
    const { chip, scanner, setup } = this;
    const { datapath, timing } = chip;
    let route = scanner.next(port);
    while (route !== NONE && route !== setup.route && this.holdsBack(route, now)) route = scanner.next(port);
    if (route === NONE) return;
    scanner.charge(route);
    this.credits[route]--;
    this.freeAt[port] = now + timing.cellTimes[port];
    if (route === setup.route) {
      setup.route = NONE;
      chip.inputs[port].receive(now, route, setup.type, setup.node);
    } else {
      const handle = this.queues.pop(route);
      const group = datapath.cells.group[handle];
      const slot = now / timing.clocksPerSlot;
      this.arrived[route]--;
      this.buffer.release(port, route);
      if (group < datapath.host.groups.length) this.buckets?.charge(group, slot, datapath.bitsOf(handle));
      this.freeHead(route, port, now);
      chip.inputs[port].receive(now, route, DATA, handle);
    }
    this.update(route);
  }

  /** A source refills only once a slot, and would lag, so its sender has one place of its own for each circuit. */
  private freeHead(route: number, port: number, now: number): void {
    const { datapath, timing } = this.chip;
    if (this.fedBySources[port] && this.queues.length[route] > 0)
      datapath.links!.free(this.queues.head[route], now / timing.clocksPerSlot);
  }

  /** Sets the circuit aside if its group is at its ceiling. */
  private holdsBack(route: number, now: number): boolean {
    const { buckets, chip } = this;
    if (buckets === undefined) return false;
    const openAt = (buckets.openAt.at(chip.tables.routes[route].group) ?? 0) * chip.timing.clocksPerSlot;
    if (openAt <= now) return false;
    this.heldBack.put(route, openAt);
    this.update(route);
    return true;
  }

  private wake(route: number, port: number): void {
    this.update(route);
    this.due[port] = Math.min(this.due[port], this.freeAt[port]);
  }

  private update(route: number): void {
    const { flags } = this;
    const hasData = (flags[route] & OPEN) !== 0 && this.arrived[route] > 0;
    const isHeld = this.buckets !== undefined && this.heldBack.has(route);
    const joins = this.credits[route] > 0 && (route === this.setup.route || (hasData && !isHeld));
    if (joins === ((flags[route] & JOINED) !== 0)) return;
    flags[route] ^= JOINED;
    if (joins) this.scanner.join(route);
    else this.scanner.leave(route);
  }
}
