// What the library takes, returns and throws. It imports no package, because its users have none of ours installed.
import type { FigureValue } from '../simulator/check/figures.js';

/** A file, a folder (every `.switch` file below it), or text. Imports in text are read relative to its `path`. */
export type Input = string | { path?: string; text: string };

/** Wrong usage, or a file that cannot be read: no fault of a design. The message is for the user. */
export class UsageError extends Error {}

/** Lines and columns count from 1. The end is exclusive. */
export interface TextRange {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface ReportedFix {
  title: string;
  edits: (TextRange & { path: string; text: string })[];
}

export interface ReportedDiagnostic extends TextRange {
  rule: string;
  severity: 'error' | 'warning' | 'note';
  /** The design cannot run until this is mended. */
  malformed?: true;
  message: string;
  detail?: string;
  fixes: ReportedFix[];
}

export interface FileReport {
  path: string;
  /** Errors and warnings. */
  diagnostics: ReportedDiagnostic[];
  /** Remarks that are no fault, such as traffic that overloads a port. */
  notes: ReportedDiagnostic[];
  /** By "part.figure". */
  figures: Record<string, FigureValue>;
}

export interface CheckReport {
  schema: 1;
  files: FileReport[];
}
