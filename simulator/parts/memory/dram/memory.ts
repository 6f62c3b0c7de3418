import { NONE } from '../../../core/arrays.js';
import { earlier, later } from '../../../core/times.js';
import { roundUp, wholePart } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import { switchRole } from '../../switch/role.js';
import { ClockedMemory, entryDepthFor } from '../clocked.js';
import { LayoutAllocator } from '../layout/allocator.js';
import type { Allocator, MemorySocket } from '../role.js';
import { Banks } from './banks.js';
import { LocalityController, OddEvenController, type Controller } from './controller.js';
import { laidOutSize, layoutOf, timingOf, transferCycles, type DramValues } from './properties.js';
import { QueueCaches } from './queue-caches.js';
import { RowSpread } from './row-spread.js';

/** Logic on the DRAM's clock that makes requests of its own. */
export interface Driver {
  /** The first cycle in which `step` may have work. */
  readonly wake: number;
  step(cycle: number): void;
}

export function portsOf(self: Instance<DramValues>): number {
  return self.enclosing(switchRole)?.ports ?? self.values.output_ports;
}

export function cachedQueuesOf(self: Instance<DramValues>): number {
  return self.values.cached_queues ?? portsOf(self);
}

/** A running DRAM: the controller and the banks, behind the queues' caches if it has any. */
export class DramMemory extends ClockedMemory {
  driver?: Driver;
  private readonly values: DramValues;
  private readonly controller: Controller;
  private caches?: QueueCaches;
  private readonly cycles = this.requests.column();
  private readonly isPartial = this.requests.column();
  private readonly reads = new RowSpread();
  private readonly writes = new RowSpread();
  private readonly room: number;
  private readonly rowAddresses: number;
  private readonly fullCycles: number;
  /** The requests that came through `request`. */
  private guests = 0;
  private readonly isGuest = this.requests.column();

  constructor(private readonly socket: MemorySocket & { self: Instance<DramValues> }) {
    super(socket, 1 / socket.self.values.clock, Infinity);
    const { self, run } = socket;
    const values = (this.values = self.values);
    this.room = values.queue ?? entryDepthFor(self.enclosing(switchRole)?.ports ?? 0);
    this.rowAddresses = wholePart(values.row / values.width);
    this.fullCycles = transferCycles(values, values.width);
    const banks = new Banks(timingOf(values));
    const rows = Math.ceil(laidOutSize(values) / values.width / this.rowAddresses);
    const policy = { banks: values.banks, rows, batch: values.batch, prefetch: values.prefetch };
    // The tag of a line is the complement of its lane, and so negative.
    this.controller = new (values.controller === 'locality' ? LocalityController : OddEvenController)(banks, policy, {
      started: (tag) => tag >= 0 && this.begin(tag),
      finished: (tag) => (tag >= 0 ? this.complete(tag) : this.caches!.moved(~tag)),
    });
    const eachBank = { noun: 'bank', count: values.banks };
    run.timeline?.busy(self, 'busy banks', eachBank, (bank) => banks.isBusy(bank, this.cycle - 1));
    run.timeline?.busy(self, 'data bus', ['bus'], () => this.cycle <= banks.busFreeAt);
    const transfers = (): number => banks.transfers;
    run.meter.ratio(self, 'row_hits', () => banks.hits, transfers);
    run.meter.ratio(self, 'batch_size', transfers, () => this.controller.batches);
    for (const [metric, spread] of Object.entries({ read_rows: this.reads, write_rows: this.writes })) {
      run.meter.ratio(
        self,
        metric,
        () => spread.rows,
        () => spread.windows,
      );
    }
  }

  get currentCycle(): number {
    return this.cycle;
  }

  get guestsHeld(): number {
    return this.guests;
  }

  override request(tag: number, address: number, write: boolean): boolean {
    if (this.guests >= this.room) {
      this.log.requested(false);
      return false;
    }
    this.guests++;
    const request = this.admit(tag, address, write, this.fullCycles, false);
    this.isGuest.of[request] = 1;
    // Beside a driver's packets, other requests are for other data, which has no cache.
    this.route(request, this.driver ? undefined : this.caches);
    return true;
  }

