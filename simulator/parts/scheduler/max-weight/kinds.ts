import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { defaulted, integer, share } from '../../../description/property.js';
import { switchRole } from '../../switch/role.js';
import { arbitrationTime, matchingTime, slowArbitration } from '../arbitration-time.js';
import { arbiterColumns } from '../drawings.js';
import { drawScheduler, GOURGY, portFigure } from '../iterative.js';
import { matcherRole, type MatcherModel, type MatcherSocket } from '../role.js';
import { MaximumWeightMatcher, portOccupancy, tiesToLarger, type Weighing } from './matchers.js';

const maximumWeight = {
  role: matcherRole,
  source: GOURGY,
  properties: { arbitration_time: arbitrationTime },
  figures: {
    sufficient_speedup: portFigure(
      'The speedup at which it is proven to carry any admissible load of independent arrivals.',
      () => 1,
    ),
  },
  rules: [slowArbitration],
  draw: drawScheduler((ports) => arbiterColumns(['weigh', 'match'], ports)),
};

function weighedBy(
  self: Instance<{ arbitration_time: number }>,
  weighing: (socket: MatcherSocket) => Weighing,
): MatcherModel {
  return {
    matchingTime: matchingTime(self),
    start: (socket) => new MaximumWeightMatcher(socket.queues, weighing(socket), socket.datapath.run.random(self)),
  };
}

export const lqf = defineKind({
  ...maximumWeight,
  name: 'lqf',
  doc: 'Longest queue first: the matching whose queues hold the most cells.',
  model: (self) => weighedBy(self, ({ queues }) => tiesToLarger(queues, { weight: (queue) => queues.length[queue] })),
});

export const ocf = defineKind({
  ...maximumWeight,
  name: 'ocf',
  doc: 'Oldest cell first: the matching whose head cells have waited longest in sum.',
  model: (self) =>
    weighedBy(self, ({ queues, datapath }) =>
      tiesToLarger(queues, {
        weight: (queue) => datapath.slot - Math.floor(datapath.cells.arrival[queues.head[queue]]),
      }),
    ),
});

export const lpf = defineKind({
  ...maximumWeight,
  name: 'lpf',
  doc: 'Longest port first: the heaviest matching, where a queue weighs all cells at its input plus all cells for its output.',
  model: (self) => weighedBy(self, ({ queues }) => tiesToLarger(queues, portOccupancy(queues))),
});

export const mwl = defineKind({
  ...maximumWeight,
  name: 'mwl',
  doc: 'Maximum weighted lag: the matching whose head cells are, in sum, furthest behind their departures from an output-queued switch.',
  properties: {
    ...maximumWeight.properties,
    offset: defaulted(
      integer({ min: 1, max: 1e6 }, 'slots'),
      1,
      'What is added to every lag, so that cells which are not yet late are served too. More favours larger matchings.',
    ),
    design_load: defaulted(
      share({ min: 0, max: 0.9999 }),
      0.9,
      'The load of every port for which `head_lag_bound` is worked out.',
    ),
  },
  figures: {
    ...maximumWeight.figures,
    head_lag_bound: {
      dimension: 'slots',
      doc: "The proven bound on the crossbar's `head_lag` under independent arrivals at `design_load`. It is very loose.",
      value(self) {
        const ports = self.enclosing(switchRole)?.ports;
        const load = self.values.design_load;
        return ports && (ports ** 3 * (1 + 3 * load)) / (2 * (1 - load));
      },
    },
  },
  draw: drawScheduler((ports) => arbiterColumns(['rank', 'weigh', 'match'], ports)),
  model: (self) => ({
    ...weighedBy(self, ({ queues, shadow }) =>
      tiesToLarger(queues, { weight: (queue) => shadow!.lag(queues.head[queue]) + self.values.offset }),
    ),
    needsShadow: true,
  }),
});
