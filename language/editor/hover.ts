import type { AstNode } from 'langium';
import type { Hover } from 'vscode-languageserver';
import { ownFigures } from '../../simulator/check/figures.js';
import { describeDefault, describeRange, describeType, describeValue } from '../../simulator/description/describe.js';
import type { Instance } from '../../simulator/description/instance.js';
import type { AnyKind } from '../../simulator/description/kind.js';
import { DIMENSIONS } from '../../simulator/description/units.js';
import { formatValue } from '../../simulator/report/metric-text.js';
import type { Analysis } from '../check/analysis.js';
import { declaredKind } from '../evaluation/kinds.js';
import { nameOf } from '../evaluation/names.js';
import type { Meaning } from '../evaluation/record.js';
import type { NamedNode } from '../evaluation/scope.js';
import { showValue } from '../evaluation/values.js';
import { isConstant, isExperiment, isLoop } from '../generated/ast.js';
import { locate, textOf } from '../syntax/source-file.js';
import { meaningAt } from './meaning.js';
import { rangeOf } from './positions.js';

function code(text: string): string {
  return `\`\`\`crosspoint\n${text.replaceAll('`', "'")}\n\`\`\``;
}

/** The documentation comment just before a statement. It is the user's text, so it is shown as text. */
function docComment(node: AstNode): string | undefined {
  const { file, span } = locate(node);
  const before = file.text.slice(0, span.start).trimEnd();
  const start = before.endsWith('*/') ? before.lastIndexOf('/*', before.length - 4) : -1;
  if (start < 0 || before[start + 2] !== '*') return undefined;
  const lines = before.slice(start + 3, -2).split(/\r\n|\n|\r/);
  return lines
    .map((line) => line.replace(/^\s*\*? ?/, '').replace(/[\\`*_[\]<>#|]/g, '\\$&'))
    .join('\n')
    .trim();
}

function figureList(instance: Instance | undefined): string {
  const figures = instance ? ownFigures(instance) : [];
  return figures
    .map(([name, figure]) => `- \`${name}\` = **${formatValue(figure)}**. ${instance!.kind.figures![name].doc}`)
    .join('\n');
}

function kindText(kind: AnyKind): (string | undefined)[] {
  return [kind.doc, kind.source && `From ${kind.source}.`];
}

class Explanation {
  private readonly instances: Instance[];

  constructor(private readonly analysis: Analysis) {
    this.instances = analysis.roots.flatMap((root) => root.tree());
  }

  paragraphs(meaning: Meaning): (string | undefined)[] {
    const instance = 'part' in meaning ? this.instanceOf(meaning.part) : undefined;
    switch (meaning.is) {
      case 'word':
        return [meaning.doc];
      case 'constant': {
        const { declaration, value } = meaning;
        if (isLoop(declaration)) return [code(`for ${declaration.name} in ${textOf(declaration.values)}`)];
        const name = isConstant(declaration) ? declaration.name : '';
        return [code(`let ${name}${value ? ` = ${showValue(value)}` : ''}`), docComment(declaration)];
      }
      case 'part':
        return this.part(meaning.declarations[0]);
      case 'kind':
        return [`**${meaning.kind.name}**: ${meaning.kind.role.noun}`, ...kindText(meaning.kind), figureList(instance)];
      case 'property':
        return this.property(meaning.kind, meaning.name, instance);
      case 'result': {
        const { kind, name } = meaning;
        const { dimension, doc } = kind.metrics?.[name] ?? kind.figures![name];
        const figure = instance && ownFigures(instance).find(([each]) => each === name)?.[1];
        const sort = kind.metrics?.[name] ? 'a metric' : 'a figure';
        return [
          `**${name}**: ${sort} of ${kind.name}, ${DIMENSIONS[dimension].noun}`,
          doc,
          figure && `Here: **${formatValue(figure)}**`,
        ];
      }
    }
  }

  /** A part may have been evaluated more than once, so it is found again by its text. */
  private instanceOf(part: Instance['part'] | undefined): Instance | undefined {
    const origin = part && this.analysis.record.origins.get(part)!.template;
    return origin && this.instances.find((each) => each.kind.name === part.kind && this.nodeOf(each) === origin.node);
  }

  private nodeOf({ part }: Instance): AstNode {
    return this.analysis.record.origins.get(part)!.template.node;
  }

  private part(node: NamedNode): (string | undefined)[] {
    const kind = declaredKind(node);
    const header = isExperiment(node)
      ? `experiment ${nameOf(node)} on ${textOf(node.subject)}`
      : `${node.role.text} ${textOf(node.target!)}${node.kind ? `: ${node.kind.text}` : ''}`;
    const instance = this.instances.find((each) => each.kind === kind && this.nodeOf(each) === node);
    return [code(header), docComment(node), ...(kind ? kindText(kind) : []), figureList(instance)];
  }

  private property(kind: AnyKind, name: string, instance: Instance | undefined): (string | undefined)[] {
    const property = kind.properties[name];
    const item = property.type.form === 'list' ? property.type.item : property.type;
    const range = item.form === 'quantity' ? describeRange(item) : '';
    const example =
      item.form === 'quantity' && item.dimensions[0] !== 'number'
        ? `, such as ${DIMENSIONS[item.dimensions[0]].example}`
        : '';
    const value = (instance?.values as Record<string, unknown> | undefined)?.[name];
    const holder = instance?.children.find((child) => child === value);
    const facts = [
      ...(value === undefined || holder ? [] : [`Here: **${describeValue(property.type, value)}**`]),
      ...(range ? [`Range: ${range}`] : []),
      `Default: ${describeDefault(property)}`,
    ];
    return [
      `**${name}**: ${describeType(property.type)}${example}`,
      property.doc,
      facts.join(' · '),
      figureList(holder ?? instance),
    ];
  }
}

export function hoverAt(analysis: Analysis, offset: number): Hover | undefined {
  const found = meaningAt(analysis, offset);
  if (!found) return undefined;
  const value = new Explanation(analysis).paragraphs(found.meaning).filter(Boolean).join('\n\n');
  return { contents: { kind: 'markdown', value }, range: rangeOf(found.location) };
}
