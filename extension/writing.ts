import * as vscode from 'vscode';
import { EXPLAIN_COMMAND, SIMULATE_COMMAND, WITNESS_COMMAND } from '../language/editor/protocol.js';
import { templatesIn } from '../language/files/templates.js';
import { LANGUAGE } from './documents.js';

/** The design is untitled until it is saved, so no file can be overwritten. */
async function newDesign({ extensionPath }: vscode.ExtensionContext, name?: unknown): Promise<void> {
  const items = templatesIn(extensionPath).map(({ name, summary, text }) => ({ label: name, detail: summary, text }));
  const chosen =
    items.find(({ label }) => label === name) ??
    (await vscode.window.showQuickPick(items, { placeHolder: 'The design to start from', matchOnDetail: true }));
  if (!chosen) return;
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: LANGUAGE, content: chosen.text }),
  );
}

async function explain({ extensionUri }: vscode.ExtensionContext, name?: unknown): Promise<void> {
  const folder = vscode.Uri.joinPath(extensionUri, 'dist', 'explanations');
  const names = (await vscode.workspace.fs.readDirectory(folder)).map(([file]) => file.replace(/\.md$/, ''));
  const chosen =
    names.find((each) => each === name) ??
    (await vscode.window.showQuickPick(names, { placeHolder: 'A rule or a kind' }));
  if (chosen)
    await vscode.commands.executeCommand('markdown.showPreviewToSide', vscode.Uri.joinPath(folder, `${chosen}.md`));
}

/** "Show me" has just added the experiment to the end of the file. */
async function runWitness(uri: string, experiment: string): Promise<void> {
  const editor = await vscode.window.showTextDocument(vscode.Uri.parse(uri));
  const end = editor.document.lineAt(editor.document.lineCount - 1).range;
  editor.revealRange(end);
  await vscode.commands.executeCommand(SIMULATE_COMMAND, uri, experiment);
}

/** The commands that help to write a design. */
export function writingCommands(context: vscode.ExtensionContext): vscode.Disposable[] {
  const { registerCommand, executeCommand } = vscode.commands;
  return [
    registerCommand('crosspoint.newDesign', (name?: unknown) => newDesign(context, name)),
    registerCommand('crosspoint.getStarted', () =>
      executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#gettingStarted`),
    ),
    registerCommand(EXPLAIN_COMMAND, (name?: unknown) => explain(context, name)),
    registerCommand(WITNESS_COMMAND, runWitness),
  ];
}
