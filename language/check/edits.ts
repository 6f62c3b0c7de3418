import type { AstNode } from 'langium';
import type { Instance } from '../../simulator/description/instance.js';
import type { Change, Fix } from '../../simulator/description/rule.js';
import type { Edit, TextFix } from '../evaluation/problem.js';
import type { EvaluationRecord, Source } from '../evaluation/record.js';
import { isOperation, isProperty, isSetting } from '../generated/ast.js';
import { locate, textOf } from '../syntax/source-file.js';
import { tableOf } from '../tables/table-file.js';
import { FLAG_PATH } from './flags.js';

function insertAt(node: AstNode, offset: number, text: string): Edit {
  return { file: locate(node).file, span: { start: offset, end: offset }, text };
}

/** Takes the statement's line with it if nothing else is there, and otherwise one `;` beside it. */
function removal(statement: AstNode): Edit {
  const { file, span } = locate(statement);
  const before = file.text.slice(file.lineStartAt(span.start), span.start);
  const after = file.text.slice(span.end);
  const restOfLine = /^[ \t]*;?[ \t]*(\r\n|\n|\r|$)/.exec(after);
  if (restOfLine && before.trim() === '') {
    return { file, span: { start: span.start - before.length, end: span.end + restOfLine[0].length }, text: '' };
  }
  const following = /^[ \t]*;[ \t]*/.exec(after)?.[0].length;
  const preceding = following ? 0 : /[ \t]*;?[ \t]*$/.exec(before)![0].length;
  return { file, span: { start: span.start - preceding, end: span.end + (following ?? 0) }, text: '' };
}

function rewrite(source: Source, change: Change): Edit | undefined {
  const { statement, value, flag } = source;
  if (flag || !value) return undefined;
  const table = tableOf(value);
  if (table && 'times' in change) return table.scaledCell(value, Number(change.times));
  if (table) return table.cellEdit(value, 'to' in change ? change.to : '');
  if ('to' in change) return { ...locate(value), text: change.to };
  if ('remove' in change) return isProperty(statement) || isSetting(statement) ? removal(statement) : undefined;
  const loose = isOperation(value) && '+-'.includes(value.operator);
  return { ...locate(value), text: `${loose ? `(${textOf(value)})` : textOf(value)} * ${change.times}` };
}

/** Adds `assignments` to a part, writing its body, or the part itself, if the text has none. */
function addition(record: EvaluationRecord, part: Instance, assignments: string[]): Edit {
  const { template } = record.origins.get(part.part)!;
  const inline = `{ ${assignments.join('; ')} }`;
  if (template.defaultKind) {
    const property = part.path.slice(part.parent!.path.length + 1);
    return addition(record, part.parent!, [
      `${property} = ${part.kind.role.single ? '' : `${part.kind.name} `}${inline}`,
    ]);
  }
  const { body, node } = template;
  if (!body) return insertAt(node, locate(node).span.end, ` ${inline}`);
  const { file, span } = locate(body);
  const anchor = body.statements.findLast(isProperty) ?? body.statements.at(0);
  if (!anchor)
    return /^\{\s*\}$/.test(textOf(body))
      ? { file, span, text: inline }
      : insertAt(body, span.start + 1, ` ${assignments.join('; ')};`);
  const { start, end } = locate(anchor).span;
  const indent = file.text.slice(file.lineStartAt(start), start);
  const restOfLine = /^[ \t;]*(\/\/[^\r\n]*)?(?=(\r\n|\n|\r))/.exec(file.text.slice(end));
  return restOfLine && indent.trim() === ''
    ? insertAt(body, end + restOfLine[0].length, assignments.map((each) => restOfLine[2] + indent + each).join(''))
    : insertAt(body, end, assignments.map((each) => `; ${each}`).join(''));
}

/** Two removals side by side both take the `;` between them. */
function withoutOverlap(edits: Edit[]): Edit[] {
  return edits.map((edit) => {
    if (edit.text !== '') return edit;
    const { start, end } = edit.span;
    const earlier = edits.find(({ file, span }) => file === edit.file && span.start < start && start < span.end);
    return earlier ? { ...edit, span: { start: earlier.span.end, end: Math.max(end, earlier.span.end) } } : edit;
  });
}

/** The text edits that make a rule's fix. Undefined if a value it changes has no text of its own in a file. */
export function textFix(record: EvaluationRecord, fix: Fix): TextFix | undefined {
  const edits: (Edit | undefined)[] = [];
  const additions = new Map<Instance, string[]>();
  for (const change of fix.changes) {
    const { part, property } = change;
    if (property in part.part.sources) edits.push(rewrite(record.sources[part.part.sources[property]], change));
    else if ('to' in change && !tableOf(record.origins.get(part.part)!.template.node))
      additions.set(part, [...(additions.get(part) ?? []), `${property} = ${change.to}`]);
    else return undefined;
  }
  for (const [part, assignments] of additions) edits.push(addition(record, part, assignments));
  const inFiles = edits.every((edit) => edit !== undefined && edit.file.path !== FLAG_PATH);
  return inFiles ? { title: fix.title, edits: withoutOverlap(edits as Edit[]) } : undefined;
}

/** The text with the edits made. They do not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((left, right) => right.span.start - left.span.start)
    .reduce(
      (result, { span, text: inserted }) => result.slice(0, span.start) + inserted + result.slice(span.end),
      text,
    );
}
