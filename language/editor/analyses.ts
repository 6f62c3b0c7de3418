import { TextDocument, URI, UriUtils } from 'langium';
import { NormalizedTextDocuments } from 'langium/lsp';
import type { TextDocumentPositionParams } from 'vscode-languageserver';
import { Analysis } from '../check/analysis.js';
import { Program, type FileOnDisk, type Workspace } from '../evaluation/program.js';
import { confined } from '../files/confinement.js';
import { locateFile } from '../files/locate-file.js';
import { readText } from '../files/read-text.js';
import { SourceFile } from '../syntax/source-file.js';

/** Clients spell one file in several ways, as with the letter of a drive. */
export function pathOf(uri: string): string {
  return URI.parse(uri).toString();
}

const DATA_EXTENSIONS = ['csv', 'tsv', 'cdf', 'ini', 'txt', 'CSV', 'TSV'];

/** The files whose unsaved text counts when a design names them. */
export const DATA_FILES = [{ scheme: 'file', pattern: `**/*.{${DATA_EXTENSIONS.join(',')}}` }];

export function isDesign({ uri, languageId }: TextDocument): boolean {
  return languageId === 'crosspoint' || !DATA_EXTENSIONS.includes(uri.split('.').at(-1)!);
}

/** The analysis of each document, made again when its text, an import or a data file changes. Paths are URIs here. */
export class Analyses implements Workspace {
  readonly documents = new NormalizedTextDocuments(TextDocument);
  /** The URIs of the workspace's folders. */
  folders: string[] = [];
  /** In a workspace that is not trusted, nothing outside the folders is read. */
  trusted = true;
  readonly mostSurveyedBytes = 8 * 2 ** 20;
  private readonly files = new Map<string, SourceFile>();
  private readonly latest = new Map<string, Analysis>();

  resolve(from: string, name: string): string {
    const path = name.replaceAll('\\', '/');
    return (
      /^[a-z]:\//i.test(path) ? URI.file(path) : UriUtils.resolvePath(UriUtils.dirname(URI.parse(from)), path)
    ).toString();
  }

  read(path: string): string {
    const open = this.documents.get(path);
    // A design that the user has opened is checked wherever it is.
    if (open && isDesign(open)) return open.getText();
    const place = this.onDisk(path);
    return open?.getText() ?? readText(place);
  }

  locate(path: string): FileOnDisk {
    return locateFile(this.onDisk(path));
  }

  parse(path: string, text: string): SourceFile {
    const known = this.files.get(path);
    if (known?.text !== text) this.files.set(path, new SourceFile(path, text, known));
    return this.files.get(path)!;
  }

  /** The latest tree of the file, which may be of an earlier text. */
  lastParsed(path: string): SourceFile | undefined {
    return this.files.get(path);
  }

  fileOf(uri: string): SourceFile {
    const path = pathOf(uri);
    return this.parse(path, this.read(path));
  }

  of(uri: string): Analysis {
    const file = this.fileOf(uri);
    const known = this.latest.get(file.path);
    if (known?.program.main === file && this.importsAreCurrent(known.program) && known.program.dataFiles.areCurrent())
      return known;
    const analysis = new Analysis(new Program(file, this));
    this.latest.set(file.path, analysis);
    return analysis;
  }

  /** The analysis that a request is about, and the offset of its position. */
  at({ textDocument: { uri }, position }: TextDocumentPositionParams): [Analysis, number] {
    const analysis = this.of(uri);
    return [analysis, analysis.program.main.offsetAt(position.line + 1, position.character + 1)];
  }

  forget(uri: string): void {
    this.files.delete(pathOf(uri));
    this.latest.delete(pathOf(uri));
  }

  /** The open documents other than data files. */
  designs(): TextDocument[] {
    return this.documents.all().filter(isDesign);
  }

  private onDisk(path: string): string {
    const place = URI.parse(path).fsPath;
    if (this.trusted) return place;
    const folders = this.folders.map((uri) => URI.parse(uri)).filter(({ scheme }) => scheme === 'file');
    return confined(
      place,
      folders.map(({ fsPath }) => fsPath),
    );
  }

  private importsAreCurrent({ importedPaths, files }: Program): boolean {
    return [...importedPaths].every((path) => {
      try {
        return this.read(path) === files.get(path)?.text;
      } catch {
        return !files.has(path);
      }
    });
  }
}
