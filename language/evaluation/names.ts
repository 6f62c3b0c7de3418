import { AstUtils } from 'langium';
import { UNITS } from '../../simulator/description/units.js';
import * as ast from '../generated/ast.js';
import { fileOf } from '../syntax/source-file.js';
import { FUNCTIONS } from './arithmetic.js';
import type { Evaluation } from './evaluation.js';
import { declarationOf } from './expansion.js';
import { declaredKind } from './kinds.js';
import { locateWord, Problem, replaceWith, unknownWord } from './problem.js';
import { baseName } from './program.js';
import type { Binding, NamedNode, Scope } from './scope.js';
import type { Choice } from './suggest.js';

export type Declared = NamedNode | ast.Constant;

export function nameOf(node: Declared): string | undefined {
  return ast.isConstant(node) ? node.name : node.target?.text;
}

/** What a body declares, without evaluating it. Parts in loops belong to the body; constants in loops do not. */
export function declaredIn(statements: readonly ast.Statement[] = []): Declared[] {
  return statements.flatMap((statement): Declared[] => {
    if (ast.isLoop(statement)) return declaredIn(statement.body.statements).filter((node) => !ast.isConstant(node));
    return ast.isConstant(statement) || ('target' in statement && statement.target) ? [statement as Declared] : [];
  });
}

export function choiceFor(label: string, node: ast.Statement | ast.Expression): Choice {
  if (ast.isDeclaration(node)) {
    const detail = node.kind ? `${node.role.text}: ${node.kind.text}` : node.role.text;
    return { label, category: 'part', detail, suits: declaredKind(node)?.suits };
  }
  return ast.isExperiment(node)
    ? { label, category: 'part', detail: 'experiment' }
    : { label, category: 'constant', detail: 'constant' };
}

export function nameChoices(scope: Scope, wanted: (binding: Binding) => boolean = () => true): Choice[] {
  return scope
    .visible()
    .flatMap(([name, binding]) => (wanted(binding) ? [choiceFor(name, declarationOf(binding))] : []));
}

export function functionChoices(): Choice[] {
  return [...FUNCTIONS].map(([label, { doc }]) => ({ label, category: 'function', doc }));
}

/** Says where the name is declared out of sight, if it is. */
export function outOfSight({ program }: Evaluation, segment: ast.Segment): string | undefined {
  for (const file of program.files.values()) {
    // The text is searched far faster than the tree, and most often has the word only here.
    if (file.text.indexOf(segment.text) === file.text.lastIndexOf(segment.text) && file === fileOf(segment)) continue;
    const node = AstUtils.streamAst(file.root).find(
      (each) => (ast.isConstant(each) || ast.isDeclaration(each)) && nameOf(each) === segment.text,
    );
    if (!node) continue;
    const owner = AstUtils.getContainerOfType(
      node.$container,
      (each) => ast.isDeclaration(each) || ast.isExperiment(each),
    );
    if (owner) return `\`${segment.text}\` belongs to ${nameOf(owner)} and is not visible here`;
    if (ast.isFile(node.$container) && file !== fileOf(segment)) {
      return `\`${segment.text}\` is declared in ${baseName(file.path)}, which this file does not import`;
    }
  }
  return undefined;
}

export function unknownName(evaluation: Evaluation, segment: ast.Segment, choices: Choice[]): Problem {
  const at = locateWord(segment);
  const elsewhere = outOfSight(evaluation, segment);
  if (elsewhere) return new Problem('unknown_name', at, elsewhere, { choices });
  if (UNITS.has(segment.text) && segment.text.length > 1) {
    const unit = `1 ${segment.text}`;
    return new Problem('unknown_name', at, `a unit needs a number before it: write \`${unit}\``, {
      fixes: [replaceWith(at, unit)],
    });
  }
  return unknownWord('unknown_name', at, `nothing is called \`${segment.text}\``, choices);
}
