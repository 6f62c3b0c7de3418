import type * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import { LANGUAGE } from './documents.js';
import { startViews } from './views.js';

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: LANGUAGE }));
  client = new LanguageClient(LANGUAGE, 'Crosspoint', server, { documentSelector });
  context.subscriptions.push(startViews(context, client));
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
