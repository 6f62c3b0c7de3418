import { kindsOf } from '../../simulator/catalogue.js';
import { describeValue } from '../../simulator/description/describe.js';
import type { AnyKind } from '../../simulator/description/kind.js';
import { isRequired, type Property, type PropertyType } from '../../simulator/description/property.js';
import { DIMENSIONS } from '../../simulator/description/units.js';

const MOST_DEFAULTS = 3;

function exampleOf(type: PropertyType): string {
  switch (type.form) {
    case 'quantity':
      return DIMENSIONS[type.dimensions[0]].example;
    case 'list':
      return exampleOf(type.item);
    case 'file':
      return `"${type.reader.example}"`;
    case 'choice':
      return Object.keys(type.options)[0];
    case 'part':
      return partText(kindsOf(type.role)[0]);
    default:
      return { flag: 'true', text: '"text"', reference: 'Name' }[type.form];
  }
}

/** A kind as a value, with only what it cannot do without. */
export function partText(kind: AnyKind): string {
  const given = neededProperties(kind).map(([name, value]) => `${name} = ${value}`);
  const body = `{ ${given.join('; ')} }`;
  return kind.role.single ? body : given.length > 0 ? `${kind.name} ${body}` : kind.name;
}

function neededProperties({ properties }: AnyKind): [string, string][] {
  return Object.entries(properties)
    .filter(([, property]) => isRequired(property) || property.example !== undefined)
    .map(([name, { example, type }]) => [name, example ?? exampleOf(type)]);
}

/** A default of 0 or false means that something is left out, and is no place to start. */
function defaultText({ type, default: value }: Property): string | undefined {
  if (!value || type.form === 'list' || type.form === 'text') return undefined;
  if (type.form === 'part') return type.role.single ? undefined : String(value);
  return describeValue(type, value)
    .replaceAll(',', '_')
    .replace(/^1 (slot|cycle|cell|packet|request)$/, '$&s');
}

/** The properties with which a new part starts: those that it needs or, if it needs none, the first that have defaults. */
export function startingProperties(kind: AnyKind): [string, string][] {
  const needed = neededProperties(kind);
  if (needed.length > 0) return needed;
  return Object.entries(kind.properties)
    .slice(0, MOST_DEFAULTS)
    .flatMap(([name, property]): [string, string][] => {
      const text = defaultText(property);
      return text ? [[name, text]] : [];
    });
}

/** Writes text in which the user can step from value to value, or plain text for a client that has no snippets. */
export class Snippet {
  private stops = 0;

  constructor(private readonly withStops: boolean) {}

  stop(text: string): string {
    return this.withStops ? `\${${++this.stops}:${text.replace(/[$}\\]/g, '\\$&')}}` : text;
  }

  /** Empty if there is nothing to put in it. */
  body(properties: [string, string][], onOneLine: boolean): string {
    return this.block(
      properties.map(([name, value]) => `${name} = ${this.stop(value)}`),
      onOneLine,
    );
  }

  block(statements: string[], onOneLine = false): string {
    if (statements.length === 0) return '';
    return onOneLine ? `{ ${statements.join('; ')} }` : `{\n${statements.map((each) => `\t${each}\n`).join('')}}`;
  }
}
