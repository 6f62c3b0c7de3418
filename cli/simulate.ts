import { jobsOf } from '../language/check/jobs.js';
import { checkReport } from '../language/check/report.js';
import { baselineFindings, designFindings, failedExpectations, type Finding } from '../language/ci/findings.js';
import { githubAnnotations } from '../language/ci/github.js';
import { inert, inertJson } from '../language/ci/inert.js';
import { junitXml } from '../language/ci/junit-xml.js';
import { experimentSuites, malformedSuites } from '../language/ci/junit.js';
import { sourceRoot } from '../language/ci/paths.js';
import { sarifLog } from '../language/ci/sarif.js';
import { analyse } from '../language/files/inputs.js';
import { readBaseline } from '../language/files/read-baseline.js';
import { UsageError, type SimulateOptions } from '../language/library.js';
import { formatList } from '../simulator/description/format.js';
import { baselineText } from '../simulator/report/baseline-text.js';
import { compareWithBaseline, pairExperiments, type Baseline } from '../simulator/report/baseline.js';
import { resultsCsv } from '../simulator/report/csv.js';
import { describeOutcome } from '../simulator/report/summary.js';
import { experimentText } from '../simulator/report/text.js';
import { runExperiments, type Job } from '../simulator/run/experiments.js';
import { allHold, type ExperimentResult } from '../simulator/run/results.js';
import { findingsFor, resultsFor } from './findings.js';
import { checkTarget, Output, type OutputOptions } from './output.js';
import { ProgressBar } from './progress.js';
import { checkReportPath, writeReport } from './report.js';
import { Status } from './status.js';
import { stderr, stdout, type Channel } from './terminal.js';

function checkRelated({ path, experiments }: Baseline, jobs: readonly Job[]): void {
  const named = jobs.map(({ path, experiment: { name } }) => ({ path, name }));
  if (pairExperiments(named, experiments).size > 0) return;
  const held = formatList(experiments.map((saved) => `${saved.name} of ${saved.path}`)) || 'no experiment';
  throw new UsageError(`the baseline ${path} has none of the experiments to run; it holds ${held}`);
}

/** Runs the jobs and tells of each as it ends. Undefined if nobody is left to read the rest. */
async function run(
  jobs: readonly Job[],
  commentary: Channel | undefined,
  keepsFiles: boolean,
): Promise<{ experiments: ExperimentResult[]; seconds: number[] } | undefined> {
  const bar = new ProgressBar(stderr);
  const [experiments, seconds]: [ExperimentResult[], number[]] = [[], []];
  let started = performance.now();
  try {
    for (const result of runExperiments(jobs, (progress) => bar.show(progress))) {
      bar.clear();
      experiments.push(result);
      seconds.push((performance.now() - started) / 1000);
      commentary?.write(resultsFor(commentary, `${experimentText(result)}\n`));
      if (!(await stdout.flush()) && !keepsFiles && experiments.length < jobs.length) return undefined;
      started = performance.now();
    }
  } finally {
    bar.clear();
  }
  return { experiments, seconds };
}

/** A malformed design is reported and the others still run. One with mere errors runs too, so that its failure shows. */
export async function simulateCommand(
  paths: string[],
  options: SimulateOptions & OutputOptions & { report?: string; baseline?: string },
): Promise<Status> {
  const output = new Output(options);
  const { report } = options;
  if (report !== undefined) checkReportPath(report);
  const analyses = analyse(paths, options.set);
  if (output.path !== undefined)
    checkTarget(output.path, analyses, { 'the baseline': options.baseline, 'the report': report });
  const jobs = jobsOf(analyses, options.experiment);
  const broken = analyses.filter((analysis) => analysis.malformed);
  const saved = options.baseline === undefined ? undefined : readBaseline(options.baseline);
  if (saved && broken.length === 0) checkRelated(saved, jobs);
  stderr.write(findingsFor(stderr, designFindings(checkReport(analyses)), analyses));

  const ran = await run(jobs, output.commentary, output.path !== undefined || report !== undefined);
  if (!ran) return Status.closedPipe;
  const { experiments, seconds } = ran;
  const malformed = checkReport(broken);
  const baseline = saved && compareWithBaseline(experiments, saved);
  const verdict = `${baseline ? baselineText(baseline) : ''}${describeOutcome(experiments, broken.length)}\n`;
  const findings = (): Finding[] => [
    ...designFindings(malformed).filter((finding) => finding.malformed),
    ...failedExpectations(experiments),
    ...(baseline ? baselineFindings(baseline) : []),
  ];

  // What has moved is said in every format: CSV has no place for it.
  const reader = output.commentary ?? (baseline && stderr);
  reader?.write(resultsFor(reader, verdict));
  await output.deliver({
    text: () => inert([...experiments.map(experimentText), verdict].join('\n')),
    json: () =>
      inertJson({ schema: 1, experiments, malformed: broken.length > 0 ? malformed.files : undefined, baseline }),
    sarif: () => inertJson(sarifLog(findings(), sourceRoot())),
    github: () => githubAnnotations(findings(), sourceRoot()),
    junit: () =>
      junitXml('crosspoint simulate', [
        ...malformedSuites(malformed.files),
        ...experimentSuites(experiments, seconds, baseline),
      ]),
    csv: () => resultsCsv(experiments),
  });
  if (report !== undefined) await writeReport(report, analyses, experiments, options);
  return broken.length === 0 && allHold(experiments) && baseline?.holds !== false ? Status.fine : Status.failed;
}
