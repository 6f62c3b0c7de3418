import { Range, type CodeLens, type LocationLink } from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import { declaredIn } from '../evaluation/names.js';
import { isConstant, isDeclaration, isExperiment, isImport } from '../generated/ast.js';
import { locate, type SourceFile } from '../syntax/source-file.js';
import { rangeOf, tokenAt } from './positions.js';
import { DIAGRAM_COMMAND, SIMULATE_COMMAND } from './protocol.js';
import { declarationsOf, locateDeclared } from './symbols.js';

export function definitionsAt(analysis: Analysis, offset: number): LocationLink[] {
  const token = tokenAt(analysis.program.main, offset);
  if (!token) return [];
  const originSelectionRange = rangeOf(token.location);
  const imported = isImport(token.node) ? analysis.program.imported.get(token.node) : undefined;
  if (imported) {
    const top = Range.create(0, 0, 0, 0);
    return [{ originSelectionRange, targetUri: imported.path, targetRange: top, targetSelectionRange: top }];
  }
  return declarationsOf(analysis, token.node).map((node) => ({
    originSelectionRange,
    targetUri: locate(node).file.path,
    targetRange: rangeOf(locate(node)),
    targetSelectionRange: rangeOf(locateDeclared(node)),
  }));
}

export function lensesOf({ root, path }: SourceFile): CodeLens[] {
  return declaredIn(root.statements).flatMap((node): CodeLens[] => {
    const range = rangeOf(locate(isConstant(node) ? node : node.target!));
    if (isExperiment(node))
      return [
        { range, command: { title: 'Simulate', command: SIMULATE_COMMAND, arguments: [path, node.target.text] } },
      ];
    const isDrawn = isDeclaration(node) && ['switch', 'network'].includes(node.role.text);
    return isDrawn ? [{ range, command: { title: 'Diagram', command: DIAGRAM_COMMAND, arguments: [path] } }] : [];
  });
}
