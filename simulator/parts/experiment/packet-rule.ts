import { formatLiteral, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { keepsIngressQueues } from '../fabric/role.js';
import { setTo, type Finding, type Rule } from '../../description/rule.js';
import { guaranteeOf, type Group } from '../group/group.js';
import { networkRole } from '../network/role.js';
import { cellsIn } from '../packet/packets.js';
import type { PortSide } from '../port/port.js';
import { switchRole, type Switch } from '../switch/role.js';
import { trafficModels } from '../traffic/role.js';

/** A buffer that drops, and the ports at which each guaranteed group has a part of it to itself. */
interface Dropping {
  side: Instance<unknown, PortSide>;
  ownedAt(group: Group): readonly number[];
}

function* droppingBuffers({ fabric, ingress, egress }: Switch): Iterable<Dropping> {
  const { egressBuffer, sharedBuffer } = fabric.model;
  if (keepsIngressQueues(fabric.model) || ingress.model.stores) {
    const reserves = fabric.model.unenforced('guarantee') === undefined;
    yield { side: ingress, ownedAt: ({ from }) => (reserves ? from : []) };
  }
  if (egressBuffer === undefined && !sharedBuffer) {
    const reserves = egress.model.scheduler.model.enforces.includes('guarantee');
    yield { side: egress, ownedAt: ({ to }) => (reserves ? [to] : []) };
  }
}

function* smallBuffers(host: Switch, longest: number): Iterable<Finding> {
  if (longest <= host.cell) return;
  const cells = cellsIn(longest, host.cell);
  const guaranteed = host.groups.filter((group) => guaranteeOf(group) > 0);
  for (const { side, ownedAt } of droppingBuffers(host)) {
    const owners = host.rates.map(() => 0);
    for (const port of guaranteed.flatMap(ownedAt)) owners[port]++;
    // The guaranteed groups divide half of the buffer.
    const needed = owners.map((groups) => cells * Math.max(1, 2 * groups));
    const port = needed.findIndex((least, each) => side.model.bufferCells(each) < least);
    if (port < 0) continue;
    const holds = side.model.bufferCells(port);
    const packet = `a packet of ${formatQuantity(longest, 'size')}`;
    const size = formatLiteral(Math.max(...needed) * host.cell, 'size', 'up', 6);
    const lack =
      holds < cells
        ? `${packet} takes ${cells}, so all such packets are lost`
        : `needs ${needed[port]} to keep room for ${packet} for each of ${plural(owners[port], 'guaranteed group')}`;
    yield {
      at: { part: side, property: 'buffer' },
      message: `${side.kind.name} ${port} holds ${plural(holds, 'cell')}, and ${lack}`,
      fixes: [setTo(side, 'buffer', size, `enlarge the ${side.kind.name} buffer to ${size}`)],
    };
  }
}

export const bufferBelowPacket: Rule = {
  id: 'buffer_below_packet',
  severity: 'warning',
  doc: "A buffer has no room for the traffic's longest packet, or the part that it keeps for a guaranteed group has none.",
  formula: 'buffer ≥ cells of the longest packet × max(1, 2 × guaranteed groups of the port)',
  cure: 'Enlarge the buffer, or send shorter packets.',
  *check(self) {
    const longest = Math.max(0, ...trafficModels(self.members).flatMap(({ packets }) => packets?.sizes ?? []));
    const hosts = self.enclosing(networkRole)?.nodes.map((node) => node.host) ?? [self.enclosing(switchRole)];
    for (const host of hosts) if (host) yield* smallBuffers(host, longest);
  },
};
