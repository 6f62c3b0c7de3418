import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { JOBS_REQUEST, type JobsResponse } from '../language/editor/protocol.js';
import { describeProgress } from '../simulator/run/experiments.js';
import type { ExperimentResult } from '../simulator/run/results.js';
import type { WorkerMessage } from '../simulator/run/worker.js';
import { nameOf } from './documents.js';
import { change, gather, Outcomes, type Entry } from './outcomes.js';
import { runOnThread } from './simulation-thread.js';

export interface OutcomesEvent {
  outcomes: Outcomes;
  /** `filled`: more is known of a running experiment. `finished`: one has its result, or the run has ended. */
  change: 'started' | 'filled' | 'finished' | 'stale';
  /** The run was not started to look at its plots. */
  quiet?: boolean;
}

export interface RunOptions {
  /** Names, or families of names. Without them, all. */
  experiments?: readonly string[];
  /** Cancels the run. Whoever gives one shows the progress. */
  token?: vscode.CancellationToken;
  onResult?(result: ExperimentResult): void;
}

/** Runs experiments on the text in the editor, saved or not, and keeps what they found. */
export class Simulations implements vscode.Disposable {
  private readonly events = new vscode.EventEmitter<OutcomesEvent>();
  readonly onDidChange = this.events.event;
  /** By the URI of the design. */
  private readonly outcomes = new Map<string, Outcomes>();
  private readonly listeners: vscode.Disposable[];
  private running?: vscode.CancellationTokenSource;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly client: LanguageClient,
  ) {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    const isOpen = (uri: vscode.Uri): boolean =>
      vscode.workspace.textDocuments.some((each) => each.uri.toString() === uri.toString());
    this.listeners = [
      watcher,
      watcher.onDidChange((uri) => isOpen(uri) || this.changed(uri)),
      vscode.workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) => contentChanges.length > 0 && this.changed(document.uri),
      ),
      // Results outlast their editor, but not the unsaved text that was run, or a change that no watcher saw.
      vscode.workspace.onDidCloseTextDocument(({ isDirty, uri }) => isDirty && this.changed(uri)),
      vscode.workspace.onDidOpenTextDocument(
        (document) =>
          (this.outcomesOf(document)?.text ?? document.getText()) !== document.getText() && this.changed(document.uri),
      ),
    ];
  }

  outcomesOf(document: vscode.TextDocument): Outcomes | undefined {
    return this.outcomes.get(document.uri.toString());
  }

  /** A new run takes the place of one that is still going. Throws if the design cannot run or the simulator fails. */
  async run(document: vscode.TextDocument, { experiments, token, onResult }: RunOptions = {}): Promise<void> {
    const [{ version }, text] = [document, document.getText()];
    const uri = this.client.code2ProtocolConverter.asUri(document.uri);
    const { jobs: all, sources, malformed } = await this.client.sendRequest<JobsResponse>(JOBS_REQUEST, { uri });
    if (malformed !== undefined) throw new Error(`This design cannot run. ${malformed}`);
    const jobs = all.filter(
      ({ experiment: { name } }) => experiments?.some((each) => name === each || name.startsWith(`${each}[`)) ?? true,
    );
    if (jobs.length === 0)
      return void vscode.window.showInformationMessage(`${nameOf(document)} has no experiment to run.`);

    const earlier = this.outcomesOf(document);
    const outcomes = earlier?.stale === false ? earlier : new Outcomes(document, text, sources);
    outcomes.stale = document.version !== version;
    this.outcomes.set(document.uri.toString(), outcomes);
    this.cancel();
    const running = (this.running = new vscode.CancellationTokenSource());
    token?.onCancellationRequested(() => running.cancel());
    const entries = outcomes.begin(jobs);
    this.events.fire({ outcomes, change: 'started', quiet: token !== undefined });
    let ending: Entry['unfinished'] = 'cancelled';
    try {
      await this.runEntries(entries, outcomes, running, token === undefined, onResult);
    } catch (error) {
      ending = 'failed';
      throw new Error(`The simulation failed: ${(error as Error).message}`, { cause: error });
    } finally {
      for (const entry of entries) if (!entry.result) change(entry, { unfinished: ending });
      this.events.fire({ outcomes, change: 'finished' });
    }
  }

  cancel(): void {
    this.running?.cancel();
  }

  dispose(): void {
    this.cancel();
    vscode.Disposable.from(this.events, ...this.listeners).dispose();
  }

  private runEntries(
    entries: Entry[],
    outcomes: Outcomes,
    running: vscode.CancellationTokenSource,
    notifies: boolean,
    onResult: RunOptions['onResult'],
  ): Thenable<void> {
    const location = notifies ? vscode.ProgressLocation.Notification : vscode.ProgressLocation.Window;
    const script = this.context.asAbsolutePath('dist/simulation-worker.js');
    const jobs = entries.map(({ job }) => job);
    return vscode.window.withProgress({ location, title: 'Simulating', cancellable: true }, (indicator, button) => {
      let reported = 0;
      button.onCancellationRequested(() => running.cancel());
      return runOnThread<WorkerMessage>(script, jobs, running.token, (message) => {
        if ('progress' in message) {
          const { progress } = message;
          indicator.report({ message: describeProgress(progress), increment: (progress.done - reported) * 100 });
          reported = progress.done;
        } else if ('partial' in message) {
          gather(entries[message.partial.job], message.partial);
          this.events.fire({ outcomes, change: 'filled' });
        } else {
          const { result } = message;
          change(
            entries.find(({ job }) => job.experiment.name === result.name)!,
            { result, unfinished: undefined },
          );
          onResult?.(result);
          this.events.fire({ outcomes, change: 'finished' });
        }
      });
    });
  }

  private changed(uri: vscode.Uri): void {
    const source = this.client.code2ProtocolConverter.asUri(uri);
    for (const outcomes of this.outcomes.values()) {
      if (outcomes.stale || !outcomes.sources.includes(source)) continue;
      outcomes.stale = true;
      this.events.fire({ outcomes, change: 'stale' });
    }
  }
}
