import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Rule } from '../../../description/rule.js';
import { MOST_PORTS, switchRole } from '../../switch/role.js';
import { guaranteeLostInFabric } from '../flood.js';
import { fewestPorts, fitsPorts, planOf } from './plan.js';
import type { Network } from './properties.js';
import { exitSpacing, isExitStage, MOST_STAGES } from './topology.js';

const shufflePorts: Rule<Network> = {
  id: 'shuffle_ports',
  severity: 'malformed',
  doc: 'The ports of a shuffle-exchange network are not a power of 2, or too few for one node.',
  formula: 'ports is a power of 2',
  cure: 'Round the ports up to a power of 2.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || fitsPorts(self, host.ports)) return;
    const ports = Math.min(MOST_PORTS, Math.max(fewestPorts(self), 2 ** Math.ceil(Math.log2(host.ports))));
    yield {
      at: { part: host.instance, property: 'ports' },
      message: `the ports of ${self.kind.name} are a power of 2, at least ${fewestPorts(self)}, and ${host.ports} is not`,
      fixes: [setTo(host.instance, 'ports', ports)],
    };
  },
};

const stagesBelowRoute: Rule<Network> = {
  id: 'stages_below_route',
  severity: 'error',
  doc: 'A shuffle-exchange network has fewer stages than an address has bits, so no cell reaches its egress.',
  formula: 'stages ≥ log2(ports)',
  cure: 'Use `stages_needed` stages.',
  *check(self) {
    const plan = planOf(self);
    if (!plan || plan.stages >= plan.topology.bits) return;
    yield {
      at: { part: self, property: 'stages' },
      message: `the shortest route through ${plural(plan.ports, 'port')} takes ${plan.topology.bits} stages, so with ${plan.stages} every cell is lost`,
      fixes: [setTo(self, 'stages', Math.min(MOST_STAGES, plan.needed))],
    };
  },
};

const tooFewStages: Rule<Network> = {
  id: 'too_few_stages',
  severity: 'warning',
  doc:
    "A shuffle-exchange network has fewer stages than its bound asks for `target_loss` or an SLA's `max_loss`. " +
    'The bound is cautious: a run often shows that half as many are enough.',
  formula: 'stages ≥ stages_needed',
  cure: 'Use `stages_needed` stages, or simulate with fewer and accept the warning with `allow`.',
  *check(self) {
    const plan = planOf(self);
    if (!plan?.target || plan.stages < plan.topology.bits) return;
    const { target, stages, needed, neededByWalk } = plan;
    const load = formatQuantity(self.values.design_load, 'share');
    if (self.values.mode === 'circuit') {
      yield {
        at: target.at,
        message: `no number of stages is known to keep ${target.text} in circuit mode, where a cell for a busy egress is lost too`,
        fixes: needed < Infinity ? [setTo(self, 'mode', 'packet')] : [],
      };
    } else if (needed === Infinity) {
      yield {
        at: target.at,
        message: `no number of stages up to ${formatNumber(MOST_STAGES)} is known to keep ${target.text} at a load of ${load}`,
      };
    } else if (stages < needed) {
      yield {
        at: { part: self, property: 'stages' },
        message: `the bound for ${target.text} at a load of ${load} is ${needed} stages; with ${stages} it is unproven, so simulate it`,
        detail: neededByWalk < needed ? `following the random walk stage by stage gives ${neededByWalk}` : undefined,
        fixes: [setTo(self, 'stages', needed)],
      };
    }
  },
};

const tagExceedsHeader: Rule<Network> = {
  id: 'tag_exceeds_header',
  severity: 'error',
  doc: 'The routing tag of a shuffle-exchange network can grow beyond the room in the header.',
  formula: 'tag_bits ≤ header',
  cure: 'Enlarge the `header`, or choose a walk with a shorter tag.',
  *check(self) {
    const plan = planOf(self);
    const { header } = self.values;
    if (!plan || header === undefined || plan.tagBits <= header) return;
    yield {
      at: { part: self, property: 'header' },
      message: `the routing tag takes up to ${plan.tagBits} bits, and the header has room for ${formatNumber(header)}`,
      fixes: [setTo(self, 'header', `${plan.tagBits} bit`)],
    };
  },
};

