import { wholePart } from '../../../../description/compare.js';
import { formatNumber, formatQuantity } from '../../../../description/format.js';
import type { Instance } from '../../../../description/instance.js';
import { defineKind, type Metric } from '../../../../description/kind.js';
import { amount, defaulted, quantity, share, type Values } from '../../../../description/property.js';
import { setTo, type Rule } from '../../../../description/rule.js';
import { guaranteeOf } from '../../../group/group.js';
import { switchRole } from '../../../switch/role.js';
import { SOURCE } from '../source.js';
import { allocateIdeally, allocateInHardware } from './allocation.js';
import { allocatorRole, type AllocatorModel } from './role.js';

const LEAST_TESTED_GAIN = 0.25;

const properties = {
  epoch: defaulted(
    amount(['slots', 'time']),
    { value: 2000, dimension: 'slots' },
    'How often the rates are set, rounded down to whole slots.',
  ),
  gain: defaulted(
    quantity('number', { above: 0, max: 1 }),
    LEAST_TESTED_GAIN,
    'The weight of the latest epoch in the moving average of arrivals.',
  ),
};

type Allocator = Instance<Values<typeof properties>>;

const metrics: Record<string, Metric> = {
  backlog: {
    dimension: 'size',
    doc: 'The mean data in all ingress queues at the end of an epoch.',
    followsBacklog: true,
  },
};

const epochSlots = (self: Allocator): number => wholePart(self.convert(self.values.epoch, 'slots')!);

const epochBelowSlot: Rule<Allocator> = {
  id: 'epoch_below_slot',
  severity: 'malformed',
  doc: "An allocator's epoch is shorter than a slot.",
  formula: 'epoch ≥ 1 slot',
  cure: 'Lengthen the `epoch`; some thousands of slots are usual.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || epochSlots(self) >= 1) return;
    yield {
      at: { part: self, property: 'epoch' },
      message: `the epoch is shorter than one slot of ${formatQuantity(host.slot, 'time')}`,
      fixes: [setTo(self, 'epoch', '2000 slots')],
    };
  },
};

const lowAllocatorGain: Rule<Allocator> = {
  id: 'low_allocator_gain',
  severity: 'warning',
  doc: `An allocator's gain is below ${LEAST_TESTED_GAIN}, the least with which it is known to follow the traffic.`,
  formula: 'gain ≥ 0.25',
  cure: 'Raise the `gain`, or simulate to see whether the allocator follows your traffic.',
  *check(self) {
    const { gain } = self.values;
    if (gain >= LEAST_TESTED_GAIN) return;
    yield {
      at: { part: self, property: 'gain' },
      message: `with a gain of ${formatNumber(gain)} the estimate of arrivals lags by some ${formatNumber(1 / gain, 2)} epochs; ${LEAST_TESTED_GAIN} to 1 is known to work`,
      fixes: [setTo(self, 'gain', LEAST_TESTED_GAIN)],
    };
  },
};

const approximateAllocator: Rule = {
  id: 'approximate_allocator',
  severity: 'warning',
  doc: '`hardware_baa` skips the max-flow step, so it may now and then give a group less than its guarantee.',
  cure: 'Use `baa`, or simulate your traffic and accept the warning with `allow`.',
  *check(self) {
    if (!self.enclosing(switchRole)?.groups.some((group) => guaranteeOf(group) > 0)) return;
    yield {
      at: { part: self.parent!, property: 'allocator' },
      message: 'hardware_baa only approximates the allocation, and may miss a guarantee in some epochs that baa keeps',
      fixes: [setTo(self.parent!, 'allocator', 'baa')],
    };
  },
};

function allocatorModel(self: Allocator, allocate: AllocatorModel['allocate']): AllocatorModel {
  return {
    epoch: () => epochSlots(self),
    gain: self.values.gain,
    allocate,
    watch({ run }) {
      let [waited, epochs] = [0, 0];
      run.meter.ratio(
        self,
        'backlog',
        () => waited,
        () => epochs,
      );
      return (bits, count) => {
        waited += bits * count;
        epochs += count;
      };
    },
  };
}

export const baa = defineKind({
  role: allocatorRole,
  name: 'baa',
  doc: "Moves each group's guarantee to the ingresses where its demand is, by max-flow, and shares the rest by weight.",
  source: SOURCE,
  properties,
  metrics,
  rules: [epochBelowSlot, lowAllocatorGain],
  model: (self) => allocatorModel(self, allocateIdeally),
});

export const hardwareBaa = defineKind({
  role: allocatorRole,
  name: 'hardware_baa',
  doc: 'As `baa`, but each ingress fits its demands to its own rate, which saves the max-flow and costs some accuracy.',
  source: SOURCE,
  properties: {
    ...properties,
    growth: defaulted(
      share(),
      0.1,
      "What a queue may ask for its backlog beyond its last allocation, as a share of its port's rate.",
    ),
  },
  metrics,
  rules: [epochBelowSlot, lowAllocatorGain, approximateAllocator],
  model: (self) => allocatorModel(self, (claims, links) => allocateInHardware(claims, links, self.values.growth)),
});
