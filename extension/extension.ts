import * as vscode from 'vscode';
import { LanguageClient, TransportKind, type Middleware } from 'vscode-languageclient/node.js';
import { TRUSTED_NOTIFICATION, type InitializationOptions } from '../language/editor/protocol.js';
import { LANGUAGE } from './documents.js';
import { startViews } from './views.js';
import { writingCommands } from './writing.js';

let client: LanguageClient | undefined;

const middleware: Middleware = {
  // The padding that VS Code gives a hint is half a letter wide, so the hint would read as part of the text.
  async provideInlayHints(document, range, token, next) {
    const hints = await next(document, range, token);
    for (const hint of hints ?? []) if (typeof hint.label === 'string') hint.label = ` ${hint.label} `;
    return hints;
  },
};

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: LANGUAGE }));
  // Asked again if the server is restarted.
  const initializationOptions = (): InitializationOptions => ({ commands: true, trusted: vscode.workspace.isTrusted });
  client = new LanguageClient(LANGUAGE, 'Crosspoint', server, { documentSelector, initializationOptions, middleware });
  context.subscriptions.push(
    startViews(context, client),
    ...writingCommands(context),
    vscode.workspace.onDidGrantWorkspaceTrust(() => client?.sendNotification(TRUSTED_NOTIFICATION)),
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
