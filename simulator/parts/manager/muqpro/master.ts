/** What gives the engine its instructions on a board. Times are in cycles, and `engine.now` is set for each call. */
export interface Master {
  /** Takes in a cell that has waited at its input. */
  receive(cell: number): void;
  /** When it next has `work`, which goes before the arrivals. */
  dueAt?(): number;
  work?(): void;
  /** Whether it has a `chore`, which is done only while there is nothing else. */
  readonly hasChore?: boolean;
  chore?(): void;
  /** It takes packets whole, so they wait at the inputs, and are lost there, as one. */
  readonly needsWholePackets?: boolean;
}
