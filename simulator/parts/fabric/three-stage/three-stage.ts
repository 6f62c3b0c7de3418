import { roundUp } from '../../../description/compare.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import { setTo } from '../../../description/rule.js';
import type { Dimension } from '../../../description/units.js';
import { firstComeGap } from '../first-come.js';
import type { BufferlessFabric, Exit } from '../flood.js';
import { fabricRole, type FabricModel } from '../role.js';
import { iterationsPerPass } from './allocator.js';
import { drawThreeStage } from './draw.js';
import { ThreeStageFabric } from './fabric.js';
import { clockNeeded, hasPriority, lossFloor, nonblockingModules, planOf, type Plan } from './plan.js';
import { properties, type ThreeStage } from './properties.js';
import { rules } from './rules.js';

function figure(
  doc: string,
  read: (plan: Plan, self: ThreeStage) => number,
  dimension: Dimension = 'number',
): Figure<ThreeStage> {
  return {
    dimension,
    doc,
    value(self) {
      const plan = planOf(self);
      return plan && read(plan, self);
    },
  };
}

/** The counts circle through as many places as there are iterations, and a register fills each that has no processor. */
function delayRegisters(plan: Plan): number {
  const { inputModules, outputModules } = plan;
  const places = iterationsPerPass(plan);
  return (places - inputModules) * outputModules + (places - outputModules) * inputModules;
}

function saturationOf(plan: Plan | undefined): FabricModel['saturation'] {
  if (!plan) return undefined;
  const linksPerPort = Math.min(plan.inputLinks / plan.inputPorts, plan.outputLinks / plan.outputPorts);
  const load = plan.middleModules * linksPerPort;
  return load < 1 ? { load, cause: 'these links to the middle stage' } : undefined;
}

function exitOf(self: ThreeStage): Exit | undefined {
  const plan = planOf(self);
  return (
    plan && {
      ports: plan.outputPorts,
      cells: plan.middleModules * plan.outputLinks,
      through: `the ${plan.middleModules} x ${plan.outputLinks} links into its output module`,
      property: 'output_links',
      favours: (group) => hasPriority(self, group),
      widen: (cells) => [setTo(self, 'output_links', roundUp(cells / plan.middleModules))],
    }
  );
}

export const threeStage = defineKind({
  role: fabricRole,
  name: 'three_stage',
  doc: 'Three stages of modules, joined by groups of links. Paths are allocated in every slot, and a cell without one is lost.',
  source: 'Collier, "A Three-Stage ATM Switch with Cell-Level Path Allocation"',
  properties,
  figures: {
    clock_needed: figure('The clock at which the allocator finishes within a slot.', clockNeeded, 'frequency'),
    allocation_cycles: figure(
      'The clock cycles of one slot: counting the requests, the iterations of all passes, and the last token.',
      (plan) => plan.timing.total,
    ),
    token_bits: figure('The bits of a token.', (plan) => plan.timing.tokenBits),
    loss_floor: figure(
      'What uniform traffic at `design_load` loses on the links into the output modules, however paths are chosen.',
      (plan, self) => lossFloor(plan, self.values.design_load, plan.outputLinks),
      'share',
    ),
    nonblocking_modules: figure('The middle modules with which no permutation loses a cell.', nonblockingModules),
    input_module_inputs: figure(
      'The inputs of an input module: its ports, and a control packet for each output module.',
      (plan) => plan.inputPorts + plan.outputModules,
    ),
    input_module_outputs: figure('The outputs of an input module.', (plan) => plan.middleModules * plan.inputLinks),
    middle_module_inputs: figure('The inputs of a middle module.', (plan) => plan.inputModules * plan.inputLinks),
    middle_module_outputs: figure('The outputs of a middle module.', (plan) => plan.outputModules * plan.outputLinks),
    output_module_inputs: figure('The inputs of an output module.', (plan) => plan.middleModules * plan.outputLinks),
    output_module_outputs: figure('The ports of an output module.', (plan) => plan.outputPorts),
    processors: figure(
      'The processors of the allocator, one for each pair of an input and an output module.',
      (plan) => plan.inputModules * plan.outputModules,
    ),
    delay_registers: figure(
      'The registers that stand in for processors where the stages differ in size.',
      delayRegisters,
    ),
  },
  metrics: {
    allocation_loss: { dimension: 'share', doc: 'The share of cells for which no middle module had both links free.' },
    clock_loss: { dimension: 'share', doc: 'The share of cells whose path the allocator had no time to find.' },
    high_priority_loss: { dimension: 'share', doc: 'With two loss classes, the share of class 0 that got no path.' },
    low_priority_loss: { dimension: 'share', doc: 'With two loss classes, the share of the rest that got no path.' },
    input_link_load: { dimension: 'share', doc: 'The share of the links into the middle stage that carried a cell.' },
    output_link_load: {
      dimension: 'share',
      doc: 'The share of the links out of the middle stage that carried a cell.',
    },
  },
  curves: {
    loss_by_module_pair: { doc: 'The share of cells that got no path, for each pair of modules that lost any.' },
  },
  rules,
  draw: drawThreeStage,
  model: (self): BufferlessFabric => ({
    queuesAt: 'egress',
    latency: 0,
    grain: 1,
    exit: exitOf(self),
    saturation: saturationOf(planOf(self)),
    unenforced: (clause) => firstComeGap(self, clause),
    start: ({ datapath }) => new ThreeStageFabric(self, datapath, planOf(self)!),
  }),
});
