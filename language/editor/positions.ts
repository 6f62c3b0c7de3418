import { CstUtils, type AstNode } from 'langium';
import type { Position, Range } from 'vscode-languageserver';
import type { Location, SourceFile } from '../syntax/source-file.js';

export function rangeOf({ file, span }: Location): Range {
  const position = (offset: number): Position => {
    const { line, column } = file.positionAt(offset);
    return { line: line - 1, character: column - 1 };
  };
  return { start: position(span.start), end: position(span.end) };
}

/** The word or number that the offset is in or just after, and the node that it belongs to. */
export function tokenAt(
  file: SourceFile,
  offset: number,
): { node: AstNode; text: string; location: Location } | undefined {
  const root = file.root.$cstNode?.root;
  const leaf = [offset, offset - 1]
    .map((at) => root && CstUtils.findLeafNodeAtOffset(root, at))
    .find((each) => each && !each.hidden && /^[\p{L}\p{N}_"]/u.test(each.text));
  return (
    leaf && { node: leaf.astNode, text: leaf.text, location: { file, span: { start: leaf.offset, end: leaf.end } } }
  );
}
