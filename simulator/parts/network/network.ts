import { billFigures } from '../../description/bill.js';
import { defineKind, type Role } from '../../description/kind.js';
import { switchKind } from '../switch/switch.js';
import { drawNetwork } from './draw.js';
import { outsideOf } from './outside.js';
import { poolRules } from './pool-rules.js';
import { circuitRole, linkRole, networkRole, nodeRole, type Network } from './role.js';
import { routeAll } from './routing.js';
import { networkTestbed } from './testbed.js';
import { topologyRules } from './topology-rules.js';
import { windowRules } from './window-rules.js';

const { delay_p50, delay_p99, delay_p999, loss, packet_rate, packet_delay, packet_loss, padding } = switchKind.metrics!;

function once<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= work());
}

export const network = defineKind({
  role: networkRole,
  name: 'network',
  doc: networkRole.doc,
  properties: {},
  figures: {
    slot: {
      dimension: 'time',
      doc: 'The time of one cell on the fastest port of any node.',
      value: (self) => self.model.slot(),
    },
    capacity: {
      dimension: 'rate',
      doc: 'The sum of the rates of the egress ports at which circuits end.',
      value: (self) => self.model.outside.capacity,
    },
    ...billFigures,
  },
  metrics: {
    offered: { dimension: 'share', doc: 'The data that the sources made, as a share of the capacity.' },
    throughput: { dimension: 'share', doc: 'The data that left, as a share of the capacity.' },
    delay: {
      dimension: 'time',
      doc: 'The mean time of the delivered cells, from the slot in which the source made one to that in which it leaves its last node.',
      followsBacklog: true,
    },
    ...{ delay_p50, delay_p99, delay_p999, loss, packet_rate, packet_delay, packet_loss, padding },
    sla_misses: {
      dimension: 'number',
      doc: 'The circuits that broke a limit of their SLA or got under 99% of min(offered, guarantee).',
    },
    deadlocks: {
      dimension: 'number',
      doc: '1 if the run ended in a deadlock, or else 0; with several seeds, their mean.',
    },
  },
  rules: [...topologyRules, ...windowRules, ...poolRules],
  worth: ({ model }) =>
    model.nodes.length === 0
      ? {}
      : {
          slots: { value: model.slot(), dimension: 'time' },
          cells: { value: model.nodes[0].host.cell, dimension: 'size' },
          packets: { value: model.nodes[0].host.cell, dimension: 'size' },
        },
  draw: drawNetwork,
  testbed: (self) => networkTestbed(self.model),
  model(self): Network {
    const ofRole = <Model>(role: Role<Model>): Model[] =>
      self.members.filter((member) => member.is(role)).map((member) => member.model);
    const byPath = new Map(self.members.map((member) => [member.path, member]));
    const nodes = ofRole(nodeRole);
    // All else is lazy, because the models of the members ask for this one.
    const [links, circuits] = [once(() => ofRole(linkRole)), once(() => ofRole(circuitRole))];
    const [routes, outside] = [once(() => routeAll(model)), once(() => outsideOf(model))];
    const model: Network = {
      instance: self,
      nodes,
      get links() {
        return links();
      },
      get circuits() {
        return circuits();
      },
      get routes() {
        return routes();
      },
      get outside() {
        return outside();
      },
      slot: once(() => nodes.reduce((shortest, { host }) => Math.min(shortest, host.slot), Infinity)),
      member: <Model>(path: string) => byPath.get(path)!.model as Model,
    };
    return model;
  },
});
