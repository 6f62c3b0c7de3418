import type { Counter } from '../../../core/meter.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';

const COUNTS = [
  'failures',
  'beyondHorizon',
  'accesses',
  'peakAccesses',
  'memoriesUsed',
  'judged',
  'misses',
  'compared',
  'slotsApart',
] as const;

/** What a running parallel memory counts. The last four are as in `ShadowSwitch`. */
export type Tally = Record<(typeof COUNTS)[number], number>;

export function newTally(): Tally {
  return Object.fromEntries(COUNTS.map((name) => [name, 0])) as Tally;
}

export function publishTally(self: Instance, datapath: Datapath, memories: number, tally: () => Tally): void {
  const { run, ledger, host } = datapath;
  const { meter } = run;
  const count =
    (name: keyof Tally, scale = 1): Counter =>
    () =>
      tally()[name] * scale;
  meter.share(self, 'placement_failures', count('failures'), ledger.totalOffered);
  meter.share(self, 'horizon_drops', count('beyondHorizon'), ledger.totalOffered);
  meter.share(self, 'emulation_misses', count('misses'), count('judged'));
  meter.ratio(self, 'emulation_lag', count('slotsApart', host.slot), count('compared'));
  meter.ratio(self, 'mean_accesses', count('accesses'), () => memories * datapath.slot);
  meter.peak(self, 'peak_accesses', count('peakAccesses'));
  meter.peak(self, 'memories_used', count('memoriesUsed'));
}
