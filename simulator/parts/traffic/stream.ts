import { roundUp } from '../../description/compare.js';
import { defineKind } from '../../description/kind.js';
import { defaulted, integer } from '../../description/property.js';
import { trafficRole } from './role.js';
import { waitingModel, waitingProperties, waitingRules } from './waiting.js';

const MEBIBYTE = 8 * 2 ** 20;

export const stream = defineKind({
  role: trafficRole,
  name: 'stream',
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
  },
  rules: waitingRules(['size', 'pattern', 'writes']),
  model(self) {
    const { inputs, outputs, element, array } = self.values;
    const arrays = inputs + outputs;
    const elements = roundUp(array / element);
    return waitingModel(self, arrays, (_, { run, model, space }) => {
      const random = run.random(self, 'addresses');
      // In accesses. An array may begin anywhere within one.
      const bases = new Float64Array(arrays);
      const accepted = new Uint8Array(arrays);
      const place = (): void => bases.forEach((_, each) => (bases[each] = random.below(space) + random.uniform()));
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
