import { checkReport, findingsText } from '../language/check/report.js';
import { designFindings, findingsCsv, type Finding } from '../language/ci/findings.js';
import { githubAnnotations } from '../language/ci/github.js';
import { inert, inertJson } from '../language/ci/inert.js';
import { junitXml } from '../language/ci/junit-xml.js';
import { checkSuites } from '../language/ci/junit.js';
import { sourceRoot } from '../language/ci/paths.js';
import { sarifLog } from '../language/ci/sarif.js';
import { analyse } from '../language/files/inputs.js';
import type { CheckOptions } from '../language/library.js';
import { plural } from '../simulator/description/format.js';
import { findingsFor } from './findings.js';
import { checkTarget, Output, type OutputOptions } from './output.js';
import { Status } from './status.js';

function summaryOf(files: number, findings: readonly Finding[]): string {
  const counts = ['error', 'warning'].flatMap((wanted) => {
    const count = findings.filter(({ severity }) => severity === wanted).length;
    return count > 0 ? [plural(count, wanted)] : [];
  });
  return `${plural(files, 'file')} checked: ${counts.join(', ') || 'no findings'}\n`;
}

export async function checkCommand(
  paths: string[],
  options: CheckOptions & OutputOptions & { strict?: boolean },
): Promise<Status> {
  const output = new Output(options);
  const analyses = analyse(paths, options.set);
  if (output.path !== undefined) checkTarget(output.path, analyses, {});
  const report = checkReport(analyses, output.format === 'json');
  const findings = designFindings(report);
  const summary = summaryOf(report.files.length, findings);

  output.commentary?.write(findingsFor(output.commentary, findings, analyses) + summary);
  await output.deliver({
    text: () => inert(findingsText(report)) + summary,
    json: () => inertJson(report),
    sarif: () => inertJson(sarifLog(findings, sourceRoot())),
    github: () => githubAnnotations(findings, sourceRoot()),
    junit: () => junitXml('crosspoint check', checkSuites(report.files, options.strict)),
    csv: () => findingsCsv(findings),
  });
  return findings.some(({ severity }) => severity === 'error' || options.strict) ? Status.failed : Status.fine;
}
