import { FileFault } from '../description/data-file.js';
import { formatList, formatNumber } from '../description/format.js';
import { cellsOf } from './cells.js';
import { MOST_LINE_CHARACTERS, type Lines } from './lines.js';

/** A title and notes may take this many lines above the header. */
const MOST_TITLE_LINES = 20;
const DELIMITERS = ['\t', ';', ',', '|', ' '];
const MOST_SHOWN = 40;
const MOST_LINES_IN_CELL = 200;

export interface TableShape<Name extends string> {
  /** For each column, the words that may head it, in lower case and with `_` for a space. */
  columns: Readonly<Record<Name, readonly string[]>>;
  /** A header has one column of each of these sets. */
  required: readonly (readonly Name[])[];
  /** The columns of a table that starts with a row of numbers. Without them a header is needed. */
  unheaded?: readonly Name[];
  /** Also takes a line for the first row, if its cells pass this test. That table has no named columns. */
  isRow?(cells: string[], delimiter: string): boolean;
  /** A row may start with any text, so that `#1` could be a name as well as a comment. */
  startsWithText?: boolean;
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

interface Title {
  line: number;
  text: string;
}

/** A user's text in a message: short, and without control characters. */
export function quoted(text: string): string {
  const shown = text.slice(0, MOST_SHOWN).replace(/\p{C}/gu, '\ufffd');
  return `"${shown}${text.length > MOST_SHOWN ? '…' : ''}"`;
}

const isEmptyRow = (line: string): boolean => /^[\s,;|"]*$/.test(line);
/** A spreadsheet's error, such as `#DIV/0!`, is a cell. */
const isComment = (line: string): boolean => /^\s*(?:#(?![A-Z/0]+[!?]|N\/A)|\/\/)/.test(line);
const isNumeric = (cell: string): boolean => /^[+-]?(?:[\d.,]*\d(?:e[+-]?\d+)?%?|0x[\da-f]+|0b[01]+)$/i.test(cell);

/** Also one with a unit, or with its thousands set apart. */
const startsAsNumber = (cell: string): boolean =>
  isNumeric(cell) || /^\d[\d.,'\u2019\s]*(?:[a-z\u00b5\u03bc]{1,5})?$/i.test(cell);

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
  /** The current row as it is written. A cell in quotes may take it over several lines. */
  row = '';
  /** Where the current row starts. */
  line = 0;
  delimiter = ',';
  /** The cells of the first line. */
  width = 0;
  /** The first row of a table without a header, until it is given. */
  private ahead?: string;

  /** Reads up to the header. */
  constructor(
    private readonly lines: Lines,
    private readonly shape: TableShape<Name>,
  ) {
    const titles: Title[] = [];
    for (let text = lines.next(); text !== undefined && titles.length <= MOST_TITLE_LINES; text = lines.next()) {
      this.take(text);
      if (isEmptyRow(text)) continue;
      if (DELIMITERS.some((delimiter) => this.beginsAt(text, delimiter))) {
        if (!this.headed) for (const title of titles) this.checkTitle(title);
        return;
      }
      if (!isComment(text)) titles.push({ line: lines.line, text });
    }
    const [first] = titles;
    if (!first) throw new FileFault(`the file is empty; expected ${shape.form}`);
    throw new FileFault(`expected ${shape.form}; found ${quoted(first.text)}`, { line: first.line });
  }

  /** Before the first `next`: whether the current row is a header. */
  get headed(): boolean {
    return this.ahead === undefined;
  }

  /** Moves to the next row that is neither empty nor a comment. False at the end. */
  next(): boolean {
    let text = this.ahead ?? this.lines.next();
    this.ahead = undefined;
    while (text !== undefined && this.passesOver(text)) text = this.lines.next();
    if (text === undefined) return false;
    this.take(text);
    const cells = (this.cells = cellsOf(text, this.delimiter) ?? this.closeQuote());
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

  /** Above a table without a header, a faulty first row or a header that is half understood must not pass for a title. */
  private checkTitle({ line, text }: Title): void {
    const { shape } = this;
    const cells = (cellsOf(text, this.delimiter) ?? []).filter(Boolean);
    const isRow = cells.length > 1 && cells.filter(isNumeric).length >= cells.length / 2;
    const isHeader = cells.length === shape.unheaded?.length && columnsIn(cells, shape).length > 0;
    if (!isRow && !isHeader) return;
    const words = shape.required.map((names) => shape.columns[names[0]][0]);
    const hint = isHeader ? `, and a header names ${formatList(words)}` : '';
    throw new FileFault(`expected ${shape.form}${hint}; found ${quoted(text)}`, { line });
  }

  private take(text: string): void {
    this.row = text;
    this.line = this.lines.line;
    if (text.length > MOST_LINE_CHARACTERS)
      throw this.fault(`the line is beyond the limit of ${formatNumber(MOST_LINE_CHARACTERS)} characters`);
  }

  private passesOver(text: string): boolean {
    if (!isComment(text)) return isEmptyRow(text);
    if (this.shape.startsWithText && /^\s*#[^\s#]/.test(text) && text.includes(this.delimiter)) {
      this.take(text);
      throw this.fault('the row starts with #: for a comment put a space after it, and put a name in double quotes');
    }
    return true;
  }

  /** Reads on to the line in which the row's open quote ends. */
  private closeQuote(): string[] {
    for (let count = 0, text = this.lines.next(); text !== undefined; text = this.lines.next()) {
      this.row += `\n${text}`;
      if (++count > MOST_LINES_IN_CELL || this.row.length > MOST_LINE_CHARACTERS) break;
      const cells = cellsOf(this.row, this.delimiter);
      if (cells) return cells;
    }
    throw this.fault('a quote in this row is never closed: the file may be cut short');
  }

  /** Whether the table starts with that line. If so, its columns are noted. */
  private beginsAt(text: string, delimiter: string): boolean {
    const { required, unheaded } = this.shape;
    const cells = cellsOf(text, delimiter) ?? [];
    const filled = cells.slice(0, cells.findLastIndex(Boolean) + 1);
    const isRow = filled.length === unheaded?.length && filled.every(startsAsNumber);
    const found = isRow
      ? unheaded.map((name, index): [Name, Column] => [name, { index, word: name }])
      : columnsIn(cells, this.shape);
    const named =
      required.every((names) => found.some(([name]) => names.includes(name))) &&
      // Between blanks, a title that merely has the words in it would pass for the header.
      (delimiter !== ' ' || found.length === cells.length);
    if (!named && !this.shape.isRow?.(cells, delimiter)) return false;
    for (const [name, column] of named ? found : []) {
      const other = this.columns[name];
      if (other)
        throw this.fault(`${quoted(cells[other.index])} and ${quoted(cells[column.index])} are both the ${name}`);
      this.columns[name] = column;
    }
    [this.delimiter, this.width, this.ahead] = [delimiter, cells.length, isRow || !named ? text : undefined];
    this.cells = cells;
    return true;
  }
}
