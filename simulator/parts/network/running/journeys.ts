import { IntegerList } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import { ServiceLog } from '../../group/service-log.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Passage } from './passage.js';

/**
 * Follows each cell or packet from its source to its end. It keeps one handle in `outside`, the network as one switch,
 * for all that time, and has handles of a node's own only while it is in that node.
 */
export class Journeys {
  /** Cells that a node has dropped, of packets that are not yet counted as lost because the node still has others. */
  adrift = 0;
  private readonly passage: Column;
  /** Its cells that are still in its node. */
  private readonly left: Column;
  /** A node had no room in the computer's memory for one of them. */
  private readonly unstored: Column;
  private readonly sourceWait: Column;
  private readonly finished = new IntegerList();
  private readonly log?: ServiceLog;
  /** By circuit, in cells and slots. */
  private readonly delivered: Float64Array;
  private readonly transit: Float64Array;

  constructor(
    readonly outside: Datapath,
    readonly passages: readonly Passage[],
  ) {
    const { cells, host, run } = outside;
    [this.passage, this.left, this.unstored, this.sourceWait] = [
      cells.column(),
      cells.column(),
      cells.column(),
      cells.column(),
    ];
    this.log = ServiceLog.of(outside);
    this.delivered = new Float64Array(host.groups.length);
    this.transit = new Float64Array(host.groups.length);
    host.groups.forEach(({ instance }, circuit) =>
      run.meter.ratio(
        instance,
        'transit',
        () => this.transit[circuit] * host.slot,
        () => this.delivered[circuit],
      ),
    );
  }

  /** It leaves its source for its first node. */
  begin(journey: number, first: Passage): void {
    this.sourceWait.of[journey] = this.outside.slot - this.outside.cells.arrival[journey];
    this.unstored.of[journey] = 0;
    this.headFor(journey, first);
  }

  headFor(journey: number, passage: Passage): void {
    this.passage.of[journey] = passage.number;
    this.left.of[journey] = this.outside.placesOf(journey);
  }

  passageOf(journey: number): Passage {
    return this.passages[this.passage.of[journey]];
  }

  /** It has left its last node. */
  end(journey: number): void {
    const { outside } = this;
    const [circuit, cells] = [outside.cells.group[journey], outside.placesOf(journey)];
    this.delivered[circuit] += cells;
    this.transit[circuit] += cells * (outside.slot - outside.cells.arrival[journey] - this.sourceWait.of[journey]);
    this.finished.push(journey);
  }

  /** One of its cells goes no further. The journey ends with the last of them. */
  loseCell(journey: number, dropped: boolean): void {
    if (dropped) this.adrift++;
    else this.unstored.of[journey] = 1;
    if (--this.left.of[journey] > 0) return;
    if (this.unstored.of[journey]) this.outside.discard(journey);
    else this.adrift -= this.outside.ledger.drop(journey);
  }

  endSlot(): void {
    this.log?.record(this.finished);
    this.outside.ledger.deliver(this.finished);
    this.finished.clear();
  }
}
