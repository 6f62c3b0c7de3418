import { DefaultNameProvider, type AstNode, type CstNode, type LangiumDocument } from 'langium';
import type { CodeLensProvider, DefinitionProvider } from 'langium/lsp';
import { Range, type CodeLens, type DefinitionParams, type LocationLink } from 'vscode-languageserver';
import { declaredIn } from '../evaluation/names.js';
import { isConstant, isDeclaration, isExperiment, isImport } from '../generated/ast.js';
import { locate } from '../syntax/source-file.js';
import type { Analyses } from './analyses.js';
import { meaningAt } from './meaning.js';
import { rangeOf, tokenAt } from './positions.js';
import { DIAGRAM_COMMAND, SIMULATE_COMMAND } from './protocol.js';

/** Gives Langium's outline the parts and the constants. */
export class Names extends DefaultNameProvider {
  override getName(node: AstNode): string | undefined {
    return this.getNameNode(node)?.text;
  }

  override getNameNode(node: AstNode): CstNode | undefined {
    if (isDeclaration(node) || isExperiment(node)) return node.target?.$cstNode;
    return isConstant(node) ? super.getNameNode(node) : undefined;
  }
}

export class Definitions implements DefinitionProvider {
  private readonly names = new Names();

  constructor(private readonly analyses: Analyses) {}

  getDefinition(document: LangiumDocument, { position }: DefinitionParams): LocationLink[] {
    const analysis = this.analyses.of(document);
    const offset = document.textDocument.offsetAt(position);
    const token = tokenAt(analysis.program.main, offset);
    if (!token) return [];
    const originSelectionRange = rangeOf(token.location);
    const imported = isImport(token.node) ? analysis.program.imported.get(token.node) : undefined;
    if (imported) {
      const top = Range.create(0, 0, 0, 0);
      return [{ originSelectionRange, targetUri: imported.path, targetRange: top, targetSelectionRange: top }];
    }
    const meaning = meaningAt(analysis, offset)?.meaning;
    const targets =
      meaning?.is === 'constant' ? [meaning.declaration] : meaning?.is === 'part' ? meaning.declarations : [];
    return targets.map((node) => ({
      originSelectionRange,
      targetUri: locate(node).file.path,
      targetRange: rangeOf(locate(node)),
      targetSelectionRange: (this.names.getNameNode(node) ?? node.$cstNode!).range,
    }));
  }
}

export class Lenses implements CodeLensProvider {
  constructor(private readonly analyses: Analyses) {}

  provideCodeLens(document: LangiumDocument): CodeLens[] {
    const uri = document.uri.toString();
    return declaredIn(this.analyses.of(document).program.main.root.statements).flatMap((node): CodeLens[] => {
      const range = rangeOf(locate(isConstant(node) ? node : node.target!));
      if (isExperiment(node))
        return [
          { range, command: { title: 'Simulate', command: SIMULATE_COMMAND, arguments: [uri, node.target.text] } },
        ];
      const isSwitch = isDeclaration(node) && node.role.text === 'switch';
      return isSwitch ? [{ range, command: { title: 'Diagram', command: DIAGRAM_COMMAND, arguments: [uri] } }] : [];
    });
  }
}
