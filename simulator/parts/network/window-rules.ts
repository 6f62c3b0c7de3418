import { groupBy } from '../../core/group-by.js';
import { roundUp, sum } from '../../description/compare.js';
import { formatApart, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { keepsIngressQueues } from '../fabric/role.js';
import { guaranteeOf } from '../group/group.js';
import { CREDIT_CHIP_THESIS } from '../link-scheduler/binary-wrr/shares.js';
import { promises } from '../sla/enforcement.js';
import { floodWitness } from '../switch/witnesses.js';
import { type Hop, type Network, type Node } from './role.js';
import { roundTripInto } from './timing.js';
import type { NetworkRule } from './topology-rules.js';
import { smallWindows, titles, windowsAmong, worstOf, type Need, type Shortage, type Window } from './windows.js';

const cells = (count: number): string => formatQuantity(count, 'cells');

function guaranteeNeeds({ outside }: Network, { hops, cells: window, name }: Window): Need | undefined {
  const guaranteed = hops.filter(({ circuit }) => guaranteeOf(circuit) > 0);
  if (guaranteed.length === 0) return undefined;
  const sold = sum(guaranteed.map(({ circuit }) => guaranteeOf(circuit)));
  const cellsFor = (seconds: number): number => roundUp((sold * seconds) / outside.cell);
  const usual = roundTripInto(hops[0]);
  const worst = guaranteed.reduce((longest, hop) => Math.max(longest, roundTripInto(hop, 'worst')), usual);
  const certain = window < cellsFor(usual);
  const trip = certain ? usual : worst;
  const passed = (window * outside.cell) / trip;
  const [passes, promised] = formatApart(passed, sold, 'rate');
  const atWorst = cellsFor(worst) > cellsFor(trip) ? `, and ${cellsFor(worst)} in the worst case` : '';
  const groups = guaranteed.map(({ group }) => group);
  // Alone, a circuit through a `credit_chip` has a shorter round trip than the usual one, and may keep its guarantee.
  const best = roundTripInto(hops[0], 'best');
  const sort = !certain ? 'worst-case ' : best < usual ? 'usual ' : '';
  return {
    needed: cellsFor(worst),
    severity: certain ? undefined : 'warning',
    message:
      `${name} passes ${passes} with ${cells(window)} in a ${sort}round trip of ${formatQuantity(trip, 'time')}; ` +
      `the ${promised} guaranteed to ${titles(guaranteed)} need ${cells(cellsFor(trip))}${atWorst}`,
    witness:
      window < cellsFor(best)
        ? () => floodWitness(outside, groups, `the window of ${name}`, (window * outside.cell) / best)
        : undefined,
  };
}

const windowTooSmall: NetworkRule = {
  id: 'window_too_small',
  severity: 'error',
  doc: 'The credits of a link or a source come back too slowly for a guarantee. It is a warning where only the worst round trip is too long: that of a `credit_chip`, or that through the full egress FIFO behind `hsa`.',
  formula: 'guarantee ≤ credits × cell ÷ round_trip',
  cure: 'Give more `credits`, shorten the link, or split the circuit into several.',
  source: CREDIT_CHIP_THESIS,
  check: ({ model }) => smallWindows(model, (window) => guaranteeNeeds(model, window)),
};

const weightsNeedWindow: NetworkRule = {
  id: 'window_distorts_weights',
  severity: 'warning',
  doc: 'Circuits with weights share a link whose window is shorter than its round trip. A circuit without a credit forfeits its turn, so the shares need not follow the weights.',
  formula: 'credits ≥ credits_needed',
  cure: 'Give more `credits`, or simulate to see the shares.',
  source: CREDIT_CHIP_THESIS,
  check: ({ model }) =>
    smallWindows(model, ({ hops: [hop], cells: window, name }) => {
      const { linkIn, group, node } = hop;
      if (!linkIn || linkIn.shared || !promises(group, 'weight') || model.routes.over(linkIn).length < 2)
        return undefined;
      const needed = roundUp((linkIn.rate * roundTripInto(hop)) / node.host.cell);
      const message = `${name} has ${plural(window, 'credit')} for a round trip of ${cells(needed)}, so the weight of ${titles([hop])} may not hold`;
      return { needed, message };
    }),
};

const windowBelowTransfer: NetworkRule = {
  id: 'window_below_transfer',
  severity: 'error',
  doc: 'A node serves a queue only once it holds a whole transfer, as `hsa` does, and the credits never let so many cells in. It is a warning where the short queues of several circuits can use up a shared pool.',
  formula: 'credits ≥ circuits that share them × (speedup − 1) + 1',
  cure: 'Give more `credits`, or let `hsa` serve `short_queues`.',
  check: ({ model }) =>
    smallWindows(model, ({ hops, cells: window, name }) => {
      const [{ node }] = hops;
      const { grain, waitsForGrain } = node.host.fabric.model;
      if (!waitsForGrain) return undefined;
      return {
        needed: hops.length * (grain - 1) + 1,
        severity: window < grain ? undefined : 'warning',
        message: `${name} has ${plural(window, 'credit')}, and ${node.instance.title} serves a queue only from ${cells(grain)}, so ${titles(hops)} ${window < grain ? 'will' : 'can'} wait for ever`,
      };
    }),
};

function overbookedBuffers(node: Node, hops: readonly Hop[]): Shortage[] {
  const { fabric, ingress, egress } = node.host;
  const { sharedBuffer, egressBuffer, credits } = fabric.model;
  const shortages = (
    part: Instance,
    portOf: (hop: Hop) => number,
    room: (port: number) => number,
    where: (port: number) => string,
  ): Shortage[] =>
    [...groupBy(hops, portOf)].flatMap(([port, own]) => {
      const needed = sum(windowsAmong(own).map((window) => window.cells));
      if (needed <= room(port)) return [];
      const message = `credits let ${cells(needed)} into ${where(port)} of ${node.instance.title}, which holds ${cells(room(port))}, so cells can still be lost`;
      return { at: { part, property: 'buffer' }, message, needed };
    });
  // A fabric with credits of its own has rules for its own buffer.
  if (credits) return [];
  const atIngress = keepsIngressQueues(fabric.model)
    ? shortages(
        ingress,
        ({ group }) => group.from[0],
        ingress.model.bufferCells,
        (port) => `ingress ${port}`,
      )
    : [];
  if (egressBuffer !== undefined) return atIngress;
  if (!sharedBuffer)
    return [
      ...atIngress,
      ...shortages(
        egress,
        ({ group }) => group.to,
        egress.model.bufferCells,
        (port) => `egress ${port}`,
      ),
    ];
  return 'buffer' in fabric.kind.properties
    ? shortages(
        fabric,
        () => 0,
        () => sharedBuffer.cells,
        () => 'the shared buffer',
      )
    : [];
}

const creditsExceedBuffer: NetworkRule = {
  id: 'credits_exceed_buffer',
  severity: 'warning',
  doc: 'A node hands out more credits than a buffer of it has places, so back-pressure does not prevent loss.',
  formula: 'sum of the credits of the circuits that use a buffer ≤ buffer',
  cure: 'Enlarge the `buffer`, or give fewer `credits`.',
  source: CREDIT_CHIP_THESIS,
  check: ({ model }) => worstOf(model.nodes.flatMap((node) => overbookedBuffers(node, model.routes.through(node)))),
};

export const windowRules = [windowTooSmall, weightsNeedWindow, windowBelowTransfer, creditsExceedBuffer];
