import type { AstNode } from 'langium';
import type { Range } from 'vscode-languageserver';
import { locateWord } from '../evaluation/problem.js';
import { isConstant, isImport, isLoop, isSegment, isWord } from '../generated/ast.js';
import { locate, textOf, type Location, type SourceFile } from '../syntax/source-file.js';
import { nodeAt } from '../syntax/tree.js';

export function rangeOf({ file, span }: Location): Range {
  return file.rangeOf(span.start, span.end);
}

/** The word that a node has for itself: the name in `let N = 4` or in `Tier[3]`, or the file of an import. */
export function locateName(node: AstNode): Location | undefined {
  if (isSegment(node) || isWord(node)) return locateWord(node);
  const name = isConstant(node) || isLoop(node) ? node.name : isImport(node) ? node.file : undefined;
  if (name === undefined) return undefined;
  const { file, span } = locate(node);
  const start = span.start + /^[a-z]+(?:\s|\/\*[\s\S]*?\*\/|\/\/.*)*/.exec(textOf(node))![0].length;
  return { file, span: { start, end: start + name.length } };
}

/** The word that the offset is in or just after, and the node that it belongs to. */
export function tokenAt(file: SourceFile, offset: number): { node: AstNode; location: Location } | undefined {
  for (const at of [offset, offset - 1]) {
    const node = nodeAt(file.root, at);
    const location = locateName(node);
    if (location && location.span.start <= at && at < location.span.end) return { node, location };
  }
  return undefined;
}
