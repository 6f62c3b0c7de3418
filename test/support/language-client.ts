import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node.js';

const VS_CODE = {
  initializationOptions: { commands: true },
  capabilities: {
    textDocument: {
      definition: { linkSupport: true },
      documentSymbol: { hierarchicalDocumentSymbolSupport: true },
      completion: { completionItem: { snippetSupport: true } },
    },
  },
};

/** The built language server, spoken to through the protocol. */
export class LanguageClient {
  diagnostics = new Map();
  version = 0;

  async start(folder, options = VS_CODE) {
    this.folder = folder;
    this.server = spawn(process.execPath, ['dist/crosspoint.js', 'lsp', '--stdio']);
    this.connection = createProtocolConnection(
      new StreamMessageReader(this.server.stdout),
      new StreamMessageWriter(this.server.stdin),
    );
    this.connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
      this.diagnostics.set(uri, diagnostics),
    );
    this.connection.listen();
    const parameters = { processId: process.pid, rootUri: pathToFileURL(folder).href, ...options };
    this.capabilities = (await this.connection.sendRequest('initialize', parameters)).capabilities;
    await this.connection.sendNotification('initialized', {});
  }

  uri(name) {
    return pathToFileURL(join(this.folder, name)).href;
  }

  /** Opens unsaved text, in which `|` marks the cursor. Returns the parameters of a request there. */
  async open(text, name = `design${this.version}.switch`) {
    const uri = this.uri(name);
    const lines = text.slice(0, Math.max(0, text.indexOf('|'))).split('\n');
    const textDocument = { uri, languageId: 'crosspoint', version: ++this.version, text: text.replace('|', '') };
    await this.connection.sendNotification('textDocument/didOpen', { textDocument });
    return { textDocument: { uri }, position: { line: lines.length - 1, character: lines.at(-1).length } };
  }

  change(name, text) {
    const textDocument = { uri: this.uri(name), version: ++this.version };
    return this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
  }

  async ask(feature, text, more = {}) {
    return this.connection.sendRequest(`textDocument/${feature}`, { ...(await this.open(text)), ...more });
  }

  stop() {
    this.connection.dispose();
    this.server.kill();
  }
}
