import { FileFault } from '../description/data-file.js';
import { formatList } from '../description/format.js';
import type { Lines } from './lines.js';

/** A title and notes may take this many lines above the header. */
const MOST_TITLE_LINES = 20;
const DELIMITERS = ['\t', ';', ',', '|', ' '];
const MOST_SHOWN = 40;

export interface TableShape<Name extends string> {
  /** For each column, the words that may head it, in lower case and with `_` for a space. */
  columns: Readonly<Record<Name, readonly string[]>>;
  /** A header has one column of each of these sets. */
  required: readonly (readonly Name[])[];
  /** The columns of a table that starts with a row of numbers. Without them a header is needed. */
  unheaded?: readonly Name[];
  /** What a fault says that the file should be. */
  form: string;
}

export interface Column {
  index: number;
  /** The word that heads it. */
  word: string;
  /** What follows the word, as in `time (us)` or `time_us`. In its own letter case. */
  unit?: string;
}

/** A user's text in a message: short, and without control characters. */
export function quoted(text: string): string {
  const shown = text.slice(0, MOST_SHOWN).replace(/\p{C}/gu, '\ufffd');
  return `"${shown}${text.length > MOST_SHOWN ? '…' : ''}"`;
}

/** The trimmed cells of a line. A space as the delimiter stands for any run of blanks. */
export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return line.trim().split(/\s+/);
  if (!line.includes('"')) return line.split(delimiter).map((cell) => cell.trim());
  const cells = [''];
  // Every other piece is inside quotes, and an empty one between two of those is a doubled quote.
  line.split('"').forEach((piece, index, pieces) => {
    const [first, ...others] = index % 2 === 1 ? [piece] : piece.split(delimiter);
    const doubled = index % 2 === 0 && piece === '' && index > 0 && index < pieces.length - 1;
    cells[cells.length - 1] += doubled ? '"' : first;
    for (const other of others) cells.push(other);
  });
  return cells.map((cell) => cell.trim());
}

const isEmptyRow = (line: string): boolean => /^[\s,;|"]*$/.test(line);
const isComment = (line: string): boolean => /^\s*(?:#|\/\/)/.test(line);
const isNumeric = (cell: string): boolean => /^[+-]?(?:[\d.,]*\d(?:e[+-]?\d+)?|0x[\da-f]+|0b[01]+)$/i.test(cell);

function columnsIn<Name extends string>(cells: string[], { columns }: TableShape<Name>): [Name, Column][] {
  const names = Object.keys(columns) as Name[];
  const nameOf = (word: string): Name | undefined => names.find((name) => columns[name].includes(word));
  return cells.slice(0, 256).flatMap((cell, index): [Name, Column][] => {
    const words = cell.split(/[\s_\-()[\]#]+/, 8).filter(Boolean);
    for (const length of [words.length, words.length - 1]) {
      const word = words.slice(0, length).join('_').toLowerCase();
      const name = nameOf(word);
      if (name) return [[name, { index, word, unit: words.at(length) }]];
    }
    return [];
  });
}

/** Reads a table row by row, as spreadsheets and scripts save them. */
export class TableReader<Name extends string> {
  readonly columns: Partial<Record<Name, Column>> = {};
  /** Those of the current row. */
  cells: string[] = [];
  private delimiter = ',';
  private width = 0;
  /** The first row of a table without a header, until it is given. */
  private ahead?: string;

  /** Reads up to the header. */
  constructor(
    private readonly lines: Lines,
    private readonly shape: TableShape<Name>,
  ) {
    let first: { line: number; text: string } | undefined;
    for (let tried = 0, text = lines.next(); text !== undefined && tried <= MOST_TITLE_LINES; text = lines.next()) {
      if (isEmptyRow(text)) continue;
      if (DELIMITERS.some((delimiter) => this.beginsAt(text, delimiter))) return;
      if (isComment(text)) continue;
      first ??= { line: lines.line, text };
      tried++;
    }
    if (!first) throw new FileFault(`the file is empty; expected ${shape.form}`);
    throw new FileFault(`expected ${shape.form}; found ${quoted(first.text)}`, { line: first.line });
  }

  get line(): number {
    return this.lines.line;
  }

  /** Moves to the next row that is neither empty nor a comment. False at the end. */
  next(): boolean {
    let text = this.ahead ?? this.lines.next();
    this.ahead = undefined;
    while (text !== undefined && (isEmptyRow(text) || isComment(text))) text = this.lines.next();
    if (text === undefined) return false;
    const cells = (this.cells = cellsOf(text, this.delimiter));
    if (cells.length > this.width && cells.slice(this.width).some(Boolean)) {
      const hint = this.delimiter === ',' ? '; a comma within a number parts it in two' : '';
      throw this.fault(`the row has ${cells.length} cells, and the table has ${this.width} columns${hint}`);
    }
    return true;
  }

  /** Empty if the table has no such column, or the row ends before it. */
  text(name: Name): string {
    const column = this.columns[name];
    return (column && this.cells[column.index]) ?? '';
  }

  /** The cell as a number with a decimal point, which `Number` can read if it is one. */
  decimal(name: Name): string {
    const text = this.text(name);
    if (!/[,\s\u2212]/.test(text)) return text;
    const plain = text.replace(/(?<=\d)\s(?=\d{3}\b)/g, '').replace('\u2212', '-');
    // Spreadsheets part cells with semicolons exactly where the comma is the decimal sign.
    if (this.delimiter !== ';' && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(plain)) {
      const readings = formatList([plain.replace(',', ''), plain.replace(',', '.')], 'or');
      throw this.fault(`${name} is ${quoted(text)}, and the comma could part thousands or decimals; write ${readings}`);
    }
    return plain.replace(',', '.');
  }

  fault(message: string): FileFault {
    return new FileFault(message, { line: this.line });
  }

  /** Whether the table starts with that line. If so, its columns are noted. */
  private beginsAt(text: string, delimiter: string): boolean {
    const { required, unheaded } = this.shape;
    const cells = cellsOf(text, delimiter);
    const filled = cells.slice(0, cells.findLastIndex(Boolean) + 1);
    const isRow = filled.length === unheaded?.length && filled.every(isNumeric);
    const found = isRow
      ? unheaded.map((name, index): [Name, Column] => [name, { index, word: name }])
      : columnsIn(cells, this.shape);
    if (!required.every((names) => found.some(([name]) => names.includes(name)))) return false;
    // Between blanks, a title that merely has the words in it would pass for the header.
    if (delimiter === ' ' && found.length < cells.length) return false;
    for (const [name, column] of found) {
      const other = this.columns[name];
      if (other)
        throw this.fault(`${quoted(cells[other.index])} and ${quoted(cells[column.index])} are both the ${name}`);
      this.columns[name] = column;
    }
    [this.delimiter, this.width, this.ahead] = [delimiter, cells.length, isRow ? text : undefined];
    return true;
  }
}
