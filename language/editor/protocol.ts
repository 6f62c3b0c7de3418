import type { Location } from 'vscode-languageserver';
import type { Job } from '../../simulator/run/experiments.js';
import type { ExperimentResult } from '../../simulator/run/results.js';
import type { View } from '../diagram/picture.js';
import type { Source } from '../diagram/sources.js';

/** The requests and commands that the server has beyond the standard protocol. */
export const DIAGRAM_REQUEST = 'crosspoint/diagram';
export const JOBS_REQUEST = 'crosspoint/jobs';
export const EXPERIMENTS_REQUEST = 'crosspoint/experiments';
export const REPORT_REQUEST = 'crosspoint/report';
export const TRUSTED_NOTIFICATION = 'crosspoint/trusted';
export const SIMULATE_COMMAND = 'crosspoint.simulate';
export const DIAGRAM_COMMAND = 'crosspoint.showDiagram';
/** Opens the explanation of the rule or kind that is its argument. */
export const EXPLAIN_COMMAND = 'crosspoint.explain';
/** Shows the experiment that "Show me" has written, and runs it. Its arguments are those of `SIMULATE_COMMAND`. */
export const WITNESS_COMMAND = 'crosspoint.runWitness';

export interface InitializationOptions {
  /** The client has the commands above. Other editors get links to files, and no lenses. */
  commands?: boolean;
  /** With `false`, no file outside the workspace's folders is read until `TRUSTED_NOTIFICATION`. */
  trusted?: boolean;
}

export interface DiagramParameters extends View {
  uri: string;
}

export interface DiagramResponse {
  /** Of the parts that are well formed. */
  svg: string;
  sources: Source<Location>[];
  /** The first reason why some are not. */
  malformed?: string;
}

export interface ExperimentsResponse {
  experiments: { name: string; line: number }[];
  malformed?: string;
}

/** The response is the page. */
export interface ReportParameters {
  uri: string;
  /** Of the text as it is now. */
  experiments: ExperimentResult[];
}

export interface JobsParameters {
  uri: string;
  experiment?: string;
}

export interface JobsResponse {
  jobs: Job[];
  /** The URIs of the file and of all that it imports. */
  sources: string[];
  malformed?: string;
}
