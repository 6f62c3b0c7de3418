import { runExperiments, type Progress } from '../simulator/run/experiments.js';
import type { Results } from '../simulator/run/results.js';
import type { Analysis } from './check/analysis.js';
import { jobsOf } from './check/jobs.js';
import { checkReport, findingsText } from './check/report.js';
import { pictureOf } from './diagram/picture.js';
import { analyse } from './files/inputs.js';
import { UsageError, type CheckReport, type Input } from './interface.js';

export { DataFileError } from '../simulator/description/data-file.js';
export type { Progress } from '../simulator/run/experiments.js';
export type * from '../simulator/run/results.js';
export type { CheckReport, FileReport, ReportedDiagnostic, ReportedFix } from './interface.js';
export { UsageError, type Input };

export interface CheckOptions {
  /** Overrides, each as `--set` takes it: `"Edge.rate=25 Gbps"`. */
  set?: readonly string[];
}

export interface SimulateOptions extends CheckOptions {
  /** Run only the experiment of this name. */
  experiment?: string;
  onProgress?(progress: Progress): void;
}

/** A design that cannot be run or drawn. `report` says why. */
export class MalformedDesignError extends Error {
  constructor(readonly report: CheckReport) {
    super(findingsText(report).trimEnd());
  }
}

function wellFormed(inputs: Input | readonly Input[], { set }: CheckOptions): Analysis[] {
  const analyses = analyse([inputs].flat(), set);
  const malformed = analyses.filter((analysis) => analysis.malformed);
  if (malformed.length > 0) throw new MalformedDesignError(checkReport(malformed));
  return analyses;
}

/** The findings and figures of each design, as `crosspoint check --format json` prints them. */
export async function check(inputs: Input | readonly Input[], options: CheckOptions = {}): Promise<CheckReport> {
  return checkReport(analyse([inputs].flat(), options.set));
}

/** Runs the experiments on the calling thread. The results are those of `crosspoint simulate --format json`. */
export async function simulate(inputs: Input | readonly Input[], options: SimulateOptions = {}): Promise<Results> {
  const jobs = jobsOf(wellFormed(inputs, options), options.experiment);
  return { schema: 1, experiments: [...runExperiments(jobs, options.onProgress)] };
}

/** The block diagram of one design, as SVG. */
export async function diagram(input: Input, options: CheckOptions = {}): Promise<string> {
  const analyses = wellFormed(input, options);
  if (analyses.length > 1)
    throw new UsageError(`a diagram is of one file, and ${String(input)} has ${analyses.length}`);
  // The layout engine takes longer to load than a check takes to run.
  const { renderSvg } = await import('./diagram/svg.js');
  return renderSvg(pictureOf(analyses[0]));
}
