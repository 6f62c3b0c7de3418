import { defineKind, type Metric } from '../../description/kind.js';
import { part, required } from '../../description/property.js';
import { switchRole } from '../switch/role.js';
import { networkOf, nodeRole, type Node } from './role.js';

/** Those of its switch, which is named alike in every node that uses it. */
export const nodeMetrics: Record<string, Metric> = {
  offered: { dimension: 'share', doc: "The data that came into it, as a share of its switch's capacity." },
  throughput: { dimension: 'share', doc: "The data that left it, as a share of its switch's capacity." },
  delay: { dimension: 'time', doc: 'The mean wait in it, that for a credit included.', followsBacklog: true },
  delay_p99: { dimension: 'time', doc: 'The wait in it that 99% of the cells did not exceed.', followsBacklog: true },
  loss: { dimension: 'share', doc: 'The share of the cells that came into it and were dropped there.' },
};

export const node = defineKind({
  role: nodeRole,
  name: 'node',
  doc: nodeRole.doc,
  properties: { switch: required(part(switchRole), 'What it is. Each node has a switch of its own, with any fabric.') },
  metrics: nodeMetrics,
  model(self): Node {
    const model: Node = {
      instance: self,
      // Lazy, because the switch's model asks for this one.
      get host() {
        return self.values.switch.model;
      },
      circuits: () =>
        networkOf(self)
          .routes.through(model)
          .map(({ group }) => group),
      isLinked: (side, port) =>
        networkOf(self).links.some((link) => {
          const end = side === 'ingress' ? link.to : link.from;
          return end.node === model && end.port === port;
        }),
    };
    return model;
  },
});
