import { figuresOf } from '../../simulator/check/figures.js';
import type { CheckReport, FileReport, ReportedDiagnostic, TextRange } from '../interface.js';
import type { Location } from '../syntax/source-file.js';
import type { Analysis } from './analysis.js';
import type { Diagnostic } from './diagnostic.js';

function rangeOf({ file, span }: Location): TextRange {
  const end = file.positionAt(span.end);
  return { ...file.positionAt(span.start), endLine: end.line, endColumn: end.column };
}

function reported(diagnostic: Diagnostic): ReportedDiagnostic {
  const { rule, severity, message, detail, fixes } = diagnostic;
  return {
    rule,
    ...(severity === 'malformed' ? { severity: 'error', malformed: true } : { severity }),
    ...rangeOf(diagnostic),
    message,
    ...(detail === undefined ? {} : { detail }),
    fixes: fixes.map(({ title, edits }) => ({
      title,
      edits: edits.map((edit) => ({ path: edit.file.path, ...rangeOf(edit), text: edit.text })),
    })),
  };
}

/** A finding is listed once, under the file whose text it is about, which may be an imported one. */
export function checkReport(analyses: readonly Analysis[], withFigures = true): CheckReport {
  const files = new Map<string, FileReport>();
  const entry = (path: string): FileReport => {
    if (!files.has(path)) files.set(path, { path, diagnostics: [], notes: [], figures: {} });
    return files.get(path)!;
  };
  for (const { program, roots } of analyses) entry(program.main.path).figures = withFigures ? figuresOf(roots) : {};
  const seen = new Set<string>();
  for (const diagnostic of analyses.flatMap(({ diagnostics }) => diagnostics)) {
    const { file, span, rule, message, severity } = diagnostic;
    const key = `${file.path} ${span.start} ${rule} ${message}`;
    if (!seen.has(key)) entry(file.path)[severity === 'note' ? 'notes' : 'diagnostics'].push(reported(diagnostic));
    seen.add(key);
  }
  return { schema: 1, files: [...files.values()] };
}

export function diagnosticText(
  path: string,
  { line, column, severity, rule, message, detail, fixes }: ReportedDiagnostic,
): string {
  const more = [...(detail ? [detail] : []), ...fixes.map(({ title }) => `fix: ${title}`)];
  return `${path}:${line}:${column}: ${severity} ${rule}: ${message}\n${more.map((each) => `    ${each}\n`).join('')}`;
}

/** The errors and warnings, for a terminal. */
export function findingsText({ files }: CheckReport): string {
  return files
    .flatMap(({ path, diagnostics }) => diagnostics.map((diagnostic) => diagnosticText(path, diagnostic)))
    .join('');
}
