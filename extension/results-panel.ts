import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { Recording, Window } from '../simulator/run/recording.js';
import type { ExperimentResult } from '../simulator/run/results.js';
import { nameOf } from './documents.js';
import { exportResults } from './exporting.js';
import { change, viewOf, type Entry, type Outcomes } from './outcomes.js';
import { SidePanel } from './side-panel.js';
import { runOnThread } from './simulation-thread.js';
import type { OutcomesEvent, Simulations } from './simulations.js';
import type { ResultsAction, ResultsState } from './webview/state.js';

const PINNED_SCHEME = 'crosspoint-pinned';
/** The least time between two drawings of a run in progress, and what each point adds to it. */
const [REDRAW_MS, REDRAW_MS_PER_POINT] = [200, 4];

/** The plots and tables of the design that was run last. */
export class ResultsPanel implements vscode.Disposable {
  private readonly panel: SidePanel<ResultsState, ResultsAction>;
  private readonly listeners: vscode.Disposable[];
  /** By the URI of the design. */
  private readonly pins = new Map<string, { id: number; text: string; experiments: ExperimentResult[] }>();
  private shown?: Outcomes;
  private focus: ResultsState['focus'];
  private timer?: NodeJS.Timeout;
  private recording?: vscode.CancellationTokenSource;
  private ids = 0;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly client: LanguageClient,
    private readonly simulations: Simulations,
  ) {
    this.panel = new SidePanel(context, 'results', (action) => this.act(this.shown!, action));
    this.listeners = [
      simulations.onDidChange((event) => this.follow(event)),
      vscode.workspace.registerTextDocumentContentProvider(PINNED_SCHEME, {
        provideTextDocumentContent: ({ query }) => [...this.pins.values()].find(({ id }) => id === Number(query))?.text,
      }),
    ];
  }

  show(outcomes: Outcomes): void {
    this.shown = outcomes;
    this.panel.open();
    this.present();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.recording?.cancel();
    vscode.Disposable.from(this.panel, ...this.listeners).dispose();
  }

  private follow({ outcomes, change: what, quiet }: OutcomesEvent): void {
    if (what === 'started') {
      this.shown = outcomes;
      this.focus = { experiment: outcomes.asked[0], run: ++this.ids };
      if (!quiet) this.panel.open();
    }
    if (outcomes !== this.shown) return;
    if (what !== 'filled') return this.present();
    const points = outcomes.entries.reduce((count, { job }) => count + job.experiment.points.length, 0);
    this.timer ??= setTimeout(() => this.present(), REDRAW_MS + REDRAW_MS_PER_POINT * points);
  }

  private present(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { document, entries, stale, running } = this.shown!;
    const design = document.uri.toString();
    const pin = this.pins.get(design);
    const experiments = entries.map((entry) => {
      const pinned = pin?.experiments.find(({ name }) => name === entry.job.experiment.name);
      return { ...viewOf(entry), pinned: pinned === entry.result ? undefined : pinned };
    });
    const banner = stale
      ? 'The design has changed since these results. Simulate again to bring them up to date.'
      : undefined;
    const state = { design, banner, experiments, focus: this.focus, running, pinned: pin !== undefined };
    this.panel.update(`Results: ${nameOf(document)}`, state);
  }

  private async act(outcomes: Outcomes, action: ResultsAction): Promise<void> {
    const { document, text, finished, entries, asked } = outcomes;
    const design = document.uri.toString();
    if ('export' in action) return exportResults(this.client, outcomes, action.export);
    if ('timeline' in action) {
      const { experiment, point, window } = action.timeline;
      return this.record(outcomes.entry(experiment)!, point, window);
    }
    switch (action.command) {
      case 'run':
        return this.simulations.run(await vscode.workspace.openTextDocument(document.uri), { experiments: asked });
      case 'cancel':
        return this.simulations.cancel();
      case 'showEdit': {
        const before = document.uri.with({ scheme: PINNED_SCHEME, query: String(this.pins.get(design)?.id) });
        const title = `${nameOf(document)}: pinned ↔ now`;
        return vscode.commands.executeCommand('vscode.diff', before, document.uri, title, {
          viewColumn: vscode.ViewColumn.One,
        });
      }
      case 'pin':
        this.pins.set(design, { id: ++this.ids, text, experiments: finished });
        break;
      case 'unpin':
        this.pins.delete(design);
    }
    for (const entry of entries) change(entry);
    this.present();
  }

  /** A late window takes as long as the run up to it, so it can be cancelled. */
  private async record(entry: Entry, point: number, window: Window): Promise<void> {
    this.recording?.cancel();
    const running = (this.recording = new vscode.CancellationTokenSource());
    const script = this.context.asAbsolutePath('dist/timeline-worker.js');
    const options = { location: vscode.ProgressLocation.Notification, title: 'Recording', cancellable: true };
    await vscode.window.withProgress(options, (_, button) => {
      button.onCancellationRequested(() => running.cancel());
      return runOnThread<Recording>(
        script,
        [entry.job.experiment.points[point], window],
        running.token,
        (recording) => {
          change(entry, { timeline: { point, recording } });
          this.present();
        },
      );
    });
  }
}
