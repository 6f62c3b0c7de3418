import type { Severity, Witness } from '../../simulator/description/rule.js';
import type { TextFix } from '../evaluation/problem.js';
import type { Location } from '../syntax/source-file.js';

/** A finding, with its place and its fixes in the text. */
export interface Diagnostic extends Location {
  rule: string;
  severity: Severity;
  message: string;
  detail?: string;
  fixes: TextFix[];
  witness?(): Witness | undefined;
  /** The path of the part that it is about, if it concerns the design as written. The diagram marks that block. */
  part?: string;
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === 'malformed' || severity === 'error';
}
