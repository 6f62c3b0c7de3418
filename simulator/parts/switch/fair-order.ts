import type { IntegerList } from '../../core/arrays.js';
import type { Random } from '../../core/random.js';

let firsts = new Int32Array(64);
let original = new Int32Array(64);

/** Puts the ingresses of a list that is in port order into a random one. The cells of each keep their own order. */
export function shufflePorts({ items, length }: IntegerList, inputOf: Int32Array, random: Random): void {
  if (length > original.length) [firsts, original] = [new Int32Array(2 * length), new Int32Array(2 * length)];
  let ports = 0;
  for (let index = 0; index < length; index++) {
    original[index] = items[index];
    if (index === 0 || inputOf[items[index]] !== inputOf[items[index - 1]]) firsts[ports++] = index;
  }
  random.shuffle(firsts, ports);
  let filled = 0;
  for (let turn = 0; turn < ports; turn++) {
    const input = inputOf[original[firsts[turn]]];
    for (let index = firsts[turn]; index < length && inputOf[original[index]] === input; index++)
      items[filled++] = original[index];
  }
}
