import { defineKind } from '../../description/kind.js';
import { defaulted, integer, optional, quantity } from '../../description/property.js';
import { withoutPorts } from '../traffic/suits.js';
import { patternRole, weighted, type Pattern } from './role.js';

const MOST_ADDRESSES = 2 ** 30;

function addressPattern(addresses: NonNullable<Pattern['addresses']>): Pattern {
  return { ...weighted(() => 1), addresses };
}

export const stride = defineKind({
  role: patternRole,
  name: 'stride',
  suits: withoutPorts,
  doc: 'Addresses 0, `distance`, 2 x `distance`, …. With `count` they repeat: 1 is a single hot address.',
  properties: {
    distance: defaulted(integer({ min: 0, max: MOST_ADDRESSES }), 1, 'From one address to the next, in accesses.'),
    count: optional(
      integer({ min: 1, max: MOST_ADDRESSES }),
      'How many addresses come before the first again.',
      'they wrap at the end of the memory',
    ),
  },
  model: ({ values: { distance, count = Infinity } }) =>
    addressPattern((_, space) => {
      let [address, left] = [0, count];
      return () => {
        const current = address;
        address = --left === 0 ? 0 : (address + distance) % space;
        left ||= count;
        return current;
      };
    }),
});

export const zipf = defineKind({
  role: patternRole,
  name: 'zipf',
  suits: withoutPorts,
  doc: 'Heavy-tailed addresses: the kth most popular is drawn in proportion to 1 / k^`exponent`.',
  properties: {
    exponent: defaulted(quantity('number', { min: 0, max: 10 }), 1, 'How steeply popularity falls.'),
    count: optional(integer({ min: 1, max: MOST_ADDRESSES }), 'How many addresses occur.', 'the whole memory'),
  },
  model: ({ values: { exponent, count = Infinity } }) =>
    addressPattern((random, space) => {
      // Rejection under the curve 1 / x^exponent, which needs no table however many addresses there are.
      const ranks = Math.min(count, space);
      const rise = 1 - exponent;
      const area = (x: number): number => (rise === 0 ? Math.log(x) : Math.expm1(rise * Math.log(x)) / rise);
      const inverse = (y: number): number => Math.exp(rise === 0 ? y : Math.log1p(rise * y) / rise);
      return () => {
        for (;;) {
          const under = random.uniform() * (1 + area(ranks)) - 1;
          if (under <= 0) return 0;
          const x = inverse(under);
          const rank = Math.min(ranks, Math.ceil(x));
          if (random.uniform() < (x / rank) ** exponent) return rank - 1;
        }
      };
    }),
});
