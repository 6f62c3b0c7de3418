import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import { DIAGRAM_COMMAND, SIMULATE_COMMAND } from '../language/editor/protocol.js';
import { DiagramPanel } from './diagram-panel.js';
import { isDesign, LANGUAGE } from './documents.js';
import { Simulations } from './simulations.js';

let client: LanguageClient | undefined;

/** A lens passes the file's URI as a string, a title-bar button as a URI, and the command palette nothing. */
function onDesign(action: (document: vscode.TextDocument, experiment?: string) => Promise<void>) {
  return async (target?: unknown, experiment?: unknown): Promise<void> => {
    const uri =
      typeof target === 'string' ? vscode.Uri.parse(target) : target instanceof vscode.Uri ? target : undefined;
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    const document = uri
      ? await vscode.workspace.openTextDocument(uri)
      : editors.find((editor) => editor && isDesign(editor.document))?.document;
    if (document) await action(document, typeof experiment === 'string' ? experiment : undefined);
    else void vscode.window.showInformationMessage('Open a .switch file first.');
  };
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: LANGUAGE }));
  client = new LanguageClient(LANGUAGE, 'Crosspoint', server, { documentSelector });
  const diagram = new DiagramPanel(context, client);
  const simulations = new Simulations(context, client);
  context.subscriptions.push(
    diagram,
    simulations,
    vscode.commands.registerCommand(
      DIAGRAM_COMMAND,
      onDesign((document) => diagram.show(document)),
    ),
    vscode.commands.registerCommand(
      SIMULATE_COMMAND,
      onDesign((document, experiment) => simulations.run(document, experiment)),
    ),
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
