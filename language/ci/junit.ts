import type { BaselineComparison, ExperimentComparison } from '../../simulator/report/baseline.js';
import { describeComparison, movedLines, remarkLines } from '../../simulator/report/baseline-text.js';
import { summarizeExpectations } from '../../simulator/report/summary.js';
import { experimentText } from '../../simulator/report/text.js';
import type { ExperimentResult } from '../../simulator/run/results.js';
import { diagnosticText } from '../check/report.js';
import type { FileReport } from '../interface.js';
import type { Suite, TestCase } from './junit-xml.js';

/** A case for each finding, and one that passes for a file without any. */
export function checkSuites(files: readonly FileReport[], strict = false): Suite[] {
  return files.map(({ path, diagnostics }) => {
    const cases = diagnostics.map((diagnostic): TestCase => {
      const { rule, line, severity, message } = diagnostic;
      const fails = severity === 'error' || strict;
      const fault = fails ? ({ element: 'failure', type: rule, message } as const) : undefined;
      return { name: rule, line, fault, text: diagnosticText(path, diagnostic) };
    });
    return { name: path, path, cases: cases.length > 0 ? cases : [{ name: 'no findings' }] };
  });
}

function baselineCase(comparison: BaselineComparison, experiment: ExperimentComparison): TestCase {
  const [moved, remarks] = [movedLines(experiment), remarkLines(experiment)];
  const test = { name: 'baseline', line: experiment.line, text: [...moved, ...remarks].join('\n') };
  const message = describeComparison({ ...comparison, experiments: [experiment] });
  if (moved.length > 0) return { ...test, fault: { element: 'failure', type: 'metric_moved', message } };
  if (experiment.compared > 0) return test;
  return comparison.experiments.some(({ compared }) => compared > 0)
    ? { ...test, fault: { element: 'skipped', message } }
    : { ...test, fault: { element: 'failure', type: 'baseline_differs', message } };
}

/** A suite for each experiment, with a case for each `expect`. `seconds` are the times that they took. */
export function experimentSuites(
  experiments: readonly ExperimentResult[],
  seconds: readonly number[],
  baseline?: BaselineComparison,
): Suite[] {
  return experiments.map((experiment, index) => {
    const { path, name, line } = experiment;
    const cases = summarizeExpectations(experiment).map(({ line, claim, outcome, found }): TestCase => ({
      name: `expect ${claim}`,
      line,
      fault: outcome === 'kept' ? undefined : { element: 'failure', type: 'expectation_failed', message: found },
      text: `${path}:${line}: expect ${claim}: ${found}`,
    }));
    if (baseline) cases.push(baselineCase(baseline, baseline.experiments[index]));
    return {
      name: `${path}: ${name}`,
      path,
      seconds: seconds[index],
      cases: cases.length > 0 ? cases : [{ name: 'runs', line }],
      text: experimentText(experiment),
    };
  });
}

/** A design that could not run fails with what stopped it. */
export function malformedSuites(files: readonly FileReport[]): Suite[] {
  const causes = files.map((file) => ({ ...file, diagnostics: file.diagnostics.filter(({ malformed }) => malformed) }));
  return checkSuites(causes.filter(({ diagnostics }) => diagnostics.length > 0));
}
