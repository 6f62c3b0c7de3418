/**
 * What each input gains by sending to each set of outputs: the most, over its queues that contain the set, by which
 * the queue is longer than the one that the rest of the cell would join.
 * A set has one bit for each output. Tables are indexed by `input << ports | set`.
 */
export class LocalWeights {
  readonly weight: Int32Array;
  /** The fanout of the queue that gives the weight: the lowest, if several do. Meaningful for a weight above 0. */
  readonly queue: Int32Array;
  /** The inputs that hold a cell, one bit each. */
  busyInputs = 0;

  constructor(readonly ports: number) {
    this.weight = new Int32Array(ports << ports);
    this.queue = new Int32Array(ports << ports);
  }

  /** `lengths` is 0 for each empty set. A length counts only up to `longest`. */
  update(lengths: Int32Array, longest = 2 ** 30): void {
    const { weight, queue, ports } = this;
    weight.fill(0);
    this.busyInputs = 0;
    for (let input = 0; input < ports; input++) {
      const base = input << ports;
      for (let fanout = 1; fanout < 1 << ports; fanout++) {
        const length = Math.min(lengths[base | fanout], longest);
        if (length === 0) continue;
        this.busyInputs |= 1 << input;
        for (let sent = fanout; sent !== 0; sent = (sent - 1) & fanout) {
          const gain = length - lengths[base | (fanout ^ sent)];
          if (gain <= weight[base | sent]) continue;
          weight[base | sent] = gain;
          queue[base | sent] = fanout;
        }
      }
    }
  }

  /** The weight of a decision. */
  total(transmit: Int32Array): number {
    let total = 0;
    for (let input = 0; input < this.ports; input++) total += this.weight[(input << this.ports) | transmit[input]];
    return total;
  }
}
