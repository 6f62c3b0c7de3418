import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';
import type { Datapath } from '../../switch/datapath.js';

export const copyMetrics: Record<string, Metric> = {
  copies: { dimension: 'number', doc: 'The copies that crossed, for each cell that was finished.' },
  splits: { dimension: 'number', doc: 'How often a cell went back into a queue with part of its fanout, on average.' },
  decisions: { dimension: 'share', doc: 'The share of the slots that had a new decision.' },
};

export const copyCurves = {
  ingress_throughput: { doc: 'The copies that crossed from each ingress in a slot.' },
  egress_throughput: { doc: 'The copies that crossed to each egress in a slot.' },
  ingress_delay: { doc: 'The mean slots until a copy crossed, for each ingress that sent any.' },
  egress_delay: { doc: 'The mean slots until a copy crossed, for each egress that got any.' },
};

/** The copies of each port on one side, since the warm-up. */
class PortCopies {
  private readonly copies: Float64Array;
  private readonly waited: Float64Array;

  constructor(owner: Instance, datapath: Datapath, side: 'ingress' | 'egress') {
    const { meter } = datapath.run;
    const ports = [...datapath.host.rates.keys()];
    const copies = (this.copies = new Float64Array(ports.length));
    const waited = (this.waited = new Float64Array(ports.length));
    let start = 0;
    meter.atWindowStart(() => {
      start = datapath.slot;
      copies.fill(0);
      waited.fill(0);
    });
    meter.curve(owner, `${side}_throughput`, { x: side, y: 'copies per slot' }, () =>
      ports.map((port) => [port, copies[port] / (datapath.slot - start)]),
    );
    meter.curve(owner, `${side}_delay`, { x: side, y: 'slots' }, () =>
      ports.filter((port) => copies[port] > 0).map((port) => [port, waited[port] / copies[port]]),
    );
  }

  count(port: number, wait: number): void {
    this.copies[port]++;
    this.waited[port] += wait;
  }
}

/** What a multicast crossbar counts. */
export class CopyLog {
  splits = 0;
  finishedCells = 0;
  decisions = 0;
  private copies = 0;
  private readonly inputs: PortCopies;
  private readonly outputs: PortCopies;

  constructor(owner: Instance, datapath: Datapath) {
    const { meter } = datapath.run;
    const finished = (): number => this.finishedCells;
    const slots = (): number => datapath.slot;
    this.inputs = new PortCopies(owner, datapath, 'ingress');
    this.outputs = new PortCopies(owner, datapath, 'egress');
    meter.ratio(owner, 'copies', () => this.copies, finished);
    meter.ratio(owner, 'splits', () => this.splits, finished);
    meter.ratio(owner, 'decisions', () => this.decisions, slots);
  }

  copy(input: number, output: number, wait: number): void {
    this.copies++;
    this.inputs.count(input, wait);
    this.outputs.count(output, wait);
  }
}
