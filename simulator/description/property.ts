import type { DataFile, FileReader } from './data-file.js';
import type { Reference, Value } from './design.js';
import type { Instance } from './instance.js';
import type { Role } from './kind.js';
import type { Amount, Dimension } from './units.js';

export interface Range {
  min?: number;
  /** An exclusive lower bound. */
  above?: number;
  max?: number;
}

export interface QuantityType extends Range {
  form: 'quantity';
  /** With several, the value is an `Amount`. */
  dimensions: readonly Dimension[];
  whole?: boolean;
}

export type PropertyType =
  | QuantityType
  | { form: 'flag' }
  | { form: 'text' }
  | { form: 'file'; reader: FileReader }
  | { form: 'choice'; options: Readonly<Record<string, string>> }
  | { form: 'list'; item: PropertyType; orPart?: Role }
  | { form: 'part'; role: Role }
  | { form: 'reference'; role: Role; side?: PortSideName };

export const PORT_SIDES = ['ingress', 'egress'] as const;
export type PortSideName = (typeof PORT_SIDES)[number];

/** A property type together with what a model reads from it. */
export type Type<T> = PropertyType & { readonly reads?: T };

/** Whether something applies in an experiment on that subject, which is well formed unless it is a switch or a network. */
export type Suits = (subject: Instance) => boolean;

export interface Property<T = unknown> {
  type: PropertyType;
  doc: string;
  /** For a part, the name of its kind. */
  default?: Value;
  /** Makes the property optional, and says what leaving it out means. */
  absent?: string;
  /** Source text with which completion fills the property in, in the body that it writes for the kind. */
  example?: string;
  /** It names a table whose rows are members of this role. In a path it stands for all such members. */
  lists?: Role;
  /** Completion offers it only where it does. A rule of the kind says why it does not. */
  suits?: Suits;
  readonly reads?: T;
}

export type Properties = Readonly<Record<string, Property>>;

/** The values of a part, with the types that follow from its description. */
export type Values<P extends Properties> = {
  readonly [Name in keyof P]: P[Name] extends Property<infer T> ? T : never;
};

export function quantity(dimension: Dimension, range: Range = { above: 0 }): Type<number> {
  return { form: 'quantity', dimensions: [dimension], ...range };
}

export function integer(range: Range, dimension: Dimension = 'number'): Type<number> {
  return { form: 'quantity', dimensions: [dimension], whole: true, ...range };
}

export function share(range: Range = { min: 0, max: 1 }): Type<number> {
  return quantity('share', range);
}

export function amount(dimensions: readonly [Dimension, ...Dimension[]], range: Range = { above: 0 }): Type<Amount> {
  return { form: 'quantity', dimensions, ...range };
}

export const flag: Type<boolean> = { form: 'flag' };
export const text: Type<string> = { form: 'text' };

/** The name of a data file, relative to the design that writes it. */
export function file<Content>(reader: FileReader<Content>): Type<DataFile<Content>> {
  return { form: 'file', reader };
}

/** `options` maps each word to its meaning. */
export function choice<Option extends string>(options: Record<Option, string>): Type<Option> {
  return { form: 'choice', options };
}

/** One value may stand for a list of one. */
export function list<T>(item: Type<T>): Type<readonly T[]> {
  return { form: 'list', item } as Type<readonly T[]>;
}

/** A list, or in its place one part of that role. */
export function listOrPart<T, Model>(item: Type<T>, role: Role<Model>): Type<readonly T[] | Instance<unknown, Model>> {
  return { form: 'list', item, orPart: role } as Type<readonly T[]>;
}

/** The role of the one part that a property of this type may hold. */
export function roleHeldBy(type: PropertyType): Role | undefined {
  return type.form === 'part' ? type.role : type.form === 'list' ? type.orPart : undefined;
}

export function part<Model>(role: Role<Model>): Type<Instance<unknown, Model>> {
  return { form: 'part', role };
}

export function reference(role: Role): Type<Reference> {
  return { form: 'reference', role };
}

/** One port of a part of that role. */
export function portOf(role: Role, side: PortSideName): Type<Required<Reference>> {
  return { form: 'reference', role, side };
}

export function required<T>(type: Type<T>, doc: string, example?: string): Property<T> {
  return { type, doc, example };
}

export function optional<T>(type: Type<T>, doc: string, absent: string): Property<T | undefined> {
  return { type, doc, absent };
}

type Default<T> = T extends Instance ? string : T extends readonly (infer Item)[] ? Item[] : T;

export function defaulted<T>(type: Type<T>, value: NoInfer<Default<T>>, doc: string): Property<T> {
  return { type, doc, default: value as Value };
}

export function only<T>(suits: Suits, property: Property<T>): Property<T> {
  return { ...property, suits };
}

export function isRequired(property: Property): boolean {
  return property.default === undefined && property.absent === undefined;
}
