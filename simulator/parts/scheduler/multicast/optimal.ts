import { formatLiteral } from '../../../description/format.js';
import { defineKind, type Role } from '../../../description/kind.js';
import { defaulted } from '../../../description/property.js';
import { setTo } from '../../../description/rule.js';
import {
  acceleratorFigures,
  acceleratorModel,
  acceleratorProperties,
  duration,
  type AcceleratorModel,
} from './accelerator.js';
import { drawAccelerator } from './draw.js';
import { MaximumWeight } from './maximum-weight.js';
import { MULTICAST_SOURCE, multicastSchedulerRole } from './role.js';
import { acceleratorRules } from './rules.js';

export const optimalMulticast = defineKind({
  role: multicastSchedulerRole as Role<AcceleratorModel>,
  name: 'optimal_multicast',
  doc: 'The decision of greatest weight, found exactly. It carries whatever any scheduler can, and serves as the baseline.',
  source: MULTICAST_SOURCE,
  properties: { execution: defaulted(duration, 0, 'The time to find the decision.'), ...acceleratorProperties },
  figures: acceleratorFigures,
  rules: acceleratorRules((self, seconds) =>
    seconds > 0 ? [setTo(self, 'execution', formatLiteral(seconds, 'time', 'down'))] : [],
  ),
  draw: (self, sketch) => drawAccelerator(self, sketch, 'greatest weight'),
  model: (self) => acceleratorModel(self, self.values.execution, (_, ports) => new MaximumWeight(ports)),
});
