import type { LangiumCoreServices } from 'langium';
import { formatList } from '../../simulator/description/format.js';
import { UNITS } from '../../simulator/description/units.js';
import { closest } from '../evaluation/suggest.js';
import { RESERVED_WORDS, STATEMENT_KEYWORDS, typeOf, type Token } from './lexer.js';

/** Makes the parser's message the names of the tokens it wanted, from which `explainSyntaxError` writes ours. */
export const expectedTokensAsMessage: LangiumCoreServices['parser']['ParserErrorMessageProvider'] = {
  buildMismatchTokenMessage: ({ expected }) => expected.name,
  buildNotAllInputParsedMessage: () => 'LINE_BREAK',
  buildNoViableAltMessage: () => 'VALUE',
  buildEarlyExitMessage: () => 'VALUE',
};

const FORMS: Record<string, string> = {
  import: 'import "parts.switch"',
  let: 'let N = 16',
  for: 'for i in 0..7 { … }',
  allow: 'allow rule_id "reason"',
  experiment: 'experiment Name on Part { … }',
  set: 'set Core.speedup = 2',
  sweep: 'sweep Load.load in 0.1..0.9 step 0.1',
  expect: 'expect Edge.delay < 10 slots',
};

export const UNCLOSED_COMMENT = 'this comment is not closed: it needs a `*/`';

const WANTED: Record<string, string> = { NAME: 'a name', TEXT: 'text in double quotes', VALUE: 'a value' };

function nameOf(token: Token | undefined): string {
  const type = typeOf(token);
  return type === 'EOF' ? 'the end of the file' : type === 'LINE_BREAK' ? 'the end of the line' : `\`${token!.image}\``;
}

export function explainStrayCharacter(character: string): string {
  if (character === '"') return 'this text is not closed: it needs a `"` on the same line';
  if (/['`\u2018\u2019\u201c\u201d]/.test(character)) return 'text goes in straight double quotes, as in "text"';
  if (character === '%') return '`%` is only a unit, as in 90%; for a remainder write mod(a, b)';
  if (character === '\ufffd') return 'this byte is not valid in the encoding of the rest of the file';
  if (character === '#') return 'comments start with `//`, not `#`';
  if (character === '!') return 'there is no `!` or `!=`; the comparisons are < <= > >= and ==';
  const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return /[\p{C}\p{Z}]/u.test(character)
    ? `the invisible character U+${code} cannot be used here`
    : `\`${character}\` (U+${code}) cannot be used outside text and comments`;
}

/** The slips that have a better message than "expected this, found that". */
function knownSlip(before: Token[], found: Token | undefined, next: Token | undefined): string | undefined {
  const [first, previous] = [before.at(0), before.at(-1)];
  const [type, previousType] = [typeOf(found), typeOf(previous)];
  const touches = (left?: Token, right?: Token): boolean => left?.endOffset === (right?.startOffset ?? NaN) - 1;
  const reserved = [...before, found].find((token) => RESERVED_WORDS.includes(token?.image ?? ''));
  if (reserved) return reservedMessage(reserved.image);
  if ((type === '/' && typeOf(next) === '*') || (previousType === '/' && type === '*')) {
    return UNCLOSED_COMMENT;
  }
  if (type === '.' && typeOf(next) === 'NUMBER' && previousType !== 'NUMBER')
    return `write 0.${next!.image}, with its leading 0`;
  if (type === '.' && previousType === 'NUMBER') return 'a decimal point needs a digit after it; a range has two dots';
  if (type === ',' && previousType === 'NUMBER' && typeOf(next) === 'NUMBER' && touches(found, next)) {
    return 'a number has no comma: write decimals as 1.5 and thousands as 1_000; a list goes in [ ]';
  }
  if (type === ',') return 'properties are separated by `;` or a line break, not by a comma; a list goes in [ ]';
  if (type === '=' && typeOf(first) === 'expect') return 'an expectation compares with `==`, not `=`';
  if (type === '=' && previousType === 'NUMBER') return 'properties on one line need a `;` between them';
  if (type === 'NUMBER' && previous?.image.endsWith('%')) return explainStrayCharacter('%');
  if (type === 'NAME' && UNITS.has(found!.image) && (previousType === 'NAME' || previousType === ')')) {
    return `a unit follows only a number: write \`* 1 ${found!.image}\``;
  }
  if (typeOf(first) !== 'NAME') return undefined;
  const keyword = typeOf(before[1]) === '=' ? undefined : closest(first!.image, STATEMENT_KEYWORDS);
  if (keyword) return `\`${first!.image}\` starts no statement; did you mean \`${keyword}\`?`;
  if (before.length === 1 && (type === ':' || type === 'NUMBER' || type === 'TEXT')) {
    return `a property is written \`${first!.image} = …\`, and a part \`role Name: kind\``;
  }
  if (before.length === 1 && type === '{') {
    return `write \`${first!.image} Name { … }\` to declare a part, or \`${first!.image} = { … }\` for a property`;
  }
  if (before.length === 1 && type === '.') return 'a path is changed only in an experiment, with `set`';
  if (before.length === 2 && typeOf(before[1]) === 'NAME' && (type === '=' || type === 'NAME')) {
    const part = `a part is declared as \`${first!.image} ${before[1].image}: kind { … }\``;
    return type === '=' ? `${part}, and a constant as \`let ${before[1].image} = …\`` : part;
  }
  if (type === 'NAME' && typeOf(next) === '=') return 'properties on one line need a `;` between them';
  return undefined;
}

export function reservedMessage(word: string): string {
  return `\`${word}\` is reserved, and this version of Crosspoint does not support it`;
}

/** `before` is the statement up to the token that the parser could not take. */
export function explainSyntaxError(
  wanted: string,
  before: Token[],
  found: Token | undefined,
  next: Token | undefined,
): string {
  const slip = knownSlip(before, found, next);
  if (slip) return slip;
  const isKeyword = (token?: Token): boolean => /^[a-z]+$/.test(typeOf(token));
  const misused = wanted === 'NAME' || before.length < 2 ? found : typeOf(found) === '=' ? before.at(-1) : undefined;
  if (isKeyword(misused) && (before.length > 0 || typeOf(next) === '=')) {
    return `${nameOf(misused)} is a word of the language and cannot be a name`;
  }
  if (before.length === 0) return `a statement cannot start with ${nameOf(found)}`;
  const form = FORMS[typeOf(before[0])];
  const hint = form ? `; the form is \`${form}\`` : '';
  if (wanted === 'LINE_BREAK' || wanted === '}')
    return `${nameOf(found)} cannot follow ${nameOf(before.at(-1))}${hint}`;
  const options =
    wanted === ']' && typeOf(found) !== 'LINE_BREAK' ? ['`,`', '`]`'] : [WANTED[wanted] ?? `\`${wanted}\``];
  return `expected ${formatList(options, 'or')} after ${nameOf(before.at(-1))}, but found ${nameOf(found)}${hint}`;
}
