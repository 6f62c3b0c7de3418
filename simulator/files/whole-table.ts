import { FileFault } from '../description/data-file.js';
import { formatNumber } from '../description/format.js';
import { ambiguityOf, inBaseUnits, unitMeantBy, unitNamed } from '../description/unit-names.js';
import { DIMENSIONS, type Dimension } from '../description/units.js';
import { linesOf } from './lines.js';
import { quoted, TableReader, type Column, type TableShape } from './table.js';

export const MOST_TABLE_ROWS = 250_000;
export const MOST_TABLE_CELLS = 2_000_000;

export interface Row {
  line: number;
  /** As it is written, with `\n` for each line break inside a cell. */
  text: string;
  cells: string[];
}

/** A cell's number as the language writes it, and the unit after it. */
export interface WrittenNumber {
  digits: string;
  unit?: string;
}

const NUMBER = /^([+\-\u2212]?)(\d[\d.,_'\u2019\s]*|[.,]\d+)(e[+-]?\d+)?\s*([^\d\s.,][^\d.,]*)?$/i;
/** Its sign may part thousands as well as decimals. */
const DOUBTFUL = /^[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^([1-9]\d{0,2}(?:([.,_'\u2019\s])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/** A table that is held whole, and so can tell from all its numbers which sign parts the decimals. */
export class WholeTable<Name extends string> {
  readonly columns: Partial<Record<Name, Column>>;
  readonly header?: Row;
  readonly rows: Row[] = [];
  readonly delimiter: string;
  private readonly decimalSigns = new Set<string>();

  /** In the columns of `notNumbers`, `0,1` says nothing of the decimal sign. */
  constructor(text: string, shape: TableShape<Name>, notNumbers: readonly Name[] = []) {
    const table = new TableReader(linesOf(text), shape);
    const current = (): Row => ({ line: table.line, text: table.row, cells: table.cells });
    this.columns = table.columns;
    this.delimiter = table.delimiter;
    if (table.headed) this.header = current();
    for (let cells = 0; table.next();) {
      const limit =
        (this.rows.push(current()) > MOST_TABLE_ROWS && `${formatNumber(MOST_TABLE_ROWS)} rows`) ||
        ((cells += table.cells.length) > MOST_TABLE_CELLS && `${formatNumber(MOST_TABLE_CELLS)} cells`);
      if (limit) throw table.fault(`the table goes beyond the limit of ${limit}`);
    }
    const last = this.rows.at(-1);
    if (!last) throw table.fault(`there is no row below the header; expected ${shape.form}`);
    // Short rows are a way of writing, but not when the file stops within the only one.
    const stopsShort = last.cells.length < (this.rows.at(-2)?.cells.length ?? table.width) && text.endsWith(last.text);
    if (stopsShort) {
      const cause = `the file ends after ${last.cells.length} of this row's ${table.width} cells, and may be cut short`;
      throw new FileFault(`${cause}; if it is whole, end the line`, { line: last.line });
    }
    const known = Object.entries<Column | undefined>(this.columns);
    const telling = known.flatMap(([name, column]) => (notNumbers.includes(name as Name) ? [] : column!.index));
    for (const { cells } of this.rows)
      for (const cell of known.length > 0 ? telling.map((index) => cells[index] ?? '') : cells) this.noteSign(cell);
  }

  get hasDecimalComma(): boolean {
    return this.decimalSigns.has(',') || (this.delimiter === ';' && !this.decimalSigns.has('.'));
  }

  /** The unit that the header gives the column. */
  unitOf({ unit }: Column): string | undefined {
    return unit && this.unitCalled(unit, this.header!);
  }

  /** `subject` is what messages call the cell. Undefined if it holds no number. */
  number(row: Row, index: number, subject: string): WrittenNumber | undefined {
    const cell = row.cells[index] ?? '';
    if (/^\d+(?:\.\d{1,2})?$/.test(cell)) return { digits: cell };
    const [, sign, written, exponent = '', unit] = NUMBER.exec(cell) ?? [];
    const digits = written && this.digitsOf(written.trim(), row, subject);
    if (!digits) return undefined;
    return {
      digits: `${/[-\u2212]/.test(sign) ? '-' : ''}${digits}${exponent}`,
      unit: unit && this.unitCalled(unit, row),
    };
  }

  /** A cell of at least 0, in base units. A bare number has the unit `usual`, and is of one of `dimensions`. */
  quantity(
    row: Row,
    index: number,
    subject: string,
    dimensions: readonly Dimension[],
    usual?: string,
  ): { value: number; dimension: Dimension } {
    const number = this.number(row, index, subject);
    const unit = unitNamed(number?.unit ?? usual ?? '');
    const value = number ? inBaseUnits(number.digits, unit) : NaN;
    const dimension = unit?.dimension ?? 'number';
    if (value >= 0 && value < Infinity && dimensions.includes(dimension)) return { value, dimension };
    const [{ noun, example }, cell] = [DIMENSIONS[dimensions[0]], row.cells[index]];
    const found = cell
      ? `this is ${quoted(cell)}${usual && number && !number.unit ? ` in ${usual}` : ''}`
      : 'it is missing';
    throw new FileFault(`${subject} is ${noun} from 0, such as ${example}; ${found}`, { line: row.line });
  }

  private noteSign(cell: string): void {
    const [digits, sign] = /^\d*([.,])\d+(?![\d.,])/.exec(cell) ?? [];
    if (digits && !DOUBTFUL.test(digits)) this.decimalSigns.add(sign);
  }

  private digitsOf(written: string, { line }: Row, subject: string): string | undefined {
    const sign = DOUBTFUL.exec(written)?.[1];
    const isDecimal = sign === '.' ? !this.hasDecimalComma : this.decimalSigns.has(',') && !this.decimalSigns.has('.');
    if (sign && !isDecimal) {
      const decimal = String(Number(written.replace(',', '.'))).replace(/\.\d{3}$/, '$&0');
      const meanings = `${written.replace(sign, '')} or ${this.hasDecimalComma ? decimal.replace('.', ',') : decimal}`;
      const cause = `the ${sign === ',' ? 'comma' : 'point'} could part thousands or decimals`;
      throw new FileFault(`${subject} is ${quoted(written)}, which is ambiguous: ${cause}; write ${meanings}`, {
        line,
      });
    }
    if (/^\d*(?:[.,]\d+)?$/.test(written)) return written.replace(',', '.').replace(/^\./, '0.');
    const [, whole, , decimals] = GROUPED.exec(written) ?? [];
    return whole && whole.replace(/\D/g, '') + (decimals ? `.${decimals}` : '');
  }

  private unitCalled(word: string, { line }: Row): string {
    const unit = unitMeantBy(word);
    if (unit) return unit;
    throw new FileFault(ambiguityOf(word)?.message ?? `${quoted(word)} is not a unit`, { line });
  }
}
