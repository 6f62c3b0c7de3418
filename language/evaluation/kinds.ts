import { KINDS, kindsOf, ROLES } from '../../simulator/catalogue.js';
import { describeDefault, describeType } from '../../simulator/description/describe.js';
import { formatList } from '../../simulator/description/format.js';
import type { AnyKind, Metric, Role } from '../../simulator/description/kind.js';
import { DIMENSIONS } from '../../simulator/description/units.js';
import { experimentRole } from '../../simulator/parts/experiment/experiment.js';
import { isExperiment, type Declaration } from '../generated/ast.js';
import { locate } from '../syntax/source-file.js';
import { locateWord, Problem, replaceWith, unknownWord } from './problem.js';
import type { NamedNode } from './scope.js';
import type { Choice } from './suggest.js';

export function kindChoices(kinds: readonly AnyKind[]): Choice[] {
  return kinds.map(({ name, doc, role, suits }) => ({ label: name, category: 'kind', detail: role.noun, doc, suits }));
}

export function propertyChoices(kind: AnyKind): Choice[] {
  return Object.entries(kind.properties).map(([label, property]) => ({
    label,
    category: 'property',
    detail: describeType(property.type),
    doc: `${property.doc}\n\nDefault: ${describeDefault(property)}`,
    suits: property.suits,
    type: property.type,
  }));
}

export function resultChoices(kind: AnyKind): Choice[] {
  return (['metrics', 'figures'] as const).flatMap((sort) =>
    Object.entries<Metric>(kind[sort] ?? {}).map(([label, { dimension, doc }]): Choice => {
      return { label, category: 'result', detail: `${sort.slice(0, -1)}: ${DIMENSIONS[dimension].noun}`, doc };
    }),
  );
}

/** The roles that may be declared in the body of `owner`, or at the top of a file. */
export function roleChoices(owner?: Role): Choice[] {
  return ROLES.filter((role) => role !== experimentRole && role.owner === owner?.name).map(({ keyword, doc }) => ({
    label: keyword,
    category: 'role',
    doc,
  }));
}

const BY_KEYWORD = new Map(ROLES.map(({ keyword }) => [keyword, KINDS.filter(({ role }) => role.keyword === keyword)]));

export function kindsDeclaredBy(keyword: string): AnyKind[] {
  return BY_KEYWORD.get(keyword) ?? [];
}

/** Undefined if the declaration is faulty; `requireDeclaredKind` says how. */
export function declaredKind(node: NamedNode): AnyKind | undefined {
  if (isExperiment(node)) return kindsOf(experimentRole)[0];
  const kinds = kindsDeclaredBy(node.role.text);
  return kinds.find((kind) => (kind.role.single ? !node.kind : kind.name === node.kind?.text));
}

export function requireDeclaredKind(node: NamedNode): AnyKind {
  const kind = declaredKind(node);
  if (kind) return kind;
  const { role, target, kind: word } = node as Declaration;
  const kinds = kindsDeclaredBy(role.text);
  if (word && kinds[0].role.single) {
    const at = { file: locate(word).file, span: { start: locate(target!).span.end, end: locate(word).span.end } };
    throw new Problem('unknown_kind', word, `${kinds[0].role.noun} has no kinds`, {
      fixes: [replaceWith(at, '', 'remove the kind')],
    });
  }
  if (word)
    throw unknownWord(
      'unknown_kind',
      locateWord(word),
      `\`${word.text}\` is not a kind of ${role.text}`,
      kindChoices(kinds),
    );
  const names = kinds.map(({ name }) => name);
  const { file, span } = locate(target!);
  throw new Problem(
    'unknown_kind',
    target!,
    `this ${role.text} needs a kind after a colon: ${formatList(names, 'or', 14)}`,
    {
      fixes: names
        .slice(0, 4)
        .map((name) => replaceWith({ file, span: { start: span.end, end: span.end } }, `: ${name}`, `make it ${name}`)),
    },
  );
}
