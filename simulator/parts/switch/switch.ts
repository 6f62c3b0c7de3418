import { billFigures } from '../../description/bill.js';
import { sum } from '../../description/compare.js';
import { defineKind, type Metric } from '../../description/kind.js';
import { defaulted, integer, list, optional, part, quantity, required } from '../../description/property.js';
import { countersRole } from '../counters/role.js';
import { fabricRole } from '../fabric/role.js';
import { groupsProperty, unusedColumn } from '../group/group-file.js';
import { groupRole, guaranteeOf } from '../group/group.js';
import { lookupRole } from '../lookup/lookup.js';
import { nodeRole } from '../network/role.js';
import { egressRole, ingressRole } from '../port/port.js';
import { slowBuffer, bufferExceedsMemory, switchCeiling } from './ceilings.js';
import { drawSwitch } from './draw.js';
import { oversoldEgress, oversoldIngress } from './overselling.js';
import { MOST_PORTS, switchRole, type Switch } from './role.js';
import { fixedLatency } from './latency.js';
import { delayBelowLatency, rateCount, sharedQueue, unenforcedSla, unusedBuffer } from './rules.js';
import { slowManager } from './slow-manager.js';
import { packetMetrics } from './tally.js';
import { switchTestbed } from './testbed.js';

function percentile(share: string): Metric {
  return {
    dimension: 'time',
    doc: `The wait that ${share} of the delivered cells did not exceed.`,
    followsBacklog: true,
  };
}

function egressHeadroom(host: Switch): number | undefined {
  if (!host.groups.some((group) => guaranteeOf(group) > 0)) return undefined;
  const sold = host.rates.map((): number[] => []);
  for (const group of host.groups) sold[group.to].push(guaranteeOf(group));
  return Math.min(...host.rates.map((rate, port) => Math.round((rate - sum(sold[port])) * 1e3) / 1e3));
}

export const switchKind = defineKind({
  role: switchRole,
  name: 'switch',
  doc: switchRole.doc,
  properties: {
    ports: required(integer({ min: 1, max: MOST_PORTS }), 'The number of ports, each an ingress and an egress.', '16'),
    rate: required(list(quantity('rate', { min: 1, max: 1e15 })), 'The line rate of every port, or of each in turn.'),
    cell: defaulted(quantity('size', { min: 1, max: 8e9 }), 512, 'The fixed size in which the fabric moves data.'),
    lookup: optional(part(lookupRole), 'The table lookup that every cell passes first.', 'no lookup'),
    ingress: defaulted(part(ingressRole), 'ingress', ingressRole.doc),
    fabric: required(part(fabricRole), fabricRole.doc, 'output_queued'),
    egress: defaulted(part(egressRole), 'egress', egressRole.doc),
    counters: optional(part(countersRole), countersRole.doc, 'no counters'),
    groups: groupsProperty,
  },
  figures: {
    slot: {
      dimension: 'time',
      hint: { after: 'cell' },
      doc: 'The time of one cell on the fastest port.',
      value: (self) => self.model.slot,
    },
    capacity: {
      dimension: 'rate',
      hint: { after: 'rate' },
      doc: 'The sum of the port rates.',
      value: (self) => self.model.capacity,
    },
    ceiling: {
      dimension: 'rate',
      doc: 'The most that it can carry: the capacity, or less if a lookup, a buffer memory, a manager or the fabric is slower.',
      value: (self) => switchCeiling(self.model),
    },
    fixed_latency: {
      dimension: 'time',
      doc: 'The mean time that the lookup, the buffer memories, the managers and the fabric take when nothing else waits.',
      value: (self) => fixedLatency(self.model),
    },
    headroom: {
      dimension: 'rate',
      doc: 'The rate that is still unsold on the fullest egress port. Negative if it is oversold.',
      value: (self) => egressHeadroom(self.model),
    },
    ...billFigures,
  },
  metrics: {
    offered: { dimension: 'share', doc: 'The data that arrived, as a share of the capacity.' },
    throughput: { dimension: 'share', doc: 'The data that left, as a share of the capacity.' },
    delay: {
      dimension: 'time',
      doc: 'The mean wait of the delivered cells, from the slot of arrival to the slot of leaving. Leaving at once is 0.',
      followsBacklog: true,
    },
    delay_p50: percentile('half'),
    delay_p99: percentile('99%'),
    delay_p999: percentile('99.9%'),
    loss: { dimension: 'share', doc: 'The share of the arriving cells that were dropped, wherever that was.' },
    ...packetMetrics,
    padding: { dimension: 'share', doc: "The share of the cells' bits that fill out the last cell of a packet." },
    fragment_loss: {
      dimension: 'share',
      doc: 'With packets: the share of the cells that were dropped because their packet had already lost one.',
    },
    sla_misses: {
      dimension: 'number',
      doc: 'The groups that broke a limit of their SLA or got under 99% of min(offered, guarantee).',
    },
  },
  rules: [
    rateCount,
    unusedColumn,
    sharedQueue,
    oversoldEgress,
    oversoldIngress,
    unenforcedSla,
    delayBelowLatency,
    unusedBuffer,
    slowBuffer,
    slowManager,
    bufferExceedsMemory,
  ],
  worth: ({ model }) => ({
    slots: { value: model.slot, dimension: 'time' },
    cells: { value: model.cell, dimension: 'size' },
    packets: { value: model.cell, dimension: 'size' },
  }),
  copiesOf: ({ model }, child) => (child === model.ingress || child === model.egress ? model.ports : 1),
  draw: drawSwitch,
  testbed: (self) => switchTestbed(self.model),
  model(self): Switch {
    const { ports, rate, cell, lookup, ingress, fabric, egress, counters } = self.values;
    const rates = Array.from({ length: ports }, (_, port) => rate[port] ?? rate[0]);
    const node = self.parent?.enclosing(nodeRole);
    let groups: Switch['groups'] | undefined;
    return {
      instance: self,
      ports,
      rates,
      cell,
      slot: cell / Math.max(...rates),
      capacity: sum(rates),
      // Lazy, because an SLA in slots converts through this model.
      get groups() {
        return (groups ??= [
          ...self.members.filter((member) => member.is(groupRole)).map((member) => member.model),
          ...(node?.circuits() ?? []),
        ]);
      },
      lookup,
      ingress,
      fabric,
      egress,
      counters,
      node,
    };
  },
});
