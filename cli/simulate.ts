import { jobsOf } from '../language/check/jobs.js';
import { checkReport, findingsText } from '../language/check/report.js';
import { analyse } from '../language/files/inputs.js';
import type { SimulateOptions } from '../language/library.js';
import { plural } from '../simulator/description/format.js';
import { summarizeExpectations } from '../simulator/report/summary.js';
import { experimentText } from '../simulator/report/text.js';
import { runExperiments } from '../simulator/run/experiments.js';
import { allHold, type ExperimentResult } from '../simulator/run/results.js';
import { ProgressLine } from './progress.js';
import { Status } from './status.js';

function summary(experiments: ExperimentResult[], malformed: number): string {
  const expectations = experiments.flatMap(summarizeExpectations);
  const failed = expectations.filter(({ outcome }) => outcome !== 'kept').length;
  const verdict =
    failed > 0
      ? `${failed} of ${plural(expectations.length, 'expectation')} failed`
      : `${plural(expectations.length, 'expectation')} held`;
  const skipped = malformed > 0 ? `; ${plural(malformed, 'malformed design')} not run` : '';
  return `${plural(experiments.length, 'experiment')} run: ${verdict}${skipped}\n`;
}

/** A malformed design is reported and the others still run. One with mere errors runs too, so that its failure shows. */
export function simulateCommand(paths: string[], options: SimulateOptions & { format: string }): Status {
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
  process.stdout.write(
    options.format === 'text' ? summary(experiments, malformed.length) : `${JSON.stringify(results, undefined, 2)}\n`,
  );
  return malformed.length === 0 && allHold(experiments) ? Status.fine : Status.failed;
}
