/** The tail of an M/D/1 queue: it is longer than n with a chance of about `scale` x exp(-`decay` x n). */
export interface QueueTail {
  scale: number;
  decay: number;
}

/** Undefined at a load of 1 or more, where the queue has no steady state. */
export function queueTail(load: number): QueueTail | undefined {
  if (load >= 1) return undefined;
  let [low, high] = [0, 700];
  for (let halving = 0; halving < 100; halving++) {
    const middle = (low + high) / 2;
    if (load * Math.expm1(middle) < middle) low = middle;
    else high = middle;
  }
  // At the root, load x exp(decay) is load + decay.
  return { scale: (1 - load) / (load + high - 1), decay: high };
}

export function overflowChance({ scale, decay }: QueueTail, length: number): number {
  return Math.min(1, scale * Math.exp(-decay * length));
}

export function lengthFor({ scale, decay }: QueueTail, target: number): number {
  return Math.max(1, Math.ceil(Math.log(scale / target) / decay));
}
