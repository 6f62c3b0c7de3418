import { URI, UriUtils } from 'langium';
import { DocumentHighlightKind, type DocumentHighlight, type Location } from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import { Program } from '../evaluation/program.js';
import { designsBelow } from '../files/inputs.js';
import { fileOf } from '../syntax/source-file.js';
import { pathOf, type Analyses } from './analyses.js';
import { locateName, rangeOf, tokenAt } from './positions.js';
import {
  declaredBy,
  isOccurrence,
  locateDeclared,
  occurrencesIn,
  symbolOf,
  wordOf,
  type Naming,
  type Occurrence,
} from './symbols.js';

export interface Named {
  symbol: Naming;
  /** The word that the request was on. */
  node: Occurrence;
}

export function namedAt(analysis: Analysis, offset: number): Named | undefined {
  const node = tokenAt(analysis.program.main, offset)?.node;
  const symbol = node && symbolOf(analysis, node);
  return symbol && isOccurrence(node) ? { symbol, node } : undefined;
}

/** Two analyses may each have their own tree of one text. */
function placeOf(symbol: Naming | undefined): string | undefined {
  return symbol && `${fileOf(symbol).path} ${locateDeclared(symbol).span.start}`;
}

/** Where the analysis's own file declares or uses the name. */
export function usesIn(analysis: Analysis, { symbol, node }: Named): Occurrence[] {
  return occurrencesIn(analysis.program.main).filter(
    (each) => wordOf(each) === wordOf(node) && placeOf(symbolOf(analysis, each)) === placeOf(symbol),
  );
}

export function highlightsAt(analysis: Analysis, offset: number): DocumentHighlight[] {
  const found = namedAt(analysis, offset);
  return (found ? usesIn(analysis, found) : []).map((node) => ({
    range: rangeOf(locateName(node)!),
    kind: declaredBy(node) ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  }));
}

/** Finds the uses of a name in all files that may see it, open or not. */
export class References {
  constructor(private readonly analyses: Analyses) {}

  at(analysis: Analysis, offset: number, withDeclarations: boolean): Location[] {
    const found = namedAt(analysis, offset);
    return (found ? this.readersOf(found).flatMap((reader) => usesIn(reader, found)) : [])
      .filter((node) => withDeclarations || !declaredBy(node))
      .map((node) => ({ uri: fileOf(node).path, range: rangeOf(locateName(node)!) }));
  }

  /** The file that declares the name, and those that import it and have the word. */
  readersOf({ symbol, node }: Named): Analysis[] {
    const { analyses } = this;
    const home = fileOf(symbol).path;
    const sees = (path: string): boolean => {
      try {
        return (
          analyses.read(path).includes(wordOf(node)) && new Program(analyses.fileOf(path), analyses).files.has(home)
        );
      } catch {
        // What cannot be read as text uses no name.
        return false;
      }
    };
    const open = analyses.designs().map(({ uri }) => pathOf(uri));
    return [...new Set([home, ...open, ...this.designsAround(home)])].filter(sees).map((path) => analyses.of(path));
  }

  /** Those of the workspace or, for a file outside it, those in and below its own folder. */
  private designsAround(home: string): string[] {
    const { folders: own, trusted } = this.analyses;
    const inWorkspace = own.some((folder) => UriUtils.contains(folder, home));
    const folders = [
      ...own.map((uri) => URI.parse(uri)),
      ...(inWorkspace || !trusted ? [] : [UriUtils.dirname(URI.parse(home))]),
    ];
    return folders
      .filter(({ scheme }) => scheme === 'file')
      .flatMap(({ fsPath }) => designsBelow(fsPath, true))
      .map((path) => URI.file(path).toString());
  }
}
