import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { DiagramResponse } from '../language/editor/protocol.js';

/** The keys of the things in a diagram whose text is the innermost around the cursor. */
export function keysAt(
  client: LanguageClient,
  sources: DiagramResponse['sources'],
  { document, selection }: vscode.TextEditor,
): string[] {
  const uri = client.code2ProtocolConverter.asUri(document.uri);
  const around = sources.flatMap(({ key, extents }) =>
    extents
      .filter((extent) => extent.uri === uri)
      .map((extent) => ({ key, range: client.protocol2CodeConverter.asRange(extent.range) }))
      .filter(({ range }) => range.contains(selection.active)),
  );
  const innermost = around.filter(({ range }) => around.every((other) => other.range.contains(range)));
  return [...new Set(innermost.map(({ key }) => key))];
}

/** In the editor that shows the file already, or else in that of `design`: never over the diagram. */
export async function reveal({ uri, range }: vscode.Location, design: vscode.TextDocument): Promise<void> {
  const columnOf = (wanted: vscode.Uri): vscode.ViewColumn | undefined =>
    vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === wanted.toString())?.viewColumn;
  const viewColumn = columnOf(uri) ?? columnOf(design.uri) ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(uri, { viewColumn, selection: range });
}
