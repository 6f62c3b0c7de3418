import { jobsOf } from '../language/check/jobs.js';
import { checkReport, findingsText } from '../language/check/report.js';
import { analyse } from '../language/files/inputs.js';
import type { SimulateOptions } from '../language/library.js';
import { resultsCsv } from '../simulator/report/csv.js';
import { describeOutcome } from '../simulator/report/summary.js';
import { experimentText } from '../simulator/report/text.js';
import { runExperiments } from '../simulator/run/experiments.js';
import { allHold, type ExperimentResult } from '../simulator/run/results.js';
import { ProgressLine } from './progress.js';
import { checkReportPath, writeReport } from './report.js';
import { Status } from './status.js';

/** A malformed design is reported and the others still run. One with mere errors runs too, so that its failure shows. */
export async function simulateCommand(
  paths: string[],
  options: SimulateOptions & { format: string; report?: string },
): Promise<Status> {
  if (options.report !== undefined) checkReportPath(options.report);
  const analyses = analyse(paths, options.set);
  const jobs = jobsOf(analyses, options.experiment);
  const malformed = analyses.filter((analysis) => analysis.malformed);
  process.stderr.write(findingsText(checkReport(analyses)));

  const progress = new ProgressLine(process.stderr);
  const experiments: ExperimentResult[] = [];
  for (const result of runExperiments(jobs, (state) => progress.show(state))) {
    progress.clear();
    experiments.push(result);
    if (options.format === 'text') process.stdout.write(`${experimentText(result)}\n`);
  }
  const results = {
    schema: 1,
    experiments,
    ...(malformed.length > 0 ? { malformed: checkReport(malformed).files } : {}),
  };
  if (options.format === 'json') process.stdout.write(`${JSON.stringify(results, undefined, 2)}\n`);
  else if (options.format === 'csv') process.stdout.write(resultsCsv(experiments));
  else process.stdout.write(`${describeOutcome(experiments, malformed.length)}\n`);
  if (options.report !== undefined) await writeReport(options.report, analyses, experiments, options);
  return malformed.length === 0 && allHold(experiments) ? Status.fine : Status.failed;
}
