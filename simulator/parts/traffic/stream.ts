import { MersenneTwister } from '../../core/mersenne-twister.js';
import { roundUp } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer, optional } from '../../description/property.js';
import { trafficRole, type RequestTarget } from './role.js';
import { waitingModel, waitingProperties, waitingRules } from './waiting.js';
import { takingRequests } from './suits.js';

const MEBIBYTE = 8 * 2 ** 20;

/** Draws where an array begins, in accesses. That may be anywhere within one. */
function placesOf(self: Instance, seed: number | undefined, { run, model, space }: RequestTarget): () => number {
  if (seed === undefined) {
    const random = run.random(self, 'addresses');
    return () => random.below(space) + random.uniform();
  }
  const twister = new MersenneTwister(seed);
  const bytes = BigInt(Math.ceil((space * model.width) / 8));
  return () => (8 * Number(twister.next() % bytes)) / model.width;
}

export const stream = defineKind({
  role: trafficRole,
  name: 'stream',
  suits: takingRequests,
  doc:
    'On a memory: a loop such as `c[i] = a[i] + b[i]` over arrays at random places. At each turn it offers those ' +
    'requests for the current element that have not yet found room, and goes on when all have.',
  properties: {
    ...waitingProperties,
    inputs: defaulted(integer({ min: 1, max: 16 }), 2, 'The arrays that are read.'),
    outputs: defaulted(integer({ min: 0, max: 16 }), 1, 'The arrays that are written.'),
    element: defaulted(
      integer({ min: 8, max: MEBIBYTE }, 'size'),
      512,
      'From one element to the next. Each takes one access, also where several lie in the same.',
    ),
    array: defaulted(
      integer({ min: 8, max: 2 ** 20 * MEBIBYTE }, 'size'),
      2 * MEBIBYTE,
      'The size of each array. At their end, the loop starts again on others.',
    ),
    placement_seed: optional(
      integer({ min: 0, max: 2 ** 48 }),
      "Places the arrays as DRAMsim3 does, by `mt19937_64` with this seed. DRAMsim3's own is 5489.",
      "the experiment's seed places them",
    ),
  },
  rules: waitingRules(['size', 'pattern', 'writes']),
  model(self) {
    const { inputs, outputs, element, array } = self.values;
    const arrays = inputs + outputs;
    const elements = roundUp(array / element);
    return waitingModel(self, arrays, (_, target) => {
      const { model, space } = target;
      const nextPlace = placesOf(self, self.values.placement_seed, target);
      const bases = new Float64Array(arrays);
      const accepted = new Uint8Array(arrays);
      const place = (): void => bases.forEach((_, each) => (bases[each] = nextPlace()));
      let [index, left] = [0, arrays];
      place();
      return (door) => {
        const offset = (index * element) / model.width;
        for (let each = 0; each < arrays; each++) {
          if (accepted[each]) continue;
          const address = Math.floor(bases[each] + offset);
          if (!door.offer(address < space ? address : address % space, each >= inputs)) continue;
          accepted[each] = 1;
          left--;
        }
        if (left > 0) return;
        for (; left < arrays; left++) accepted[left] = 0;
        if (++index < elements) return;
        index = 0;
        place();
      };
    });
  },
});
