import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { JOBS_REQUEST, type JobsResponse } from '../language/editor/protocol.js';
import { describeProgress, type Job } from '../simulator/run/experiments.js';
import type { ExperimentResult } from '../simulator/run/results.js';
import { isDesign, nameOf } from './documents.js';
import { InlineResults } from './inline-results.js';
import { SidePanel } from './side-panel.js';
import { runOnThread } from './simulation-thread.js';
import type { ResultsState } from './webview/state.js';

/** The results of one design's experiments, all from the same text. */
interface Outcomes {
  document: vscode.TextDocument;
  /** The files that the design was made from. */
  sources: string[];
  experiments: ExperimentResult[];
  /** One of the sources has changed since. */
  stale: boolean;
}

/** Runs experiments on the text in the editor, saved or not, and shows what they found. */
export class Simulations implements vscode.Disposable {
  private readonly outcomes = new Map<vscode.TextDocument, Outcomes>();
  private readonly inline = new InlineResults();
  private readonly panel: SidePanel<ResultsState>;
  private readonly listeners: vscode.Disposable[];
  private shown?: Outcomes;
  private running?: vscode.CancellationTokenSource;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly client: LanguageClient,
  ) {
    this.panel = new SidePanel(context, 'results');
    const watcher = vscode.workspace.createFileSystemWatcher('**/*.switch');
    const isOpen = (uri: vscode.Uri): boolean =>
      vscode.workspace.textDocuments.some((each) => each.uri.toString() === uri.toString());
    this.listeners = [
      watcher,
      watcher.onDidChange((uri) => isOpen(uri) || this.changed(uri)),
      vscode.workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) => contentChanges.length > 0 && this.changed(document.uri),
      ),
      vscode.workspace.onDidCloseTextDocument((document) => this.outcomes.delete(document)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.decorate()),
    ];
  }

  /** A new run takes the place of one that is still going. */
  async run(document: vscode.TextDocument, experiment?: string): Promise<void> {
    const { version } = document;
    const uri = this.client.code2ProtocolConverter.asUri(document.uri);
    const { jobs, sources, malformed } = await this.client.sendRequest<JobsResponse>(JOBS_REQUEST, { uri, experiment });
    if (malformed !== undefined) return void vscode.window.showErrorMessage(`This design cannot run. ${malformed}`);
    if (jobs.length === 0)
      return void vscode.window.showInformationMessage(`${nameOf(document)} has no experiment to run.`);

    const earlier = this.outcomes.get(document);
    const kept = earlier?.stale === false ? earlier.experiments : [];
    const experiments = kept.filter(({ name }) => !jobs.some((job) => job.experiment.name === name));
    const outcomes = { document, sources, experiments, stale: document.version !== version };
    this.outcomes.set(document, outcomes);
    this.running?.cancel();
    this.running = new vscode.CancellationTokenSource();
    this.decorate();
    try {
      await this.runJobs(jobs, outcomes, this.running);
    } catch (error) {
      void vscode.window.showErrorMessage(`The simulation failed: ${(error as Error).message}`);
    }
  }

  dispose(): void {
    this.running?.cancel();
    vscode.Disposable.from(this.inline, this.panel, ...this.listeners).dispose();
  }

  private runJobs(jobs: Job[], outcomes: Outcomes, running: vscode.CancellationTokenSource): Thenable<void> {
    const options = { location: vscode.ProgressLocation.Notification, title: 'Simulating', cancellable: true };
    return vscode.window.withProgress(options, (indicator, cancelButton) => {
      let reported = 0;
      cancelButton.onCancellationRequested(() => running.cancel());
      return runOnThread(this.context.asAbsolutePath('dist/simulation-worker.js'), jobs, running.token, (message) => {
        if ('progress' in message) {
          indicator.report({
            message: describeProgress(message.progress),
            increment: (message.progress.done - reported) * 100,
          });
          reported = message.progress.done;
          return;
        }
        if ('partial' in message) return;
        outcomes.experiments.push(message.result);
        outcomes.experiments.sort((left, right) => left.line - right.line);
        if (this.shown !== outcomes) this.panel.open();
        this.present(outcomes, jobs[0].experiment.name);
      });
    });
  }

  private changed(uri: vscode.Uri): void {
    const source = this.client.code2ProtocolConverter.asUri(uri);
    for (const outcomes of this.outcomes.values()) {
      if (outcomes.stale || !outcomes.sources.includes(source)) continue;
      outcomes.stale = true;
      if (outcomes === this.shown) this.present(outcomes);
      else this.decorate();
    }
  }

  private present(outcomes: Outcomes, focus?: string): void {
    const { document, experiments, stale } = outcomes;
    this.shown = outcomes;
    const banner = stale
      ? 'The design has changed since these results. Simulate again to bring them up to date.'
      : undefined;
    this.panel.update(`Results: ${nameOf(document)}`, { experiments, focus, banner });
    this.decorate();
  }

  /** Stale numbers are taken out of the text: beside a changed line they would be taken for its result. */
  private decorate(): void {
    for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => isDesign(document))) {
      const outcomes = this.outcomes.get(editor.document);
      this.inline.show(editor, outcomes && !outcomes.stale ? outcomes.experiments : []);
    }
  }
}
