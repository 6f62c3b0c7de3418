import type { InputQueues } from './input-queues.js';

/** Reads the cells that wait for a pair of ports, in its virtual output queue and in those of its groups. */
export function lengthsByPair(queues: InputQueues): (input: number, output: number) => number {
  const ofGroups = new Map<number, number[]>();
  for (let queue = queues.pairs; queue < queues.count; queue++) {
    const pair = queues.pair(queues.input[queue], queues.output[queue]);
    ofGroups.set(pair, [...(ofGroups.get(pair) ?? []), queue]);
  }
  return (input, output) => {
    const pair = queues.pair(input, output);
    return (ofGroups.get(pair) ?? []).reduce((cells, queue) => cells + queues.length[queue], queues.length[pair]);
  };
}
