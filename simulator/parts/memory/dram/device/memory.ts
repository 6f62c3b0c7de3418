import { NONE } from '../../../../core/arrays.js';
import type { Timeline } from '../../../../core/timeline.js';
import { roundUp, sum } from '../../../../description/compare.js';
import type { Instance } from '../../../../description/instance.js';
import { switchRole } from '../../../switch/role.js';
import { ClockedMemory, entryDepthFor } from '../../clocked.js';
import type { MemorySocket } from '../../role.js';
import { AddressMap } from './address-map.js';
import { channelPitch } from './ceilings.js';
import { Channel } from './channel.js';
import { banksPerChannel, banksPerRank, type Device } from './device.js';
import type { CommandListener, Requests } from './requests.js';

/** A running device: its channels, each with a controller of its own. */
export class DeviceMemory extends ClockedMemory {
  private readonly channels: Channel[];
  private readonly map: AddressMap;
  private readonly bank = this.requests.column();
  private readonly row = this.requests.column();
  private readonly hasBegun = this.requests.column();
  /** A switch brings a slot's requests at one instant, so this many may wait in front of each full channel. */
  private readonly entryRoom: number;
  private wake = Infinity;
  /** For reads and for writes: how many were completed, and the seconds that they took. */
  private readonly completions = new Float64Array(2);
  private readonly secondsInside = new Float64Array(2);
  /** The share of a cycle of all channels that one access takes. */
  private readonly busShare: number;

  constructor(
    socket: MemorySocket,
    private readonly device: Device,
    listenerOf?: (channel: number) => CommandListener,
  ) {
    super(socket, device.period, Infinity);
    const { self, run } = socket;
    const host = self.enclosing(switchRole);
    const requests: Requests = {
      pool: this.requests,
      isWrite: this.isWrite,
      bank: this.bank,
      row: this.row,
      served: (request) => this.served(request),
      complete: (request) => this.complete(request),
    };
    this.entryRoom = host ? entryDepthFor(host.ports) : 0;
    this.busShare = channelPitch(device) / device.channels;
    this.map = new AddressMap(device);
    this.channels = Array.from({ length: device.channels }, (_, at) => new Channel(device, requests, listenerOf?.(at)));
    const total = (count: 'hits' | 'accesses') => (): number => sum(this.channels.map((channel) => channel[count]));
    run.meter.ratio(self, 'row_hits', total('hits'), total('accesses'));
    ['read_delay', 'write_delay'].forEach((metric, write) => {
      const seconds = (): number => this.secondsInside[write];
      run.meter.ratio(self, metric, seconds, () => this.completions[write]);
    });
    if (run.timeline) this.show(self, run.timeline);
  }

  override request(tag: number, address: number, write: boolean): boolean {
    const { map } = this;
    const channel = this.channels[map.channel.of(address)];
    const { transactions } = channel;
    if (transactions.isFull(write) && transactions.overflow >= this.entryRoom) {
      this.log.requested(false);
      return false;
    }
    super.request(tag, address, write, NONE);
    const request = this.take();
    this.bank.of[request] = map.bankOf(address);
    this.row.of[request] = map.row.of(address);
    this.hasBegun.of[request] = 0;
    channel.accept(request, write, this.cycle);
    if (channel.wake < this.wake) this.wake = channel.wake;
    return true;
  }

  /** It goes from event to event. */
  override advanceTo(seconds: number): void {
    const end = roundUp(seconds / this.period);
    while (this.wake < end) {
      this.cycle = this.wake;
      this.now = this.cycle * this.period;
      this.step();
    }
    if (this.cycle < end) this.cycle = end;
    this.now = seconds;
  }

  protected step(): void {
    const { channels, cycle } = this;
    this.wake = Infinity;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index];
      if (channel.wake <= cycle) channel.step(cycle);
      if (channel.wake < this.wake) this.wake = channel.wake;
    }
  }

  protected override complete(request: number): void {
    const write = this.isWrite.of[request];
    this.completions[write]++;
    this.secondsInside[write] += this.now - this.requests.arrival[request];
    this.busyCycles += this.busShare;
    super.complete(request);
  }

  private served(request: number): void {
    if (this.hasBegun.of[request]) return;
    this.hasBegun.of[request] = 1;
    this.begin(request);
  }

  private show(self: Instance, timeline: Timeline): void {
    const { channels, device } = this;
    const [perChannel, perRank] = [banksPerChannel(device), banksPerRank(device)];
    const bankNames = Array.from({ length: channels.length * perChannel }, (_, index) =>
      [
        ...(channels.length > 1 ? [`ch ${Math.floor(index / perChannel)}`] : []),
        ...(device.ranks > 1 ? [`rank ${Math.floor((index % perChannel) / perRank)}`] : []),
        `bank ${index % perRank}`,
      ].join(' '),
    );
    timeline.busy(self, 'busy banks', bankNames, (index) => {
      const channel = channels[Math.floor(index / perChannel)];
      channel.catchUp(this.cycle);
      return channel.banks.busyUntil[index % perChannel] >= Math.max(1, this.cycle);
    });
    const eachChannel = { noun: 'channel', count: channels.length };
    const pitch = channelPitch(device);
    timeline.busy(self, 'data bus', eachChannel, (index) => channels[index].underWay.due - pitch < this.cycle);
    if (channels.length > 1)
      timeline.levels(self, 'requests in each channel', eachChannel, (index) => channels[index].held);
  }
}
