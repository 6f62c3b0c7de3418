import { AstUtils } from 'langium';
import type { PropertyType } from '../../simulator/description/property.js';
import * as ast from '../generated/ast.js';
import { fileOf, textOf } from '../syntax/source-file.js';
import type { Evaluation } from './evaluation.js';
import { segmentName } from './expression.js';
import { declaredKind } from './kinds.js';
import { listedIn } from './listed.js';
import { choiceFor, declaredIn, nameOf, unknownName, type Declared } from './names.js';
import { Problem } from './problem.js';
import type { Scope } from './scope.js';
import type { Located } from './values.js';

/** A `--set`, a `set`, or one value of a `sweep`, on its way to the property or constant that it changes. */
export interface Override {
  node: ast.Setting | ast.Sweep;
  /** From the command line, and so weaker than those of an experiment. */
  flag: boolean;
  /** The declarations that its path starts at. */
  targets: readonly Declared[];
  /** The segment of the path that is to be followed next. */
  step: number;
  /** That segment, or another, with its indexes worked out. */
  segment(step: number): string;
  valueFor(expected?: PropertyType): Located;
}

/** The declarations that a path could start at, in groups from the nearest to the farthest. */
function candidates(evaluation: Evaluation, experiment: ast.Experiment | undefined): Declared[][] {
  const { program } = evaluation;
  const top = [program.main, ...program.importsOf(program.main)].flatMap((file) => declaredIn(file.root.statements));
  const inside = (owner: Declared): Declared[] => (ast.isConstant(owner) ? [] : declaredIn(owner.body?.statements));
  const members = (owner: Declared): Declared[] => [...inside(owner), ...listedIn(program, owner)];
  if (!experiment) return [top, top.flatMap(members)];
  const subjects = top.filter((node) => nameOf(node) === experiment.subject.path.segments[0].text);
  return [inside(experiment), top, subjects.flatMap(members)];
}

function canFollow(node: Declared, next: ast.Segment | undefined): boolean {
  if (ast.isConstant(node)) return next === undefined;
  const properties = declaredKind(node)?.properties ?? {};
  return (
    !!next &&
    (Object.hasOwn(properties, next.text) ||
      declaredIn(node.body?.statements).some((each) => nameOf(each) === next.text))
  );
}

/** Found in the text, not by evaluating, because the override may change what evaluation would find. */
function targetsOf(evaluation: Evaluation, node: ast.Setting | ast.Sweep): Declared[] {
  const [head, next] = node.path.segments;
  const groups = candidates(evaluation, AstUtils.getContainerOfType(node, ast.isExperiment));
  const named = groups
    .map((group) => group.filter((each) => nameOf(each) === head.text))
    .filter((group) => group.length > 0);
  if (named.length === 0)
    throw unknownName(
      evaluation,
      head,
      groups.flat().map((each) => choiceFor(nameOf(each)!, each)),
    );
  const targets = named.find((group) => canFollow(group[0], next)) ?? named[0];
  const [first] = targets;
  evaluation.record.explain(
    head,
    ast.isConstant(first)
      ? { is: 'constant', declaration: first }
      : { is: 'part', declarations: targets as ast.Declaration[] },
  );
  if (ast.isConstant(first) && (next || head.indexes.length > 0)) {
    throw new Problem('wrong_type', node.path, `\`${head.text}\` is a constant, which is set as a whole`);
  }
  if (!ast.isConstant(first) && !next) {
    throw new Problem(
      'wrong_type',
      node.path,
      `\`${head.text}\` is a part: name one of its properties, as in \`${head.text}.property\``,
    );
  }
  const owners = new Set(targets.map((target) => AstUtils.getContainerOfType(target.$container, ast.isDeclaration)));
  if (owners.size > 1) {
    const paths = [...owners].map((owner) => `${owner ? `${nameOf(owner)}.` : ''}${textOf(node.path)}`);
    throw new Problem('unknown_name', head, `\`${head.text}\` is not unique: write ${paths.join(' or ')}`);
  }
  return targets;
}

/** Every point of a sweep asks again. */
function knownTargetsOf(evaluation: Evaluation, node: ast.Setting | ast.Sweep): readonly Declared[] {
  const { targets } = evaluation.record;
  if (!targets.has(node)) targets.set(node, targetsOf(evaluation, node));
  return targets.get(node)!;
}

export function overrideOf(
  evaluation: Evaluation,
  node: ast.Setting | ast.Sweep,
  scope: () => Scope,
  valueFor: Override['valueFor'],
): Override {
  const names: string[] = [];
  return {
    node,
    flag: ![...evaluation.program.files.values()].includes(fileOf(node)),
    targets: knownTargetsOf(evaluation, node),
    step: 0,
    segment(step) {
      const segment = node.path.segments[step];
      return (names[step] ??= segment.indexes.length === 0 ? segment.text : segmentName(evaluation, segment, scope()));
    },
    valueFor,
  };
}

export function pathOf(override: Override): string {
  return override.node.path.segments.map((_, step) => override.segment(step)).join('.');
}

/** The expression after `=` or `in`, which the grammar leaves optional. */
export function requireValue(node: ast.Setting | ast.Sweep | ast.Property): ast.Expression {
  if (node.value) return node.value;
  const wanted = ast.isSweep(node) ? '`in` and a list or a range' : ast.isSetting(node) ? '`=` and a value' : 'a value';
  throw new Problem('syntax_error', node, `${textOf(ast.isProperty(node) ? node.key : node)} needs ${wanted}`);
}
