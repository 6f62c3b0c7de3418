import { KINDS, kindsOf } from '../../simulator/catalogue.js';
import { describeValue } from '../../simulator/description/describe.js';
import { fitsRole, type AnyKind, type Role } from '../../simulator/description/kind.js';
import { isRequired, type Property, type PropertyType } from '../../simulator/description/property.js';
import { DIMENSIONS } from '../../simulator/description/units.js';
import { declaredKind } from '../evaluation/kinds.js';
import { isDeclaration, type Declaration } from '../generated/ast.js';
import type { SourceFile } from '../syntax/source-file.js';
import { findAll } from '../syntax/tree.js';
import type { Snippet } from './snippet.js';

const MOST_DEFAULTS = 3;

/** A default of 0 or false means that something is left out, and is no place to start. */
function defaultText({ type, default: value }: Property): string | undefined {
  if (!value || type.form === 'list' || type.form === 'text') return undefined;
  if (type.form === 'part') return type.role.single ? undefined : String(value);
  return describeValue(type, value)
    .replaceAll(',', '_')
    .replace(/^1 (slot|cycle|cell|packet|request)$/, '$&s');
}

/** Writes the bodies with which new parts start, from the descriptions of their kinds and the parts of the file. */
export class Bodies {
  private declarations?: Declaration[];

  constructor(private readonly file: SourceFile) {}

  /** The properties that the kind needs or, if it needs none, a member, or else the defaults that it starts with. */
  statements(kind: AnyKind, snippet: Snippet): string[] {
    const assign = ([name, value]: [string, string]): string => `${name} = ${snippet.stop(value)}`;
    const needed = this.needed(kind);
    if (needed.length > 0) return needed.map(assign);
    const member = KINDS.find(({ role }) => role.owner === kind.role.name);
    if (member)
      return [
        `${member.role.keyword} ${snippet.stop('First')} ${snippet.block(this.statements(member, snippet), true)}`,
      ];
    const statements: string[] = [];
    for (const [name, property] of Object.entries(kind.properties).slice(0, MOST_DEFAULTS)) {
      const text = defaultText(property);
      if (!text) break;
      statements.push(assign([name, text]));
    }
    return statements;
  }

  private needed({ properties }: AnyKind): [string, string][] {
    return Object.entries(properties)
      .filter(([, property]) => isRequired(property) || property.example !== undefined)
      .map(([name, { example, type }], index) => {
        const declared = type.form === 'part' ? this.namesOf(type.role).at(-1) : undefined;
        return [name, declared ?? example ?? this.exampleOf(type, index)];
      });
  }

  /** `index` lets the two ends of a link differ. */
  private exampleOf(type: PropertyType, index: number): string {
    switch (type.form) {
      case 'quantity':
        return DIMENSIONS[type.dimensions[0]].example;
      case 'list':
        return this.exampleOf(type.item, index);
      case 'file':
        return `"${type.reader.example}"`;
      case 'choice':
        return Object.keys(type.options)[0];
      case 'reference': {
        const names = this.namesOf(type.role);
        return `${names.at(index) ?? names.at(0) ?? 'Name'}${type.side ? `.${type.side}[0]` : ''}`;
      }
      case 'part': {
        const [kind] = kindsOf(type.role);
        const body = `{ ${this.needed(kind)
          .map((each) => each.join(' = '))
          .join('; ')} }`;
        return kind.role.single ? body : `${kind.name} ${body}`.replace(' {  }', '');
      }
      default:
        return type.form === 'flag' ? 'true' : '"text"';
    }
  }

  private namesOf(role: Role): string[] {
    this.declarations ??= findAll(this.file.root, isDeclaration);
    return this.declarations
      .filter((node) => node.target && fitsRole(declaredKind(node)?.role, role))
      .map(({ target }) => target!.text + '[0]'.repeat(target!.indexes.length));
  }
}
