import { beyondLimit } from '../../simulator/description/limit.js';
import type { File } from '../generated/ast.js';
import { RESERVED_WORDS, typeOf, type Token } from './lexer.js';
import { isTooLong, MOST_TOKENS } from './measure.js';
import { strictServices } from './services.js';
import { explainStrayCharacter, explainSyntaxError, reservedMessage, UNCLOSED_COMMENT } from './syntax-errors.js';

/** Offsets into a file's text. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface SyntaxProblem {
  span: Span;
  message: string;
  /** Without it, `syntax_error`. */
  rule?: 'limit_exceeded';
}

export interface Parsed {
  /** Always whole: a statement that does not parse is left out. */
  root: File;
  problems: SyntaxProblem[];
}

/** Puts back what was left out of a text to save parsing it. */
type Restore = (text: string) => string;

/** Comments and texts match too, so that the braces in them do not. */
const INDENTS_AND_BRACES = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\/|"[^"\r\n]*"|[{}]|[\r\n][ \t]*/g;

const MOST_ERRORS = 12;
export const MOST_NESTING = 64;

interface Fault extends SyntaxProblem {
  /** The text without the fault, with every offset kept. */
  repaired: string;
}

function spanOf(first: Token, last = first): Span {
  return { start: first.startOffset, end: last.endOffset! + 1 };
}

export function blank(text: string, { start, end }: Span): string {
  const spaces = text.slice(start, end).replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));
  return text.slice(0, start) + spaces + text.slice(end);
}

/** The indexes of the first token of the statement around `index`, and of the token after its last. */
function statementAround(tokens: Token[], index: number): [number, number] {
  const reach = (from: number, step: 1 | -1, opener: string, closer: string): number => {
    let depth = 0;
    let at = from;
    for (; at >= 0 && at < tokens.length; at += step) {
      const type = typeOf(tokens[at]);
      if (type === opener) depth++;
      else if (type === closer ? depth-- === 0 : depth === 0 && (type === ';' || type === 'LINE_BREAK')) break;
    }
    return at;
  };
  return [reach(index - 1, -1, '}', '{') + 1, reach(index, 1, '{', '}')];
}

function faultInStatement(text: string, tokens: Token[], index: number, problem: SyntaxProblem): Fault {
  const [first, end] = statementAround(tokens, index);
  const without = end > first ? blank(text, spanOf(tokens[first], tokens[end - 1])) : text;
  return { ...problem, repaired: blank(without, problem.span) };
}

/** The brace that is left open: by its indentation, if a later brace was taken for its partner. */
function unclosedBrace(text: string): Span {
  const open: { start: number; indent: number }[] = [];
  let suspect: { start: number } | undefined;
  let indent = /^[ \t]*/.exec(text)![0].length;
  for (const { index, 0: match } of text.matchAll(INDENTS_AND_BRACES)) {
    if (match === '{') open.push({ start: index, indent });
    else if (match === '}') {
      const partner = open.pop();
      if (partner && partner.indent > indent) suspect ??= partner;
    } else if (match[0] === '\n' || match[0] === '\r') indent = match.length - 1;
  }
  const { start } = suspect ?? open.at(-1)!;
  return { start, end: start + 1 };
}

function parserFault(text: string, tokens: Token[], wanted: string, offset: number, restore: Restore): Fault {
  const found = tokens.findIndex((token) => token.startOffset === offset);
  if (found < 0 && wanted === '}') {
    return { span: unclosedBrace(restore(text)), message: 'this `{` is never closed', repaired: `${text}\n}` };
  }
  const index = found < 0 ? tokens.length : found;
  const token = tokens.at(index);
  if (typeOf(token) === '}' && wanted === 'LINE_BREAK') {
    return { span: spanOf(token!), message: 'this `}` closes nothing', repaired: blank(text, spanOf(token!)) };
  }
  const before = tokens.slice(statementAround(tokens, index)[0], index);
  const message = explainSyntaxError(wanted, before, token, tokens.at(index + 1));
  const ends = !token || ['LINE_BREAK', ';', '}'].includes(typeOf(token));
  const fault = faultInStatement(text, tokens, index, { span: spanOf(ends ? tokens[index - 1] : token), message });
  // What follows an unclosed comment was not meant to be read.
  return message === UNCLOSED_COMMENT ? { ...fault, repaired: text.slice(0, fault.span.start - 1) } : fault;
}

function lexerFault(text: string): Fault | undefined {
  const { tokens, errors } = strictServices().parser.Lexer.tokenize(text);
  if (errors.length > 0) {
    const start = errors[0].offset;
    const opener = tokens.find((token) => token.startOffset < start && text.startsWith('/*', token.startOffset));
    if (opener) {
      const span = { start: opener.startOffset, end: opener.startOffset + 2 };
      return { span, message: UNCLOSED_COMMENT, repaired: text.slice(0, span.start) };
    }
    const character = String.fromCodePoint(text.codePointAt(start)!);
    const problem = { span: { start, end: start + character.length }, message: explainStrayCharacter(character) };
    const after = tokens.findIndex((token) => token.startOffset > start);
    const fault = faultInStatement(text, tokens, after < 0 ? tokens.length : after, problem);
    // One message is enough for a line, as for a pair of wrong quotes.
    const twins = errors.filter(({ line }) => line === errors[0].line);
    const spans = twins.map(({ offset, length }) => ({ start: offset, end: offset + length }));
    return { ...fault, repaired: spans.slice(0, 100).reduce(blank, fault.repaired) };
  }
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    if ('{[('.includes(token.image)) depth++;
    else if ('}])'.includes(token.image)) depth--;
    const span = spanOf(token);
    if (depth > MOST_NESTING)
      return { span, message: `brackets nest beyond the limit of ${MOST_NESTING}`, repaired: '' };
    if (RESERVED_WORDS.includes(token.image)) {
      return faultInStatement(text, tokens, index, { span, message: reservedMessage(token.image) });
    }
  }
  return undefined;
}

function attempt(text: string, restore: Restore): File | Fault {
  const { LangiumParser, Lexer } = strictServices().parser;
  const fault = lexerFault(text);
  if (fault) return fault;
  try {
    const { value, parserErrors } = LangiumParser.parse<File>(text);
    const error = parserErrors.at(0);
    return error
      ? parserFault(text, Lexer.tokenize(text).tokens, error.message, error.token.startOffset, restore)
      : value;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { span: { start: 0, end: 0 }, message: 'an expression is too deeply nested to be read', repaired: '' };
  }
}

/** Parses, and after each error leaves the faulty statement out and parses again, so one slip gives one message. */
export function parse(text: string, restore: Restore = (whole) => whole): Parsed {
  if (isTooLong(text)) {
    const message = `${beyondLimit(MOST_TOKENS, 'tokens')}: write repeated parts as a loop, or groups as a table`;
    return { ...parse(''), problems: [{ span: { start: 0, end: 0 }, message, rule: 'limit_exceeded' }] };
  }
  const problems: SyntaxProblem[] = [];
  for (
    let result = attempt(text, restore);
    ;
    result = attempt(problems.length < MOST_ERRORS ? result.repaired : '', restore)
  ) {
    if ('$type' in result) return { root: result, problems };
    const { span, message } = result;
    problems.push({
      span: { start: Math.min(span.start, text.length), end: Math.min(span.end, text.length) },
      message,
    });
  }
}
