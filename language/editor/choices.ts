import { AstUtils, type AstNode } from 'langium';
import { instantiate } from '../../simulator/catalogue.js';
import { faultsOf } from '../../simulator/check/findings.js';
import type { Part } from '../../simulator/description/design.js';
import { withPorts } from '../../simulator/parts/traffic/suits.js';
import { evaluateDesign } from '../evaluation/design.js';
import { Program, type Workspace } from '../evaluation/program.js';
import { EvaluationRecord } from '../evaluation/record.js';
import type { Choice } from '../evaluation/suggest.js';
import { isBody, isConstant, isFile, isProperty } from '../generated/ast.js';
import type { Span } from '../syntax/parse.js';
import { SourceFile } from '../syntax/source-file.js';
import { nodeAt } from '../syntax/tree.js';

/** No design declares it, so evaluation reports it together with what would fit in its place. */
const PLACEHOLDER = 'zzPlaceholder';

const COMMENT_OR_TEXT = /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\r\n]*"?/g;

function inCommentOrText(text: string, offset: number): boolean {
  for (const { index, 0: match } of text.matchAll(COMMENT_OR_TEXT)) {
    if (index >= offset) break;
    const closed = /^\/\*[\s\S]*\*\/$|^".*"$/.test(match);
    if (offset < index + match.length + (closed ? 0 : 1)) return true;
  }
  return false;
}

/** The brackets that the line leaves open, so that a half-typed list or call parses. */
function missingClosers(line: string): string {
  const open: string[] = [];
  for (const character of line) {
    if (character === '[' || character === '(') open.unshift(character === '[' ? ']' : ')');
    else if (character === ']' || character === ')') open.shift();
  }
  return open.join('');
}

/** What suits a switch or a network follows from its role. Any other subject must be well formed to tell. */
function suiting(choices: Choice[], part?: Part): Choice[] {
  const subject = part && choices.some(({ suits }) => suits) ? instantiate(part) : undefined;
  if (!subject?.kind.testbed || (!withPorts(subject) && faultsOf(subject).length > 0)) return choices;
  return choices.filter(({ suits }) => suits?.(subject) ?? true);
}

/** After a node's name, only the side of it that the property takes. */
function onAskedSide(choices: Choice[], { meanings }: EvaluationRecord, node: AstNode): Choice[] {
  const key = AstUtils.getContainerOfType(node, isProperty)?.key;
  const meaning = key && meanings.get(key);
  const type = meaning?.is === 'property' ? meaning.kind.properties[meaning.name].type : undefined;
  const side = type?.form === 'reference' ? type.side : undefined;
  const ports = choices.filter(({ category, label }) => category === 'port' && label === side);
  return ports.length > 0 ? ports : choices;
}

function choicesFor(file: SourceFile, start: number, workspace: Workspace, focus?: AstNode): Choice[] | undefined {
  const record = new EvaluationRecord(focus);
  evaluateDesign(new Program(file, workspace), record);
  const choices = record.problems.find(
    ({ problem: { location, extras } }) => location.file === file && location.span.start === start && extras.choices,
  )?.problem.extras.choices;
  return choices && suiting(onAskedSide(choices, record, nodeAt(file.root, start)), record.subject);
}

/**
 * What can be written at the offset, and the word that it would replace. The word is swapped for a placeholder and
 * the design evaluated, so completion offers exactly what the checker would accept there.
 * `earlier` is the file as it was last parsed, and `file` is the one with the placeholder.
 */
export function choicesAt(
  earlier: SourceFile,
  text: string,
  offset: number,
  workspace: Workspace,
): { span: Span; choices: Choice[]; file: SourceFile } | undefined {
  if (inCommentOrText(text, offset)) return undefined;
  const lineStart = Math.max(text.lastIndexOf('\n', offset - 1), text.lastIndexOf('\r', offset - 1), -1) + 1;
  const before = text.slice(Math.min(lineStart, offset), offset);
  const after = /^[^\r\n]*/.exec(text.slice(offset))![0];
  const start = offset - /(?:[\p{L}_][\p{L}\p{N}_]*)?$/u.exec(before)![0].length;
  const span = { start, end: offset + /^[\p{L}\p{N}_]*/u.exec(after)![0].length };

  for (const ending of new Set(['', missingClosers(before + after), ' {}'])) {
    const marked = text.slice(0, span.start) + PLACEHOLDER + ending + text.slice(span.end);
    const file = new SourceFile(earlier.path, marked, earlier);
    const node = nodeAt(file.root, start);
    if (isFile(node) || isBody(node)) continue;
    // What a constant may hold is known only where it is used.
    const inConstant = AstUtils.getContainerOfType(node, isConstant) !== undefined;
    const choices =
      choicesFor(file, start, workspace, node) ?? (inConstant ? choicesFor(file, start, workspace) : undefined);
    return choices && { span, choices, file };
  }
  return undefined;
}
