import type { AnyKind } from '../../simulator/description/kind.js';
import { isDeclaration, isProperty, type Declaration } from '../generated/ast.js';
import { fileOf } from '../syntax/source-file.js';
import type { RowDeclaration } from '../tables/group-rows.js';
import { tableOf } from '../tables/table-file.js';
import { Evaluation } from './evaluation.js';
import { declaredKind } from './kinds.js';
import type { Declared } from './names.js';
import { PartUse } from './part-use.js';
import { Problem } from './problem.js';
import type { Program } from './program.js';
import { EvaluationRecord } from './record.js';
import type { NamedNode, Template } from './scope.js';

const listingProperties = new Map<AnyKind, string | undefined>();

/** The property that names a table of the kind's members, if it has one. */
export function listingOf(kind: AnyKind): string | undefined {
  if (!listingProperties.has(kind))
    listingProperties.set(
      kind,
      Object.keys(kind.properties).find((name) => kind.properties[name].lists),
    );
  return listingProperties.get(kind);
}

/** The members that the part's table lists. */
export function rowsOf(evaluation: Evaluation, template: Template, kind: AnyKind): RowDeclaration[] {
  const { program, record } = evaluation;
  const table = record.attempt(() => {
    const { value, node } = new PartUse(evaluation, template, kind).given(listingOf(kind)!) ?? {};
    if (value?.type !== 'text') return undefined;
    const file = record.attempt(() =>
      program.tables.load(template.node, program.writerOf(value.literal).path, value.value, node!),
    );
    record.lacksRows ||= !file || file.faults.length > 0;
    return file;
  });
  for (const fault of table?.faults ?? []) record.report(fault);
  return (table?.root.statements ?? []) as RowDeclaration[];
}

const asWritten = new WeakMap<Program, Evaluation>();

/** The rows of a part's table in the design as written, which is how a `set` finds its target before it applies. */
export function listedIn(program: Program, owner: Declared): Declaration[] {
  const kind = isDeclaration(owner) && declaredKind(owner);
  const listing = kind && listingOf(kind);
  if (!listing || !owner.body?.statements.some((each) => isProperty(each) && each.key.text === listing)) return [];
  if (!asWritten.has(program)) asWritten.set(program, new Evaluation(program, new EvaluationRecord()));
  const evaluation = asWritten.get(program)!;
  try {
    const templates = evaluation.contentsOfFile(fileOf(owner)).declared.filter(({ node }) => node === owner);
    const members = templates.flatMap((template) => evaluation.contentsOf(template, kind).declared);
    return [...new Set(members.map(({ node }) => node as Declaration).filter(tableOf))];
  } catch (error) {
    // A design beyond a limit is refused when it is evaluated in earnest.
    if (error instanceof Problem || error instanceof RangeError) return [];
    throw error;
  }
}

/** Whether a `set` that starts at `target` reaches `node`. A row is known by its name, as the table may be another. */
export function standsFor(target: Declared, node: NamedNode): boolean {
  return (
    target === node ||
    (!!tableOf(target) && target.$container.$container === node.$container.$container && !!tableOf(node))
  );
}
