import type { TextEdit } from 'vscode-languageserver';
import { formatFile } from '../format/format.js';
import type { SourceFile } from '../syntax/source-file.js';

/** One edit, from the first character that changes to the last. A file with a syntax error is left as it is. */
export function formattingOf(file: SourceFile): TextEdit[] {
  const { text } = file;
  const formatted = file.problems.length > 0 ? text : formatFile(file);
  if (formatted === text) return [];
  let [head, tail] = [0, 0];
  while (text[head] === formatted[head]) head++;
  head = file.lineStartAt(head);
  const shared = Math.min(text.length, formatted.length) - head;
  while (tail < shared && text.at(-1 - tail) === formatted.at(-1 - tail)) tail++;
  // A position cannot stand between the two characters of a line ending.
  if (tail > 0 && text.at(-tail) === '\n' && text.at(-1 - tail) === '\r') tail--;
  return [{ range: file.rangeOf(head, text.length - tail), newText: formatted.slice(head, formatted.length - tail) }];
}
