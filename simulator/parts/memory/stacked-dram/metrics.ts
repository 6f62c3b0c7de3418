import type { Counter, Curve, Meter } from '../../../core/meter.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';
import type { Cube } from './cube.js';
import type { TimeIntegrals } from './time-integrals.js';

export const cubeMetrics: Record<string, Metric> = {
  occupancy: { dimension: 'requests', doc: 'The mean number inside, waiting or in service.', followsBacklog: true },
  delay_per_offered: {
    dimension: 'time',
    doc: 'The mean time inside, where a refused request counts as 0.',
    followsBacklog: true,
  },
  interleaved: {
    dimension: 'share',
    doc: "The share of the banks' busy time in which another of the vault is busy too.",
  },
  reordered: { dimension: 'share', doc: 'The share of requests that complete after one that was accepted later.' },
  polls: { dimension: 'number', doc: 'With `poll`: the repeated looks for an idle bank, for each accepted request.' },
  errors: { dimension: 'share', doc: 'With `error_rate`: the share of accesses that failed.' },
};

export const cubeCurves = {
  vault_use: { doc: 'For a table: the share of its banks that are busy, in each vault.' },
  busy_banks: { doc: 'For a table: the share of time that a vault has 0, 1, … banks busy.' },
};

export function publishCube(self: Instance<{ poll: number; error_rate: number }>, meter: Meter, cube: Cube): void {
  const count =
    (name: keyof Cube['counts']): Counter =>
    () =>
      cube.counts[name];
  const busyFrom =
    (degree: number): Counter =>
    () =>
      cube.bankSeconds(degree);
  const secondsInside: Counter = () => cube.inside.until(0, cube.now);
  meter.ratio(self, 'occupancy', secondsInside, () => cube.now);
  meter.ratio(self, 'delay_per_offered', secondsInside, count('offered'));
  meter.ratio(self, 'interleaved', busyFrom(2), busyFrom(1));
  meter.ratio(self, 'reordered', count('overtaken'), count('completed'));
  if (self.values.poll > 0) meter.ratio(self, 'polls', count('polls'), count('accepted'));
  if (self.values.error_rate > 0) meter.share(self, 'errors', count('errors'), count('accesses'));
}

export function publishCurves(self: Instance, meter: Meter, cube: Cube): void {
  const publish = (name: string, axes: Omit<Curve, 'points'>, integrals: TimeIntegrals, whole: number): void => {
    const read = (): number[] => Array.from(integrals.count, (_, index) => integrals.until(index, cube.now));
    let [start, before] = [0, read()];
    meter.atWindowStart(() => ([start, before] = [cube.now, read()]));
    meter.curve(self, name, axes, () =>
      read().map((total, index) => [index, Math.max(0, total - before[index]) / (cube.now - start) / whole]),
    );
  };
  const { busy, degrees, banks, count } = cube.vaults;
  publish('vault_use', { x: 'vault', y: 'share of banks busy' }, busy, banks);
  publish('busy_banks', { x: 'busy banks of a vault', y: 'share of time' }, degrees, count);
}
