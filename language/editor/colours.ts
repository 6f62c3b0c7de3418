import type { AstNode } from 'langium';
import { SemanticTokensBuilder, type SemanticTokens, type SemanticTokensLegend } from 'vscode-languageserver';
import type { Analysis } from '../check/analysis.js';
import * as ast from '../generated/ast.js';
import { findAll } from '../syntax/tree.js';
import { locateName, rangeOf } from './positions.js';
import { declarationsOf, declaredBy, isOccurrence, type Occurrence } from './symbols.js';

/** The protocol's own types, which every theme colours. */
const TYPES = {
  part: 'class',
  constant: 'variable',
  kind: 'function',
  property: 'property',
  result: 'event',
  option: 'enumMember',
  function: 'macro',
};
const MODIFIERS = { declaration: 1, readonly: 2 };

export const LEGEND: SemanticTokensLegend = {
  tokenTypes: Object.values(TYPES),
  tokenModifiers: Object.keys(MODIFIERS),
};

function sortOf(analysis: Analysis, node: Occurrence | ast.Word): keyof typeof TYPES | undefined {
  const owner = node.$container;
  if (ast.isWord(node)) {
    if (ast.isDeclaration(owner)) return owner.kind === node ? 'kind' : undefined;
    return ast.isProperty(owner) ? 'property' : ast.isCall(owner) ? 'function' : 'option';
  }
  const declaration = declarationsOf(analysis, node).at(0);
  if (declaration) return ast.isConstant(declaration) || ast.isLoop(declaration) ? 'constant' : 'part';
  const meaning = analysis.record.meanings.get(node)?.is;
  return meaning === 'word' ? 'option' : meaning;
}

/** Colours each word by what it means, which its spelling cannot tell: `fifo` may be a kind, an option or a name. */
export function coloursOf(analysis: Analysis): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  const sorts = Object.keys(TYPES);
  const isWord = (node: AstNode): node is Occurrence | ast.Word => isOccurrence(node) || node.$type === 'Word';
  for (const node of findAll(analysis.program.main.root, isWord)) {
    const sort = sortOf(analysis, node);
    if (!sort) continue;
    const { start, end } = rangeOf(locateName(node)!);
    const modifiers = (declaredBy(node) ? MODIFIERS.declaration : 0) | (sort === 'constant' ? MODIFIERS.readonly : 0);
    builder.push(start.line, start.character, end.character - start.character, sorts.indexOf(sort), modifiers);
  }
  return { data: builder.build().data };
}
