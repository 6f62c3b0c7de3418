import { findingsText } from '../language/check/report.js';
import { check, type CheckOptions } from '../language/library.js';
import { plural } from '../simulator/description/format.js';
import { Status } from './status.js';

export async function checkCommand(
  paths: string[],
  options: CheckOptions & { format: string; strict?: boolean },
): Promise<Status> {
  const report = await check(paths, options);
  const findings = report.files.flatMap(({ diagnostics }) => diagnostics);
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const warnings = findings.length - errors;
  const counts = [
    ...(errors > 0 ? [plural(errors, 'error')] : []),
    ...(warnings > 0 ? [plural(warnings, 'warning')] : []),
  ];
  const summary = `${plural(report.files.length, 'file')} checked: ${counts.join(', ') || 'no findings'}`;
  process.stdout.write(
    `${options.format === 'json' ? JSON.stringify(report, undefined, 2) : findingsText(report) + summary}\n`,
  );
  return errors > 0 || (options.strict && warnings > 0) ? Status.failed : Status.fine;
}
