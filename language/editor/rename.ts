import { LSPErrorCodes, ResponseError, type Range, type WorkspaceEdit } from 'vscode-languageserver';
import { Analysis } from '../check/analysis.js';
import { applyEdits } from '../check/edits.js';
import type { Edit } from '../evaluation/problem.js';
import { Program, type Workspace } from '../evaluation/program.js';
import { isConstant } from '../generated/ast.js';
import { SourceFile } from '../syntax/source-file.js';
import { tableOf } from '../tables/table-file.js';
import { workspaceEdit } from './actions.js';
import { fileName } from './diagnostics.js';
import { locateName, rangeOf } from './positions.js';
import { namedAt, usesIn, type Named, type References } from './references.js';
import { declaredBy, occurrencesIn, symbolOf, wordOf, type Occurrence } from './symbols.js';

function refusal(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function requireNamed(analysis: Analysis, offset: number): Named {
  const found = namedAt(analysis, offset);
  if (!found) throw refusal('Only the names of parts, experiments and constants can be changed.');
  const table = tableOf(found.symbol);
  if (table) throw refusal(`This name comes from ${fileName(table.path)}: change it there.`);
  return found;
}

export function renamableAt(analysis: Analysis, offset: number): Range {
  return rangeOf(locateName(requireNamed(analysis, offset).node)!);
}

function isName(word: string): boolean {
  const { root, problems } = new SourceFile('', `let ${word} = 0`);
  return problems.length === 0 && isConstant(root.statements[0]) && root.statements[0].name === word;
}

function where(node: Occurrence): string {
  const { file, span } = locateName(node)!;
  return `${fileName(file.path)}:${file.positionAt(span.start).line}`;
}

/** For each word of the file, which declaration it means, in terms that a new name leaves the same. */
function bindings(analysis: Analysis): (string | undefined)[] {
  const { files, main } = analysis.program;
  const declarations = [...files.values()].flatMap(occurrencesIn).flatMap((node) => declaredBy(node) ?? []);
  const numbers = new Map(declarations.map((node, index) => [node, String(index)]));
  return occurrencesIn(main).map((node) => {
    const symbol = symbolOf(analysis, node);
    return symbol ? numbers.get(symbol) : analysis.record.meanings.get(node)?.is;
  });
}

/** Checks the files as they would be. A new name must not clash with another, nor capture the uses of one. */
function requireSameMeaning(readers: Analysis[], edits: Edit[], name: string, workspace: Workspace): void {
  const renamed: Workspace = {
    resolve: (from, file) => workspace.resolve(from, file),
    mostSurveyedBytes: workspace.mostSurveyedBytes,
    locate: (path) => workspace.locate(path),
    read: (path) =>
      applyEdits(
        workspace.read(path),
        edits.filter(({ file }) => file.path === path),
      ),
  };
  const clashes = ({ record }: Analysis): number =>
    record.problems.filter(({ problem }) => problem.rule === 'duplicate_name').length;
  for (const before of readers) {
    const { main } = before.program;
    const after = new Analysis(new Program(new SourceFile(main.path, renamed.read(main.path), main), renamed));
    if (clashes(after) > clashes(before))
      throw refusal(`${name} is already declared in ${fileName(main.path)} or a file that it imports.`);
    const [was, is] = [bindings(before), bindings(after)];
    const changed = occurrencesIn(main).find((_, index) => was[index] !== undefined && was[index] !== is[index]);
    if (changed) throw refusal(`With this name, ${wordOf(changed)} at ${where(changed)} would mean something else.`);
  }
}

/** The edits that rename a part or a constant in every file that uses it. Throws the reason if that is unsafe. */
export function rename(
  analysis: Analysis,
  offset: number,
  name: string,
  references: References,
  workspace: Workspace,
): WorkspaceEdit {
  const found = requireNamed(analysis, offset);
  if (!isName(name))
    throw refusal(
      `${name} cannot be a name: use letters, digits and _, start with a letter, and avoid the words of the language.`,
    );
  const readers = references.readersOf(found);
  // A statement that does not parse is not in the tree, and its uses would be missed.
  const broken = readers.map(({ program }) => program.main).find(({ problems }) => problems.length > 0);
  if (broken) {
    const { line } = broken.positionAt(broken.problems[0].span.start);
    throw refusal(`Mend the syntax error at ${fileName(broken.path)}:${line} first.`);
  }
  const edits = readers
    .flatMap((reader) => usesIn(reader, found))
    .map((node): Edit => ({ ...locateName(node)!, text: name }));
  requireSameMeaning(readers, edits, name, workspace);
  return workspaceEdit(edits);
}
