import { groupBy } from '../../core/group-by.js';
import { roundUp, sum } from '../../description/compare.js';
import { formatApart, formatList, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { setTo, type Finding, type Place, type Rule } from '../../description/rule.js';
import { keepsIngressQueues } from '../fabric/role.js';
import { guaranteeOf } from '../group/group.js';
import { CREDIT_CHIP_THESIS } from '../link-scheduler/binary-wrr/shares.js';
import { cellsIn } from '../packet/packets.js';
import { promises } from '../sla/enforcement.js';
import { trafficModels } from '../traffic/role.js';
import { networkRole, type Hop, type Network, type Node } from './role.js';
import { roundTripInto, windowInto } from './timing.js';
import type { NetworkRule } from './topology-rules.js';

/** One stock of credits: a circuit's on a link or at its source, or the pool of a link. */
interface Window {
  hops: readonly Hop[];
  cells: number;
  /** The link, or the circuit for its source. */
  owner: Instance;
  /** What a message calls it. */
  name: string;
}

/** A property that holds too few cells. */
interface Shortage extends Finding {
  at: Required<Place>;
  needed: number;
}

const cells = (count: number): string => formatQuantity(count, 'cells');
export const titles = (hops: readonly Hop[]): string =>
  formatList(
    hops.map(({ circuit }) => circuit.instance.title),
    'and',
    4,
  );

function windowsAmong(hops: readonly Hop[]): Window[] {
  const credited = hops.filter((hop) => windowInto(hop) < Infinity);
  return [...groupBy(credited, (hop) => (hop.linkIn?.shared ? hop.linkIn : hop)).values()].map((own) => {
    const [{ linkIn, circuit }] = own;
    const owner = (linkIn ?? circuit).instance;
    return { hops: own, cells: windowInto(own[0]), owner, name: linkIn ? owner.title : `the source of ${owner.title}` };
  });
}

/** Those of links come first: a source that has only taken over its link's window is cured with it. */
function windowsOf({ links, circuits, routes }: Network): Window[] {
  return windowsAmong([
    ...links.flatMap((link) => routes.over(link)),
    ...circuits.map((circuit) => routes.of(circuit)[0]),
  ]);
}

/** The worst for each piece of text, which in a loop stands for many parts. Its fix then cures them all. */
function worstOf(shortages: Shortage[]): Finding[] {
  const texts = groupBy(
    shortages,
    ({ at: { part, property } }) => part.part.sources[property] ?? part.part.line ?? part.path,
  );
  return [...texts.values()].map((own) => {
    const worst = own.reduce((most, each) => (each.needed > most.needed ? each : most));
    return { ...worst, fixes: [setTo(worst.at.part, worst.at.property, `${worst.needed} cells`)] };
  });
}

/** Finds the windows that hold fewer than `need` says. */
function smallWindows(
  network: Network,
  need: (window: Window) => [cells: number, message: string] | undefined,
): Finding[] {
  const short = new Map<Instance, number>();
  return worstOf(
    windowsOf(network).flatMap((window): Shortage[] => {
      const [needed = 0, message = ''] = need(window) ?? [];
      const [{ linkIn, linkOut, circuit, node }] = window.hops;
      const inherited = !linkIn && circuit.credits === undefined && !node.host.fabric.model.credits && linkOut;
      if (needed <= window.cells || (inherited && needed <= (short.get(inherited.instance) ?? 0))) return [];
      short.set(window.owner, Math.max(needed, short.get(window.owner) ?? 0));
      return [{ at: { part: window.owner, property: 'credits' }, message, needed }];
    }),
  );
}

function guaranteeNeeds({ hops, cells: window, name }: Window, which: 'usual' | 'worst'): [number, string] | undefined {
  const guaranteed = hops.filter(({ circuit }) => guaranteeOf(circuit) > 0);
  if (guaranteed.length === 0) return undefined;
  const sold = sum(guaranteed.map(({ circuit }) => guaranteeOf(circuit)));
  const [trip, { cell }] = [roundTripInto(hops[0], which), hops[0].node.host];
  const needed = roundUp((sold * trip) / cell);
  const [passes, promised] = formatApart((window * cell) / trip, sold, 'rate');
  const message =
    `${name} passes ${passes} with ${cells(window)} in a ${which === 'worst' ? 'worst-case ' : ''}round trip of ${formatQuantity(trip, 'time')}; ` +
    `the ${promised} guaranteed to ${titles(guaranteed)} need ${cells(needed)}`;
  return [needed, message];
}

const windowTooSmall: NetworkRule = {
  id: 'window_too_small',
  severity: 'error',
  doc: 'The credits of a link or a source come back too slowly for a guarantee. It is a warning where only the worst round trip of a fabric is too long.',
  formula: 'guarantee ≤ credits × cell ÷ round_trip',
  cure: 'Give more `credits`, shorten the link, or split the circuit into several.',
  source: CREDIT_CHIP_THESIS,
  check({ model }) {
    const certain = smallWindows(model, (window) => guaranteeNeeds(window, 'usual'));
    if (certain.length > 0) return certain;
    return smallWindows(model, (window) => guaranteeNeeds(window, 'worst')).map((each) => ({
      ...each,
      severity: 'warning',
    }));
  },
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
      return [
        needed,
        `${name} has ${plural(window, 'credit')} for a round trip of ${cells(needed)}, so the weight of ${titles([hop])} may not hold`,
      ];
    }),
};

export const creditsBelowPacket: Rule = {
  id: 'credits_below_packet',
  severity: 'malformed',
  doc: 'A packet starts on a link only with a credit for each of its cells, and a window on its route has fewer.',
  formula: 'credits ≥ size ÷ cell',
  cure: 'Give more `credits`, or send shorter packets.',
  check(self) {
    const network = self.enclosing(networkRole);
    const sized = trafficModels(self.members).filter(({ packets }) => packets);
    if (!network || sized.length === 0) return [];
    return smallWindows(network, ({ hops, cells: window, name }) => {
      const fed = sized.filter(({ groups }) =>
        hops.some(({ circuit }) => groups?.includes(circuit.instance.path) ?? true),
      );
      const longest = Math.max(0, ...fed.flatMap(({ packets }) => packets!.sizes));
      const needed = cellsIn(longest, network.outside.cell);
      return [
        needed,
        `${name} has ${plural(window, 'credit')}, and a packet of ${formatQuantity(longest, 'size')} takes ${needed}`,
      ];
    });
  },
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

export const windowRules = [windowTooSmall, weightsNeedWindow, creditsExceedBuffer];
