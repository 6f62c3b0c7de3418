import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { EXPERIMENTS_REQUEST, type ExperimentsResponse } from '../language/editor/protocol.js';
import { summarizeExpectations } from '../simulator/report/summary.js';
import { experimentText } from '../simulator/report/text.js';
import type { ExperimentResult } from '../simulator/run/results.js';
import { isDesign } from './documents.js';
import type { Simulations } from './simulations.js';

const DESIGNS = '**/*.switch';
const TYPING_PAUSE_MS = 500;

function childrenOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

/** An experiment passes if every `expect` holds, as on the command line. */
function report(run: vscode.TestRun, item: vscode.TestItem, result: ExperimentResult): void {
  const failures = summarizeExpectations(result)
    .filter(({ outcome }) => outcome !== 'kept')
    .map(({ line, claim, found }) => {
      const message = new vscode.TestMessage(`${claim}: ${found}`);
      message.location = new vscode.Location(item.uri!, new vscode.Position(line - 1, 0));
      return message;
    });
  const text = experimentText({ ...result, path: item.parent!.label });
  run.appendOutput(`${text}\n`.replaceAll('\n', '\r\n'), undefined, item);
  if (failures.length > 0) run.failed(item, failures);
  else run.passed(item);
}

/** Puts the experiments of the workspace in the Testing view, under their files. */
export class TestView implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('crosspoint', 'Crosspoint');
  private readonly listeners: vscode.Disposable[];
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly client: LanguageClient,
    private readonly simulations: Simulations,
  ) {
    const { controller } = this;
    const watcher = vscode.workspace.createFileSystemWatcher(DESIGNS);
    controller.resolveHandler = controller.refreshHandler = () => this.discover();
    controller.createRunProfile('Simulate', vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    this.listeners = [
      watcher,
      watcher.onDidCreate((uri) => this.schedule(uri)),
      watcher.onDidChange((uri) => this.schedule(uri)),
      watcher.onDidDelete((uri) => controller.items.delete(uri.toString())),
      vscode.workspace.onDidOpenTextDocument((document) => this.follow(document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.follow(document)),
      vscode.workspace.onDidCloseTextDocument((document) => this.follow(document)),
      simulations.onDidChange(({ outcomes, change }) => {
        const file = controller.items.get(outcomes.document.uri.toString());
        if (file && change === 'stale') controller.invalidateTestResults(file);
      }),
    ];
    for (const document of vscode.workspace.textDocuments) this.follow(document);
  }

  dispose(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
    vscode.Disposable.from(this.controller, ...this.listeners).dispose();
  }

  private follow(document: vscode.TextDocument): void {
    if (isDesign(document)) this.schedule(document.uri);
  }

  private schedule(uri: vscode.Uri): void {
    clearTimeout(this.timers.get(uri.toString()));
    this.timers.set(
      uri.toString(),
      setTimeout(() => void this.list(uri), TYPING_PAUSE_MS),
    );
  }

  private async discover(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(DESIGNS, '**/node_modules/**')) await this.list(uri);
  }

  /** A design that is malformed keeps the experiments that it had. */
  private async list(uri: vscode.Uri): Promise<void> {
    const { controller, client } = this;
    const id = uri.toString();
    const { experiments, malformed } = await client
      .sendRequest<ExperimentsResponse>(EXPERIMENTS_REQUEST, { uri: client.code2ProtocolConverter.asUri(uri) })
      .catch((): ExperimentsResponse => ({ experiments: [] }));
    if (experiments.length === 0 && malformed === undefined) return controller.items.delete(id);
    const file = controller.items.get(id) ?? controller.createTestItem(id, vscode.workspace.asRelativePath(uri), uri);
    controller.items.add(file);
    file.error = malformed;
    if (malformed !== undefined && file.children.size > 0) return;
    file.children.replace(
      experiments.map(({ name, line }) => {
        const item = file.children.get(name) ?? controller.createTestItem(name, name, uri);
        item.range = new vscode.Range(line - 1, 0, line - 1, 0);
        return item;
      }),
    );
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const { include = childrenOf(this.controller.items), exclude = [] } = request;
    const chosen = (item: vscode.TestItem): boolean =>
      [item, item.parent!].some((each) => include.includes(each)) &&
      ![item, item.parent!].some((each) => exclude.includes(each));
    const batches = childrenOf(this.controller.items).map((file) => childrenOf(file.children).filter(chosen));
    for (const item of batches.flat()) run.enqueued(item);
    for (const items of batches) {
      if (items.length > 0 && !token.isCancellationRequested) await this.runFile(run, items, token);
    }
    run.end();
  }

  private async runFile(run: vscode.TestRun, items: vscode.TestItem[], token: vscode.CancellationToken): Promise<void> {
    const waiting = new Map(items.map((item) => [item.id, item]));
    for (const item of items) run.started(item);
    const onResult = (result: ExperimentResult): void => {
      const item = waiting.get(result.name);
      if (item) report(run, item, result);
      waiting.delete(result.name);
    };
    try {
      const document = await vscode.workspace.openTextDocument(items[0].uri!);
      await this.simulations.run(document, { experiments: [...waiting.keys()], token, onResult });
      for (const item of waiting.values()) run.skipped(item);
    } catch (error) {
      for (const item of waiting.values()) run.errored(item, new vscode.TestMessage((error as Error).message));
    }
  }
}
