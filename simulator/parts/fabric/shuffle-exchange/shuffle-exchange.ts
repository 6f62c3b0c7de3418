import { roundUp } from '../../../description/compare.js';
import { plural } from '../../../description/format.js';
import { defineKind, type Figure, type Metric } from '../../../description/kind.js';
import { setTo } from '../../../description/rule.js';
import { firstComeGap } from '../first-come.js';
import type { BufferlessFabric, Exit } from '../flood.js';
import { fabricRole } from '../role.js';
import { CircuitFabric } from './circuit-fabric.js';
import { drawNetwork } from './draw.js';
import { PacketFabric } from './packet-fabric.js';
import { planOf, type Plan } from './plan.js';
import { dualProperties, networkProperties, type Network } from './properties.js';
import { dualRules, networkRules } from './rules.js';
import { bypassStages, exitSpacing, MOST_STAGES, nodesPerStage } from './topology.js';

function count(doc: string, read: (plan: Plan) => number): Figure<Network> {
  return {
    dimension: 'number',
    doc,
    value(self) {
      const plan = planOf(self);
      return plan && Number.isFinite(read(plan)) ? read(plan) : undefined;
    },
  };
}

/** As Liew and Lee count them: a crossbar has one for each input and output, a banyan one for each 2 x 2 element. */
function crosspoints({ topology, stages }: Plan): number {
  const side = topology.nodes === 'crossbar' ? 2 * topology.planes : topology.planes;
  return stages * nodesPerStage(topology) * side ** 2;
}

const figures: Record<string, Figure<Network>> = {
  stages_needed: count(
    'The stages that keep the strictest loss target, or 1e-6 if there is none, for packets under uniform traffic: ' +
      'by the closed bound for the basic walk, otherwise `stages_by_walk`.',
    (plan) => plan.needed,
  ),
  stages_by_walk: count(
    'The same from the random walk of a tag, followed stage by stage. It is tighter than the closed bound.',
    (plan) => plan.neededByWalk,
  ),
  crosspoints: count('The crosspoints of all nodes: 16 for a 4 x 4 crossbar, 4 for a 4 x 4 banyan.', crosspoints),
  bypass_stages: count('The stages at which cells can finish.', (plan) => bypassStages(plan.topology, plan.stages)),
  tag_bits: count('The bits of the longest routing tag.', (plan) => plan.tagBits),
};

const metrics: Record<string, Metric> = {
  routing_loss: { dimension: 'share', doc: 'The share of cells that had not reached their egress by the last stage.' },
  deflections: { dimension: 'share', doc: 'The share of the requests for an output of a node that were refused.' },
  exit_stage: { dimension: 'number', doc: 'The mean stage at which cells, or circuits, reached their egress.' },
  stages_for_target: {
    dimension: 'number',
    doc:
      'The fewest stages that would have kept the strictest loss target (1e-6 if there is none) in this run. ' +
      'It has no value if `stages` are too few, or the run has fewer cells than 3 over the target.',
  },
  blocking: { dimension: 'share', doc: 'In circuit mode, the share of probes that found no way to their egress.' },
  busy_loss: {
    dimension: 'share',
    doc: 'In circuit mode, the share of cells whose egress was held by another circuit.',
  },
};

/** Each plane that serves an egress has one line to it from each bypass stage. */
function exitOf(self: Network): Exit | undefined {
  const plan = planOf(self);
  if (!plan || self.values.mode === 'circuit') return undefined;
  const { topology } = plan;
  const stages = bypassStages(topology, plan.stages);
  if (stages === 0) return undefined;
  return {
    ports: 1,
    cells: stages * topology.planes,
    through: `the lines of ${plural(stages, 'bypass stage')}`,
    property: 'stages',
    widen(cells) {
      // The lines are never all in use, so allow a stage for each cell beyond what uniform traffic needs.
      const enough = plan.needed + roundUp(cells) * exitSpacing(topology);
      return enough <= MOST_STAGES ? [setTo(self, 'stages', enough)] : [];
    },
  };
}

const shared = {
  role: fabricRole,
  source: 'Liew and Lee, "N log N Dual Shuffle-Exchange Network with Error-Correcting Routing"',
  figures,
  metrics,
  curves: {
    loss_by_stages: { doc: 'The routing loss that each number of stages would have had, as far as any cell was lost.' },
    link_load: { doc: 'The share of the links into each stage that carried a cell.' },
  },
  draw: drawNetwork,
  model: (self: Network): BufferlessFabric => ({
    // One circuit holds an egress, so contention is settled before the egress's scheduler.
    queuesAt: self.values.mode === 'circuit' ? 'fabric' : 'egress',
    paced: self.values.mode === 'circuit',
    latency: 0,
    grain: 1,
    exit: exitOf(self),
    unenforced: (clause) => firstComeGap(self, clause),
    start: (socket) =>
      self.values.mode === 'circuit'
        ? new CircuitFabric(self, socket.datapath, planOf(self)!)
        : new PacketFabric(self, socket, planOf(self)!),
  }),
};

export const shuffleExchange = defineKind({
  ...shared,
  name: 'shuffle_exchange',
  doc: 'Bufferless stages of 2 x 2 nodes. A cell that loses a contention is deflected and starts its route afresh.',
  properties: networkProperties,
  rules: networkRules,
});

export const dualShuffleExchange = defineKind({
  ...shared,
  name: 'dual_shuffle_exchange',
  doc: 'Bufferless stages of 4 x 4 nodes with shuffle and unshuffle links, so that one more hop undoes a deflection.',
  properties: { ...networkProperties, ...dualProperties },
  rules: [...networkRules, ...dualRules],
});
