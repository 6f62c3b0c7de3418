import type { DataFile } from './data-file.js';
import type { Reference } from './design.js';
import { formatList, formatQuantity } from './format.js';
import { Instance } from './instance.js';
import type { Property, PropertyType, QuantityType } from './property.js';
import { DIMENSIONS, type Amount } from './units.js';

export function describeRange(type: QuantityType): string {
  const bound = (value: number): string => (value === 0 ? '0' : formatQuantity(value, type.dimensions[0]));
  const { min, above, max } = type;
  if (min !== undefined && max !== undefined) return `from ${bound(min)} to ${bound(max)}`;
  const lower = above !== undefined ? [`above ${bound(above)}`] : min !== undefined ? [`at least ${bound(min)}`] : [];
  return [...lower, ...(max === undefined ? [] : [`at most ${bound(max)}`])].join(' and ');
}

/** What a property takes, as a noun phrase: "a bit rate". */
export function describeType(type: PropertyType): string {
  switch (type.form) {
    case 'quantity':
      return formatList(
        type.dimensions.map((name) => (name === 'number' && type.whole ? 'a whole number' : DIMENSIONS[name].noun)),
        'or',
      );
    case 'flag':
      return 'true or false';
    case 'text':
      return 'text in quotes';
    case 'file':
      return `the path of ${type.reader.noun}, in quotes`;
    case 'choice':
      return formatList(Object.keys(type.options), 'or');
    case 'list':
      return `${describeType(type.item)}, or a list of them${type.orPart ? `, or ${type.orPart.noun}` : ''}`;
    case 'part':
      return type.role.noun;
    case 'reference':
      return type.side
        ? `an ${type.side} port of ${type.role.noun}, such as Name.${type.side}[0]`
        : `the name of ${type.role.noun}`;
  }
}

/** A property's value, for reading. */
export function describeValue(type: PropertyType, value: unknown): string {
  if (value instanceof Instance) return value.part.name ?? value.kind.name;
  if (type.form === 'list' && Array.isArray(value)) {
    const items = value.map((item) => describeValue(type.item, item));
    if (items.length === 1) return items[0];
    return `[${(items.length > 6 ? [...items.slice(0, 4), '…', items.at(-1)] : items).join(', ')}]`;
  }
  if (type.form === 'reference') {
    const { refersTo, port } = value as Reference;
    return type.side ? `${refersTo}.${type.side}[${port}]` : refersTo;
  }
  if (type.form === 'file') return (value as DataFile).name;
  if (type.form !== 'quantity') return String(value);
  if (typeof value === 'number') return formatQuantity(value, type.dimensions[0]);
  return formatQuantity((value as Amount).value, (value as Amount).dimension);
}

/** What holds when the design leaves the property out. */
export function describeDefault(property: Property): string {
  if (property.default === undefined) return property.absent ?? 'required';
  return property.type.form === 'part' && property.type.role.single
    ? '{ }'
    : describeValue(property.type, property.default);
}

/** "name value" for each plain property that has a value. */
export function describeValues(instance: Instance): string[] {
  const values = instance.values as Record<string, unknown>;
  return Object.entries(instance.kind.properties)
    .filter(([name, { type }]) => type.form !== 'part' && values[name] !== undefined)
    .map(([name, { type }]) => `${name} ${describeValue(type, values[name])}`);
}
