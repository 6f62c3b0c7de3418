import { crosspoints, type Drawing } from '../../../description/drawing.js';
import { formatNumber, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind, type Figure } from '../../../description/kind.js';
import { defaulted, part } from '../../../description/property.js';
import { setTo, type Finding, type Rule } from '../../../description/rule.js';
import type { Dimension } from '../../../description/units.js';
import { meanUniformFanout } from '../../pattern/fanout.js';
import { MULTICAST_SOURCE, multicastSchedulerRole } from '../../scheduler/multicast/role.js';
import { switchFigure, switchRole } from '../../switch/role.js';
import { firstComeGap } from '../first-come.js';
import { fabricRole, type FabricModel } from '../role.js';
import { CopyLog, copyCurves, copyMetrics } from './copy-log.js';
import { FanoutCrossbar } from './fabric.js';

/** A decision takes up to ports x 3^ports steps. */
const MOST_PRACTICAL_PORTS = 10;
const MOST_MULTICAST_PORTS = 12;

const queuesPerIngress = (ports: number): number => 2 ** ports - 1;

function* portsAbove(self: Instance, limit: number, message: (ports: number) => string): Iterable<Finding> {
  const host = self.enclosing(switchRole);
  if (!host || host.ports <= limit) return;
  yield {
    at: { part: host.instance, property: 'ports' },
    message: message(host.ports),
    fixes: [setTo(host.instance, 'ports', limit)],
  };
}

const multicastTooLarge: Rule = {
  id: 'multicast_too_large',
  severity: 'malformed',
  doc: `A multicast crossbar has more than ${MOST_MULTICAST_PORTS} ports, the most that can be simulated.`,
  formula: 'ports ≤ 12',
  cure: 'Use fewer ports: each ingress has 2^ports − 1 queues.',
  check: (self) =>
    portsAbove(
      self,
      MOST_MULTICAST_PORTS,
      (ports) =>
        `${ports} ports need 2^${ports} - 1 fanout queues each, and the limit is ${MOST_MULTICAST_PORTS} ports`,
    ),
};

const manyFanoutQueues: Rule = {
  id: 'many_fanout_queues',
  severity: 'warning',
  doc: `A multicast crossbar has more than ${MOST_PRACTICAL_PORTS} ports. Each port doubles its queues and triples the work of a decision.`,
  formula: 'ports ≤ 10',
  cure: 'Use fewer ports, or expect slow runs and accept the warning with `allow`.',
  check: (self) =>
    portsAbove(
      self,
      MOST_PRACTICAL_PORTS,
      (ports) =>
        `${ports} ports need ${formatNumber(queuesPerIngress(ports))} fanout queues each, and a decision takes up to ${formatNumber(ports * 3 ** ports)} steps`,
    ),
};

function byPorts(doc: string, value: (ports: number) => number, dimension: Dimension = 'number'): Figure {
  return switchFigure(dimension, doc, (host) => value(host.ports));
}

/** Crossing wires on which the first input feeds every output but one. */
function copyingCrosspoints(ports: number): Drawing {
  const drawing = crosspoints(ports);
  const dots = drawing.strokes.filter((stroke) => 'dot' in stroke);
  for (const { dot } of dots.slice(0, Math.max(2, dots.length - 1))) dot[1] = dots[0].dot[1];
  return drawing;
}

export const multicastCrossbar = defineKind({
  role: fabricRole,
  name: 'multicast_crossbar',
  doc: 'A crossbar that copies a cell to several egresses at once. Each ingress has a queue for every set of egresses, and a cell that is served in part joins the queue of the rest.',
  source: MULTICAST_SOURCE,
  properties: { scheduler: defaulted(part(multicastSchedulerRole), 'dec_bp', multicastSchedulerRole.doc) },
  figures: {
    ingress_queues: byPorts('The fanout queues of one ingress: 2^ports - 1.', queuesPerIngress),
    queues: byPorts('The fanout queues of all ingresses.', (ports) => ports * queuesPerIngress(ports)),
    uniform_fanout: byPorts('The mean copies of a cell if all sets are equally likely.', meanUniformFanout),
    uniform_load_limit: byPorts(
      'The load at every ingress that then fills the egresses. A lower one is not sure to be carried.',
      (ports) => 1 / meanUniformFanout(ports),
      'share',
    ),
  },
  metrics: copyMetrics,
  curves: copyCurves,
  rules: [multicastTooLarge, manyFanoutQueues],
  draw(self, sketch) {
    const host = self.enclosing(switchRole);
    const block = sketch.block(self, {
      lines: host ? [`${host.ports} × ${host.ports}`] : [],
      drawing: copyingCrosspoints(host?.ports ?? 4),
    });
    const ingress = host && sketch.blocks.find(({ paths }) => paths.includes(host.ingress.path));
    if (ingress) {
      const lines = ['the rest of a fanout', 'joins its own queue'];
      const splitting = sketch.block(self, { shape: 'control', title: 'Splitting', lines, paths: [] });
      sketch.wires.push({ from: ingress.id, to: splitting.id, label: 'sent in part', answer: 'requeued' });
    }
    sketch.loop(block, self.values.scheduler, 'lengths', 'decision');
    return block;
  },
  model(self): FabricModel {
    const { scheduler } = self.values;
    const ports = self.enclosing(switchRole)?.ports;
    return {
      queuesAt: 'ingress',
      discardObstacle: self,
      ingressQueues: ports ? plural(queuesPerIngress(ports), 'fanout queue') : undefined,
      latency: 0,
      grain: 1,
      paced: true,
      multicast: true,
      unenforced: (clause) => ({ ...firstComeGap(self, clause), culprit: scheduler.kind.name }),
      start(socket) {
        const { datapath } = socket;
        const { host, run } = datapath;
        const { model } = scheduler;
        return new FanoutCrossbar(socket, model.start(run, host.ports), model.pace(host), new CopyLog(self, datapath));
      },
    };
  },
});
