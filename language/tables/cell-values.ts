import type { AstNode } from 'langium';
import { describeType } from '../../simulator/description/describe.js';
import { FileFault } from '../../simulator/description/data-file.js';
import { spelled } from '../../simulator/description/names.js';
import type { PropertyType } from '../../simulator/description/property.js';
import { DIMENSIONS } from '../../simulator/description/units.js';
import { quoted } from '../../simulator/files/table.js';
import type { Row, WholeTable } from '../../simulator/files/whole-table.js';
import type { Extent } from '../syntax/tree.js';

export interface TableColumn {
  name: string;
  index: number;
  type: PropertyType;
  /** That of its bare numbers. */
  unit?: string;
}

/** A node of the syntax tree, with the nodes in its fields made its children. */
export function treeNode<Node extends AstNode>($type: Node['$type'], $cstNode: Extent, fields: object): Node {
  const node = { $type, $cstNode, $container: undefined, ...fields };
  for (const value of Object.values(fields)) {
    if (Array.isArray(value)) for (const child of value) child.$container = node;
    else if (typeof value === 'object') value.$container = node;
  }
  return node as unknown as Node;
}

const YES = /^(?:true|yes|y|x|1|wahr|vrai|ja|oui)$/i;
const NO = /^(?:false|no|n|0|falsch|faux|nein|non)$/i;
const PORTS = /^(0|[1-9]\d*)(?:\.00?|\.\.(0|[1-9]\d*))?$/;

function portsIn(cell: string, at: Extent): AstNode | undefined {
  const literal = (text: string): AstNode => treeNode('NumberLiteral', at, { text });
  const items: AstNode[] = [];
  const words = cell.replace(/^\[\s*|\s*\]$/g, '').replace(/\s?(?:\.\.|[-\u2013])\s?/g, '..');
  for (const word of words.split(/[\s,;]+/)) {
    const [, first, last] = PORTS.exec(word) ?? [];
    if (!first || Number(last) < Number(first)) return undefined;
    items.push(last ? treeNode('Range', at, { first: literal(first), last: literal(last) }) : literal(first));
  }
  return items.length === 1 ? items[0] : treeNode('List', at, { items });
}

function valueIn(table: WholeTable<string>, row: Row, column: TableColumn, at: Extent): AstNode | undefined {
  const { name, index, type } = column;
  const cell = row.cells[index];
  switch (type.form) {
    case 'quantity': {
      const { digits, unit = column.unit } = table.number(row, index, name) ?? {};
      if (!digits) return undefined;
      const operand = treeNode('NumberLiteral', at, { text: digits.replace(/^-/, '') + (unit ? ` ${unit}` : '') });
      return digits[0] === '-' ? treeNode('Negation', at, { operand }) : operand;
    }
    case 'list':
      if (/^[\d.]+e[+-]?\d+$/i.test(cell)) return portsIn(String(Number(cell)), at);
      if (!table.hasDecimalComma || !/^\d+,0$/.test(cell)) return portsIn(cell, at);
      throw new FileFault(`${name} is ${quoted(cell)}, which could be one port or two: part ports with a space`);
    case 'flag':
      return YES.test(cell) || NO.test(cell)
        ? treeNode('FlagLiteral', at, { text: String(YES.test(cell)) })
        : undefined;
    default: {
      const segments = [treeNode('Segment', at, { text: spelled(cell.normalize()), indexes: [] })];
      return treeNode('Mention', at, { path: treeNode('Path', at, { segments }) });
    }
  }
}

/** The expression that a cell stands for. A cell holds no arithmetic. Throws a `FileFault`. */
export function expressionIn(table: WholeTable<string>, row: Row, column: TableColumn, at: Extent): AstNode {
  const expression = valueIn(table, row, column, at);
  if (expression) return expression;
  const { name, index, type } = column;
  const example = type.form === 'quantity' ? `, such as ${DIMENSIONS[type.dimensions[0]].example}` : '';
  const form = type.form === 'list' ? 'a port, or several such as 0-3 or 0 2 5' : describeType(type) + example;
  throw new FileFault(`${name} is ${form}; this is ${quoted(row.cells[index])}`);
}
