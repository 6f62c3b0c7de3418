import type { DocumentValidator, LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import * as lsp from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import type { Diagnostic } from '../check/diagnostic.js';
import { baseName, type Program } from '../evaluation/program.js';
import { isImport } from '../generated/ast.js';
import { locate, type Location, type SourceFile } from '../syntax/source-file.js';
import type { Analyses } from './analyses.js';
import { rangeOf } from './positions.js';

const SEVERITIES = {
  malformed: lsp.DiagnosticSeverity.Error,
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  note: lsp.DiagnosticSeverity.Hint,
};

/** The import in the main file through which `target` is reached. */
function importLeadingTo(program: Program, target: SourceFile): Location {
  const reaches = (file?: SourceFile): boolean =>
    file === target || (file !== undefined && program.importsOf(file).some(reaches));
  return locate(
    program.main.root.statements.filter(isImport).find((statement) => reaches(program.imported.get(statement)))!,
  );
}

export function fileName(uri: string): string {
  return decodeURIComponent(baseName(uri));
}

/** A finding in an imported file is shown on the import, with a link to its real place. */
function toLsp({ program }: Analysis, diagnostic: Diagnostic): lsp.Diagnostic {
  const { rule, severity, message, detail, file, span } = diagnostic;
  const shown = {
    code: rule,
    source: 'crosspoint',
    severity: SEVERITIES[severity],
    message: detail ? `${message}\n${detail}` : message,
  };
  if (file === program.main) return { ...shown, range: rangeOf(diagnostic) };
  return {
    ...shown,
    range: rangeOf(importLeadingTo(program, file)),
    message: `${fileName(file.path)}:${file.positionAt(span.start).line}: ${shown.message}`,
    relatedInformation: [{ location: { uri: file.path, range: rangeOf(diagnostic) }, message }],
  };
}

export class Checker implements DocumentValidator {
  constructor(private readonly analyses: Analyses) {}

  async validateDocument(document: LangiumDocument): Promise<lsp.Diagnostic[]> {
    try {
      const analysis = this.analyses.of(document);
      return analysis.diagnostics.map((diagnostic) => toLsp(analysis, diagnostic));
    } catch (error) {
      // A checker that fails silently would pass for one that found nothing.
      const message = `internal error, please report it: ${(error as Error).message}`;
      return [{ range: lsp.Range.create(0, 0, 0, 0), severity: SEVERITIES.error, source: 'crosspoint', message }];
    }
  }
}

function overlaps(left: lsp.Range, right: lsp.Range): boolean {
  const before = (one: lsp.Position, other: lsp.Position): boolean =>
    (one.line - other.line || one.character - other.character) < 0;
  return !before(left.end, right.start) && !before(right.end, left.start);
}

export class QuickFixes implements CodeActionProvider {
  constructor(private readonly analyses: Analyses) {}

  /** From the current analysis rather than from the client's diagnostics, whose edits could be out of date. */
  getCodeActions(document: LangiumDocument, { range }: lsp.CodeActionParams): lsp.CodeAction[] {
    const analysis = this.analyses.of(document);
    return analysis.diagnostics.flatMap((diagnostic) => {
      const shown = toLsp(analysis, diagnostic);
      if (!overlaps(shown.range, range)) return [];
      return diagnostic.fixes.map(({ title, edits }, index): lsp.CodeAction => {
        const changes: Record<string, lsp.TextEdit[]> = {};
        for (const edit of edits) (changes[edit.file.path] ??= []).push({ range: rangeOf(edit), newText: edit.text });
        return {
          title: title[0].toUpperCase() + title.slice(1),
          kind: lsp.CodeActionKind.QuickFix,
          diagnostics: [shown],
          isPreferred: index === 0,
          edit: { changes },
        };
      });
    });
  }
}
