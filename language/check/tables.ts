import { plural } from '../../simulator/description/format.js';
import { TableFile } from '../tables/table-file.js';
import type { Diagnostic } from './diagnostic.js';

const MOST_ALIKE = 20;

/** A slip in a column is made in every row. The last finding of a rule that is shown for a table counts the rest. */
export function withoutRepeats(diagnostics: Diagnostic[]): Diagnostic[] {
  const alike = new Map<string, { count: number; last: Diagnostic }>();
  const kept = diagnostics.filter((diagnostic) => {
    if (!(diagnostic.file instanceof TableFile)) return true;
    const key = `${diagnostic.file.path} ${diagnostic.rule}`;
    const seen = alike.get(key) ?? { count: 0, last: diagnostic };
    alike.set(key, seen);
    if (++seen.count === MOST_ALIKE) seen.last = diagnostic;
    return seen.count <= MOST_ALIKE;
  });
  for (const { count, last } of alike.values())
    if (count > MOST_ALIKE)
      last.message += ` (and at least ${plural(count - MOST_ALIKE, 'more finding')} of this rule below)`;
  return kept;
}