  /** For the driver, whose threads bound its requests. `partial` says that more of the address will be written. */
  access(tag: number, address: number, write: boolean, bits: number, partial = false): void {
    const request = this.admit(tag, address, write, Math.ceil(bits / this.values.bus), partial);
    this.isGuest.of[request] = 0;
    this.route(request, this.caches);
  }

  allocator(addressesPerCell: number): Allocator & { cancelReservations(): void } {
    const { values, socket, requests, address, isWrite, cycles, isPartial } = this;
    const plan = layoutOf(values, addressesPerCell * values.width);
    const allocator = new LayoutAllocator(socket, plan, addressesPerCell, this);
    if (!values.cache) return allocator;
    const [ports, queues] = [portsOf(socket.self), Math.min(portsOf(socket.self), cachedQueuesOf(socket.self))];
    const caches = (this.caches = new QueueCaches(
      {
        ...{ requests, address, isWrite, cycles, isPartial },
        moveLine: (lane, first, addresses, write) => this.moveLine(~lane, first, addresses, write),
        begin: (request) => this.begin(request),
        complete: (request) => this.complete(request),
      },
      queues,
      values.cache * addressesPerCell,
      plan.pageCells * addressesPerCell,
    ));
    return {
      allocate(flow, packetCells) {
        const queue = (flow % ports) % queues;
        const first = allocator.allocate(queue, packetCells);
        if (first !== NONE) caches.assign(first, queue);
        return first;
      },
      free: (first) => allocator.free(first),
      cancelReservations: () => allocator.cancelReservations(),
    };
  }

  /** A transfer lasts many cycles in which nothing happens, so it goes from event to event. */
  override advanceTo(seconds: number): void {
    const end = roundUp(seconds / this.period);
    for (let next = this.nextEvent(); next < end; next = this.nextEvent()) {
      this.cycle = next;
      this.now = next * this.period;
      this.step();
      this.cycle++;
    }
    this.cycle = Math.max(this.cycle, end);
    this.now = seconds;
    this.busyCycles = this.controller.busyBefore(this.cycle);
  }

  protected step(): void {
    const { cycle, driver } = this;
    if (driver && driver.wake <= cycle) driver.step(cycle);
    this.caches?.step(cycle);
    this.controller.step(cycle);
  }

  protected override complete(request: number): void {
    this.guests -= this.isGuest.of[request];
    super.complete(request);
  }

  private nextEvent(): number {
    const { controller, caches, driver } = this;
    let { wake } = controller;
    if (caches !== undefined) wake = earlier(wake, caches.wake);
    if (driver !== undefined) wake = earlier(wake, driver.wake);
    return later(this.cycle, wake);
  }

  private admit(tag: number, address: number, write: boolean, cycles: number, partial: boolean): number {
    super.request(tag, address, write, NONE);
    const request = this.take();
    this.cycles.of[request] = cycles;
    this.isPartial.of[request] = partial ? 1 : 0;
    return request;
  }

  private route(request: number, caches: QueueCaches | undefined): void {
    if (caches) caches.submit(request);
    else this.submit(request, this.address.of[request], this.cycles.of[request], this.isWrite.of[request] === 1);
  }

  private submit(tag: number, address: number, cycles: number, write: boolean): void {
    const row = (address / this.rowAddresses) | 0;
    (write ? this.writes : this.reads).record(row);
    this.controller.submit(tag, row, cycles, write);
  }

  /** One access for each row that the line touches. */
  private moveLine(tag: number, first: number, addresses: number, write: boolean): number {
    let accesses = 0;
    for (let address = first; address < first + addresses; accesses++) {
      const count = Math.min(first + addresses - address, this.rowAddresses - (address % this.rowAddresses));
      this.submit(tag, address, count * this.fullCycles, write);
      address += count;
    }
    return accesses;
  }
}
