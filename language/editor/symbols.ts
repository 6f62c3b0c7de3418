import type { AstNode } from 'langium';
import type { Analysis } from '../check/analysis.js';
import { declaredIn, nameOf, type Declared } from '../evaluation/names.js';
import * as ast from '../generated/ast.js';
import { fileOf, type Location, type SourceFile } from '../syntax/source-file.js';
import { findAll } from '../syntax/tree.js';
import { locateName } from './positions.js';

/** A statement that gives a name. */
export type Naming = Declared | ast.Loop;

/** A node with a word that may be a name: where it is declared, or where it is used. */
export type Occurrence = ast.Segment | ast.Constant | ast.Loop;

export function isOccurrence(node: AstNode): node is Occurrence {
  return node.$type === 'Segment' || node.$type === 'Constant' || node.$type === 'Loop';
}

export function occurrencesIn({ root }: SourceFile): Occurrence[] {
  return findAll(root, isOccurrence);
}

export function wordOf(node: Occurrence): string {
  return ast.isSegment(node) ? node.text : node.name;
}

export function locateDeclared(node: Naming): Location {
  return locateName(ast.isConstant(node) || ast.isLoop(node) ? node : node.target!)!;
}

/** The statement whose own name the node is. */
export function declaredBy(node: AstNode): Naming | undefined {
  if (ast.isConstant(node) || ast.isLoop(node)) return node;
  const owner = node.$container;
  return (ast.isDeclaration(owner) || ast.isExperiment(owner)) && owner.target === node ? owner : undefined;
}

const namesByBody = new WeakMap<AstNode, Map<string, Declared[]>>();

function named(holder: ast.Body | ast.File | undefined, name: string): Declared[] {
  if (!holder) return [];
  if (!namesByBody.has(holder)) {
    const names = new Map<string, Declared[]>();
    for (const node of declaredIn(holder.statements)) {
      if (!names.get(nameOf(node)!)?.push(node)) names.set(nameOf(node)!, [node]);
    }
    namesByBody.set(holder, names);
  }
  return namesByBody.get(holder)!.get(name) ?? [];
}

/** For words that evaluation has not reached, as in a loop without rounds or after a mistake. */
function byScope(analysis: Analysis, segment: ast.Segment): Naming[] {
  const name = segment.text;
  const inside = (owner: ast.Segment): Declared[] =>
    declarationsOf(analysis, owner).flatMap((node) => (ast.isConstant(node) ? [] : named(node.body, name)));
  const { segments } = segment.$container as ast.Path;
  if (segment !== segments[0]) return inside(segments[segments.indexOf(segment) - 1]);
  let experiment: ast.Experiment | undefined;
  for (let node: AstNode | undefined = segment; node; node = node.$container) {
    if (!ast.isBody(node) && !ast.isFile(node)) continue;
    const [found, owner] = [named(node, name), node.$container];
    if (found.length > 0) return found;
    if (ast.isLoop(owner) && owner.name === name) return [owner];
    if (ast.isExperiment(owner)) experiment = owner;
  }
  const imported = analysis.program.importsOf(fileOf(segment)).flatMap(({ root }) => named(root, name));
  const shared = imported.filter((node) => !ast.isExperiment(node));
  return shared.length === 0 && experiment ? inside(experiment.subject.path.segments[0]) : shared;
}

/** What the node's word names. Several statements may declare the members of one family. */
export function declarationsOf(analysis: Analysis, node: AstNode): Naming[] {
  const own = declaredBy(node);
  if (own || !ast.isSegment(node)) return own ? [own] : [];
  const meaning = analysis.record.meanings.get(node);
  if (!meaning) return byScope(analysis, node);
  return meaning.is === 'part'
    ? meaning.declarations
    : meaning.is === 'constant'
      ? [meaning.declaration as Naming]
      : [];
}

/** The statement that stands for all of its family: `Tier[0]` and `Tier[1]` have one name, wherever each is declared. */
export function symbolOf(analysis: Analysis, node: AstNode): Naming | undefined {
  const first = declarationsOf(analysis, node).at(0);
  if (!first || ast.isConstant(first) || ast.isLoop(first)) return first;
  let holder: ast.Body | ast.File = first.$container;
  while (ast.isLoop(holder.$container)) holder = holder.$container.$container;
  return named(holder, nameOf(first)!)[0];
}
