import * as lsp from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import type { Diagnostic } from '../check/diagnostic.js';
import { baseName, type Program } from '../evaluation/program.js';
import { isImport } from '../generated/ast.js';
import { locate, type Location, type SourceFile } from '../syntax/source-file.js';
import { rangeOf } from './positions.js';

export const SOURCE = 'crosspoint';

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
export function toLsp({ program }: Analysis, diagnostic: Diagnostic): lsp.Diagnostic {
  const { rule, severity, message, detail, file, span } = diagnostic;
  const shown = {
    code: rule,
    source: SOURCE,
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
