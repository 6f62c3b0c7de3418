import { defineKind } from '../../../description/kind.js';
import { portsExist } from '../../switch/port-rule.js';
import { firstComeGap } from '../first-come.js';
import { fabricRole, type FabricModel } from '../role.js';
import { egressIsShared } from '../shared-buffer/egress-rule.js';
import { creditRules } from './credit-rules.js';
import { drawAtlas } from './draw.js';
import { AtlasFabric } from './fabric.js';
import { figures } from './figures.js';
import { curves, metrics } from './metrics.js';
import { pipelineRules } from './pipeline-rules.js';
import { isCredited, planOf, type Plan } from './plan.js';
import { ATLAS_SOURCE, properties } from './properties.js';
import { shapeRules } from './shape-rules.js';

/** A link sends one cell in a cell time, and the cell pipeline takes two cycles for each. */
function ceilingOf({ host, links, cyclesPerCell, cyclesPerSlot }: Plan): number | undefined {
  if (cyclesPerSlot === cyclesPerCell && 2 * links <= cyclesPerCell) return undefined;
  return (Math.min(host.ports / cyclesPerCell, 1 / 2) * cyclesPerSlot * host.cell) / host.slot;
}

export const atlas = defineKind({
  role: fabricRole,
  name: 'atlas',
  doc: 'A shared buffer with priority classes, multicast and a credit for each flow group, whose linked queues are kept by two pipelines that never stall.',
  source: ATLAS_SOURCE,
  properties,
  figures,
  metrics,
  curves,
  rules: [portsExist('withheld'), ...shapeRules, ...pipelineRules, ...creditRules, egressIsShared],
  draw: drawAtlas,
  model(self): FabricModel {
    const plan = planOf(self);
    return {
      queuesAt: 'fabric',
      ingressQueues: 'a queue for each flow group',
      latency: 0,
      grain: 1,
      paced: true,
      takesBursts: true,
      multicast: true,
      ceiling: plan && ceilingOf(plan),
      credits: { window: 1, exempts: (group) => !isCredited(plan!, group) },
      unenforced: (clause) => ({ ...firstComeGap(self, clause), culprit: 'atlas, serving by class,' }),
      start: (socket) => new AtlasFabric(plan!, socket),
    };
  },
});
