import { formatQuantity, plural } from '../../../description/format.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import { coldCeiling, hotCeiling } from './ceilings.js';
import { cubeAround, PATENT, replicationRole, type ReplicationModel, type StackedDram } from './properties.js';
import { midwayThreshold, replicationProperties, type Replication } from './replication-properties.js';
import { replicationRules } from './replication-rules.js';
import { MOST_HISTORY, Replicator } from './replicator.js';

function inCube(value: (cube: StackedDram, model: ReplicationModel) => number): Figure<Replication>['value'] {
  return (self) => {
    const cube = cubeAround(self);
    return cube && value(cube, self.model);
  };
}

export const replication = defineKind({
  role: replicationRole,
  name: 'replication',
  doc: replicationRole.doc,
  source: PATENT,
  properties: replicationProperties,
  figures: {
    hot_ceiling: {
      dimension: 'event_rate',
      doc: 'The most that the hot partition serves once it is replicated.',
      value: inCube((cube) => hotCeiling(cube)),
    },
    cold_ceiling: {
      dimension: 'event_rate',
      doc: 'The most that the cold partition then serves.',
      value: inCube((cube) => coldCeiling(cube)),
    },
    copy_duration: {
      dimension: 'time',
      doc: 'The least time to make all the copies.',
      value: inCube((_, { mostVaults, copySeconds }) => mostVaults * copySeconds),
    },
    reset_duration: {
      dimension: 'time',
      doc: 'The least time to undo them, which rewrites every bank of those vaults.',
      value: inCube((cube, { mostVaults, copySeconds }) => mostVaults * cube.values.banks * copySeconds),
    },
  },
  metrics: {
    copies: { dimension: 'number', doc: 'How often a replication was completed, warm-up included.' },
    resets: { dimension: 'number', doc: 'How often one was undone, warm-up included.' },
    locked: { dimension: 'share', doc: 'The mean share of the vaults that are draining or being copied.' },
    adaptation_time: { dimension: 'time', doc: 'The longest time from a decision to its last copy, warm-up included.' },
  },
  curves: {
    extra_copies: {
      doc: `The copies that the hot partition has gained and the cold one has lost, over the first ${MOST_HISTORY / 2} changes.`,
    },
  },
  rules: replicationRules,
  draw(self, sketch) {
    const { window, steps, copySeconds, mostVaults } = self.model;
    return sketch.block(self, {
      title: self.part.name ?? 'Replication',
      lines: [
        `hot above ${steps[0].threshold} of ${plural(window, 'request')}`,
        `${steps.length > 1 ? 'up to ' : ''}${plural(mostVaults, 'vault')}, ${formatQuantity(copySeconds, 'time')} each`,
        `quiesce ${self.values.quiesce}`,
      ],
    });
  },
  model(self): ReplicationModel {
    const { vaults = 2, banks = 2 } = cubeAround(self)?.values ?? {};
    const { window, threshold = [midwayThreshold(window, banks)], copy_time: copySeconds, quiesce, poll } = self.values;
    const lending = self.values.vaults ?? [Math.max(1, vaults >> 1)];
    const model: ReplicationModel = {
      window,
      steps: lending.map((each, step) => ({ threshold: threshold[step], vaults: each })),
      mostVaults: Math.max(0, ...lending),
      copySeconds,
      drains: quiesce === 'drain',
      poll,
      start({ meter }, cube, layout) {
        const replicator = new Replicator(model, cube, layout);
        const { history, locked } = replicator;
        meter.peak(self, 'copies', () => replicator.copies);
        meter.peak(self, 'resets', () => replicator.resets);
        meter.peak(self, 'adaptation_time', () => replicator.longestAdaptation);
        meter.ratio(
          self,
          'locked',
          () => locked.until(0, cube.now),
          () => vaults * cube.now,
        );
        meter.curve(self, 'extra_copies', { x: 'time (µs)', y: 'copies of the hot partition gained' }, () =>
          [...history, ...(history.length < MOST_HISTORY ? [[cube.now, replicator.lending]] : [])].map(
            ([seconds, copies]) => [seconds * 1e6, copies],
          ),
        );
        return replicator;
      },
    };
    return model;
  },
});
