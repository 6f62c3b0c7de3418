import { findCycle } from '../../../core/cycles.js';
import { groupBy } from '../../../core/group-by.js';
import type { Node } from '../role.js';
import type { Credits } from './credits.js';
import type { Passage } from './passage.js';
import type { Station } from './station.js';

/**
 * Finds credits that can never come back. A stock is stuck if its sender lacks credits, all those in use are held by
 * cells in the next node, and every one of those cells waits for a stock that is stuck too.
 */
export class DeadlockWatch {
  /** For each stock on a link, the passages that come in on it. */
  private readonly users: Map<Credits, Passage[]>;
  /** The stocks that were exhausted at the last look, with the credits that had been taken of them. */
  private exhausted = new Map<Credits, number>();
  /** All of them had been exhausted at the look before that, too. */
  private allStuck = true;

  constructor(
    private readonly passages: readonly Passage[],
    private readonly stations: ReadonlyMap<Node, Station>,
  ) {
    this.users = groupBy(
      passages.filter(({ previous, creditsIn }) => previous && creditsIn),
      ({ creditsIn }) => creditsIn!,
    );
  }

  /** Whether further looks at the credits as they are now would find what the last did. */
  isSettled(): boolean {
    const now = this.exhaustedNow();
    const same = ([credits, taken]: [Credits, number]): boolean => this.exhausted.get(credits) === taken;
    return now.size === this.exhausted.size && [...now].every(same) && this.allStuck;
  }

  /**
   * A cycle of passages, each of whose cells hold credits of one link and wait for those of the next.
   * None of those credits may have moved since the last look. Unless it is to be `confirmed`, an empty stock is enough.
   */
  look(confirmed: boolean): Passage[] | undefined {
    const before = this.exhausted;
    this.exhausted = this.exhaustedNow();
    // A cell that has only just come in may yet be dropped, and return its credit that way.
    const stuck = new Set(
      [...this.exhausted.keys()].filter(
        (credits) => (!confirmed && credits.available === 0) || before.get(credits) === credits.taken,
      ),
    );
    this.allStuck = [...this.exhausted.keys()].every((credits) => before.get(credits) === credits.taken);
    const holders = (credits: Credits): Passage[] => this.users.get(credits)!.filter(({ owing }) => owing > 0);
    for (let size = Infinity; stuck.size < size;) {
      size = stuck.size;
      for (const credits of stuck) {
        if (!holders(credits).every((passage) => this.awaited(passage, stuck).length > 0)) stuck.delete(credits);
      }
    }
    return findCycle([...stuck].flatMap(holders), (passage) => this.awaited(passage, stuck).flatMap(holders));
  }

  private exhaustedNow(): Map<Credits, number> {
    const exhausted = new Map<Credits, number>();
    for (const credits of this.users.keys()) {
      const { available, need, window, heldDownstream, taken } = credits;
      if (available < need && heldDownstream === window - available) exhausted.set(credits, taken);
    }
    return exhausted;
  }

  /** The stuck stocks that keep the passage's cells from leaving. None if they can. */
  private awaited({ creditsOut, wire, hop }: Passage, stuck: ReadonlySet<Credits>): Credits[] {
    if (creditsOut && stuck.has(creditsOut)) return [creditsOut];
    // An egress that holds its fabric back stops all circuits once it is full of cells without a credit.
    const { fabric, egress } = hop.node.host;
    const creditless = this.stations.get(hop.node)!.gate?.creditless[hop.group.to] ?? 0;
    if (fabric.model.egressBuffer === undefined || creditless === 0) return [];
    if (creditless + fabric.model.grain <= egress.model.bufferCells(hop.group.to)) return [];
    const stocks = this.passages.flatMap((other) => (other.wire === wire && other.creditsOut) || []);
    const lacking = stocks.filter(({ wanting, available, need }) => wanting > 0 && available < need);
    return lacking.every((credits) => stuck.has(credits)) ? lacking : [];
  }
}
