import { banksPerRank, dataCycles, refreshRound, type Device } from './device.js';

/** The least mean number of cycles between the accesses of a rank. */
function rankPitch({ timing, bankGroups }: Device): number {
  return Math.max(timing.burst, timing.tCCD_S, timing.tCCD_L / bankGroups);
}

/** The same for a channel. */
export function channelPitch(device: Device): number {
  return Math.max(device.timing.burst, rankPitch(device) / device.ranks);
}

/** The accesses in a second if all hit and nothing is refreshed. */
export function peakRate(device: Device): number {
  return device.channels / (channelPitch(device) * device.period);
}

/** The share of its time that a bank spends in refresh. */
export function refreshShare(device: Device): number {
  return device.refresh.duration / refreshRound(device);
}

/** While one rank or bank is refreshed, another may have the bus. */
function columnCeiling(device: Device): number {
  const { channels, ranks, period, refresh } = device;
  const awake = 1 - refreshShare(device);
  if (refresh.scope === 'bank') return peakRate(device);
  if (refresh.scope === 'channel') return awake * peakRate(device);
  return Math.min(peakRate(device), (awake * channels * ranks) / (rankPitch(device) * period));
}

/** The most rows that can be opened in a second, and the timing that sets it. */
export function activationLimit(device: Device): { rate: number; cause: string } {
  const { timing, refresh } = device;
  const limit = (cause: string, count: number, cycles: number): { rate: number; cause: string } => {
    // A window can run out during a refresh, so only the rest of the refresh is lost.
    const lost = refresh.scope === 'bank' ? 0 : Math.max(0, refresh.duration - cycles) / refreshRound(device);
    return { cause, rate: (device.channels * device.ranks * (1 - lost) * count) / (cycles * device.period) };
  };
  return [
    limit('tRC', banksPerRank(device), timing.tRC),
    limit('tRRD_S', 1, timing.tRRD_S),
    limit('tRRD_L', device.bankGroups, timing.tRRD_L),
    limit('tFAW', 4, timing.tFAW),
    limit('t32AW', 32, timing.t32AW),
  ].reduce((least, each) => (each.rate < least.rate ? each : least));
}

/** The most accesses in a second if each opens a row. */
export function missCeiling(device: Device): number {
  return Math.min(columnCeiling(device), activationLimit(device).rate);
}

export function ceilingOf(device: Device): number {
  return device.closedPage ? missCeiling(device) : columnCeiling(device);
}

/** The seconds of a lone read: a cycle in the controller, and the commands that it needs. */
export function readLatency({ timing, period }: Device, row: 'open' | 'closed' | 'other'): number {
  const opening = row === 'open' ? 0 : Math.max(1, timing.tRCDRD - timing.AL);
  return (1 + (row === 'other' ? timing.tRP : 0) + opening + dataCycles(timing, false)) * period;
}
