import type { ExperimentView } from '../../simulator/report/view.js';
import type { Window } from '../../simulator/run/recording.js';

export interface ViewState {
  /** The URI of the design. */
  design: string;
  /** A warning, such as that what is shown is out of date. */
  banner?: string;
}

export interface DiagramState extends ViewState {
  svg: string;
  /** The keys of what the cursor is in. */
  lit: string[];
  /** What can be shown: the design as written, and then the points that have been run. */
  choices: string[];
  chosen: number;
}

export type DiagramAction = { reveal: string } | { toggle: string } | { choose: number } | { export: 'svg' };

export interface ResultsState extends ViewState {
  /** A view is drawn again when its `revision` changes. */
  experiments: (ExperimentView & { revision: number })[];
  /** The experiment to scroll to, once for each `run`. */
  focus?: { experiment: string; run: number };
  running: boolean;
  pinned: boolean;
}

export type ExportFormat = 'csv' | 'json' | 'html';

export type ResultsAction =
  | { command: 'run' | 'cancel' | 'pin' | 'unpin' | 'showEdit' }
  | { export: ExportFormat }
  | { timeline: { experiment: string; point: number; window: Window } };
