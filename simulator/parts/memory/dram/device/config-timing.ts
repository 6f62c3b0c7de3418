import { formatWhole } from '../../../../description/format.js';
import {
  banksPerChannel,
  banksPerRefresh,
  dataCycles,
  refreshRound,
  type Device,
  type Refresh,
  type Timing,
} from './device.js';
import type { Settings } from './settings.js';

const MOST_CYCLES = 100_000;
const MOST_REFRESH_INTERVAL = 1e9;
const REFRESH_POLICIES = ['RANK_LEVEL_STAGGERED', 'RANK_LEVEL_SIMULTANEOUS', 'BANK_LEVEL_STAGGERED'] as const;

/** Without bank groups, a chip keeps the short timings throughout. */
export function readTiming(settings: Settings, burst: number, hasGroups: boolean, isGraphics: boolean): Timing {
  const cycles = (key: string, least = 0): number => settings.whole(key, least, MOST_CYCLES);
  const assumed = (key: string, usual: number): number => cycles(settings.assume(key, usual));
  const optional = (key: string, otherwise: number): number => (settings.entry(key) ? cycles(key) : otherwise);
  const long = (key: string, usual: number, short: number): number =>
    hasGroups ? Math.max(short, assumed(key, usual)) : short;
  const CL = cycles('CL', 1);
  const [tRCDRD, tRCDWR] = ['tRCDRD', 'tRCDWR'].map((key) => cycles(settings.firstOf(key, 'tRCD'), 1));
  const [tRP, tRAS] = [cycles('tRP', 1), cycles('tRAS', 1)];
  const [tCCD_S, tWTR_S, tRRD_S] = [assumed('tCCD_S', 4), assumed('tWTR_S', 5), assumed('tRRD_S', 4)];
  const tCCD_L = long('tCCD_L', 6, tCCD_S);
  return {
    ...{ burst, CL, tRCDRD, tRCDWR, tRP, tRAS, tCCD_S, tCCD_L, tWTR_S, tRRD_S },
    AL: optional('AL', 0),
    CWL: assumed('CWL', 12),
    tRC: Math.max(tRAS + tRP, optional('tRC', 0)),
    tRTP: assumed(settings.firstOf('tRTP', hasGroups ? 'tRTP_L' : 'tRTP_S', 'tRTP'), 5),
    tWR: assumed('tWR', 10),
    tCCD_L_WR: optional('tCCD_L_WR', tCCD_L),
    tWTR_L: long('tWTR_L', 5, tWTR_S),
    tRRD_L: long('tRRD_L', 4, tRRD_S),
    tFAW: assumed('tFAW', 50),
    t32AW: isGraphics ? assumed('t32AW', 330) : optional('t32AW', 0),
    tPPD: optional('tPPD', 0),
    tRTRS: optional('tRTRS', 2),
  };
}

/** Some of DRAMsim3's own files spell tREFI without its t. */
function intervalKey(settings: Settings, scope: Refresh['scope']): string {
  return scope === 'bank'
    ? settings.assume('tREFIb', 1950)
    : settings.assume(settings.firstOf('tREFI', 'REFI', 'tREFI'), 7800);
}

export function readRefresh(settings: Settings, ranks: number): Refresh {
  const policy = settings.entry('refresh_policy') && settings.choice('refresh_policy', REFRESH_POLICIES);
  const scope = policy === 'BANK_LEVEL_STAGGERED' ? 'bank' : policy === 'RANK_LEVEL_SIMULTANEOUS' ? 'channel' : 'rank';
  const interval = settings.whole(intervalKey(settings, scope), 1, MOST_REFRESH_INTERVAL);
  return {
    scope,
    interval: scope === 'rank' ? Math.floor(interval / ranks) : interval,
    duration: settings.whole(
      scope === 'bank' ? settings.assume('tRFCb', 20) : settings.assume('tRFC', 74),
      0,
      MOST_CYCLES,
    ),
  };
}

/** A bank that is refreshed again before it can serve a request would hold its requests for ever. */
export function requireTimeBetweenRefreshes(settings: Settings, device: Device): void {
  const { timing, refresh } = device;
  const turns = banksPerChannel(device) / banksPerRefresh(device);
  const inUse = Math.max(timing.tRCDRD, timing.tRCDWR) + dataCycles(timing, true) + Math.max(timing.tWR, timing.tRTP);
  const closing = Math.max(timing.tRC, inUse + timing.tRP) + banksPerRefresh(device) * Math.max(1, timing.tPPD);
  const needed = refresh.duration + turns * closing + Math.max(timing.tRCDRD, timing.tRCDWR);
  if (refreshRound(device) > needed) return;
  const least = (Math.floor(needed / turns) + 1) * (refresh.scope === 'rank' ? turns : 1);
  const form = `at least ${formatWhole(least)} cycles, or refresh would leave no time for requests`;
  throw settings.expected(intervalKey(settings, refresh.scope), form);
}
