import type { Analysis } from '../check/analysis.js';
import type { Meaning } from '../evaluation/record.js';
import { isDeclaration, isExperiment, isLoop } from '../generated/ast.js';
import type { Location } from '../syntax/source-file.js';
import { tokenAt } from './positions.js';

/** What the word at the offset stands for. */
export function meaningAt(
  { program, record }: Analysis,
  offset: number,
): { meaning: Meaning; location: Location } | undefined {
  const token = tokenAt(program.main, offset);
  if (!token) return undefined;
  const { node, location } = token;
  const owner = node.$container;
  if ((isDeclaration(owner) || isExperiment(owner)) && owner.target === node) {
    return { meaning: { is: 'part', declarations: [owner] }, location };
  }
  const meaning = isLoop(node) ? { is: 'constant' as const, declaration: node } : record.meanings.get(node);
  return meaning && { meaning, location };
}
