/** Offsets into a row's text. `end` is exclusive. */
export interface CellSpan {
  start: number;
  end: number;
}

const isBlank = (character: string | undefined): boolean => character !== undefined && /\s/.test(character);

/** The offset after the quote that closes the one at `start`, or -1. A doubled quote closes nothing. */
function afterQuotes(row: string, start: number): number {
  let at = row.indexOf('"', start + 1);
  while (at >= 0 && row[at + 1] === '"') at = row.indexOf('"', at + 2);
  return at < 0 ? -1 : at + 1;
}

/** Where each cell stands, with its quotes and without the blanks around it. Undefined if a quote is left open. */
export function spansOf(row: string, delimiter: string): CellSpan[] | undefined {
  if (delimiter === ' ')
    return Array.from(row.matchAll(/\S+/g), ({ index, 0: { length } }) => ({ start: index, end: index + length }));
  const spans: CellSpan[] = [];
  for (let start = 0; start <= row.length;) {
    while (row[start] !== delimiter && isBlank(row[start])) start++;
    // Within a cell, as in 19" rack, a quote is only a character.
    const from = row[start] === '"' ? afterQuotes(row, start) : start;
    if (from < 0) return undefined;
    const found = row.indexOf(delimiter, from);
    const next = found < 0 ? row.length : found;
    spans.push({ start, end: start + row.slice(start, next).trimEnd().length });
    start = next + 1;
  }
  return spans;
}

function unquoted(cell: string): string {
  if (cell[0] !== '"') return cell;
  const end = afterQuotes(cell, 0);
  return (cell.slice(1, end - 1).replaceAll('""', '"') + cell.slice(end)).trim();
}

/** The trimmed cells of a row, or undefined if a quote is left open. A space as the delimiter stands for any blanks. */
export function cellsOf(row: string, delimiter: string): string[] | undefined {
  if (delimiter === ' ') return row.trim().split(/\s+/);
  if (!row.includes('"')) return row.split(delimiter).map((cell) => cell.trim());
  return spansOf(row, delimiter)?.map(({ start, end }) => unquoted(row.slice(start, end)));
}
