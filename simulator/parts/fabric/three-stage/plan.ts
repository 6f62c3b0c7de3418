import { binomialOverflow } from '../../../core/binomial.js';
import { sum, wholePart } from '../../../description/compare.js';
import { guaranteeOf, type Group } from '../../group/group.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { iterationsPerPass, type Stages } from './allocator.js';
import { USUAL_MODULES, type ThreeStage } from './properties.js';

/** The clock cycles of one slot's work. */
export interface Timing {
  counting: number;
  iterations: number;
  perIteration: number;
  /** For the last token to reach its cells. */
  tail: number;
  total: number;
  tokenBits: number;
}

/** A three-stage fabric as it is built in its switch. */
export interface Plan extends Stages {
  host: Switch;
  /** The ports of one input module and of one output module. */
  inputPorts: number;
  outputPorts: number;
  timing: Timing;
}

/** The greatest number of modules, up to `most`, among which the ports divide evenly. */
export function evenModules(ports: number, most: number): number {
  let modules = most;
  while (ports % modules !== 0) modules--;
  return modules;
}

function timingOf({ values }: ThreeStage, stages: Stages, inputPorts: number): Timing {
  const placeBits = Math.ceil(Math.log2(inputPorts + stages.outputModules));
  const moduleBits = values.tokens === 'full' ? Math.ceil(Math.log2(stages.middleModules + 1)) : 0;
  const tokenBits = 1 + moduleBits + placeBits;
  const counting = 2 * placeBits + 1;
  const iterations = values.loss_classes * iterationsPerPass(stages);
  const perIteration = Math.max(values.cycles_per_iteration, tokenBits);
  const tail = tokenBits + 2 * placeBits;
  return { counting, iterations, perIteration, tail, total: counting + iterations * perIteration + tail, tokenBits };
}

/** Undefined outside a switch, and in one whose ports do not divide among the modules. */
export function planOf(self: ThreeStage): Plan | undefined {
  const host = self.enclosing(switchRole);
  if (!host) return undefined;
  const { values } = self;
  const usual = evenModules(host.ports, USUAL_MODULES);
  const stages: Stages = {
    inputModules: values.input_modules ?? usual,
    middleModules: values.middle_modules,
    outputModules: values.output_modules ?? usual,
    inputLinks: values.input_links,
    outputLinks: values.output_links,
  };
  const [inputPorts, outputPorts] = [host.ports / stages.inputModules, host.ports / stages.outputModules];
  if (!Number.isInteger(inputPorts) || !Number.isInteger(outputPorts)) return undefined;
  return { ...stages, host, inputPorts, outputPorts, timing: timingOf(self, stages, inputPorts) };
}

export function clockNeeded({ timing, host }: Plan): number {
  return timing.total / host.slot;
}

/** The iterations that the clock completes in a slot. */
export function iterationsInTime({ timing, host }: Plan, clock = Infinity): number {
  const spare = clock * host.slot - timing.counting - timing.tail;
  return Math.max(0, Math.min(timing.iterations, wholePart(spare / timing.perIteration)));
}

/** Whether the group's cells are routed in a pass of their own, before the others. */
export function hasPriority(self: ThreeStage, group: Group): boolean {
  return self.values.loss_classes === 2 && group.class === 0;
}

/** The mean cells in a slot through the busiest of the modules, at that load or with its `sold` bit rate. */
function busiest({ rates, slot, cell }: Switch, modules: number, load: number, sold: number[] = []): number {
  const size = rates.length / modules;
  const rateOf = (module: number): number => load * sum(rates.slice(module * size, (module + 1) * size));
  const most = Math.max(...Array.from({ length: modules }, (_, module) => Math.max(rateOf(module), sold[module] ?? 0)));
  return (most * slot) / cell;
}

export function inputDemand(plan: Plan, load: number): number {
  return busiest(plan.host, plan.inputModules, load);
}

export function outputDemand(plan: Plan, load: number): number {
  const sold = new Array<number>(plan.outputModules).fill(0);
  for (const group of plan.host.groups) sold[Math.floor(group.to / plan.outputPorts)] += guaranteeOf(group);
  return busiest(plan.host, plan.outputModules, load, sold);
}

/** What uniform traffic loses to the links into an output module alone. Slower ports are left out, so it stays a floor. */
export function lossFloor({ host, middleModules, outputModules }: Plan, load: number, outputLinks: number): number {
  const fastest = Math.max(...host.rates);
  const senders = host.rates.filter((rate) => rate === fastest).length;
  const overflow = binomialOverflow(senders, load / outputModules, middleModules * outputLinks);
  return (overflow * senders * fastest) / host.capacity;
}

/** Clos's argument: so many middle modules cannot all be full on one side or the other. */
export function nonblockingModules({ inputPorts, outputPorts, inputLinks, outputLinks }: Plan): number {
  return Math.floor((inputPorts - 1) / inputLinks) + Math.floor((outputPorts - 1) / outputLinks) + 1;
}
