import { exceeds, roundUp, sum } from '../../description/compare.js';
import { formatApart, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Finding, Rule } from '../../description/rule.js';
import { guaranteeOf } from '../group/group.js';
import { cellsIn } from '../packet/packets.js';
import { trafficModels } from '../traffic/role.js';
import { networkRole, type Hop } from './role.js';
import { roundTripInto } from './timing.js';
import { smallWindows, titles, type Need, type Window } from './windows.js';

/** The longest packet that an experiment sends on some hops. Both are 0 if it sends none. */
type Longest = (hops: readonly Hop[]) => { bits: number; cells: number };

function windowsForPackets(
  experiment: Instance,
  needOf: (window: Window, longest: Longest) => Need | undefined,
): Finding[] {
  const network = experiment.enclosing(networkRole);
  const sized = trafficModels(experiment.members).filter(({ packets }) => packets);
  if (!network || sized.length === 0) return [];
  const longest: Longest = (hops) => {
    const fed = sized.filter(({ groups }) =>
      hops.some(({ circuit }) => groups?.includes(circuit.instance.path) ?? true),
    );
    const bits = Math.max(0, ...fed.flatMap(({ packets }) => packets!.sizes));
    return { bits, cells: cellsIn(bits, network.outside.cell) };
  };
  return smallWindows(network, (window) => needOf(window, longest));
}

const creditsBelowPacket: Rule = {
  id: 'credits_below_packet',
  severity: 'malformed',
  doc: 'A packet starts on a link only with a credit for each of its cells, and a window on its route has fewer.',
  formula: 'credits ≥ size ÷ cell',
  cure: 'Give more `credits`, or send shorter packets.',
  check: (self) =>
    windowsForPackets(self, ({ hops, cells: window, name }, longest) => {
      const { bits, cells: needed } = longest(hops);
      const message = `${name} has ${plural(window, 'credit')}, and a packet of ${formatQuantity(bits, 'size')} takes ${needed}`;
      return { needed, message };
    }),
};

const windowSlowsPackets: Rule = {
  id: 'window_slows_packets',
  severity: 'warning',
  doc: "A window carries a guarantee in single cells, but not in an experiment's longest packets. Only whole packets use it, and each must have crossed the link before it can go on.",
  formula: 'guarantee ≤ floor(credits ÷ cells of a packet) × size ÷ (round_trip + time of the packet − time of a cell)',
  cure: 'Give more `credits`, or send shorter packets.',
  check: (self) =>
    windowsForPackets(self, ({ hops, cells: window, name }, longest) => {
      const guaranteed = hops.filter(({ circuit }) => guaranteeOf(circuit) > 0);
      const sold = sum(guaranteed.map(({ circuit }) => guaranteeOf(circuit)));
      const { bits, cells } = longest(guaranteed);
      const [{ linkIn, node }] = hops;
      const cellTrip = roundTripInto(hops[0]);
      // A window that is too small even for cells is `window_too_small`.
      if (cells < 2 || exceeds(sold * cellTrip, window * node.host.cell)) return undefined;
      const trip = cellTrip + (linkIn ? (bits - node.host.cell) / linkIn.rate : 0);
      const [passes, promised] = formatApart((Math.floor(window / cells) * bits) / trip, sold, 'rate');
      return {
        needed: cells * roundUp((sold * trip) / bits),
        message: `in packets of ${formatQuantity(bits, 'size')}, ${name} passes at most ${passes} of the ${promised} guaranteed to ${titles(guaranteed)}`,
      };
    }),
};

/** These are rules of an experiment, whose traffic has the packets. */
export const packetWindowRules = [creditsBelowPacket, windowSlowsPackets];