const circulatingCells: Rule<Network> = {
  id: 'circulating_cells',
  severity: 'warning',
  doc: 'Under this contention policy, cells may deflect each other for ever, however many stages there are.',
  cure: 'Set `contention = closest_first`.',
  *check(self) {
    const { contention, mode } = self.values;
    if (mode === 'circuit' || contention === 'closest_first' || contention === 'random') return;
    yield {
      at: { part: self, property: 'contention' },
      message: `with ${contention}, a hop in the right direction does not raise a cell's priority, so cells may deflect each other for ever`,
      fixes: [setTo(self, 'contention', 'closest_first')],
    };
  },
};

const unusedRoutingOption: Rule<Network> = {
  id: 'unused_routing_option',
  severity: 'warning',
  doc: 'A shuffle-exchange network has a `penalty` without that walk, or a `contention` policy in circuit mode.',
  cure: 'Remove the property, or choose the walk or mode that uses it.',
  *check(self) {
    if (self.gives('penalty') && self.values.walk !== 'penalty') {
      yield {
        at: { part: self, property: 'penalty' },
        message: `penalty has no effect on the ${self.values.walk} walk`,
        fixes: [setTo(self, 'walk', 'penalty'), remove(self, 'penalty')],
      };
    }
    if (self.gives('contention') && self.values.mode === 'circuit') {
      yield {
        at: { part: self, property: 'contention' },
        message: 'contention has no effect in circuit mode, where a probe always yields to a circuit',
        fixes: [remove(self, 'contention')],
      };
    }
  },
};

const unboundedTag: Rule<Network> = {
  id: 'unbounded_tag',
  severity: 'warning',
  doc: 'With `walk = unbounded`, only the number of stages limits the length of a routing tag.',
  cure: 'Set `walk = penalty`, which bounds the tag.',
  *check(self) {
    if (self.values.walk !== 'unbounded') return;
    const plan = planOf(self);
    const length = plan ? `, to ${plan.tagBits} bits in ${plural(plan.stages, 'stage')}` : '';
    yield {
      at: { part: self, property: 'walk' },
      message: `the tag grows with every deflection${length}; walk = penalty bounds it and needs no more bypass lines`,
      fixes: [setTo(self, 'walk', 'penalty')],
    };
  },
};

const wastedStages: Rule<Network> = {
  id: 'wasted_stages',
  severity: 'warning',
  doc: 'No cell can finish in the last stages of a dual shuffle-exchange network, because its walk exits only at some.',
  formula: 'mod(stages − log2(ports), stages between two exits) = 0',
  cure: 'Go down or up to the nearest stage at which cells exit.',
  *check(self) {
    const plan = planOf(self);
    if (!plan || !self.gives('stages')) return;
    const { topology, stages } = plan;
    if (stages < topology.bits || isExitStage(topology, stages)) return;
    const spacing = exitSpacing(topology);
    const last = stages - ((stages - topology.bits) % spacing);
    yield {
      at: { part: self, property: 'stages' },
      message: `cells finish only every ${spacing} stages from stage ${topology.bits}, so ${stages} stages deliver no more than ${last}`,
      fixes: [last, last + spacing]
        .filter((count) => count <= MOST_STAGES)
        .map((count) => setTo(self, 'stages', count)),
    };
  },
};

export const networkRules = [
  shufflePorts,
  stagesBelowRoute,
  tooFewStages,
  tagExceedsHeader,
  circulatingCells,
  unusedRoutingOption,
  guaranteeLostInFabric,
];

export const dualRules = [unboundedTag, wastedStages];
