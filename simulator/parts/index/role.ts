import type { Role } from '../../description/kind.js';

export const OPERATIONS = {
  test: 'Whether the key is in the set.',
  insert: 'Adds the key.',
  delete: 'Removes the key.',
  find_min: 'The least key.',
  find_max: 'The greatest key.',
  extract_min: 'Removes the least key.',
  extract_max: 'Removes the greatest key.',
  successor: 'The least key above the given one.',
  predecessor: 'The greatest key below the given one.',
  extract_successor: 'Removes the successor.',
  extract_predecessor: 'Removes the predecessor.',
  at_or_after: 'The given key if it is in the set, or else its successor.',
};

export type Operation = keyof typeof OPERATIONS;

/** A set of keys, worked on one operation at a time. */
export interface Index {
  readonly size: number;
  /** The cycles for which the last operation kept the next one from starting. */
  readonly steps: number;
  /** The cycles until the last operation had its answer. */
  readonly latency: number;
  /** Returns the key that was found, added or removed, or `NONE`. */
  apply(operation: Operation, key: number): number;
}

/** An index that works cycle by cycle, perhaps on several operations at once. */
export interface IndexUnit {
  readonly size: number;
  readonly inFlight: number;
  /** False if the operation cannot start in this cycle. */
  start(operation: Operation, key: number, tag: number): boolean;
  /** Whether an operation waits to work on that level next. Present if it has a stage for each level. */
  holds?(level: number): boolean;
  /** Ends the cycle. Returns whether the entrance was in use in it. */
  cycle(finished: (tag: number, answer: number) => void): boolean;
}

export interface IndexModel {
  /** A whole power of the word. */
  universe: number;
  /** The first keys of the universe, which a run uses. */
  simulatedKeys: number;
  levels: number;
  /** Cycles in a second. Without it the index takes no time in a switch. */
  clock?: number;
  start(): Index;
  startUnit(): IndexUnit;
}

export const indexRole: Role<IndexModel> = {
  name: 'index',
  keyword: 'index',
  noun: 'a priority index',
  doc: 'A set of keys, such as time stamps, in which the next one is found in a few steps.',
};
