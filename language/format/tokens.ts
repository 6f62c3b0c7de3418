import { ENDS_VALUE, typeOf } from '../syntax/lexer.js';
import { strictServices } from '../syntax/services.js';

export const LINE_BREAKS = /\r\n|\n|\r/g;

/** A token or a comment. */
export interface Piece {
  type: string;
  text: string;
  /** The line breaks before it. */
  breaks: number;
  /** The type of the last token before it, which is `LINE_BREAK` only if that ended a statement. */
  follows: string;
}

export function isComment({ type }: Piece): boolean {
  return type.endsWith('_COMMENT');
}

export function startsStatement({ follows }: Piece): boolean {
  return ['LINE_BREAK', ';', '{'].includes(follows);
}

/** A `;` is needed only between two statements of one line, or after one that is unfinished. */
function isIdle(piece: Piece, next: Piece | undefined): boolean {
  if (piece.type !== ';') return false;
  if (startsStatement(piece)) return true;
  const endsLine = !next || next.breaks > 0 || next.type === '}' || next.type === 'LINE_COMMENT';
  return endsLine && ENDS_VALUE.has(piece.follows);
}

/** The tokens and comments of a text that parses, without the semicolons that separate nothing. */
export function piecesOf(text: string): Piece[] {
  const { tokens, hidden } = strictServices().parser.Lexer.tokenize(text);
  const all: Piece[] = [];
  let [end, follows] = [0, 'LINE_BREAK'];
  for (const token of [...tokens, ...hidden].sort((left, right) => left.startOffset - right.startOffset)) {
    const type = typeOf(token);
    if (type !== 'LINE_BREAK') {
      const breaks = text.slice(end, token.startOffset).match(LINE_BREAKS)?.length ?? 0;
      all.push({ type, text: token.image, breaks, follows });
      end = token.startOffset + token.image.length;
    }
    if (!type.endsWith('_COMMENT')) follows = type;
  }
  // From the end, so that of `;;` before a line break both go.
  const kept: Piece[] = [];
  for (const piece of all.toReversed()) {
    const next = kept.at(-1);
    if (!isIdle(piece, next)) kept.push(piece);
    else if (next) next.breaks = Math.max(next.breaks, piece.breaks);
  }
  return kept.reverse();
}
