import type { Timeline } from '../../../core/timeline.js';
import type { Network } from '../role.js';
import type { Passage } from './passage.js';
import type { Wire } from './wire.js';

/** Puts the cells on the links, and the credits that their senders hold, on the timeline. */
export function watchLinks(
  timeline: Timeline,
  { instance, circuits }: Network,
  wires: Wire[],
  passages: Passage[],
): void {
  const links = wires.map(({ link }) => link.instance.title);
  timeline.levels(instance, 'cells on each link', links, (index) => wires[index].held);
  const stocks = new Map(
    passages.flatMap(({ hop: { linkIn }, creditsIn, circuit }) => {
      if (!linkIn || !creditsIn) return [];
      const owner = linkIn.shared ? '' : `${circuits[circuit].instance.title} on `;
      return [[owner + linkIn.instance.title, creditsIn] as const];
    }),
  );
  const credits = [...stocks.values()];
  timeline.levels(instance, 'credits at the sender', [...stocks.keys()], (index) => credits[index].available);
}
