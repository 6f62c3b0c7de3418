import { URI, UriUtils, type LangiumDocument } from 'langium';
import type { LangiumSharedServices } from 'langium/lsp';
import { Analysis } from '../check/analysis.js';
import { Program, type Workspace } from '../evaluation/program.js';
import { readText } from '../files/read-text.js';
import { SourceFile } from '../syntax/source-file.js';

/** The analysis of each document, made again when its text or that of an import changes. Paths are URIs here. */
export class Analyses {
  private readonly latest = new Map<string, Analysis>();
  readonly workspace: Workspace;

  constructor(private readonly shared: LangiumSharedServices) {
    this.workspace = {
      resolve: (from, name) => {
        const path = name.replaceAll('\\', '/');
        return (
          /^[a-z]:\//i.test(path) ? URI.file(path) : UriUtils.resolvePath(UriUtils.dirname(URI.parse(from)), path)
        ).toString();
      },
      read: (path) => this.shared.workspace.TextDocuments.get(path)?.getText() ?? readText(URI.parse(path).fsPath),
    };
  }

  of(document: LangiumDocument | string): Analysis {
    const path = typeof document === 'string' ? URI.parse(document).toString() : document.uri.toString();
    const text = typeof document === 'string' ? this.workspace.read(path) : document.textDocument.getText();
    const known = this.latest.get(path);
    if (known?.program.main.text === text && this.importsAreCurrent(known.program)) return known;
    const analysis = new Analysis(new Program(new SourceFile(path, text), this.workspace));
    this.latest.set(path, analysis);
    return analysis;
  }

  importsAny(document: LangiumDocument, uris: ReadonlySet<string>): boolean {
    const imported = this.latest.get(document.uri.toString())?.program.importedPaths ?? [];
    return [...imported].some((path) => uris.has(path));
  }

  private importsAreCurrent({ importedPaths, files }: Program): boolean {
    return [...importedPaths].every((path) => {
      try {
        return this.workspace.read(path) === files.get(path)?.text;
      } catch {
        return !files.has(path);
      }
    });
  }
}
