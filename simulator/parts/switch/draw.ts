import { sum } from '../../description/compare.js';
import { describeValues } from '../../description/describe.js';
import { formatPorts, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Block, QueueRow, Sketch } from '../../description/sketch.js';
import { keepsIngressQueues } from '../fabric/role.js';
import { familyOf, guaranteeOf, type Group } from '../group/group.js';
import { smallestBuffer, type PortSide } from '../port/port.js';
import { egressLinksOf } from './bottleneck.js';
import { stageCeilings } from './ceilings.js';
import type { Switch } from './role.js';

const MOST_ROWS = 8;
/** A loop's groups are drawn one by one if there are this few in the whole switch. */
const MOST_UNFOLDED = 4;

function row(label: string, groups: Group[], colour: number): QueueRow {
  const from = formatPorts(groups.flatMap((group) => group.from));
  const to = formatPorts(groups.map((group) => group.to));
  const sold = sum(groups.map(guaranteeOf));
  const guarantee = sold > 0 ? `, ${formatQuantity(sold, 'rate')}${groups.length > 1 ? ' in all' : ''}` : '';
  return { label, detail: `${from} → ${to}${guarantee}`, colour, paths: groups.map((group) => group.instance.path) };
}

function queueRows({ groups }: Switch): QueueRow[] {
  const families = new Map<string, Group[]>();
  for (const group of groups) {
    const name = groups.length <= MOST_UNFOLDED ? group.instance.title : familyOf(group);
    if (!families.has(name)) families.set(name, []);
    families.get(name)!.push(group);
  }
  const shown = [...families].slice(0, families.size > MOST_ROWS ? MOST_ROWS - 1 : MOST_ROWS);
  const rest = [...families.values()].slice(shown.length).flat();
  return [
    ...shown.map(([name, own], index) =>
      row(own.length > 1 ? `${name} × ${own.length}` : own[0].instance.title, own, index),
    ),
    ...(rest.length > 0 ? [row(`${rest.length} more groups`, rest, shown.length)] : []),
    { label: 'best-effort cells', detail: '', paths: [] },
  ];
}

function bufferLine(host: Switch, side: Instance<unknown, PortSide>): string {
  const cells = smallestBuffer(side);
  return cells === Infinity
    ? 'unbounded buffer'
    : `${formatQuantity(cells * host.cell, 'size')}, ${plural(cells, 'cell')}`;
}

/** Each wire is labelled with the most that the ports and the stages before it can bring, for all ports together. */
function drawFlows(host: Switch, stages: Block[], sketch: Sketch): void {
  const ceilings = stageCeilings(host);
  let most = host.capacity;
  const wires = stages.slice(0, -1).map((from, index) => {
    for (const { part, ceiling } of ceilings) if (from.paths.includes(part.path)) most = Math.min(most, ceiling);
    return sketch.flow(from, stages[index + 1], formatQuantity(most, 'rate', 3));
  });
  const { path } = host.instance;
  wires[0].carries = { path, metric: 'offered', of: host.capacity };
  wires.at(-1)!.carries = { path, metric: 'throughput', of: host.capacity };
}

/** Draws the way of a cell from left to right. The groups' queues appear where the fabric buffers. */
export function drawSwitch(self: Instance<unknown, Switch>, sketch: Sketch): Block {
  const host = self.model;
  const { queuesAt, ingressQueues, sharedBuffer } = host.fabric.model;
  const [slowest, fastest] = [Math.min(...host.rates), Math.max(...host.rates)];
  const rate = formatQuantity(fastest, 'rate');
  const lines = slowest === fastest ? [rate] : [`${formatQuantity(slowest, 'rate')} to`, rate];
  const port = (title: string): Block =>
    sketch.block(self, { shape: 'port', title, lines, copies: host.ports, paths: [] });
  const queues = (side: Instance<unknown, PortSide>, title: string, subtitle?: string): Block => {
    const { memory, manager, admission } = side.model;
    const policy = admission.model.sharesCompletely
      ? []
      : [[admission.kind.name, ...describeValues(admission)].join(', ')];
    const room = side === host.egress && sharedBuffer ? 'in the shared buffer' : bufferLine(host, side);
    const block = sketch.block(side, { title, subtitle, lines: [room, ...policy], copies: host.ports });
    if (memory) sketch.loop(block, memory, 'writes', 'reads', 'memory').copies = host.ports;
    if (manager) sketch.loop(block, manager, 'enqueues', 'dequeues', 'memory').copies = host.ports;
    return block;
  };

  const input = port('In');
  const lookup = host.lookup && sketch.draw(host.lookup);
  if (host.counters) sketch.loop(input, host.counters, 'updates', '', 'memory');
  const ingress =
    keepsIngressQueues(host.fabric.model) || host.ingress.model.stores
      ? queues(host.ingress, 'Ingress', ingressQueues)
      : undefined;
  const fabric = sketch.draw(host.fabric);
  const egress = queues(host.egress, 'Egress');
  const output = port('Out');
  output.paths.push(egressLinksOf(host));
  const stages = [input, lookup, ingress, fabric, egress, output].filter((block) => block !== undefined);
  if (host.egress.model.scheduler.model.start) {
    sketch.loop(egress, host.egress.model.scheduler, 'backlogs', 'next');
    egress.queues = queueRows(host);
  }
  ({ ingress: ingress!, fabric, egress })[queuesAt].queues = queueRows(host);
  if (!ingress) input.paths.push(host.ingress.path);
  drawFlows(host, stages, sketch);
  return input;
}
