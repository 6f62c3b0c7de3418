import { distance } from 'fastest-levenshtein';
import type { PropertyType, Suits } from '../../simulator/description/property.js';

/** Something that could stand where a word was not understood. Suggestions and completion both draw on these. */
export interface Choice {
  label: string;
  category:
    | 'keyword'
    | 'role'
    | 'kind'
    | 'property'
    | 'part'
    | 'constant'
    | 'function'
    | 'option'
    | 'unit'
    | 'result'
    | 'rule'
    | 'port';
  detail?: string;
  doc?: string;
  suits?: Suits;
  /** Of a property. */
  type?: PropertyType;
}

const sorted = (word: string): string => [...word].sort().join('');

/** The candidate that `word` is most likely a misspelling of. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const lower = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(1, Math.floor((word.length + 1) / 3)) + 0.99;
  for (const candidate of candidates) {
    const other = candidate.toLowerCase();
    const edits = distance(lower, other);
    // Swapped letters are one slip, and letter case only breaks ties.
    const slips = edits === 2 && sorted(lower) === sorted(other) ? 0.9 : edits;
    const cost = slips + distance(word, candidate) / 100;
    if (cost < least && slips < Math.max(word.length, candidate.length)) [best, least] = [candidate, cost];
  }
  return best ?? candidates.find((candidate) => word.length > 3 && candidate.toLowerCase().startsWith(lower));
}
