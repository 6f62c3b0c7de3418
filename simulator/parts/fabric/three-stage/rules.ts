import { exceeds, roundUp } from '../../../description/compare.js';
import { formatApart, formatLiteral, formatNumber, formatQuantity, plural } from '../../../description/format.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import { MOST_PORTS, switchRole } from '../../switch/role.js';
import { guaranteeLostInFabric } from '../flood.js';
import { strictestTarget } from '../loss-target.js';
import {
  clockNeeded,
  evenModules,
  hasPriority,
  inputDemand,
  iterationsInTime,
  lossFloor,
  nonblockingModules,
  outputDemand,
  planOf,
} from './plan.js';
import { MOST_MODULES, type ThreeStage } from './properties.js';

function useMiddleModules(self: ThreeStage, count: number): Fix[] {
  return count <= MOST_MODULES ? [setTo(self, 'middle_modules', count)] : [];
}

const unevenModules: Rule<ThreeStage> = {
  id: 'uneven_modules',
  severity: 'malformed',
  doc: 'The ports of a three-stage switch do not divide evenly among its input or output modules.',
  formula: 'mod(ports, input_modules) = mod(ports, output_modules) = 0',
  cure: 'Choose numbers of modules that divide the ports.',
  *check(self) {
    const ports = self.enclosing(switchRole)?.ports;
    for (const property of ['input_modules', 'output_modules'] as const) {
      const modules = self.values[property];
      if (ports === undefined || modules === undefined || ports % modules === 0) continue;
      yield {
        at: { part: self, property },
        message: `${plural(ports, 'port')} cannot be divided evenly among ${modules} ${property.replace('_', ' ')}`,
        fixes: [setTo(self, property, evenModules(ports, modules))],
      };
    }
  },
};

const allocatorTooSlow: Rule<ThreeStage> = {
  id: 'allocator_too_slow',
  severity: 'error',
  doc: 'Counting the requests, allocating the paths and assigning the tags take a three-stage switch more than a slot.',
  formula: 'clock ≥ clock_needed = allocation_cycles ÷ slot',
  cure: 'Raise the `clock`, or use fewer modules with more links, which take fewer iterations.',
  *check(self) {
    const plan = planOf(self);
    const { clock } = self.values;
    if (!plan || clock === undefined || iterationsInTime(plan, clock) === plan.timing.iterations) return;
    const { counting, iterations, perIteration, tail, total } = plan.timing;
    const [needed, given] = formatApart(clockNeeded(plan), clock, 'frequency');
    yield {
      at: { part: self, property: 'clock' },
      message: `${formatNumber(total)} cycles in a slot of ${formatQuantity(plan.host.slot, 'time')} take ${needed}; at ${given} only ${iterationsInTime(plan, clock)} of ${iterations} iterations fit`,
      detail: `${counting} to count, ${iterations} x ${perIteration} to allocate, ${tail} for the last token; fewer modules with more links take fewer iterations`,
      fixes: [setTo(self, 'clock', formatLiteral(clockNeeded(plan), 'frequency', 'up'))],
    };
  },
};

const longTokens: Rule<ThreeStage> = {
  id: 'long_tokens',
  severity: 'warning',
  doc: 'A token of a three-stage switch takes longer to send than an iteration takes, and so sets the pace.',
  formula: 'token_bits ≤ cycles_per_iteration',
  cure: 'Use `tokens = short`, or allow more `cycles_per_iteration`.',
  *check(self) {
    const plan = planOf(self);
    const { cycles_per_iteration: cycles, tokens } = self.values;
    if (!plan || plan.timing.tokenBits <= cycles) return;
    const { tokenBits } = plan.timing;
    const shortFits = tokens === 'full' && tokenBits - Math.ceil(Math.log2(plan.middleModules + 1)) <= cycles;
    yield {
      at: { part: self, property: tokens === 'full' ? 'tokens' : 'cycles_per_iteration' },
      message: `a token has ${tokenBits} bits, so an iteration takes ${tokenBits} cycles and not ${cycles}`,
      fixes: [...(shortFits ? [setTo(self, 'tokens', 'short')] : []), setTo(self, 'cycles_per_iteration', tokenBits)],
    };
  },
};

