import { DefaultLexer, type LexerResult, type TokenizeOptions } from 'langium';
import { beforeOpenComment, isTooLong } from './measure.js';

export type Token = LexerResult['tokens'][number];

export const STATEMENT_KEYWORDS = ['import', 'let', 'for', 'allow', 'experiment', 'set', 'sweep', 'expect'];

/** Not yet part of the language. No design may use them as names, so that they can become part of it. */
export const RESERVED_WORDS = ['minimize', 'maximize', 'until'];

export const ENDS_VALUE = new Set(['NAME', 'NUMBER', 'TEXT', 'true', 'false', ')', ']', '}']);
const CONTINUES_LINE = new Set('+ - * / ^ .. . { : = < <= > >= == step within in on'.split(' '));

export function typeOf(token: Token | undefined): string {
  return token?.tokenType.name ?? 'EOF';
}

function startsStatement(first: Token | undefined, second: Token | undefined): boolean {
  if (typeOf(first) === 'NAME') return typeOf(second) === '=' || typeOf(second) === 'NAME';
  return ['}', 'EOF', ...STATEMENT_KEYWORDS].includes(typeOf(first));
}

/** A line break ends a statement, unless a bracket is open or an operator joins the two lines. */
export function keepSeparatingLineBreaks(tokens: Token[]): Token[] {
  const kept: Token[] = [];
  const open: string[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const type = typeOf(token);
    if (type !== 'LINE_BREAK') {
      if (type === '{' || type === '(' || type === '[') open.push(type);
      else if (type === '}') open.length = Math.max(0, open.lastIndexOf('{'));
      else if ((type === ')' || type === ']') && open.at(-1) !== '{') open.pop();
      kept.push(token);
      continue;
    }
    while (typeOf(tokens[index + 1]) === 'LINE_BREAK') index++;
    const [next, afterNext] = [tokens.at(index + 1), tokens.at(index + 2)];
    const complete = (open.at(-1) ?? '{') === '{' && ENDS_VALUE.has(typeOf(kept.at(-1)));
    if (startsStatement(next, afterNext) || (complete && !CONTINUES_LINE.has(typeOf(next)))) {
      open.length = open.lastIndexOf('{') + 1;
      kept.push(token);
    }
  }
  return kept;
}

export class SwitchLexer extends DefaultLexer {
  override tokenize(text: string, options?: TokenizeOptions): LexerResult {
    const result = super.tokenize(isTooLong(text) ? '' : beforeOpenComment(text), options);
    return { ...result, tokens: keepSeparatingLineBreaks(result.tokens) };
  }
}
