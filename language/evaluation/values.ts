import type { AstNode } from 'langium';
import { formatNumber, formatQuantity } from '../../simulator/description/format.js';
import type { PortSideName } from '../../simulator/description/property.js';
import { DIMENSIONS, dimensionOf, type Dimension, type Exponents } from '../../simulator/description/units.js';
import type { Mention } from '../generated/ast.js';
import { textOf } from '../syntax/source-file.js';
import { checkLimit } from './limits.js';
import type { Override } from './overrides.js';
import type { Scope, Template } from './scope.js';

export interface Quantity {
  type: 'quantity';
  /** In base units. */
  value: number;
  exponents: Exponents;
  /** The dimension of the unit it was written with, if it still has that. It tells `2%` from `0.02`. */
  written?: Dimension;
}

/** A word that names nothing in scope. It may still be a kind or an option of the property that receives it. */
export interface BareWord {
  type: 'word';
  mention: Mention;
  scope: Scope;
}

export interface PartValue {
  type: 'part';
  template: Template;
  /** The overrides that reach it by a path from a part around it. */
  inherited?: readonly Override[];
}

/** `Hop[0].egress[1]`. */
export interface PortValue {
  type: 'port';
  template: Template;
  side: PortSideName;
  port: number;
}

export type Value =
  | Quantity
  | BareWord
  | PartValue
  | PortValue
  | { type: 'flag'; value: boolean }
  | { type: 'text'; value: string; literal: AstNode }
  | { type: 'list'; items: Located[] };

/** A value and the expression that gave it. */
export interface Located {
  value: Value;
  node: AstNode;
}

export function plain(value: number): Quantity {
  return { type: 'quantity', value, exponents: DIMENSIONS.number };
}

export function dimensionOfQuantity(quantity: Quantity): Dimension | undefined {
  return quantity.written ?? dimensionOf(quantity.exponents);
}

export function isPlain(quantity: Quantity): boolean {
  return dimensionOf(quantity.exponents) === 'number';
}

/** The items of a list, and of the lists in it. Anything else is a list of one. */
export function flatten(located: Located): Located[] {
  if (located.value.type !== 'list') return [located];
  const items: Located[] = [];
  let lists = 0;
  const visit = (item: Located): void => {
    // Lists of lists of nothing can be as many, and have no items.
    checkLimit('items in a list', item.value.type === 'list' ? ++lists : items.push(item), located.node);
    if (item.value.type === 'list') item.value.items.forEach(visit);
  };
  visit(located);
  return items;
}

/** What sort of value it is, as a noun phrase. */
export function nounOf(value: Value): string {
  if (value.type === 'quantity') {
    const dimension = dimensionOfQuantity(value);
    return dimension ? DIMENSIONS[dimension].noun : `a quantity in ${unitOf(value.exponents)}`;
  }
  if (value.type === 'port') return `an ${value.side} port`;
  return { word: 'a word', part: 'a part', flag: 'a flag', text: 'text', list: 'a list' }[value.type];
}

function unitOf({ time, size }: Exponents): string {
  const power = (unit: string, exponent: number): string[] =>
    exponent === 0 ? [] : [exponent === 1 ? unit : `${unit}^${exponent}`];
  return [...power('bit', size), ...power('s', time)].join(' ');
}

/** For reading. */
export function showValue(value: Value, digits = 6): string {
  switch (value.type) {
    case 'quantity': {
      const dimension = dimensionOfQuantity(value);
      return dimension
        ? formatQuantity(value.value, dimension, digits)
        : `${formatNumber(value.value, digits)} ${unitOf(value.exponents)}`;
    }
    case 'list': {
      const shown = value.items
        .slice(0, 16)
        .map((item) => (item.value.type === 'list' && value.items.length > 4 ? '[…]' : showValue(item.value, digits)));
      return `[${[...shown, ...(value.items.length > 16 ? ['…'] : [])].join(', ')}]`;
    }
    case 'word':
      return textOf(value.mention);
    case 'port':
      return `${value.template.name}.${value.side}[${value.port}]`;
    case 'part':
      return (
        value.template.name ??
        textOf(value.template.node)
          .replace(/\s*\n\s*/g, '; ')
          .replace('{;', '{')
          .replace('; }', ' }')
      );
    default:
      return String(value.value);
  }
}
