import type { AstNode } from 'langium';
import { inBaseUnits, unitNamed } from '../../simulator/description/unit-names.js';
import { spansOf } from '../../simulator/files/cells.js';
import type { Row, WholeTable } from '../../simulator/files/whole-table.js';
import type { Edit, Problem } from '../evaluation/problem.js';
import { parse, type Span } from '../syntax/parse.js';
import { fileOf, locate, SourceFile } from '../syntax/source-file.js';

/** A number of the language, and its unit. */
const WRITTEN = /^([\d_.]+(?:e[+-]?\d+)?) ?(.*)$/i;

/** A table whose rows stand in the tree as declarations, so that findings and fixes lead to their cells. */
export class TableFile extends SourceFile {
  /** What is wrong in it. A faulty row declares nothing. */
  readonly faults: Problem[] = [];

  /** `namedAt` is the value in a design that names it. Without `table`, it could not be read as one. */
  constructor(
    path: string,
    text: string,
    readonly namedAt: AstNode,
    readonly table?: WholeTable<string>,
  ) {
    super(path, text, undefined, () => parse(''));
  }

  lineSpan(line: number): Span {
    const start = this.offsetAt(line, 1);
    return { start, end: start + this.text.slice(start, this.offsetAt(line, Infinity)).trimEnd().length };
  }

  /** Where the text of each cell stands, inside its quotes. */
  cellSpans({ line, text }: Row): Span[] {
    const base = this.offsetAt(line, 1);
    const offsetOf = (index: number): number => {
      if (!text.includes('\n')) return base + index;
      const before = text.slice(0, index).split('\n');
      return this.offsetAt(line + before.length - 1, before.at(-1)!.length + 1);
    };
    return spansOf(text, this.table!.delimiter)!.map(({ start, end }) => {
      const quotes = Number(text[start] === '"' && text[end - 1] === '"');
      return { start: offsetOf(start + quotes), end: offsetOf(end - quotes) };
    });
  }

  /** Writes a value of the language into a cell, as the table writes its own. */
  cellEdit(cell: AstNode, value: string): Edit {
    const { span } = locate(cell);
    const { hasDecimalComma, delimiter } = this.table!;
    const [, digits, unit] = WRITTEN.exec(value) ?? [];
    // 1.234 would be refused as ambiguous in some tables.
    const number = digits
      ?.replaceAll('_', '')
      .replace(/^[1-9]\d{0,2}\.\d{3}$/, delimiter === ',' && !hasDecimalComma ? '$&' : '$&0');
    const isBare = /\d$/.test(this.text.slice(span.start, span.end));
    const headed = isBare && 'text' in cell ? WRITTEN.exec(cell.text as string)?.[2] : undefined;
    const [own, other] = [unitNamed(headed ?? ''), unitNamed(unit ?? '')];
    if (number && own && other && headed !== unit && own.dimension === other.dimension) {
      const converted = Number((inBaseUnits(number, other) / inBaseUnits('1', own)).toPrecision(15));
      return this.cellEdit(cell, `${converted} ${headed}`);
    }
    const gap = delimiter === ' ' || unit === '%' ? '' : ' ';
    const text = !number
      ? value
      : (hasDecimalComma ? number.replace('.', ',') : number) + (unit && unit !== headed ? gap + unit : '');
    const needsQuotes = text.includes(delimiter) && this.text[span.start - 1] !== '"';
    return { file: this, span, text: needsQuotes ? `"${text}"` : text };
  }

  /** Multiplies the number in a cell. */
  scaledCell(cell: AstNode, factor: number): Edit | undefined {
    const [, digits, unit] = WRITTEN.exec('text' in cell ? (cell.text as string) : '') ?? [];
    return digits ? this.cellEdit(cell, `${Number((Number(digits) * factor).toPrecision(15))} ${unit}`) : undefined;
  }
}

export function tableOf(node: AstNode): TableFile | undefined {
  const file = fileOf(node);
  return file instanceof TableFile ? file : undefined;
}
