import { defineKind } from '../../../description/kind.js';
import type { Run } from '../../../description/testbed.js';
import { memoryFigures, memoryMetrics, memoryRole, sizeFigure, type MemoryClient, type MemoryModel } from '../role.js';
import { memoryTestbed } from '../testbed.js';
import { bankConflicts } from './bank-conflicts.js';
import { addVaults, hotCeiling, vaultCeiling } from './ceilings.js';
import { countStates } from './chain.js';
import { Cube } from './cube.js';
import { drawCube } from './draw.js';
import { exactSolution } from './exact.js';
import { TableLayout } from './layout.js';
import { cubeCurves, cubeMetrics, publishCube, publishCurves } from './metrics.js';
import { properties, shapeOf, type StackedDram } from './properties.js';
import {
  capacityBelowBanks,
  controllerTooSmall,
  interleavingCount,
  interleavingSpeeds,
  tableOptionInBuffer,
  tableTooLarge,
} from './rules.js';
import { targetRules } from './target-rules.js';

function startCube(self: StackedDram, model: MemoryModel, run: Run, client: MemoryClient): Cube {
  const { replication, update } = self.values;
  const cube = new Cube(shapeOf(self), { self, model, run, client });
  publishCube(self, run.meter, cube);
  if (cube.layout instanceof TableLayout) {
    publishCurves(self, run.meter, cube);
    const replicator = replication?.model.start(run, cube, cube.layout);
    update?.model.start(run, cube, replicator);
  }
  return cube;
}

export const stackedDram = defineKind({
  role: memoryRole,
  name: 'stacked_dram',
  doc: 'A 3D-stacked DRAM. A table has a copy in every vault, and a request goes to one whose bank is idle; a buffered cell is in one bank only.',
  source:
    'Korikawa, Kawabata, He and Oki, "Carrier-Scale Packet Processing Architecture Using Interleaved 3D-Stacked DRAM and Its Analysis"',
  properties,
  figures: {
    ...memoryFigures,
    ...sizeFigure('dram'),
    partition_ceiling: {
      dimension: 'event_rate',
      doc: 'The most that one partition of a table serves, without replication.',
      value: (self) => hotCeiling(self, 0),
    },
    table_footprint: {
      dimension: 'size',
      doc: 'What the copies of `table` take together.',
      value: ({ values }) => values.table && values.table * values.vaults,
    },
    states: {
      dimension: 'number',
      doc: 'With two banks: the states of the Markov chain for Poisson traffic. Bursts make three times as many.',
      value: ({ values: { vaults, banks, capacity } }) =>
        banks === 2 && capacity >= 2 * vaults ? countStates(vaults, capacity) : undefined,
    },
  },
  metrics: { ...memoryMetrics, ...cubeMetrics },
  curves: cubeCurves,
  rules: [
    interleavingCount,
    interleavingSpeeds,
    capacityBelowBanks,
    tableTooLarge,
    controllerTooSmall,
    tableOptionInBuffer,
    bankConflicts,
    ...targetRules,
  ],
  testbed: (self) => ({ ...memoryTestbed(self), exact: (traffic) => exactSolution(self, self.model, traffic) }),
  draw: drawCube,
  model(self): MemoryModel {
    const { vaults, banks, width, size } = self.values;
    const [loneRate] = shapeOf(self).bankRates;
    const model: MemoryModel = {
      ceiling: vaults * vaultCeiling(self),
      nominalRate: vaults * loneRate,
      latency: 1 / loneRate,
      width,
      size,
      partitions: banks,
      partitionCeiling: hotCeiling(self),
      raiseCeiling: (requestRate) => addVaults(self, requestRate / vaultCeiling(self)),
      start: (run, client) => startCube(self, model, run, client),
    };
    return model;
  },
});
