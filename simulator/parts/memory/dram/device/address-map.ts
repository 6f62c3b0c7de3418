import { ADDRESS_SPACE } from '../../role.js';
import type { Device, Geometry } from './device.js';

/** One digit of an address. With counts that are powers of two, it is a bit field. */
class Field {
  constructor(
    private readonly stride: number,
    private readonly count: number,
  ) {}

  of(address: number): number {
    return this.count === 1 ? 0 : ((address / this.stride) | 0) % this.count;
  }
}

/** Where an address lies. What is above the last field is ignored. */
export class AddressMap {
  readonly channel: Field;
  readonly row: Field;
  private readonly rank: Field;
  private readonly group: Field;
  private readonly bank: Field;

  constructor(private readonly device: Device) {
    const { channels, ranks, bankGroups, banksPerGroup, columns, mapping } = device;
    // A device with more places than there are addresses gives up rows, so that every bank is still reached.
    const reached = Math.floor(ADDRESS_SPACE / (channels * ranks * bankGroups * banksPerGroup * columns));
    const counts: Geometry = { ...device, rows: Math.max(1, Math.min(device.rows, reached)) };
    const field = (name: keyof Geometry): Field => {
      const below = mapping.slice(mapping.indexOf(name) + 1);
      return new Field(
        below.reduce((stride, each) => stride * counts[each], 1),
        counts[name],
      );
    };
    this.channel = field('channels');
    this.row = field('rows');
    this.rank = field('ranks');
    this.group = field('bankGroups');
    this.bank = field('banksPerGroup');
  }

  /** The banks of a channel are numbered rank by rank, and group by group. */
  bankOf(address: number): number {
    const { bankGroups, banksPerGroup } = this.device;
    return (this.rank.of(address) * bankGroups + this.group.of(address)) * banksPerGroup + this.bank.of(address);
  }
}
