import { roundUp } from '../../../description/compare.js';
import { formatQuantity, plural } from '../../../description/format.js';
import { banks as drawBanks } from '../../../description/drawing.js';
import { defineKind } from '../../../description/kind.js';
import type { Fix } from '../../../description/rule.js';
import { MemoryLog } from '../log.js';
import { memoryFigures, memoryMetrics, memoryRole, type MemoryModel } from '../role.js';
import { memoryTestbed } from '../testbed.js';
import { Cube } from './cube.js';
import { MOST_VAULTS, properties, speedsOf, type StackedDram } from './properties.js';
import { capacityBelowBanks, interleavingCount, interleavingSpeeds, tableTooLarge } from './rules.js';

/** More vaults, with room for requests growing in step. */
function addVaults(self: StackedDram, vaults: number): Fix | undefined {
  if (vaults > MOST_VAULTS) return undefined;
  const { banks, capacity } = self.values;
  const room = Math.max(vaults * banks, Math.ceil((capacity * vaults) / self.values.vaults));
  return {
    title: `give ${self.title} ${vaults} vaults and room for ${room} requests`,
    changes: [
      { part: self, property: 'vaults', to: String(vaults) },
      { part: self, property: 'capacity', to: `${room} requests` },
    ],
  };
}

export const stackedDram = defineKind({
  role: memoryRole,
  name: 'stacked_dram',
  doc: 'A 3D-stacked DRAM with a copy of a table in every vault. A request goes to the least busy vault whose bank is idle.',
  source:
    'Korikawa, Kawabata, He and Oki, "Carrier-Scale Packet Processing Architecture Using Interleaved 3D-Stacked DRAM and Its Analysis"',
  properties,
  figures: memoryFigures,
  metrics: memoryMetrics,
  rules: [interleavingCount, interleavingSpeeds, capacityBelowBanks, tableTooLarge],
  testbed: memoryTestbed,
  draw(self, sketch) {
    const { vaults, banks, capacity } = self.values;
    return sketch.block(self, {
      shape: 'memory',
      lines: [
        `${plural(vaults, 'vault')} × ${plural(banks, 'bank')}, ${formatQuantity(self.model.latency, 'time')}`,
        `room for ${plural(capacity, 'request')}`,
        `up to ${formatQuantity(self.model.ceiling, 'event_rate')}`,
      ],
      drawing: drawBanks(vaults, banks),
    });
  },
  model(self): MemoryModel {
    const { vaults, banks, capacity, latency, width } = self.values;
    const bankRates = speedsOf(self).map((speed) => speed / latency);
    const vaultCeiling = Math.max(...bankRates.map((rate, index) => rate * (index + 1)));
    const model: MemoryModel = {
      ceiling: vaults * vaultCeiling,
      nominalRate: vaults * bankRates[0],
      latency: 1 / bankRates[0],
      width,
      partitions: banks,
      partitionCeiling: vaults * bankRates[0],
      raiseCeiling: (requestRate) => addVaults(self, roundUp(requestRate / vaultCeiling)),
      start(run, client) {
        const log = new MemoryLog(
          { self, model, run, client },
          () => cube.now,
          () => cube.busySeconds,
        );
        const cube: Cube = new Cube({ vaults, banks, capacity, bankRates }, run.random(self), log, client);
        return cube;
      },
    };
    return model;
  },
});
