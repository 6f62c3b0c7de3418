import * as vscode from 'vscode';
import type { Outcome } from '../simulator/description/testbed.js';
import { MARKS, summarizeExpectations, summarizeSlas, type LineSummary } from '../simulator/report/summary.js';
import type { ExperimentResult } from '../simulator/run/results.js';
import type { Outcomes } from './outcomes.js';
import type { Simulations } from './simulations.js';

const COLOURS: Record<Outcome, string> = {
  kept: 'charts.green',
  missed: 'editorError.foreground',
  undecided: 'editorWarning.foreground',
};

function summariesOf(experiments: readonly ExperimentResult[]): LineSummary[] {
  const withSlas = experiments.filter(({ points }) => points.some(({ slas }) => slas.length > 0));
  return experiments.flatMap((experiment) => {
    const { line, name, points } = experiment;
    const unstable = points.filter((point) => point.unstable && !point.deadlock).length;
    const where = points.length > 1 ? ` at ${unstable} of ${points.length} points` : '';
    return [
      ...(unstable > 0
        ? [{ line, outcome: 'undecided' as const, claim: name, found: `unstable${where}: the backlog keeps growing` }]
        : []),
      ...summarizeExpectations(experiment),
      ...summarizeSlas(experiment).map((summary) =>
        withSlas.length > 1 ? { ...summary, found: `${name}: ${summary.found}` } : summary,
      ),
    ];
  });
}

/** Where a line is after an edit, or undefined if the edit took all of it. Lines count from 1. */
function lineAfter(line: number, { range, text }: vscode.TextDocumentContentChangeEvent): number | undefined {
  const { start, end } = range;
  const index = line - 1;
  const pushedDown = index === end.line && end.character === 0;
  if (index > end.line || pushedDown) return line + text.split('\n').length - 1 - (end.line - start.line);
  const isCovered = index < end.line && (index > start.line || (index === start.line && start.character === 0));
  return isCovered ? undefined : Math.min(line, start.line + 1);
}

/** Writes outcomes at the ends of the lines that they are about. Once the text changes they are grey, and move with it. */
export class InlineResults implements vscode.Disposable {
  private readonly decoration = vscode.window.createTextEditorDecorationType({ after: { margin: '0 0 0 2em' } });
  private readonly summaries = new WeakMap<Outcomes, LineSummary[]>();
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly simulations: Simulations) {
    this.listeners = [
      simulations.onDidChange(({ outcomes, change }) => {
        if (change === 'filled') return;
        // The lines of results that come in after an edit are those of a text that is gone.
        if (!outcomes.stale) this.summaries.set(outcomes, summariesOf(outcomes.finished));
        // Later, so that the edit that made them stale has moved them.
        setImmediate(() => this.decorate());
      }),
      vscode.workspace.onDidChangeTextDocument((event) => this.move(event)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.decorate()),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(this.decoration, ...this.listeners).dispose();
  }

  private move({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const outcomes = this.simulations.outcomesOf(document);
    if (!outcomes) return;
    let summaries = this.summaries.get(outcomes) ?? [];
    for (const edit of contentChanges) {
      summaries = summaries.flatMap((summary) => {
        const line = lineAfter(summary.line, edit);
        return line === undefined ? [] : { ...summary, line };
      });
    }
    this.summaries.set(outcomes, summaries);
    this.decorate();
  }

  private decorate(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const outcomes = this.simulations.outcomesOf(document);
      const summaries = (outcomes && this.summaries.get(outcomes)) ?? [];
      const decorations = summaries.map(({ line, outcome, found }): vscode.DecorationOptions => {
        const { end } = document.lineAt(Math.min(line, document.lineCount) - 1).range;
        const text = outcomes!.stale ? `before the edit: ${found}` : found;
        const color = new vscode.ThemeColor(outcomes!.stale ? 'disabledForeground' : COLOURS[outcome]);
        return {
          range: new vscode.Range(end, end),
          hoverMessage: new vscode.MarkdownString().appendText(text),
          renderOptions: { after: { contentText: `${MARKS[outcome]} ${text}`, color } },
        };
      });
      editor.setDecorations(this.decoration, decorations);
    }
  }
}
