import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatQuantity, plural } from '../../../description/format.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import type { Dimension } from '../../../description/units.js';
import { switchFigure, switchRole, type Switch } from '../../switch/role.js';
import { matchingTime, slowArbitration } from '../arbitration-time.js';
import { matcherRole, type MatcherModel } from '../role.js';
import { SingleRoundRobinArbiters } from './arbiters.js';
import { Multiplicity, multiplicityCurves, multiplicityMetrics } from './multiplicity.js';
import { blocking, matchingPeriod, properties, sendLimit, type Sra } from './properties.js';
import { designMisfit, ingressBlocking, singleCellIngress } from './rules.js';

function figure(
  doc: string,
  value: (host: Switch, self: Sra) => number | undefined,
  dimension: Dimension = 'number',
): Figure<Sra> {
  return switchFigure(dimension, doc, value);
}

const hasMultiplexers = (self: Sra): boolean => self.values.design === 'multiplexers';
const portBits = (ports: number): number => Math.ceil(Math.log2(ports));

const figures = {
  cells_at_once: figure('The cells that an ingress can send in one matching without blocking.', (host, self) =>
    sendLimit(self, host),
  ),
  blocking: figure(
    'The probability that an ingress is granted more than that, by the binomial law. It errs high at loads below 1.',
    (host, self) => blocking(self, host, sendLimit(self, host)),
    'share',
  ),
  mean_wait: figure(
    'The mean delay at a `design_load` below 1 if nothing blocks: that of an output-queued switch.',
    ({ ports, slot }, { values: { design_load: load } }) => (((ports - 1) / ports) * load * slot) / (2 * (1 - load)),
    'time',
  ),
  saturation_estimate: figure(
    "The paper's approximation of the saturation throughput. The true value is 1 if nothing blocks.",
    ({ ports }) => 1 + ports - Math.hypot(1, ports),
    'share',
  ),
  arbiters: figure('One for each egress.', ({ ports }) => ports),
  arbiter_bits: figure('The list of ingresses in one arbiter.', ({ ports }) => ports * portBits(ports), 'size'),
  messages: figure('The most messages between ports for one matching.', ({ ports }) => ports ** 2),
  memories: figure('The cell memories of all ingresses.', ({ ports }, self) =>
    hasMultiplexers(self) ? ports ** 2 : ports,
  ),
  total_transmitters: figure('The transmitters of all ingresses.', (host, self) =>
    hasMultiplexers(self) ? host.ports * sendLimit(self, host) : host.ports,
  ),
  extra_crosspoints: figure('In the switches that share out fewer transmitters than ports.', (host, self) =>
    hasMultiplexers(self) && sendLimit(self, host) < host.ports ? 2 * sendLimit(self, host) * host.ports ** 2 : 0,
  ),
  path_diameter: figure('The most crosspoints that a cell passes in the multiplexer or crossbar.', ({ ports }, self) =>
    hasMultiplexers(self) ? ports : 2 * ports,
  ),
  tree_diameter: figure('The same, if each multiplexer is a binary tree.', ({ ports }, self) =>
    hasMultiplexers(self) ? portBits(ports) : undefined,
  ),
};

/** One egress: its list of ingresses, whose head selects an input of its multiplexer if it has one. */
function arbiterDrawing(withMultiplexer: boolean): Drawing {
  const line = (...points: [number, number][]): Stroke => ({ line: points });
  const list = [0, 1, 2, 3].map((place): Stroke => ({ box: [place * 10, 0, 10, 10] }));
  if (!withMultiplexer) return { width: 40, height: 10, strokes: list };
  const multiplexer = [
    line([40, 5], [52, 5], [52, 18]),
    line([46, 15], [58, 21], [58, 39], [46, 45], [46, 15]),
    ...[21, 27, 33, 39].map((y) => line([26, y], [46, y])),
    line([58, 30], [76, 30]),
  ];
  return { width: 76, height: 45, strokes: [...list, ...multiplexer] };
}

function describeIngress({ values: { design, transmitters, read_time: readTime } }: Sra): string[] {
  if (design === 'stretched_slot') return ['an arbiter per egress', `reads of ${formatQuantity(readTime, 'time')}`];
  return ['arbiter and multiplexer', ...(transmitters ? [`${plural(transmitters, 'transmitter')} per ingress`] : [])];
}

export const sra = defineKind({
  role: matcherRole,
  name: 'sra',
  doc: 'Single round-robin arbitration: each egress grants its ingresses in turn, and an ingress serves all its grants at once.',
  source: 'Chen, Sha and Zheng, "Fast and Noniterative Scheduling in Input-Queued Switches"',
  properties,
  figures,
  metrics: multiplicityMetrics,
  curves: multiplicityCurves,
  rules: [designMisfit, singleCellIngress, ingressBlocking, slowArbitration],
  draw: (self, sketch) =>
    sketch.block(self, {
      lines: describeIngress(self),
      copies: self.enclosing(switchRole)?.ports,
      drawing: arbiterDrawing(hasMultiplexers(self)),
    }),
  model: (self): MatcherModel => ({
    matchingTime: matchingTime(self),
    cellsAtOnce: figures.cells_at_once.value(self),
    start({ queues, datapath: { host, run } }) {
      const limits = {
        transmitters: self.values.transmitters ?? host.ports,
        readShare: hasMultiplexers(self) ? 0 : self.values.read_time / matchingPeriod(self, host),
      };
      return new SingleRoundRobinArbiters(queues, limits, new Multiplicity(self, run.meter, host.ports));
    },
  }),
});
