import * as vscode from 'vscode';
import { writeWhole } from '../language/files/write-whole.js';
import { nameOf } from './documents.js';

/** Asks where to put what was made from a design, and writes it there. */
export async function saveAs(
  design: vscode.TextDocument,
  extension: string,
  contents: () => string | Promise<string>,
): Promise<void> {
  const name = `${nameOf(design).replace(/\.switch$/, '')}.${extension}`;
  const folder = design.isUntitled
    ? vscode.workspace.workspaceFolders?.[0]?.uri
    : vscode.Uri.joinPath(design.uri, '..');
  const text = await contents();
  const target = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, name),
    filters: { [extension.toUpperCase()]: [extension] },
  });
  if (!target) return;
  if (target.path.endsWith('.switch')) throw new Error(`${target.fsPath} is the name of a design, and was not written`);
  if (target.scheme === 'file') writeWhole(target.fsPath, text);
  else await vscode.workspace.fs.writeFile(target, Buffer.from(text));
  vscode.window.setStatusBarMessage(`Saved ${vscode.workspace.asRelativePath(target)}`, 5000);
}
