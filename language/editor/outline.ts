import {
  FoldingRangeKind,
  SymbolKind,
  type DocumentSymbol,
  type FoldingRange,
  type SymbolInformation,
} from 'vscode-languageserver';
import { isConstant, isDeclaration, isExperiment, isLoop, type Statement } from '../generated/ast.js';
import { typeOf } from '../syntax/lexer.js';
import { strictServices } from '../syntax/services.js';
import { locate, textOf } from '../syntax/source-file.js';
import { rangeOf } from './positions.js';
import { locateDeclared } from './symbols.js';

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').slice(0, 60);

export function outlineOf(statements: readonly Statement[] = []): DocumentSymbol[] {
  return statements.flatMap((node): DocumentSymbol[] => {
    const symbol = (name: string, detail: string, kind: SymbolKind, inside?: Statement[]): DocumentSymbol[] => [
      {
        name: oneLine(name),
        detail: oneLine(detail),
        kind,
        range: rangeOf(locate(node)),
        selectionRange: rangeOf(locateDeclared(node as Parameters<typeof locateDeclared>[0])),
        children: outlineOf(inside),
      },
    ];
    if (isConstant(node)) return symbol(node.name, textOf(node.value), SymbolKind.Constant);
    if (isLoop(node))
      return symbol(`for ${node.name}`, `in ${textOf(node.values)}`, SymbolKind.Array, node.body.statements);
    if (isExperiment(node))
      return symbol(
        textOf(node.target),
        `experiment on ${textOf(node.subject)}`,
        SymbolKind.Event,
        node.body?.statements,
      );
    if (!isDeclaration(node) || !node.target) return [];
    const detail = node.role.text + (node.kind ? `: ${node.kind.text}` : '');
    return symbol(textOf(node.target), detail, SymbolKind.Class, node.body?.statements);
  });
}

/** For a client that takes no tree. */
export function flatOutline(symbols: DocumentSymbol[], uri: string, containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flatOutline(children, uri, name),
  ]);
}

/** From the tokens, so that a half-typed file keeps its folds. A closing bracket that starts its line stays in sight. */
export function foldsOf(text: string): FoldingRange[] {
  const { tokens, hidden } = strictServices().parser.Lexer.tokenize(text);
  const folds: FoldingRange[] = [];
  const fold = (first: number, last: number, kind?: string): void => {
    if (last > first) folds.push({ startLine: first - 1, endLine: last - 1, kind });
  };
  const startsLine = ({ startOffset, startColumn }: (typeof tokens)[number]): boolean =>
    text.slice(startOffset - startColumn! + 1, startOffset).trim() === '';

  const open: Record<string, number[]> = { '}': [], ']': [] };
  for (const token of tokens) {
    const type = typeOf(token);
    if (type === '{' || type === '[') open[type === '{' ? '}' : ']'].push(token.startLine!);
    else if (open[type]?.length > 0) fold(open[type].pop()!, token.startLine! - Number(startsLine(token)));
  }
  const comments = hidden.filter(startsLine);
  for (let first = 0, last = 0; first < comments.length; first = ++last) {
    while (comments[last + 1]?.startLine === comments[last].endLine! + 1) last++;
    fold(comments[first].startLine!, comments[last].endLine!, FoldingRangeKind.Comment);
  }
  return folds;
}
