import { NONE } from '../../../core/arrays.js';
import { CIRCUIT_SETUP, NODE_ID } from './cells.js';
import type { Chip } from './chip.js';
import type { Route } from './tables.js';

interface Hop {
  chip: Chip;
  route: Route;
}

/** The first chip on a circuit's way that has yet to be told of it. */
function firstClosed(first: Hop): Hop | undefined {
  let { chip, route } = first;
  while (route.carrier.open || !chip.needsSetup(route)) {
    if (!route.after) return undefined;
    [chip, route] = [chip.outputs[route.output].downstream!.chip, route.after];
  }
  return { chip, route };
}

/**
 * Opens the circuits one by one. Each set-up cell goes in where its circuit does, and over the part of it that is
 * already open. The next follows once a chip has obeyed or lost it.
 */
export class NetworkManager {
  cellsSent = 0;
  /** In seconds. */
  finishedAt = NaN;
  /** The first hops of the circuits to open. The last one is in hand. */
  private closed: Hop[] = [];

  constructor(private readonly chips: readonly Chip[]) {}

  start(): void {
    const firsts = this.chips.flatMap((chip) =>
      chip.tables.routes.flatMap((route) => (route.before ? [] : { chip, route })),
    );
    for (const first of firsts) {
      if (firstClosed(first)) this.closed.push(first);
      else first.chip.senders.open(first.route);
    }
    // The lowest class first, or the data of a higher one could keep its set-up cells out for ever.
    const rankOf = ({ route }: Hop): number => route.entry!.rank;
    this.closed = this.closed.reverse().sort((left, right) => rankOf(left) - rankOf(right));
    this.proceed(0);
  }

  /** `now` is in seconds. */
  proceed(now: number): void {
    for (let first = this.closed.at(-1); first; first = this.closed.at(-1)) {
      const { senders } = first.chip;
      const hop = firstClosed(first);
      if (hop) {
        const type = hop.chip.nodeId === NONE ? NODE_ID : CIRCUIT_SETUP;
        this.cellsSent++;
        return senders.sendSetup(first.route, type, this.chips.indexOf(hop.chip));
      }
      senders.open(first.route);
      this.closed.pop();
    }
    this.finishedAt = now;
  }
}
