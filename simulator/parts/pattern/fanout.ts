import { sum } from '../../description/compare.js';
import { formatNumber, formatPorts } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { list, optional, share } from '../../description/property.js';
import { remove, setTo } from '../../description/rule.js';
import { portNumbers } from '../switch/port-rule.js';
import { switchRole } from '../switch/role.js';
import { withPorts } from '../traffic/suits.js';
import { patternRole, type Pattern, type Spread } from './role.js';

/** A set is the bits of one word, and listing all sets takes 2^ports entries. */
const MOST_PORTS_IN_SETS = 31;
const MOST_PORTS_FOR_ALL_SETS = 16;

/** The mean size of a set, if all non-empty ones are equally likely. */
export function meanUniformFanout(ports: number): number {
  return ports / (2 - 2 ** (1 - ports));
}

export const fanout = defineKind({
  role: patternRole,
  name: 'fanout',
  suits: withPorts,
  doc: 'Multicast: each cell goes to a set of egress ports. A fabric that cannot copy gets one cell for each.',
  properties: {
    sets: optional(list(portNumbers), 'The sets that occur, such as `[[0, 1], [2, 3]]`.', 'every non-empty set'),
    shares: optional(list(share()), 'The probability of each set.', 'all are equally likely'),
  },
  rules: [
    {
      id: 'fanout_sets',
      severity: 'malformed',
      doc: `A fanout set is outside the switch or above port ${MOST_PORTS_IN_SETS - 1}, all sets are asked of more than ${MOST_PORTS_FOR_ALL_SETS} ports, or the shares are not one for each set and 1 in all.`,
      cure: 'List `sets` of ports that exist, with one share for each set and 1 in all.',
      *check(self) {
        const { sets, shares } = self.values;
        const ports = self.enclosing(switchRole)?.ports;
        const outside = (sets ?? []).flat().filter((port) => port >= Math.min(ports ?? Infinity, MOST_PORTS_IN_SETS));
        const [onSets, onShares] = ['sets', 'shares'].map((property) => ({ part: self, property }));
        if (outside.length > 0) {
          const highest = Math.min(ports ?? Infinity, MOST_PORTS_IN_SETS) - 1;
          yield { at: onSets, message: `a set names port ${formatPorts(outside)}, and may name only 0..${highest}` };
        } else if (!sets && ports && ports > MOST_PORTS_FOR_ALL_SETS) {
          yield {
            at: onSets,
            message: `${ports} ports have too many sets to draw from (${MOST_PORTS_FOR_ALL_SETS} is the limit): list some in \`sets\``,
          };
        } else if (shares && shares.length !== sets?.length) {
          yield {
            at: onShares,
            message: `${shares.length} shares are given for ${sets?.length ?? 0} listed sets`,
            fixes: [remove(self, 'shares')],
          };
        } else if (shares && Math.abs(sum(shares) - 1) > 1e-9) {
          const total = sum(shares);
          const scaled = `[${shares.map((each) => `${each} / ${Number(total.toPrecision(12))}`).join(', ')}]`;
          const fix = total > 0 ? setTo(self, 'shares', scaled, 'scale the shares to 1') : remove(self, 'shares');
          yield { at: onShares, message: `the shares add up to ${formatNumber(total, 9)}, not 1`, fixes: [fix] };
        }
      },
    },
  ],
  model({ values }): Pattern {
    let spread: Spread | undefined;
    return {
      multicast: true,
      spread(_, ports) {
        if (spread) return spread;
        const sets =
          values.sets?.map((set) => set.reduce((mask, port) => mask | (1 << port), 0)) ??
          Array.from({ length: 2 ** ports - 1 }, (_, index) => index + 1);
        return (spread = { sets, shares: values.shares ?? sets.map(() => 1 / sets.length), shift: 0 });
      },
    };
  },
});
