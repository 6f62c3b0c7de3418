import { formatNumber } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { crosspoints } from '../../../description/drawing.js';
import { defineKind } from '../../../description/kind.js';
import {
  choice,
  defaulted,
  flag,
  integer,
  optional,
  part,
  quantity,
  type Values,
} from '../../../description/property.js';
import { setTo, type Rule } from '../../../description/rule.js';
import type { RateClause } from '../../sla/sla.js';
import { matcherRole } from '../../scheduler/role.js';
import { switchRole } from '../../switch/role.js';
import { fabricRole, type EnforcementGap, type FabricModel } from '../role.js';
import { FifoCrossbar, VoqCrossbar } from './fabric.js';

/** The queues grow with the square of this. */
const MOST_CROSSBAR_PORTS = 1024;

const properties = {
  speedup: defaulted(
    quantity('number', { min: 1, max: MOST_CROSSBAR_PORTS }),
    1,
    'How many cells a port can move through the fabric in one slot.',
  ),
  scheduler: defaulted(part(matcherRole), 'islip', matcherRole.doc),
  queues: defaulted(
    choice({
      voq: 'A virtual output queue for each egress, at each ingress.',
      fifo: 'One queue at each ingress, whose head blocks the cells behind it.',
    }),
    'voq',
    'How cells wait at an ingress.',
  ),
  measure_lag: defaulted(
    flag,
    false,
    'Runs an output-queued switch on the same cells, to measure `lag` and `head_lag`.',
  ),
  fairness_window: optional(
    integer({ min: 1, max: 1e9 }, 'slots'),
    'Measures `fairness_index`, over windows of this length.',
    'not measured',
  ),
};

export type Crossbar = Instance<Values<typeof properties>>;

const crossbarTooLarge: Rule<Crossbar> = {
  id: 'crossbar_too_large',
  severity: 'malformed',
  doc: `A crossbar has more than ${MOST_CROSSBAR_PORTS} ports, the most that can be simulated.`,
  formula: 'ports ≤ 1024',
  cure: 'Use fewer ports, or a multistage fabric.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || host.ports <= MOST_CROSSBAR_PORTS) return;
    yield {
      at: { part: host.instance, property: 'ports' },
      message: `a crossbar of ${host.ports} ports is beyond the limit of ${MOST_CROSSBAR_PORTS}`,
      fixes: [setTo(host.instance, 'ports', MOST_CROSSBAR_PORTS)],
    };
  },
};

const schedulerNeedsVoq: Rule<Crossbar> = {
  id: 'scheduler_needs_voq',
  severity: 'malformed',
  doc: 'A scheduler that chooses among the queues of groups is paired with one FIFO at each ingress.',
  cure: 'Set `queues = voq`, or choose a scheduler that works with one FIFO, such as `islip`.',
  *check(self) {
    const { queues, scheduler } = self.values;
    if (queues === 'voq' || !scheduler.model.queuePerGroup) return;
    yield {
      at: { part: self, property: 'queues' },
      message: `${scheduler.kind.name} chooses among the queues of an ingress, and fifo leaves it only 1`,
      fixes: [setTo(self, 'queues', 'voq')],
    };
  },
};

function enforcementGap(self: Crossbar, clause: RateClause): EnforcementGap | undefined {
  const { scheduler } = self.values;
  if (scheduler.model.enforces?.includes(clause)) return undefined;
  return { at: { part: self, property: 'scheduler' }, culprit: scheduler.kind.name };
}

function saturation(self: Crossbar): FabricModel['saturation'] {
  const { queues, speedup, scheduler } = self.values;
  if (speedup > 1) return undefined;
  if (queues === 'voq') return scheduler.model.saturation;
  return { load: 2 - Math.SQRT2, cause: 'head-of-line blocking (a little more with few ports); use queues = voq' };
}

export const crossbar = defineKind({
  role: fabricRole,
  name: 'crossbar',
  doc: 'An input-queued crossbar: a scheduler decides, slot by slot, which ingress sends to which egress.',
  properties,
  figures: {
    crosspoints: {
      dimension: 'number',
      doc: 'The switching elements: ports squared.',
      value: (self) => self.enclosing(switchRole) && self.enclosing(switchRole)!.ports ** 2,
    },
    memory_bandwidth: {
      dimension: 'rate',
      doc: 'What the memory of one ingress must sustain: writes at line rate, and reads at the speedup times the cells that it sends at once.',
      value(self) {
        const host = self.enclosing(switchRole);
        const { speedup, scheduler } = self.values;
        return host && (1 + speedup * (scheduler.model.cellsAtOnce ?? 1)) * Math.max(...host.rates);
      },
    },
  },
  metrics: {
    lag: {
      dimension: 'time',
      doc: 'With `measure_lag`: how much later a cell leaves than from a first-come output-queued switch, on average. Leaving earlier counts as 0.',
      followsBacklog: true,
    },
    head_lag: {
      dimension: 'time',
      doc: 'With `measure_lag`: the sum of the lags of all head cells before the matching, averaged over the slots.',
      followsBacklog: true,
    },
    fairness_index: {
      dimension: 'time',
      doc: 'With `fairness_window`: the widest gap in cells sent / guaranteed rate between two queues of one port, both backlogged since their window began. With no guarantees in the switch, every queue counts as 1 / ports of the line rate.',
    },
  },
  rules: [crossbarTooLarge, schedulerNeedsVoq],
  draw(self, sketch) {
    const ports = self.enclosing(switchRole)?.ports;
    const speedup = `speedup ${formatNumber(self.values.speedup)}`;
    const block = sketch.block(self, {
      lines: [ports ? `${ports} × ${ports}, ${speedup}` : speedup],
      drawing: crosspoints(ports ?? 4),
    });
    sketch.loop(block, self.values.scheduler, 'requests', 'matching');
    return block;
  },
  model(self): FabricModel {
    const { queues, scheduler, speedup } = self.values;
    const { queuePerGroup, egressBuffer, waitsForGrain } = scheduler.model;
    return {
      queuesAt: 'ingress',
      // Those that tell groups apart count the cells of each.
      discardObstacle: queuePerGroup ? scheduler : undefined,
      ingressQueues:
        queues === 'fifo' ? 'one FIFO' : queuePerGroup ? 'a queue for each group' : 'a queue for each egress',
      latency: 0,
      grain: Math.ceil(speedup),
      waitsForGrain,
      takesBursts: true,
      paced: speedup === 1,
      egressBuffer,
      saturation: saturation(self),
      unenforced: (clause) => enforcementGap(self, clause),
      start: (socket) => new (queues === 'fifo' ? FifoCrossbar : VoqCrossbar)(socket, self),
    };
  },
});
