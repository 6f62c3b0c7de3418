import { exceeds, roundUp, sum } from '../../../description/compare.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { defaulted, integer, optional, quantity, required, type Values } from '../../../description/property.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import {
  cubeAround,
  MOST_REQUESTS,
  PATENT,
  pollTime,
  shapeOf,
  updateRole,
  type StackedDram,
  type UpdateModel,
} from './properties.js';
import { perSecond } from './target-rules.js';
import { Updater } from './updater.js';

const duration = quantity('time', { min: 0, max: 1e6 });

const properties = {
  period: required(quantity('time', { min: 1e-6 }), 'The time from one batch to the next.', '10 ms'),
  entries: defaulted(integer({ min: 1, max: 1e9 }), 1, 'The entries in a batch.'),
  write_time: optional(duration, 'The time to write one entry.', "the memory's `latency`"),
  copy_time: optional(duration, 'The time to copy the whole table to one vault.', 'only the new entries are copied'),
  poll: defaulted(pollTime, 0, 'How often it looks whether all banks are idle. With 0 it is told at once.'),
};

type TableUpdate = Instance<Values<typeof properties>, UpdateModel>;

/** The last of n exponential accesses ends after 1 + 1/2 + … + 1/n of their mean, here taken at the slowest speed. */
function outageOf(cube: StackedDram, { entries, writeSeconds }: UpdateModel, vaultSeconds: number): number {
  const { vaults, banks, bankRates } = shapeOf(cube);
  const lastAccess = sum(Array.from({ length: vaults * banks }, (_, index) => 1 / (index + 1)));
  return lastAccess / Math.min(...bankRates) + entries * writeSeconds + (vaults - 1) * vaultSeconds;
}

const updateOverflows: Rule<TableUpdate> = {
  id: 'update_overflows',
  severity: 'warning',
  doc: 'More requests come during a table update than the memory has room for, at `target_rate` or at the line rate of its switch.',
  formula: 'request rate × outage_estimate ≤ capacity',
  cure: "Raise the memory's `capacity`, or copy only the new entries.",
  *check(self) {
    const cube = cubeAround(self);
    const host = self.enclosing(switchRole);
    const rate = cube?.values.target_rate ?? (host && host.capacity / host.cell);
    if (!cube || rate === undefined) return;
    const { model } = self;
    const { capacity } = cube.values;
    const outage = outageOf(cube, model, model.vaultSeconds);
    if (!exceeds(rate * outage, capacity)) return;
    const needed = roundUp(rate * outage);
    const entriesOnly = rate * outageOf(cube, model, model.entries * model.writeSeconds) <= capacity;
    yield {
      at: { part: cube, property: 'capacity' },
      message: `an update holds reads for about ${formatQuantity(outage, 'time')}, in which ${formatNumber(needed)} come at ${perSecond(rate)}; room for ${formatNumber(capacity)} lasts ${formatQuantity(capacity / rate, 'time')}`,
      fixes: [
        ...(needed <= MOST_REQUESTS ? [setTo(cube, 'capacity', `${needed} requests`)] : []),
        ...(entriesOnly ? [{ ...remove(self, 'copy_time'), title: 'copy only the new entries' }] : []),
      ],
    };
  },
};

export const tableUpdate = defineKind({
  role: updateRole,
  name: 'table_update',
  doc: updateRole.doc,
  source: PATENT,
  properties,
  figures: {
    outage_estimate: {
      dimension: 'time',
      doc: 'About how long a batch holds reads when all banks are busy: draining, writing and copying.',
      value(self) {
        const cube = cubeAround(self);
        return cube && outageOf(cube, self.model, self.model.vaultSeconds);
      },
    },
  },
  metrics: {
    outage: { dimension: 'time', doc: 'The mean time for which a batch held reads.' },
    outage_share: { dimension: 'share', doc: 'The share of time in which reads were held.' },
    refused: { dimension: 'share', doc: 'The share of batches that got an error because the last one had not ended.' },
  },
  rules: [updateOverflows],
  draw: (self, sketch) =>
    sketch.block(self, {
      title: self.part.name ?? 'Table update',
      lines: [`${plural(self.values.entries, 'entry', 'entries')} every ${formatQuantity(self.values.period, 'time')}`],
    }),
  model(self): UpdateModel {
    const { period, entries, poll } = self.values;
    const writeSeconds = self.values.write_time ?? cubeAround(self)?.values.latency ?? 0;
    const model: UpdateModel = {
      period,
      entries,
      poll,
      writeSeconds,
      vaultSeconds: self.values.copy_time ?? entries * writeSeconds,
      start({ meter }, cube, replicator) {
        const updater = new Updater(model, cube, replicator);
        const [held, finished] = [(): number => updater.finishedSeconds, (): number => updater.finished];
        const [refused, sent] = [(): number => updater.refused, (): number => updater.refused + updater.started];
        const outage = (): number => updater.outage.until(0, cube.now);
        meter.ratio(self, 'outage', held, finished);
        meter.ratio(self, 'outage_share', outage, () => cube.now);
        meter.share(self, 'refused', refused, sent);
        return updater;
      },
    };
    return model;
  },
});
