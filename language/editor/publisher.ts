import { DiagnosticSeverity, Range, type Connection, type Diagnostic } from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import { isDesign, type Analyses } from './analyses.js';
import { SOURCE, toLsp } from './diagnostics.js';
import { TableFindings } from './table-findings.js';

/** Long enough for the completion that a keystroke asks for to be answered first. */
const DEBOUNCE_MS = 40;

/** Keeps the findings of the open documents current. */
export class Publisher {
  private readonly published = new Map<string, Analysis>();
  private readonly tables: TableFindings;
  private timer?: NodeJS.Timeout;

  /** `linkTo` gives the address of a rule's explanation. */
  constructor(
    private readonly connection: Connection,
    private readonly analyses: Analyses,
    private readonly linkTo: (rule: string) => string,
    /** Called when a document's figures may have changed though its text has not. */
    private readonly onImportChanged: () => void,
  ) {
    this.tables = new TableFindings(connection, linkTo);
    analyses.documents.onDidChangeContent(() => this.schedule());
    connection.onDidChangeWatchedFiles(() => this.schedule());
    analyses.documents.onDidClose(({ document }) => {
      const { uri } = document;
      analyses.forget(uri);
      this.published.delete(uri);
      if (isDesign(document)) void connection.sendDiagnostics({ uri, diagnostics: [] });
      this.schedule();
    });
  }

  /** Puts the check off until the messages that are under way have gone. */
  schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      for (const { uri, version } of this.analyses.designs()) {
        const diagnostics = this.news(uri);
        if (diagnostics) void this.connection.sendDiagnostics({ uri, version, diagnostics });
      }
      this.tables.publish(this.published.values());
    }, DEBOUNCE_MS);
  }

  /** Undefined if the client has them already. */
  private news(uri: string): Diagnostic[] | undefined {
    const before = this.published.get(uri);
    try {
      const analysis = this.analyses.of(uri);
      if (analysis === before) return undefined;
      this.published.set(uri, analysis);
      if (analysis.program.main === before?.program.main) this.onImportChanged();
      return analysis.diagnostics.map((diagnostic) => ({
        ...toLsp(analysis, diagnostic),
        codeDescription: { href: this.linkTo(diagnostic.rule) },
      }));
    } catch (error) {
      // A checker that fails silently would pass for one that found nothing.
      this.published.delete(uri);
      const message = `internal error, please report it: ${(error as Error).message}`;
      return [{ range: Range.create(0, 0, 0, 0), severity: DiagnosticSeverity.Error, source: SOURCE, message }];
    }
  }
}
