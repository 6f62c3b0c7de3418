import type { Job } from '../../simulator/run/experiments.js';

/** The requests and commands that the server has beyond the standard protocol. */
export const DIAGRAM_REQUEST = 'crosspoint/diagram';
export const JOBS_REQUEST = 'crosspoint/jobs';
export const SIMULATE_COMMAND = 'crosspoint.simulate';
export const DIAGRAM_COMMAND = 'crosspoint.showDiagram';

export interface DiagramResponse {
  /** Of the parts that are well formed. */
  svg: string;
  /** The first reason why some are not. */
  malformed?: string;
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
