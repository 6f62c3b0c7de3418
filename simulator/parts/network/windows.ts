import { groupBy } from '../../core/group-by.js';
import { formatList } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { setTo, type Finding, type Place } from '../../description/rule.js';
import type { Hop, Network } from './role.js';
import { windowInto } from './timing.js';

/** One stock of credits: a circuit's on a link or at its source, or the pool of a link. */
export interface Window {
  hops: readonly Hop[];
  cells: number;
  /** The link, or the circuit for its source. */
  owner: Instance;
  /** What a message calls it. */
  name: string;
}

/** A property that holds too few cells. */
export interface Shortage extends Finding {
  at: Required<Place>;
  needed: number;
}

export const titles = (hops: readonly Hop[]): string =>
  formatList(
    hops.map(({ circuit }) => circuit.instance.title),
    'and',
    4,
  );

export function windowsAmong(hops: readonly Hop[]): Window[] {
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

/** The worst for each piece of text, which in a loop stands for many parts. Its fix cures them all. */
export function worstOf(shortages: Shortage[]): Finding[] {
  const texts = groupBy(
    shortages,
    ({ at: { part, property } }) => part.part.sources[property] ?? `${part.part.line ?? part.path}`,
  );
  return [...texts.values()].map((own) => {
    own.sort((left, right) => right.needed - left.needed);
    const worst = own.find(({ severity }) => severity !== 'warning') ?? own[0];
    return { ...worst, fixes: [setTo(worst.at.part, worst.at.property, `${own[0].needed} cells`)] };
  });
}

export type Need = Omit<Shortage, 'at'>;

/** Finds the windows that hold fewer cells than they need. */
export function smallWindows(network: Network, needOf: (window: Window) => Need | undefined): Finding[] {
  const short = new Map<Instance, number>();
  return worstOf(
    windowsOf(network).flatMap((window): Shortage[] => {
      const need = needOf(window);
      const [{ linkIn, linkOut, circuit, node }] = window.hops;
      const inherited = !linkIn && circuit.credits === undefined && !node.host.fabric.model.credits && linkOut;
      if (!need || need.needed <= window.cells) return [];
      if (inherited && need.needed <= (short.get(inherited.instance) ?? 0)) return [];
      short.set(window.owner, Math.max(need.needed, short.get(window.owner) ?? 0));
      return [{ ...need, at: { part: window.owner, property: 'credits' } }];
    }),
  );
}
