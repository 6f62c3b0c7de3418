import type { AstNode } from 'langium';
import { sum } from '../../simulator/description/compare.js';
import { beyondLimit } from '../../simulator/description/limit.js';
import { isImport, type Import } from '../generated/ast.js';
import { countTokens, MOST_TOKENS } from '../syntax/measure.js';
import { fileOf, SourceFile } from '../syntax/source-file.js';
import { Tables } from '../tables/tables.js';
import { DataFiles } from './data-files.js';
import { LIMITS } from './limits.js';
import { Problem } from './problem.js';

export interface FileOnDisk {
  /** An absolute path. */
  location: string;
  /** Changes when the file does. */
  version: string;
}

/** How the checker reaches files: the disk for the command line, the open buffers first for the editor. */
export interface Workspace {
  /** The path of the file that `from` imports or names as `name`. */
  resolve(from: string, name: string): string;
  /** Throws an Error whose message says why the file cannot be read. */
  read(path: string): string;
  /** Finds a file that is streamed rather than read whole. Throws as `read` does. */
  locate(path: string): FileOnDisk;
  /** The editor must stay quick, so it checks only the beginning of a long streamed file. */
  readonly mostSurveyedBytes?: number;
  /** Lets the editor keep the trees that it has. */
  parse?(path: string, text: string): SourceFile;
}

/** A file and all that it imports. */
export class Program {
  readonly files = new Map<string, SourceFile>();
  /** Also those that could not be read: the editor checks again when one appears. */
  readonly importedPaths = new Set<string>();
  readonly imported = new Map<Import, SourceFile>();
  readonly problems: Problem[] = [];
  /** Fills as the program is evaluated. */
  readonly dataFiles: DataFiles;
  readonly tables: Tables;
  private readonly uncounted: string[];
  private characters: number;
  private tokens = 0;

  constructor(
    readonly main: SourceFile,
    private readonly workspace: Workspace,
  ) {
    this.dataFiles = new DataFiles(workspace);
    this.tables = new Tables(this.dataFiles);
    this.uncounted = [main.text];
    this.characters = main.text.length;
    this.load(main, [main.path]);
  }

  /** The file to which a path that is written there is relative. The command line counts as the design. */
  writerOf(node: AstNode): SourceFile {
    return this.files.get(fileOf(node).path) ?? this.main;
  }

  /** What a file imports itself. It does not see what those import. */
  importsOf(file: SourceFile): SourceFile[] {
    const files = file.root.statements.filter(isImport).map((statement) => this.imported.get(statement));
    return [...new Set(files)].filter((each) => each !== undefined);
  }

  private load(file: SourceFile, chain: string[]): void {
    this.files.set(file.path, file);
    for (const { span, message, rule = 'syntax_error' } of file.problems)
      this.problems.push(new Problem(rule, { file, span }, message));
    for (const statement of file.root.statements.filter(isImport)) {
      const name = statement.file.slice(1, -1);
      const path = this.workspace.resolve(file.path, name);
      this.importedPaths.add(path);
      if (chain.includes(path)) {
        const cycle = [...chain.slice(chain.indexOf(path)), path].map(baseName).join(' → ');
        this.problems.push(new Problem('import_failed', statement, `the imports form a cycle: ${cycle}`));
        continue;
      }
      const text = this.files.get(path)?.text ?? this.read(statement, name, path);
      if (text === undefined) continue;
      if (!this.files.has(path) && !this.hasRoomFor(text, statement)) return;
      if (!this.files.has(path))
        this.load(this.workspace.parse?.(path, text) ?? new SourceFile(path, text), [...chain, path]);
      this.imported.set(statement, this.files.get(path)!);
    }
  }

  /** The limits hold for all the files together. */
  private hasRoomFor(text: string, statement: Import): boolean {
    if (this.problems.some(({ rule }) => rule === 'limit_exceeded')) return false;
    this.uncounted.push(text);
    // No text has more tokens than characters, so most programs need no count.
    if ((this.characters += text.length) > MOST_TOKENS) this.tokens += sum(this.uncounted.splice(0).map(countTokens));
    const limit =
      (this.files.size > LIMITS['imported files'] && beyondLimit(LIMITS['imported files'], 'imported files')) ||
      (this.tokens > MOST_TOKENS && beyondLimit(MOST_TOKENS, 'tokens in a design and its imports'));
    if (limit) this.problems.push(new Problem('limit_exceeded', statement, limit));
    return !limit;
  }

  private read(statement: Import, name: string, path: string): string | undefined {
    try {
      return this.workspace.read(path);
    } catch (error) {
      this.problems.push(new Problem('import_failed', statement, `cannot import ${name}: ${(error as Error).message}`));
      return undefined;
    }
  }
}

export function baseName(path: string): string {
  return path.split(/[/\\]/).at(-1)!;
}
