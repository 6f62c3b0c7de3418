import {
  CodeActionKind,
  type CodeAction,
  type Position,
  type Range,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import type { Diagnostic } from '../check/diagnostic.js';
import { writeWitness } from '../check/witness.js';
import type { Edit } from '../evaluation/problem.js';
import { inOwnFile, toLsp } from './diagnostics.js';
import { rangeOf } from './positions.js';
import { EXPLAIN_COMMAND, WITNESS_COMMAND } from './protocol.js';

function overlaps(left: Range, right: Range): boolean {
  const before = (one: Position, other: Position): boolean =>
    (one.line - other.line || one.character - other.character) < 0;
  return !before(left.end, right.start) && !before(right.end, left.start);
}

export function workspaceEdit(edits: readonly Edit[]): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const edit of edits) (changes[edit.file.path] ??= []).push({ range: rangeOf(edit), newText: edit.text });
  return { changes };
}

function actionsFor(analysis: Analysis, diagnostic: Diagnostic, commands: boolean): CodeAction[] {
  const { rule, fixes } = diagnostic;
  const actions = fixes.map(({ title, edits }, index): CodeAction => ({
    title: title[0].toUpperCase() + title.slice(1),
    isPreferred: index === 0,
    edit: workspaceEdit(edits),
  }));
  const witness = writeWitness(analysis, diagnostic);
  if (witness) {
    const title = `Show me: ${witness.title}`;
    const run = { title, command: WITNESS_COMMAND, arguments: [analysis.program.main.path, witness.name] };
    actions.push({ title, edit: workspaceEdit([witness.edit]), command: commands ? run : undefined });
  }
  const title = `Explain ${rule}`;
  return commands ? [...actions, { title, command: { title, command: EXPLAIN_COMMAND, arguments: [rule] } }] : actions;
}

/**
 * From the current analysis rather than from the client's diagnostics, whose edits could be out of date.
 * The range is in the design, or in the `table` of that path.
 */
export function actionsIn(analysis: Analysis, range: Range, commands: boolean, table?: string): CodeAction[] {
  const actions = analysis.diagnostics.flatMap((diagnostic) => {
    if (table && diagnostic.file.path !== table) return [];
    const shown = table ? inOwnFile(diagnostic) : toLsp(analysis, diagnostic);
    return (overlaps(shown.range, range) ? actionsFor(analysis, diagnostic, commands) : []).map(
      (action): CodeAction => ({ ...action, kind: CodeActionKind.QuickFix, diagnostics: [shown] }),
    );
  });
  return actions.filter(
    ({ title, edit }, index) => edit ?? actions.findIndex((each) => each.title === title) === index,
  );
}
