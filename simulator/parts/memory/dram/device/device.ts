import { formatNumber } from '../../../../description/format.js';

/** In cycles, under their JEDEC names. `_L` holds within a bank group, and `_S` between the groups of a rank. */
export interface Timing {
  /** The cycles for which one access has the data bus. */
  burst: number;
  AL: number;
  CL: number;
  CWL: number;
  tRCDRD: number;
  tRCDWR: number;
  tRP: number;
  tRAS: number;
  tRC: number;
  tRTP: number;
  tWR: number;
  tCCD_S: number;
  tCCD_L: number;
  tCCD_L_WR: number;
  tWTR_S: number;
  tWTR_L: number;
  tRRD_S: number;
  tRRD_L: number;
  tFAW: number;
  t32AW: number;
  tPPD: number;
  tRTRS: number;
}

export interface Refresh {
  /** What one refresh command covers. The ranks or banks of a channel take turns. */
  scope: 'channel' | 'rank' | 'bank';
  /** In cycles: from one command of a channel to the next, and how long it keeps its banks. */
  interval: number;
  duration: number;
}

/** How many of each there are in the next larger. A column is one access. */
export interface Geometry {
  channels: number;
  ranks: number;
  bankGroups: number;
  banksPerGroup: number;
  rows: number;
  columns: number;
}

/** DRAM chips with their controller, as a configuration describes them. Plain JSON. */
export interface Device extends Geometry {
  protocol: string;
  /** Seconds in a cycle. */
  period: number;
  /** In bits: the data bus of a channel, and one access. */
  bus: number;
  width: number;
  /** The fields of an address, from the most significant. */
  mapping: (keyof Geometry)[];
  timing: Timing;
  refresh: Refresh;
  closedPage: boolean;
  /** A row command and a column command may share a cycle. */
  dualCommand: boolean;
  /** The room of each transaction queue. Reads and writes have one each, unless they are `unified`. */
  transactionQueue: number;
  unified: boolean;
  /** The room of each command queue. Each bank has one, unless they are `perRank`. */
  commandQueue: number;
  perRank: boolean;
}

export function banksPerRank({ bankGroups, banksPerGroup }: Pick<Geometry, 'bankGroups' | 'banksPerGroup'>): number {
  return bankGroups * banksPerGroup;
}

export function banksPerChannel(device: Geometry): number {
  return device.ranks * banksPerRank(device);
}

export function bitsOf(device: Device): number {
  return device.channels * banksPerChannel(device) * device.rows * device.columns * device.width;
}

/** In the binary units in which DRAM is sold. */
export function formatCapacity(bits: number): string {
  return bits < 2 ** 33 ? `${formatNumber(bits / 2 ** 23)} MiB` : `${formatNumber(bits / 2 ** 33)} GiB`;
}

export function banksPerRefresh(device: Device): number {
  return { channel: banksPerChannel(device), rank: banksPerRank(device), bank: 1 }[device.refresh.scope];
}

/** The cycles in which every bank is refreshed once. */
export function refreshRound(device: Device): number {
  return (device.refresh.interval * banksPerChannel(device)) / banksPerRefresh(device);
}

/** The cycles from a read or write command to the end of its data. */
export function dataCycles({ AL, CL, CWL, burst }: Timing, write: boolean): number {
  return AL + (write ? CWL : CL) + burst;
}
