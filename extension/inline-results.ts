import * as vscode from 'vscode';
import type { Outcome } from '../simulator/description/testbed.js';
import { MARKS, summarizeExpectations, summarizeSlas, type LineSummary } from '../simulator/report/summary.js';
import type { ExperimentResult } from '../simulator/run/results.js';

const COLOURS: Record<Outcome, string> = {
  kept: 'charts.green',
  missed: 'editorError.foreground',
  undecided: 'editorWarning.foreground',
};

function summariesOf(experiments: readonly ExperimentResult[]): LineSummary[] {
  const withSlas = experiments.filter(({ points }) => points.some(({ slas }) => slas.length > 0));
  return experiments.flatMap((experiment) => {
    const { line, name, points } = experiment;
    const unstable = points.filter((point) => point.unstable).length;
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

/** Writes outcomes at the ends of the lines that they are about. */
export class InlineResults implements vscode.Disposable {
  private readonly decoration = vscode.window.createTextEditorDecorationType({ after: { margin: '0 0 0 2em' } });

  show(editor: vscode.TextEditor, experiments: readonly ExperimentResult[]): void {
    const decorations = summariesOf(experiments).map(({ line, outcome, found }): vscode.DecorationOptions => {
      const { end } = editor.document.lineAt(line - 1).range;
      return {
        range: new vscode.Range(end, end),
        hoverMessage: new vscode.MarkdownString().appendText(found),
        renderOptions: {
          after: { contentText: `${MARKS[outcome]} ${found}`, color: new vscode.ThemeColor(COLOURS[outcome]) },
        },
      };
    });
    editor.setDecorations(this.decoration, decorations);
  }

  dispose(): void {
    this.decoration.dispose();
  }
}
