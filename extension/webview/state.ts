import type { ExperimentResult } from '../../simulator/run/results.js';

export interface ViewState {
  /** A warning that what is shown is out of date. */
  banner?: string;
}

export interface DiagramState extends ViewState {
  svg: string;
}

export interface ResultsState extends ViewState {
  experiments: ExperimentResult[];
  /** The experiment to scroll to. */
  focus?: string;
}
