import type { Connection, Diagnostic } from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import { TableFile } from '../tables/table-file.js';
import { inOwnFile } from './diagnostics.js';

/** Keeps the findings on the rows of tables current. A table has those of every open design that names it. */
export class TableFindings {
  private sent = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly linkTo: (rule: string) => string,
  ) {}

  publish(analyses: Iterable<Analysis>): void {
    const byTable = new Map([...this.sent.keys()].map((uri) => [uri, new Map<string, Diagnostic>()]));
    for (const diagnostic of [...analyses].flatMap(({ diagnostics }) => diagnostics)) {
      const { file, span, rule, message } = diagnostic;
      if (!(file instanceof TableFile)) continue;
      if (!byTable.has(file.path)) byTable.set(file.path, new Map());
      const shown = { ...inOwnFile(diagnostic), codeDescription: { href: this.linkTo(rule) } };
      byTable.get(file.path)!.set(`${span.start} ${message}`, shown);
    }
    const before = this.sent;
    this.sent = new Map();
    for (const [uri, found] of byTable) {
      const diagnostics = [...found.values()];
      const state = JSON.stringify(diagnostics);
      if (state !== before.get(uri)) void this.connection.sendDiagnostics({ uri, diagnostics });
      if (diagnostics.length > 0) this.sent.set(uri, state);
    }
  }
}
