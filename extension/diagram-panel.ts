import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node.js';
import type { Measurement } from '../language/diagram/picture.js';
import { DIAGRAM_REQUEST, type DiagramParameters, type DiagramResponse } from '../language/editor/protocol.js';
import { describePoint } from '../simulator/report/summary.js';
import { isDesign, nameOf } from './documents.js';
import { saveAs } from './saving.js';
import { SidePanel } from './side-panel.js';
import type { Simulations } from './simulations.js';
import { keysAt, reveal } from './source-links.js';
import type { DiagramAction, DiagramState } from './webview/state.js';

const TYPING_PAUSE_MS = 200;
const AS_WRITTEN = 'As written';

/** What the panel remembers of one design. */
interface Memory {
  toggled: Set<string>;
  /** The label of the point that the reader chose, until the next run. */
  choice?: string;
  lastGood?: DiagramResponse;
}

/** The diagram of the active design. It follows typing, and keeps the last good picture while the text is broken. */
export class DiagramPanel implements vscode.Disposable {
  private readonly panel: SidePanel<DiagramState, DiagramAction>;
  private readonly listeners: vscode.Disposable[];
  private readonly memories = new WeakMap<vscode.TextDocument, Memory>();
  private document?: vscode.TextDocument;
  private shown?: { diagram: DiagramResponse; state: DiagramState; title: string };
  /** The file that a click in the diagram led to. If it is an imported one, the diagram stays. */
  private revealed?: string;
  private timer?: NodeJS.Timeout;
  private requests = 0;

  constructor(
    context: vscode.ExtensionContext,
    private readonly client: LanguageClient,
    private readonly simulations: Simulations,
  ) {
    this.panel = new SidePanel(context, 'diagram', (action) => this.act(action));
    this.listeners = [
      // Any design may be one that this one imports.
      vscode.workspace.onDidChangeTextDocument(({ document }) => isDesign(document) && this.schedule()),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (!editor || !isDesign(editor.document) || this.revealed === editor.document.uri.toString()) return;
        this.document = editor.document;
        this.revealed = undefined;
        this.schedule();
      }),
      vscode.window.onDidChangeTextEditorSelection(
        ({ textEditor }) => isDesign(textEditor.document) && this.light(textEditor),
      ),
      simulations.onDidChange(({ outcomes, change }) => {
        if (change === 'filled' || !this.document || simulations.outcomesOf(this.document) !== outcomes) return;
        if (change === 'started') this.memoryOf(this.document).choice = undefined;
        this.schedule();
      }),
    ];
  }

  async show(document: vscode.TextDocument): Promise<void> {
    this.document = document;
    this.panel.open();
    await this.refresh();
  }

  /** As it is shown, but in the colours of a light theme, which suit a page. */
  async export(document: vscode.TextDocument): Promise<void> {
    const { svg, malformed } = await this.request(document);
    if (malformed === undefined) await saveAs(document, 'svg', () => svg);
    else void vscode.window.showErrorMessage(`This design cannot be drawn. ${malformed}`);
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.panel, ...this.listeners).dispose();
  }

  private memoryOf(document: vscode.TextDocument): Memory {
    if (!this.memories.has(document)) this.memories.set(document, { toggled: new Set() });
    return this.memories.get(document)!;
  }

  /** By their labels. Results of another text do not belong on this one's diagram. */
  private measurements(document: vscode.TextDocument): { all: Map<string, Measurement>; chosen: string } {
    const outcomes = this.simulations.outcomesOf(document);
    const all = new Map<string, Measurement>();
    let latest = AS_WRITTEN;
    for (const experiment of outcomes?.stale === false ? outcomes.finished : []) {
      experiment.points.forEach((each, point) => {
        const { metrics, bottleneck, unstable } = each;
        if (Object.keys(metrics).length === 0) return;
        const label = [experiment.name, describePoint(experiment, each)].filter(Boolean).join(' at ');
        all.set(label, { experiment: experiment.name, point, result: { metrics, bottleneck, unstable } });
        if (experiment.name === outcomes!.asked[0]) latest = label;
      });
    }
    const { choice = latest } = this.memoryOf(document);
    return { all, chosen: all.has(choice) ? choice : AS_WRITTEN };
  }

  private request(document: vscode.TextDocument): Promise<DiagramResponse> {
    const { all, chosen } = this.measurements(document);
    const parameters: DiagramParameters = {
      uri: this.client.code2ProtocolConverter.asUri(document.uri),
      toggled: [...this.memoryOf(document).toggled],
      measured: all.get(chosen),
    };
    return this.client
      .sendRequest<DiagramResponse>(DIAGRAM_REQUEST, parameters)
      .catch((error: Error) => ({ svg: '', sources: [], malformed: error.message }));
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.panel.isOpen) this.timer = setTimeout(() => void this.refresh(), TYPING_PAUSE_MS);
  }

  private async refresh(): Promise<void> {
    const document = this.document!;
    const request = ++this.requests;
    const response = await this.request(document);
    if (request !== this.requests) return;
    const { malformed } = response;
    const memory = this.memoryOf(document);
    if (malformed === undefined) memory.lastGood = response;
    const diagram = memory.lastGood ?? response;
    const lead = memory.lastGood ? 'Showing the last good diagram.' : 'Not all parts can be drawn.';
    const { all, chosen } = this.measurements(document);
    const choices = [AS_WRITTEN, ...all.keys()];
    const state = {
      design: document.uri.toString(),
      svg: diagram.svg,
      banner: malformed && `${lead} ${malformed}`,
      lit: [],
      choices,
      chosen: choices.indexOf(chosen),
    };
    this.shown = { diagram, state, title: `Diagram: ${nameOf(document)}` };
    const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
    this.light(editors.find((editor) => editor?.document === document));
  }

  /** The places of a diagram that is out of date may have moved, so nothing is lit in it. */
  private light(editor?: vscode.TextEditor): void {
    if (!this.shown) return;
    const { diagram, state, title } = this.shown;
    const lit = editor && !state.banner ? keysAt(this.client, diagram.sources, editor) : [];
    this.panel.update(title, { ...state, lit });
  }

  private async act(action: DiagramAction): Promise<void> {
    const document = this.document!;
    const memory = this.memoryOf(document);
    if ('export' in action) return this.export(document);
    if ('reveal' in action) {
      const source = this.shown?.diagram.sources.find(({ key }) => key === action.reveal);
      if (!source) return;
      const place = this.client.protocol2CodeConverter.asLocation(source.declaration);
      this.revealed = place.uri.toString() === document.uri.toString() ? undefined : place.uri.toString();
      return reveal(place, document);
    }
    if ('choose' in action) memory.choice = this.shown?.state.choices[action.choose];
    else if (!memory.toggled.delete(action.toggle)) memory.toggled.add(action.toggle);
    await this.refresh();
  }
}
