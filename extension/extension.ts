import type * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node.js';
import type { InitializationOptions } from '../language/editor/protocol.js';
import { LANGUAGE } from './documents.js';
import { startViews } from './views.js';
import { writingCommands } from './writing.js';

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: LANGUAGE }));
  const initializationOptions: InitializationOptions = { commands: true };
  client = new LanguageClient(LANGUAGE, 'Crosspoint', server, { documentSelector, initializationOptions });
  context.subscriptions.push(startViews(context, client), ...writingCommands(context));
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
