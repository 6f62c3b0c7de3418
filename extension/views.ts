import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { DIAGRAM_COMMAND, SIMULATE_COMMAND } from '../language/editor/protocol.js';
import { DiagramPanel } from './diagram-panel.js';
import { isDesign } from './documents.js';
import { exportResults } from './exporting.js';
import { InlineResults } from './inline-results.js';
import { ResultsPanel } from './results-panel.js';
import { showFailure } from './side-panel.js';
import { Simulations } from './simulations.js';
import { TestView } from './test-view.js';

type Action = (document: vscode.TextDocument, experiment?: string) => unknown;

/** A lens passes the file's URI as a string, a title-bar button as a URI, and the command palette nothing. */
function onDesign(command: string, action: Action): vscode.Disposable {
  const handle = async (target?: unknown, experiment?: unknown): Promise<void> => {
    const uri =
      typeof target === 'string' ? vscode.Uri.parse(target) : target instanceof vscode.Uri ? target : undefined;
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    const document = uri
      ? await vscode.workspace.openTextDocument(uri)
      : editors.find((editor) => editor && isDesign(editor.document))?.document;
    if (document) await action(document, typeof experiment === 'string' ? experiment : undefined);
    else void vscode.window.showInformationMessage('Open a .switch file first.');
  };
  return vscode.commands.registerCommand(command, (...values: unknown[]) => handle(...values).catch(showFailure));
}

/** The diagram, the results in all their places, and the commands for them. */
export function startViews(context: vscode.ExtensionContext, client: LanguageClient): vscode.Disposable {
  const simulations = new Simulations(context, client);
  const diagram = new DiagramPanel(context, client, simulations);
  const results = new ResultsPanel(context, client, simulations);
  const exports = { Csv: 'csv', Json: 'json', Report: 'html' } as const;
  return vscode.Disposable.from(
    simulations,
    diagram,
    results,
    new InlineResults(simulations),
    new TestView(client, simulations),
    onDesign(DIAGRAM_COMMAND, (document) => diagram.show(document)),
    onDesign('crosspoint.exportDiagram', (document) => diagram.export(document)),
    onDesign(SIMULATE_COMMAND, (document, name) =>
      simulations.run(document, { experiments: name === undefined ? undefined : [name] }),
    ),
    onDesign('crosspoint.showResults', (document) => {
      const outcomes = simulations.outcomesOf(document);
      if (outcomes) results.show(outcomes);
      else void vscode.window.showInformationMessage('This design has no results yet. Simulate first.');
    }),
    ...Object.entries(exports).map(([name, format]) =>
      onDesign(`crosspoint.export${name}`, (document) =>
        exportResults(client, simulations.outcomesOf(document), format),
      ),
    ),
  );
}
