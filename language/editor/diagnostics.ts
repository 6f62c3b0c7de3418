import * as lsp from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import type { Diagnostic } from '../check/diagnostic.js';
import { baseName, type Program } from '../evaluation/program.js';
import { isImport } from '../generated/ast.js';
import { locate, type Location, type SourceFile } from '../syntax/source-file.js';
import { TableFile } from '../tables/table-file.js';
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

export function inOwnFile(diagnostic: Diagnostic): lsp.Diagnostic {
  const { rule, severity, message, detail } = diagnostic;
  return {
    code: rule,
    source: SOURCE,
    severity: SEVERITIES[severity],
    message: detail ? `${message}\n${detail}` : message,
    range: rangeOf(diagnostic),
  };
}

/** A finding in an import or a table is shown where the design names that, with a link to its real place. */
export function toLsp({ program }: Analysis, diagnostic: Diagnostic): lsp.Diagnostic {
  const { message, file, span } = diagnostic;
  const shown = inOwnFile(diagnostic);
  if (file === program.main) return shown;
  const named = file instanceof TableFile ? locate(file.namedAt) : diagnostic;
  return {
    ...shown,
    range: rangeOf(named.file === program.main ? named : importLeadingTo(program, named.file)),
    message: `${fileName(file.path)}:${file.positionAt(span.start).line}: ${shown.message}`,
    relatedInformation: [{ location: { uri: file.path, range: shown.range }, message }],
  };
}
