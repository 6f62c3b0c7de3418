import { kindsOf, ROLES, RULES } from '../simulator/catalogue.js';
import { describeDefault, describeRange, describeType } from '../simulator/description/describe.js';
import type { AnyKind, Metric } from '../simulator/description/kind.js';
import type { Property } from '../simulator/description/property.js';
import { DIMENSIONS } from '../simulator/description/units.js';
import { LANGUAGE_RULES } from './evaluation/problem.js';

function table(head: string[], rows: string[][]): string[] {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length === 0 ? [] : [[head, head.map(() => '-'), ...rows].map(line).join('\n')];
}

function propertyRow([name, property]: [string, Property]): string[] {
  const { type, doc } = property;
  const range = type.form === 'quantity' ? describeRange(type) : '';
  const options =
    type.form === 'choice' ? Object.entries(type.options).map(([option, text]) => ` \`${option}\`: ${text}`) : [];
  return [
    `\`${name}\``,
    describeType(type) + (range ? `, ${range}` : ''),
    describeDefault(property),
    doc + options.join(''),
  ];
}

function kindSection(kind: AnyKind): string[] {
  const results = (['figures', 'metrics'] as const).flatMap((sort) =>
    Object.entries<Metric>(kind[sort] ?? {}).map(([name, { dimension, doc }]) => [
      `\`${name}\``,
      sort.slice(0, -1),
      DIMENSIONS[dimension].unit,
      doc,
    ]),
  );
  const curves = Object.entries(kind.curves ?? {}).map(([name, { doc }]) => [`\`${name}\``, 'curve', '', doc]);
  const rules = [...new Set(kind.rules?.map(({ id }) => `\`${id}\``))];
  return [
    ...(kind.role.single ? [] : [`### \`${kind.name}\``, kind.doc]),
    ...(kind.source ? [`From ${kind.source}.`] : []),
    ...table(['Property', 'Takes', 'Default', 'Meaning'], Object.entries(kind.properties).map(propertyRow)),
    ...table(['Result', 'Sort', 'Unit', 'Meaning'], [...results, ...curves]),
    ...(rules.length > 0 ? [`[Rules](#rules): ${rules.join(', ')}.`] : []),
  ];
}

/** The reference page of the manual, in Markdown, from the catalogue. */
export function referencePage(): string {
  const rules = [
    ...[...RULES.values()].map(({ id, severity, doc }) => [id, severity, doc]),
    ...Object.entries(LANGUAGE_RULES).map(([id, { doc }]) => [id, 'malformed', doc]),
  ];
  const paragraphs = [
    '# Reference',
    'Every kind and rule. A *figure* follows from the design; a *metric* is measured in a run. This page is generated from the catalogue by `npm run reference`.',
    ...ROLES.flatMap((role) => [
      `## \`${role.keyword}\`${role.single ? '' : ` (${role.noun})`}`,
      role.doc,
      ...kindsOf(role).flatMap(kindSection),
    ]),
    '## Rules',
    ...table(
      ['Rule', 'Severity', 'Meaning'],
      rules.sort(([left], [right]) => (left < right ? -1 : 1)).map(([id, ...rest]) => [`\`${id}\``, ...rest]),
    ),
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
