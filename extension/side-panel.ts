import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

export function showFailure({ message }: Error): void {
  void vscode.window.showErrorMessage(message);
}

/** A webview beside the editor that shows the latest `State` it was given, and says what its reader does. */
export class SidePanel<State, Action> implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private state?: State;

  /** `view` names the script in `dist/webview`. */
  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly view: string,
    private readonly onAction: (action: Action) => Promise<void>,
  ) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  /** Leaves the focus in the editor. */
  open(): void {
    if (this.panel) return this.panel.reveal(undefined, true);
    const root = vscode.Uri.joinPath(this.context.extensionUri, 'dist', 'webview');
    const panel = vscode.window.createWebviewPanel(
      `crosspoint.${this.view}`,
      'Crosspoint',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [root] },
    );
    const asset = (name: string): string => panel.webview.asWebviewUri(vscode.Uri.joinPath(root, name)).toString();
    const nonce = randomUUID();
    panel.webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${panel.webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
<link rel="stylesheet" href="${asset('style.css')}">
</head>
<body><nav></nav><p id="banner" role="status" hidden></p><main id="${this.view}"></main><script nonce="${nonce}" src="${asset(`${this.view}.js`)}"></script></body>
</html>`;
    panel.webview.onDidReceiveMessage((message: Action | 'ready') =>
      message === 'ready' ? this.post() : this.onAction(message).catch(showFailure),
    );
    panel.onDidDispose(() => (this.panel = undefined));
    this.panel = panel;
  }

  update(title: string, state: State): void {
    this.state = state;
    if (this.panel) this.panel.title = title;
    this.post();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private post(): void {
    if (this.state) void this.panel?.webview.postMessage(this.state);
  }
}
