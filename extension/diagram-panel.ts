import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import { DIAGRAM_REQUEST, type DiagramResponse } from '../language/editor/protocol.js';
import { isDesign, nameOf } from './documents.js';
import { SidePanel } from './side-panel.js';
import type { DiagramState } from './webview/state.js';

const TYPING_PAUSE_MS = 200;

/** The diagram of the active design. It follows typing, and keeps the last good picture while the text is broken. */
export class DiagramPanel implements vscode.Disposable {
  private readonly panel: SidePanel<DiagramState>;
  private readonly listeners: vscode.Disposable[];
  private readonly lastGood = new WeakMap<vscode.TextDocument, string>();
  private document?: vscode.TextDocument;
  private timer?: NodeJS.Timeout;
  private requests = 0;

  constructor(
    context: vscode.ExtensionContext,
    private readonly client: LanguageClient,
  ) {
    this.panel = new SidePanel(context, 'diagram');
    this.listeners = [
      // Any design may be one that this one imports.
      vscode.workspace.onDidChangeTextDocument(({ document }) => isDesign(document) && this.schedule()),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (!editor || !isDesign(editor.document)) return;
        this.document = editor.document;
        this.schedule();
      }),
    ];
  }

  async show(document: vscode.TextDocument): Promise<void> {
    this.document = document;
    this.panel.open();
    await this.refresh();
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.panel, ...this.listeners).dispose();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.panel.isOpen) this.timer = setTimeout(() => void this.refresh(), TYPING_PAUSE_MS);
  }

  private async refresh(): Promise<void> {
    const document = this.document!;
    const request = ++this.requests;
    const uri = this.client.code2ProtocolConverter.asUri(document.uri);
    const { svg, malformed } = await this.client
      .sendRequest<DiagramResponse>(DIAGRAM_REQUEST, { uri })
      .catch((error: Error): DiagramResponse => ({ svg: '', malformed: error.message }));
    if (request !== this.requests) return;
    if (malformed === undefined) this.lastGood.set(document, svg);
    const lead = this.lastGood.has(document) ? 'Showing the last good diagram.' : 'Not all parts can be drawn.';
    this.panel.update(`Diagram: ${nameOf(document)}`, {
      svg: this.lastGood.get(document) ?? svg,
      banner: malformed && `${lead} ${malformed}`,
    });
  }
}
