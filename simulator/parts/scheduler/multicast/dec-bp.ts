import { wholePart } from '../../../description/compare.js';
import { formatList, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind, type Role } from '../../../description/kind.js';
import { defaulted, integer, optional, quantity, type Property, type Values } from '../../../description/property.js';
import { setTo, type Fix, type Rule } from '../../../description/rule.js';
import type { Run } from '../../../description/testbed.js';
import { switchRole } from '../../switch/role.js';
import { acceleratorFigures, acceleratorModel, acceleratorProperties, type AcceleratorModel } from './accelerator.js';
import { DecimatedBeliefPropagation } from './belief-propagation.js';
import { drawAccelerator } from './draw.js';
import { MaximumWeight } from './maximum-weight.js';
import { MULTICAST_SOURCE, multicastSchedulerRole, type MulticastScheduler } from './role.js';
import { acceleratorRules } from './rules.js';

/** The state counts of the paper's hardware hold for this many ports. */
const CALIBRATED_PORTS = 4;
const STATES = ['weight_states', 'forward_states', 'backward_states', 'decision_states'] as const;
/** The optimum costs more than the decision, so only one decision in this many is compared with it. */
const COMPARED_ONE_IN = 8;

function states(count: number, task: string): Property<number> {
  return defaulted(integer({ min: 0, max: 1e9 }), count, `The clock cycles to ${task}. The default is for 4 ports.`);
}

const properties = {
  iterations: defaulted(
    integer({ min: 0, max: 16 }),
    2,
    'The exchanges of messages before each ingress is fixed. With 0 the scheduler is greedy.',
  ),
  clock: optional(
    quantity('frequency', { min: 1, max: 1e15 }),
    'The clock of the hardware.',
    'execution takes no time',
  ),
  passes: optional(
    integer({ min: 0, max: 1024 }),
    'The message passes that the hardware takes time for.',
    'iterations + 1',
  ),
  weight_states: states(81, 'compute the weights'),
  forward_states: states(68, 'send the forward messages of one pass'),
  backward_states: states(53, 'send the backward messages of one pass'),
  decision_states: states(71, 'reach the decision'),
  ...acceleratorProperties,
};

type DecBpValues = Values<typeof properties>;
type DecBp = Instance<DecBpValues, AcceleratorModel>;

function executionCycles(values: DecBpValues, passes = values.passes ?? values.iterations + 1): number {
  return values.weight_states + passes * (values.forward_states + values.backward_states) + values.decision_states;
}

function fewerPasses(self: DecBp, seconds: number): Fix[] {
  const { values } = self;
  if (!values.clock) return [];
  const fixed = executionCycles(values, 0);
  const passes = wholePart((seconds * values.clock - fixed) / (executionCycles(values, 1) - fixed));
  if (!(passes >= 1 && passes < Infinity)) return [];
  return [self.gives('passes') ? setTo(self, 'passes', passes) : setTo(self, 'iterations', passes - 1)];
}

function missingStates(self: DecBp): string[] {
  const ports = self.enclosing(switchRole)?.ports ?? CALIBRATED_PORTS;
  return ports === CALIBRATED_PORTS ? [] : STATES.filter((property) => !self.gives(property));
}

const uncalibratedStates: Rule<DecBp> = {
  id: 'uncalibrated_states',
  severity: 'warning',
  doc: `\`dec_bp\` has a clock and takes its state counts from hardware for ${CALIBRATED_PORTS} ports, in a switch of another size.`,
  cure: 'Give the state counts of your own hardware.',
  *check(self) {
    const missing = missingStates(self);
    if (!self.values.clock || missing.length === 0) return;
    yield {
      at: { part: self, property: 'clock' },
      message: `the default state counts hold for ${CALIBRATED_PORTS} ports, not ${self.enclosing(switchRole)!.ports}: give ${formatList(missing)}`,
    };
  },
};

function start(self: Instance<DecBpValues>, run: Run, ports: number): MulticastScheduler {
  const scheduler = new DecimatedBeliefPropagation(ports, self.values.iterations);
  const optimum = new MaximumWeight(ports);
  const best = new Int32Array(ports);
  const random = run.random(self);
  let [reached, possible] = [0, 0];
  run.meter.ratio(
    self,
    'optimality',
    () => reached,
    () => possible,
  );
  return {
    decide(weights, transmit) {
      scheduler.decide(weights, transmit);
      if (random.below(COMPARED_ONE_IN) !== 0) return;
      optimum.decide(weights, best);
      reached += weights.total(transmit);
      possible += weights.total(best);
    },
  };
}

export const decBp = defineKind({
  role: multicastSchedulerRole as Role<AcceleratorModel>,
  name: 'dec_bp',
  doc: 'Belief propagation with decimation: approaches the decision of greatest weight by fixing one ingress at a time.',
  source: MULTICAST_SOURCE,
  properties,
  figures: {
    ...acceleratorFigures,
    execution_cycles: {
      dimension: 'cycles',
      doc: 'The states of the hardware for one decision, where they are known.',
      value: (self) =>
        self.values.clock || missingStates(self).length === 0 ? executionCycles(self.values) : undefined,
    },
  },
  metrics: {
    optimality: {
      dimension: 'share',
      doc: `The weight of its decisions over the greatest possible, in a random sample of 1 in ${COMPARED_ONE_IN}.`,
    },
  },
  rules: [...acceleratorRules(fewerPasses), uncalibratedStates],
  draw: (self, sketch) => drawAccelerator(self, sketch, plural(self.values.iterations, 'iteration')),
  model(self) {
    const execution = executionCycles(self.values) / (self.values.clock ?? Infinity);
    return acceleratorModel(self, execution, (run, ports) => start(self, run, ports));
  },
});
