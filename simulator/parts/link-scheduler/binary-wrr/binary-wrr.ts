import { plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { RATE_CLAUSES } from '../../sla/sla.js';
import { switchRole } from '../../switch/role.js';
import type { GroupQueues } from '../group-queues.js';
import { unweightedModel } from '../regulator.js';
import { linkSchedulerRole } from '../role.js';
import { linkSchedulerRules } from '../rules.js';
import { classMayStarve, classOutOfRange, weightOutOfRange } from './rules.js';
import { scanMetrics, Scanner } from './scanner.js';
import {
  contestOf,
  CREDIT_CHIP_THESIS,
  longestVisitGap,
  rankIn,
  scanProperties,
  shortOfGuarantee,
  storedWeight,
  type ScanValues,
} from './shares.js';

function start(self: Instance<ScanValues>, queues: GroupQueues): Scanner {
  const { values } = self;
  const entries = Array.from(queues.port, (port, queue) => ({
    port,
    rank: rankIn(values, queues.groups.at(queue)),
    weight: storedWeight(values, queues.weight[queue]),
  }));
  const scanner = new Scanner(entries, { ports: queues.ports, classes: values.classes, bits: values.weight_bits });
  scanner.publish(queues.datapath.run.meter, self);
  return scanner;
}

export const binaryWrr = defineKind({
  role: linkSchedulerRole,
  name: 'binary_wrr',
  doc: 'The lowest `class` first, and in a class packets in proportion to weight, spread evenly by the bits of a label counter. A guarantee holds only if class and weight bring as much.',
  source: CREDIT_CHIP_THESIS,
  properties: scanProperties,
  figures: { longest_visit_gap: longestVisitGap },
  metrics: scanMetrics,
  rules: [
    ...linkSchedulerRules,
    weightOutOfRange,
    classOutOfRange,
    classMayStarve<Instance<ScanValues>>((host, self) => contestOf(host, self.values)),
  ],
  draw: (self, sketch) =>
    sketch.block(self, {
      lines: [`${plural(self.values.classes, 'class', 'classes')}, then`, `${self.values.weight_bits}-bit weights`],
    }),
  model(self) {
    const host = self.enclosing(switchRole);
    const assures = !host || shortOfGuarantee(contestOf(host, self.values)).length === 0;
    return {
      ...unweightedModel((queues) => start(self, queues)),
      enforces: RATE_CLAUSES.filter((clause) => assures || clause !== 'guarantee'),
    };
  },
});
