/** Names, numbers, signs and line ends: in a design with all that it imports. */
export const MOST_TOKENS = 500_000;

/** A coarse lexer that keeps nothing. */
const TOKEN = /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*|"[^"\r\n]*"|[\w\u00b5-\u1fff]+|\r\n|[\r\n]|\S/g;

/** Counts no further than just beyond the limit. */
export function countTokens(text: string): number {
  let count = 0;
  for (TOKEN.lastIndex = 0; count <= MOST_TOKENS && TOKEN.test(text);) count++;
  return count;
}

export function isTooLong(text: string): boolean {
  return text.length > MOST_TOKENS && countTokens(text) > MOST_TOKENS;
}

/** The text up to the opening of a comment that is never closed. The lexer would seek the end again from each later one. */
export function beforeOpenComment(text: string): string {
  if (text.lastIndexOf('/*') <= text.lastIndexOf('*/')) return text;
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) {
    if (found[0].startsWith('/*') && !found[0].endsWith('*/')) return text.slice(0, found.index + 2);
  }
  return text;
}