const narrowMiddleStage: Rule<ThreeStage> = {
  id: 'narrow_middle_stage',
  severity: 'error',
  doc: 'An input or output module has fewer links to the middle stage than the cells it carries in a slot on average.',
  formula: 'middle_modules × links ≥ cells that a module carries in a slot at design_load',
  cure: 'Add `input_links`, `output_links` or `middle_modules`.',
  *check(self) {
    const plan = planOf(self);
    if (!plan) return;
    const load = self.values.design_load;
    const sides = [
      { side: 'input', links: plan.inputLinks, demand: inputDemand(plan, load) },
      { side: 'output', links: plan.outputLinks, demand: outputDemand(plan, load) },
    ];
    for (const { side, links, demand } of sides) {
      const { middleModules } = plan;
      if (!exceeds(demand, middleModules * links)) continue;
      const property = `${side}_links`;
      const enough = roundUp(demand / middleModules);
      yield {
        at: { part: self, property },
        message: `an ${side} module carries ${formatNumber(demand)} cells in a slot at a load of ${formatQuantity(load, 'share')}, but has ${middleModules} x ${links} = ${plural(middleModules * links, 'link')} to the middle stage`,
        fixes: [
          ...(enough <= MOST_PORTS ? [setTo(self, property, enough)] : []),
          ...useMiddleModules(self, roundUp(demand / links)),
        ],
      };
    }
  },
};

const belowLossFloor: Rule<ThreeStage> = {
  id: 'target_below_loss_floor',
  severity: 'error',
  doc:
    "`target_loss` or an SLA's `max_loss` is below what uniform traffic must lose on the links into the output " +
    'modules of a three-stage switch, however the paths are chosen.',
  formula: 'loss_floor ≤ target_loss',
  cure: 'Add `output_links` or `middle_modules`, or allow more loss.',
  *check(self) {
    const plan = planOf(self);
    // The floor is on all cells together, and says nothing of those that are routed first.
    const target = plan && strictestTarget(self, (group) => !hasPriority(self, group));
    if (!plan || !target) return;
    const load = self.values.design_load;
    const floorWith = (links: number): number => lossFloor(plan, load, links);
    if (!exceeds(floorWith(plan.outputLinks), target.loss)) return;
    let [tooFew, enough] = [plan.outputLinks, Math.ceil(plan.host.ports / plan.middleModules)];
    while (enough - tooFew > 1) {
      const links = (tooFew + enough) >> 1;
      if (exceeds(floorWith(links), target.loss)) tooFew = links;
      else enough = links;
    }
    yield {
      at: { part: self, property: 'output_links' },
      message: `with ${plan.middleModules} x ${plan.outputLinks} links into each output module, a uniform load of ${formatQuantity(load, 'share')} loses at least ${formatQuantity(floorWith(plan.outputLinks), 'share', 3)}, so ${target.text} cannot be kept`,
      fixes: [setTo(self, 'output_links', enough)],
    };
  },
};

const blockingMiddleStage: Rule<ThreeStage> = {
  id: 'blocking_middle_stage',
  severity: 'warning',
  doc: 'No loss at all is promised, but a three-stage switch has too few middle modules to prove that even for permutations.',
  formula:
    'middle_modules ≥ floor((ports of an input module − 1) ÷ input_links) + floor((ports of an output module − 1) ÷ output_links) + 1',
  cure: 'Use `nonblocking_modules` middle modules, or allow some loss.',
  *check(self) {
    const plan = planOf(self);
    const target = plan && strictestTarget(self);
    if (!plan || target?.loss !== 0 || plan.middleModules >= nonblockingModules(plan)) return;
    yield {
      at: { part: self, property: 'middle_modules' },
      message: `every permutation is sure to be routed with ${nonblockingModules(plan)} middle modules; with ${plan.middleModules}, ${target.text} is unproven`,
      fixes: useMiddleModules(self, nonblockingModules(plan)),
    };
  },
};

const linksReversed: Rule<ThreeStage> = {
  id: 'links_reversed',
  severity: 'note',
  doc: 'A three-stage switch has more links before its middle stage than after it, where they would save more cells.',
  formula: 'input_links ≤ output_links',
  cure: 'Swap `input_links` and `output_links`.',
  *check(self) {
    const plan = planOf(self);
    if (!plan || plan.inputLinks <= plan.outputLinks) return;
    const { inputLinks, outputLinks, middleModules } = plan;
    if (exceeds(inputDemand(plan, self.values.design_load), middleModules * outputLinks)) return;
    const changes = [
      { part: self, property: 'input_links', to: String(outputLinks) },
      { part: self, property: 'output_links', to: String(inputLinks) },
    ];
    yield {
      at: { part: self, property: 'input_links' },
      message: `cells bunch at the output modules, so ${outputLinks} input links and ${inputLinks} output links usually lose less than ${inputLinks} and ${outputLinks}`,
      fixes: [{ title: 'swap input_links and output_links', changes }],
    };
  },
};

export const rules = [
  unevenModules,
  allocatorTooSlow,
  longTokens,
  narrowMiddleStage,
  belowLossFloor,
  blockingMiddleStage,
  linksReversed,
  guaranteeLostInFabric,
];
