import type { AstNode } from 'langium';
import { isProperty, type Statement } from '../generated/ast.js';
import { blank, parse, type Parsed, type Span } from './parse.js';
import type { SourceFile } from './source-file.js';
import { bodiesOf, findAll, type Graft } from './tree.js';

/** A statement that takes the place of those that need not be read again. */
const STAND_IN = '_=0';
const SHORTEST_RUN = 40;

function spanOf(statements: Statement[]): Span {
  return { start: statements[0].$cstNode!.offset, end: statements.at(-1)!.$cstNode!.end };
}

/** The whole lines of the earlier text that differ from the new. */
function changedLines(earlier: SourceFile, text: string): Span {
  const old = earlier.text;
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old.charCodeAt(head) === text.charCodeAt(head)) head++;
  while (head + tail < shorter && old.charCodeAt(old.length - 1 - tail) === text.charCodeAt(text.length - 1 - tail))
    tail++;
  return wholeLines(earlier, { start: head, end: old.length - tail });
}

function wholeLines(file: SourceFile, { start, end }: Span): Span {
  return { start: file.lineStartAt(start), end: end + /^[^\r\n]*/.exec(file.text.slice(end))![0].length };
}

/**
 * The runs of statements that are far from all that is `dirty`. The statements next to it are read again too,
 * because they decide whether a line break separates or joins.
 */
function cleanRuns(statements: Statement[], dirty: Span[]): Statement[][] {
  const runs: Statement[][] = [[]];
  for (const [index, statement] of statements.entries()) {
    const from = statements[index - 1]?.$cstNode!.end ?? statement.$container.$cstNode!.offset;
    const to = statements[index + 1]?.$cstNode!.offset ?? statement.$container.$cstNode!.end;
    const near = dirty.some(({ start, end }) => start <= to && from <= end);
    if (near) runs.push(...bodiesOf(statement).flatMap((body) => cleanRuns(body.statements, dirty)), []);
    else runs.at(-1)!.push(statement);
  }
  return runs.filter((run) => run.length > 0 && spanOf(run).end - spanOf(run).start >= SHORTEST_RUN);
}

/**
 * Parses only what differs from the earlier text, and says which statements of its tree fill the rest.
 * Undefined if the change reaches further than its lines, as a newly opened comment does.
 */
export function reparse(earlier: SourceFile, text: string): (Parsed & { grafts: Map<AstNode, Graft> }) | undefined {
  const changed = changedLines(earlier, text);
  const faults = earlier.problems.map(({ span }) => wholeLines(earlier, span));
  // A brace that was never closed has been closed at the end.
  const end = faults.length > 0 ? [{ start: earlier.text.length, end: Infinity }] : [];
  const byOffset = new Map<number, Graft>();
  const leftOut: Span[] = [];
  let skeleton = text;
  for (const statements of cleanRuns(earlier.root.statements, [changed, ...faults, ...end])) {
    const old = spanOf(statements);
    const shift = old.start > changed.end ? text.length - earlier.text.length : 0;
    const start = old.start + shift;
    skeleton = blank(skeleton, { start, end: old.end + shift });
    skeleton = skeleton.slice(0, start) + STAND_IN + skeleton.slice(start + STAND_IN.length);
    leftOut.push({ start, end: old.end + shift });
    byOffset.set(start, { statements, shift });
  }
  // Which brace is left open is told from the indentation of all the others.
  const parsed = parse(skeleton, (repaired) =>
    leftOut
      .filter(({ start }) => repaired.startsWith(STAND_IN, start))
      .reduce((whole, { start, end }) => whole.slice(0, start) + text.slice(start, end) + whole.slice(end), repaired),
  );
  const grafts = new Map<AstNode, Graft>();
  for (const node of findAll(parsed.root, isProperty)) {
    const graft = byOffset.get(node.$cstNode!.offset);
    if (graft && node.$cstNode!.length === STAND_IN.length) grafts.set(node, graft);
  }
  return grafts.size === byOffset.size ? { ...parsed, grafts } : undefined;
}
