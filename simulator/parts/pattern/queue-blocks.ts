import { defineKind } from '../../description/kind.js';
import { defaulted, integer } from '../../description/property.js';
import { withoutPorts } from '../traffic/suits.js';
import { patternRole, weighted, type Pattern } from './role.js';

export const queueBlocks = defineKind({
  role: patternRole,
  name: 'queue_blocks',
  suits: withoutPorts,
  doc: "A packet buffer's addresses: cells go to random queues, and each queue fills one random block after another.",
  properties: {
    queues: defaulted(integer({ min: 1, max: 2 ** 20 }), 4096, 'How many queues there are.'),
    burst: defaulted(integer({ min: 1, max: 1e6 }, 'cells'), 1, 'The consecutive cells that go to one queue.'),
    block: defaulted(integer({ min: 1, max: 1024 }, 'cells'), 8, 'The cells in a block.'),
  },
  model: ({ values: { queues, burst, block } }): Pattern => ({
    ...weighted(() => 1),
    addresses(random, space) {
      const blocks = Math.max(1, Math.floor(space / block));
      const next = new Int32Array(queues);
      let [queue, left] = [0, 0];
      return () => {
        if (left === 0) {
          queue = random.below(queues);
          left = burst;
        }
        left--;
        if (next[queue] % block === 0) next[queue] = random.below(blocks) * block;
        return next[queue]++ % space;
      };
    },
  }),
});
