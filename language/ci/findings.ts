import type { BaselineComparison } from '../../simulator/report/baseline.js';
import { describeComparison, movedLines, remarkLines } from '../../simulator/report/baseline-text.js';
import { csvText } from '../../simulator/report/csv.js';
import { summarizeExpectations } from '../../simulator/report/summary.js';
import type { ExperimentResult } from '../../simulator/run/results.js';
import { plural } from '../../simulator/description/format.js';
import type { CheckReport, ReportedDiagnostic, TextRange } from '../interface.js';
import type { RunRule } from './run-rules.js';

/** What `check` or `simulate` has to say about a place in a file. One without columns is about its whole line. */
export interface Finding extends Omit<ReportedDiagnostic, keyof TextRange>, Partial<TextRange> {
  path: string;
  line: number;
}

export function designFindings({ files }: CheckReport): Finding[] {
  return files.flatMap(({ path, diagnostics }) => diagnostics.map((diagnostic) => ({ path, ...diagnostic })));
}

function ofRun(
  rule: RunRule,
  severity: Finding['severity'],
  { path, line }: Pick<Finding, 'path' | 'line'>,
  message: string,
  details: string[] = [],
): Finding {
  return { path, line, rule, severity, message, detail: details.join('\n') || undefined, fixes: [] };
}

export function failedExpectations(experiments: readonly ExperimentResult[]): Finding[] {
  return experiments.flatMap((experiment) =>
    summarizeExpectations(experiment)
      .filter(({ outcome }) => outcome !== 'kept')
      .map(({ line, claim, found }) =>
        ofRun('expectation_failed', 'error', { ...experiment, line }, `${experiment.name}: expect ${claim}: ${found}`),
      ),
  );
}

/** At most two for each experiment, because CI services show only the first few. */
export function baselineFindings(comparison: BaselineComparison): Finding[] {
  const empty = comparison.experiments.every(({ compared }) => compared === 0);
  return comparison.experiments.flatMap((experiment) => {
    const { name, moved } = experiment;
    const remarks = remarkLines(experiment);
    if (empty) return [ofRun('baseline_differs', 'error', experiment, describeComparison(comparison), remarks)];
    const headline = `${name}: ${plural(moved.length, 'value')} moved against ${comparison.path}`;
    const caveat = `${name}: not all was judged against ${comparison.path}`;
    return [
      ...(moved.length > 0 ? [ofRun('metric_moved', 'error', experiment, headline, movedLines(experiment))] : []),
      ...(remarks.length > 0 ? [ofRun('baseline_differs', 'warning', experiment, caveat, remarks)] : []),
    ];
  });
}

/** The lines that follow the message. */
export function particulars({ detail, fixes }: Finding): string[] {
  return [...(detail?.split('\n') ?? []), ...fixes.map(({ title }) => `fix: ${title}`)];
}

export function findingsCsv(findings: readonly Finding[]): string {
  return csvText([
    ['file', 'line', 'column', 'severity', 'rule', 'message', 'detail', 'fix'],
    ...findings.map(({ path, line, column, severity, rule, message, detail, fixes }) => [
      ...[path, line, column],
      ...[severity, rule, message, detail, fixes.at(0)?.title],
    ]),
  ]);
}
