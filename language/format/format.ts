import { isNumberLiteral } from '../generated/ast.js';
import { ENDS_VALUE } from '../syntax/lexer.js';
import { SourceFile } from '../syntax/source-file.js';
import { isComment, LINE_BREAKS, piecesOf, startsStatement, type Piece } from './tokens.js';

const INDENT = '  ';
const OPENERS = ['{', '[', '('];
const CLOSERS = ['}', ']', ')'];

/** The commonest in the text. */
export function lineEndingOf(text: string): string {
  const endings: string[] = text.match(LINE_BREAKS) ?? [];
  const count = (ending: string): number => endings.filter((each) => each === ending).length;
  return ['\n', '\r\n', '\r'].reduce((best, each) => (count(each) > count(best) ? each : best));
}

/** A body is on one line, or its braces end and start lines. At most one empty line is kept, and none at its ends. */
function settleBreaks(pieces: Piece[]): void {
  const open: number[] = [];
  let lastBreak = -1;
  for (const [index, piece] of pieces.entries()) {
    const previous = pieces[index - 1];
    piece.breaks = previous
      ? Math.min(piece.breaks, OPENERS.includes(previous.type) || CLOSERS.includes(piece.type) ? 1 : 2)
      : 0;
    const joins = piece.type === '{' ? ['NAME', 'NUMBER', ']', ')', '='] : piece.type === '}' ? ['{'] : [];
    if (joins.includes(previous?.type)) piece.breaks = 0;
    if (piece.breaks > 0 || /[\r\n]/.test(piece.text)) lastBreak = index;
    if (piece.type === '{') open.push(index);
    const opener = piece.type === '}' ? open.pop()! : Infinity;
    if (opener >= lastBreak) continue;
    piece.breaks = 1;
    // A comment beside the brace stays there.
    let first = opener + 1;
    while (isComment(pieces[first]) && pieces[first].breaks === 0) first++;
    pieces[first].breaks ||= 1;
  }
}

function touches(left: Piece, right: Piece): boolean {
  if (isComment(left) || isComment(right)) return [',', ';'].includes(right.type);
  if (['(', '[', '.', '..'].includes(left.type) || [')', ']', ',', ';', ':', '.', '..'].includes(right.type))
    return true;
  if (left.type === '-') return !ENDS_VALUE.has(left.follows);
  if (right.type === '(' || right.type === '[') return left.type === 'NAME' || left.type === ']';
  return left.type === '{' && right.type === '}';
}

/** One space between a number and its unit, and none before `%`. */
function numberText(text: string): string {
  const [, number, unit] = /^([\d_.]+(?:[eE][+-]?\d+)?)\s*(.*)$/.exec(text)!;
  return unit === '' || unit === '%' ? number + unit : `${number} ${unit}`;
}

function textOf({ type, text }: Piece, indent: string): string {
  if (type === 'NUMBER') return numberText(text);
  if (type === 'LINE_COMMENT') return text.trimEnd();
  const [first, ...rest] = text.split(LINE_BREAKS);
  // A comment with a column of stars moves with its code. Any other may be a drawing, and stays as it is.
  const starred = rest.every((line) => /^\s*\*/.test(line));
  return [first, ...rest.map((line) => (starred ? `${indent} ${line.trimStart()}` : line))].join('\n');
}

function layOut(pieces: Piece[]): string {
  /** The open brackets, each with the depth of the line that it is on. */
  const open: { type: string; depth: number }[] = [];
  let [text, depth] = ['', 0];
  for (const [index, piece] of pieces.entries()) {
    const around = open.at(-1);
    if (CLOSERS.includes(piece.type)) depth = open.pop()!.depth;
    else if (piece.breaks > 0) {
      let next = index;
      while (pieces[next] && isComment(pieces[next])) next++;
      const goesOn = pieces[next] && pieces[next].type !== '}' && !startsStatement(pieces[next]);
      depth = (around ? around.depth + 1 : 0) + Number(!!goesOn && (around?.type ?? '{') === '{');
    }
    const indent = INDENT.repeat(depth);
    if (piece.breaks > 0) text += '\n'.repeat(piece.breaks) + indent;
    else if (index > 0 && !touches(pieces[index - 1], piece)) text += ' ';
    text += textOf(piece, indent);
    if (OPENERS.includes(piece.type)) open.push({ type: piece.type, depth });
  }
  return pieces.length > 0 ? `${text}\n` : '';
}

/** Lays out a text that parses. It keeps the author's line breaks, and settles indentation and spaces. */
export function formatText(text: string): string {
  const pieces = piecesOf(text);
  settleBreaks(pieces);
  return layOut(pieces).replaceAll('\n', lineEndingOf(text));
}

function meaningOf({ root }: SourceFile): string {
  return JSON.stringify(root, function (this: unknown, key, value: unknown) {
    if (key === '$container' || key === '$cstNode') return undefined;
    return key === 'text' && isNumberLiteral(this) ? numberText(this.text) : value;
  });
}

/** The formatted text of a file without syntax errors. It is read again, and given only if it says the same. */
export function formatFile(file: SourceFile): string {
  const text = formatText(file.text);
  const again = new SourceFile(file.path, text, file);
  if (again.problems.length > 0 || meaningOf(again) !== meaningOf(file))
    throw new Error(`formatting would change the meaning of ${file.path}, so it is left as it is`);
  return text;
}
